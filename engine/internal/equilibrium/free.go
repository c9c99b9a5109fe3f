package equilibrium

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Write the equations as S·v = 0, with the terms v = k·x^A. Where each term has a
// rate constant of its own, the terms and the state can be chosen apart (Clarke's
// convex parameters): any v of the right signs with S·v = 0 makes any x steady, for
// k = v/x^A. The Jacobian by the logarithms of x is then S·diag(v)·A, whatever x is.
// So examples take only sparse linear algebra, at any size.

// FreeRates is such a problem, with one choice of v.
type FreeRates struct {
	problem   *Problem
	rows      []lp.Vector // S·diag(v), whose rows add up to zero
	terms     []poly.Monomial
	values    []rat.Rat    // v
	constants []poly.Power // the rate constant of each term
}

// freeWork bounds the linear program for v, to about a second.
const freeWork = 20_000_000

// FreeRates returns nil unless the problem is polynomial in positive variables,
// each term has a constant that neither another term nor one of the given formulas
// has, and some v is found.
func (p *Problem) FreeRates(ctx context.Context, elsewhere []*expr.Expr) *FreeRates {
	if len(p.Symbols) > p.Named || len(p.Source.Positive) > 0 || slices.Contains(p.Signs, 0) {
		return nil
	}
	r := &FreeRates{problem: p}
	r.rows, r.terms = Stoichiometry(p.FluxRows())
	if !r.pickConstants(elsewhere) {
		return nil
	}
	ones := r.Ones()
	r.values = make([]rat.Rat, len(r.terms))
	for j, term := range r.terms {
		r.values[j] = term.Eval(ones)
	}
	scaleColumns(r.rows, r.values)
	// The unknowns are the magnitudes of the terms, less 1.
	program := lp.Problem{Variables: len(r.terms), Work: freeWork}
	for _, row := range r.rows {
		program.Constraints = append(program.Constraints, lp.Constraint{Row: row, Bound: sum(row).Neg()})
	}
	solution, err := lp.Solve(ctx, program)
	if err != nil || !solution.Feasible {
		return nil
	}
	for j, excess := range solution.Point {
		solution.Point[j] = excess.Add(rat.Int(1))
		r.values[j] = r.values[j].Mul(solution.Point[j])
	}
	scaleColumns(r.rows, solution.Point)
	return r
}

func (r *FreeRates) pickConstants(elsewhere []*expr.Expr) bool {
	p, barred := r.problem, map[string]bool{}
	for _, name := range expr.Symbols(elsewhere...) {
		barred[name] = true
	}
	uses := make([]int, p.Named)
	for _, term := range r.terms {
		for _, power := range term {
			uses[power.Var]++
		}
	}
	for _, term := range r.terms {
		at := slices.IndexFunc(term, func(power poly.Power) bool {
			v := int(power.Var)
			return v >= p.Variables && uses[v] == 1 && power.Exp*power.Exp == 1 && !barred[p.Source.Constants[v-p.Variables]]
		})
		if at < 0 {
			return false
		}
		r.constants = append(r.constants, term[at])
	}
	return true
}

func scaleColumns(rows []lp.Vector, factors []rat.Rat) {
	for _, row := range rows {
		for k, e := range row {
			row[k].Value = e.Value.Mul(factors[e.Index])
		}
	}
}

func sum(row lp.Vector) (total rat.Rat) {
	for _, e := range row {
		total = total.Add(e.Value)
	}
	return total
}

// Ones returns 1 or -1 for each variable and constant.
func (r *FreeRates) Ones() []rat.Rat {
	point := make([]rat.Rat, r.problem.Named)
	for v := range point {
		point[v] = rat.Int(int64(r.problem.Signs[v]))
	}
	return point
}

// SteadyAt returns a point with its rate constants changed so that it is a steady state.
func (r *FreeRates) SteadyAt(point []rat.Rat) []rat.Rat {
	steady := slices.Clone(point)
	for j, k := range r.constants {
		steady[k.Var] = r.values[j].Quo(r.terms[j].Quo(poly.Monomial{k}).Eval(point)).Pow(int(k.Exp))
	}
	return steady
}

// StaysSteady reports whether a result of SteadyAt is still one once each variable is multiplied by its ratio.
func (r *FreeRates) StaysSteady(ratios []rat.Rat) bool {
	factors := make([]rat.Rat, len(r.terms))
	for j, term := range r.terms {
		variables, _ := term.Split(r.problem.Variables)
		factors[j] = variables.Eval(ratios)
	}
	return !slices.ContainsFunc(r.rows, func(row lp.Vector) bool { return !lp.Dot(row, factors).IsZero() })
}

// Tangents proposes up to count vectors of the Jacobian's kernel, with small whole
// entries. They are changes in the logarithms of the variables that keep a state
// steady to first order. It gives none where that kernel needs long numbers.
func (r *FreeRates) Tangents(ctx context.Context, count int) iter.Seq[lp.Vector] {
	return func(yield func(lp.Vector) bool) {
		kernel, random := r.kernel(ctx), rand.New(rand.NewPCG(1, 2))
		for draw := 0; draw < count && len(kernel) > 0 && ctx.Err() == nil; draw++ {
			breadth := 1 + 4*draw/count
			weights := make([]rat.Rat, len(kernel))
			for k := range weights {
				weights[k] = rat.Int(int64(random.IntN(2*breadth+1) - breadth))
			}
			if tangent := sparse.Combine(sparse.FromDense(weights), kernel); len(tangent) > 0 && !yield(sparse.Primitive(tangent)) {
				return
			}
		}
	}
}

// kernel guesses a basis from one prime.
func (r *FreeRates) kernel(ctx context.Context) []lp.Vector {
	const mostBits = 24 // so that few residues are taken for fractions by chance
	exponents, jacobian := make([]lp.Vector, len(r.terms)), make([]lp.Vector, len(r.rows))
	for j, term := range r.terms {
		variables, _ := term.Split(r.problem.Variables)
		for _, power := range variables {
			exponents[j] = append(exponents[j], lp.Entry{Index: int(power.Var), Value: rat.Int(int64(power.Exp))})
		}
	}
	for i, row := range r.rows {
		jacobian[i] = sparse.Combine(row, exponents)
	}
	field := zp.Prime(0)
	image, ok := sparse.Image(field, jacobian)
	if !ok {
		return nil
	}
	residues, _ := sparse.KernelMod(ctx, field, image, r.problem.Variables) // none once the context ends
	kernel := make([]lp.Vector, len(residues))
	for k, vector := range residues {
		for _, e := range vector {
			value, ok := field.Reconstruct(e.Value)
			if !ok || value.BitLen() > mostBits {
				return nil
			}
			kernel[k] = append(kernel[k], lp.Entry{Index: e.Index, Value: value})
		}
	}
	return kernel
}

// Place returns Ones with such positive variables that the given shares of them, as
// changes, cancel in each law. A law is its coefficients. It returns nil if there are none.
func (r *FreeRates) Place(ctx context.Context, laws []lp.Vector, shares []rat.Rat) []rat.Rat {
	// The unknowns are the sizes of the changes, which keeps the numbers small.
	rows := make([]lp.Vector, len(laws))
	for i, law := range laws {
		var signs [3]bool
		for _, e := range law {
			if sign := shares[e.Index].Sign(); sign != 0 {
				rows[i] = append(rows[i], lp.Entry{Index: e.Index, Value: e.Value.Mul(rat.Int(int64(sign)))})
				signs[1+sign*e.Value.Sign()] = true
			}
		}
		if signs[0] != signs[2] {
			return nil
		}
	}
	solution, err := lp.PositiveKernel(ctx, rows, len(shares))
	if err != nil || !solution.Feasible {
		return nil
	}
	point := r.Ones()
	for v, share := range shares {
		if !share.IsZero() {
			point[v] = solution.Point[v].Quo(share.Abs())
		}
	}
	return point
}
