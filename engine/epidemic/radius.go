package epidemic

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/stability"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// nextGeneration returns the rows and columns of F·V⁻¹ in which F has entries,
// which have all its eigenvalues but 0. The reduced echelon form of (Vᵀ | Fᵀ) is (I | (F·V⁻¹)ᵀ).
func (m *model) nextGeneration(s *split) ([][]poly.Fraction, error) {
	n := len(m.infected)
	rows := make([][]*expr.Expr, n)
	for j := range n {
		var formulas []*expr.Expr
		for i := range n {
			formulas = append(formulas, s.v[i][j])
		}
		for _, i := range s.entries {
			formulas = append(formulas, s.f[i][j])
		}
		rows[j] = formulas
	}
	reduced, err := m.echelon(rows)
	if err != nil {
		return nil, err
	}
	if len(reduced) < n || reduced[n-1][0].Index != n-1 {
		return nil, limit.NotApplicable("some of the infected never leave the variables of --infected, so R0 is not defined")
	}
	k := make([][]poly.Fraction, len(s.entries))
	for a := range k {
		for _, j := range s.entries {
			entry, found := reduced[j].At(n + a)
			if !found {
				entry = poly.Int(0).Fraction()
			}
			k[a] = append(k[a], entry)
		}
	}
	return k, nil
}

// radius returns the spectral radius of a matrix without negative entries: the
// largest of those of its irreducible blocks. It is nil if one has no formula.
func (m *model) radius(k [][]poly.Fraction) (*expr.Expr, error) {
	var radii []*expr.Expr
	for _, block := range blocksOf(k) {
		entries := zeros(len(block))
		for a, i := range block {
			for b, j := range block {
				entries[a][b] = m.ring.FractionExpr(k[i][j])
			}
		}
		r, err := m.blockRadius(entries)
		if r == nil {
			return nil, err
		}
		if !r.IsZero() {
			radii = append(radii, r)
		}
	}
	if len(radii) < 2 {
		return expr.Add(radii...), nil
	}
	return expr.Call("max", radii...), nil
}

func blocksOf(k [][]poly.Fraction) [][]int {
	successors := make([][]int, len(k))
	for i, row := range k {
		successors[i] = slices.DeleteFunc(indices.Below(len(row)), func(j int) bool { return row[j].IsZero() })
	}
	return indices.StrongClasses(successors)
}

// blockRadius has a formula for a block of rank up to 2. Its eigenvalues are then
// 0 and the roots of z² - trace·z + e, where e is the sum of its principal minors of order 2.
func (m *model) blockRadius(k [][]*expr.Expr) (*expr.Expr, error) {
	if len(k) > 2 {
		if reduced, err := m.echelon(k); err != nil || len(reduced) > 2 {
			return nil, err
		}
	}
	var diagonal, minors []*expr.Expr
	for i := range k {
		diagonal = append(diagonal, k[i][i])
		for j := range i {
			minors = append(minors, expr.Sub(expr.Mul(k[i][i], k[j][j]), expr.Mul(k[i][j], k[j][i])))
		}
	}
	parts, err := m.ring.Fractions(m.ctx, expr.Add(diagonal...), expr.Neg(expr.Add(minors...)))
	if err != nil {
		return nil, err
	}
	trace, excess, half := m.formula(parts[0]), m.formula(parts[1]), expr.Num(rat.New(1, 2))
	switch {
	case excess.IsZero():
		return trace, nil
	case trace.IsZero():
		return expr.Pow(excess, half), nil
	}
	return expr.Mul(half, expr.Add(trace, expr.Pow(expr.Add(expr.Pow(trace, expr.Int(2)), expr.Mul(expr.Int(4), excess)), half))), nil
}

// echelon returns the reduced echelon form over Q(parameters), without zero rows.
func (m *model) echelon(matrix [][]*expr.Expr) ([]sparse.Vector[poly.Fraction], error) {
	rows := make([]sparse.Vector[poly.Poly], len(matrix))
	for i, formulas := range matrix {
		fractions, err := m.ring.Fractions(m.ctx, formulas...)
		if err != nil {
			return nil, err
		}
		var row sparse.Vector[poly.Fraction]
		for j, value := range fractions {
			if !value.IsZero() {
				row = append(row, sparse.Entry[poly.Fraction]{Index: j, Value: value})
			}
		}
		if rows[i], err = sparse.ClearDenominators(m.ctx, row); err != nil {
			return nil, err
		}
	}
	return sparse.ReduceOver(m.ctx, rows, len(matrix[0]))
}

// evaluated returns nil if an entry has no finite value.
func evaluated(matrix [][]*expr.Expr, values map[string]float64) *mat.Dense {
	var data []float64
	for _, entry := range slices.Concat(matrix...) {
		value := expr.Float(entry, values)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil
		}
		data = append(data, value)
	}
	if len(data) == 0 {
		return nil
	}
	return mat.NewDense(len(matrix), len(matrix), data)
}

// eigenvalues returns none if the matrix cannot be evaluated.
func eigenvalues(matrix [][]*expr.Expr, values map[string]float64) []complex128 {
	dense := evaluated(matrix, values)
	if dense == nil {
		return nil
	}
	return stability.Eigenvalues(dense.RawMatrix().Data, len(matrix))
}

func (m *model) numericRadius(k [][]*expr.Expr) float64 {
	radius := math.NaN()
	for i, z := range eigenvalues(k, m.given) {
		if i == 0 || cmplx.Abs(z) > radius {
			radius = cmplx.Abs(z)
		}
	}
	return radius
}

// checkConditions asks, at the model's values, that F has no negative entry and
// that V is a regular M-matrix. Only then is R0 = 1 the threshold of invasion.
func (m *model) checkConditions(s *split) {
	if f := evaluated(s.f, m.given); f != nil && mat.Min(f) < -1e-12*mat.Max(f) {
		m.doubt("some new infections are negative, so R0 = 1 need not be the threshold")
	}
	v := evaluated(s.v, m.given)
	if v == nil {
		return
	}
	isM := !slices.ContainsFunc(eigenvalues(s.v, m.given), func(z complex128) bool { return real(z) <= 0 })
	for i := range s.v {
		for j := range s.v {
			isM = isM && (i == j || v.At(i, j) <= 1e-12*mat.Max(v))
		}
	}
	if !isM {
		m.doubt("the other terms do not just move and remove the infected, so R0 = 1 need not be the threshold")
	}
}
