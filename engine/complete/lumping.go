package complete

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A lumping is a set of sums y = L·x that obey equations of their own, as the
// totals of a protein's forms do if they react alike whatever is bound to them
// (Ovchinnikov et al., "CLUE: exact maximal reduction of kinetic models by
// constrained lumping of differential equations"). L is in reduced echelon form.
//
// If L has no negative entry, it maps positive steady states to positive ones. A
// null vector w of the Jacobian gives the null vector L·w of the lumped model. So
// the rank is full if that model's is, and the Jacobian is injective on the kernel
// of L. This uses shared constants, which a relaxation forgets.
type lumping []lp.Vector

// byLumping lumps a polynomial model until the determinant of what is left has one sign.
func (l *ladder) byLumping(ctx context.Context) (*Result, error) {
	evidence := &Determinant{Blocks: []Block{}, Lumped: true}
	for f := l.form; f.canLump(); {
		sums, err := f.regularLumping(ctx)
		if sums == nil {
			return nil, err
		}
		evidence.Blocks = append(evidence.Blocks, Block{Variables: indices.Pick(f.Source.Variables, sums.others(f.Variables))})
		if f, err = f.lumped(ctx, sums); err != nil {
			return nil, ctx.Err()
		}
		if regular, err := (&minor{form: f}).prove(ctx, afterLumping); err != nil {
			return nil, err
		} else if regular {
			evidence.Blocks = append(evidence.Blocks, Block{Variables: f.Source.Variables})
			return &Result{Verdict: Complete, Method: ByDeterminant, Evidence: Evidence{Determinant: evidence}}, nil
		}
	}
	return nil, nil
}

// canLump reports whether the equations and laws are polynomials in a few positive variables.
func (f *form) canLump() bool {
	if f.Variables > mostVariablesToLump || len(f.Columns) > f.Variables || len(f.Kinks) > 0 ||
		slices.ContainsFunc(f.Signs[:f.Variables], func(sign int) bool { return sign != 1 }) {
		return false
	}
	divides := func(p poly.Power) bool { return int(p.Var) < f.Variables && p.Exp < 0 }
	return !slices.ContainsFunc(slices.Concat(slices.Concat(f.FluxRows(), f.Laws)...), func(t poly.Term) bool {
		return slices.ContainsFunc(t.Mono, divides)
	})
}

// regularLumping returns the largest lumping, among the least that keep one
// variable, on whose kernel the Jacobian is shown to be injective. It may be nil.
func (f *form) regularLumping(ctx context.Context) (lumping, error) {
	const mostTries = 3
	var found []lumping
	rows, seen := f.FluxRows(), map[string]bool{}
	for v := range f.Variables {
		sums, err := f.leastLumping(ctx, rows, v)
		if err != nil {
			return nil, err
		}
		entries := slices.Concat(sums...)
		negative := slices.ContainsFunc(entries, func(e lp.Entry) bool { return e.Value.Sign() < 0 })
		if key := fmt.Sprint(sums); len(sums) < f.Variables && len(entries) > len(sums) && !negative && !seen[key] {
			seen[key], found = true, append(found, sums)
		}
	}
	slices.SortStableFunc(found, func(a, b lumping) int { return len(b) - len(a) })
	for _, sums := range found[:min(len(found), mostTries)] {
		if injective, err := f.injectiveOn(ctx, sums.kernel(f.Variables)); err != nil {
			return nil, err
		} else if injective {
			return sums, nil
		}
	}
	return nil, nil
}

// leastLumping returns the smallest lumping of rows that has variable v.
func (f *form) leastLumping(ctx context.Context, rows []newton.Sum, v int) (lumping, error) {
	sums := lumping{unitVector(v, 1)}
	for {
		needed := slices.Clone(sums)
		for _, sum := range sums {
			needed = append(needed, f.gradientSpan(combination(rows, sum))...)
		}
		larger, err := sparse.Reduce(ctx, needed, f.Variables)
		if err != nil || len(larger) == len(sums) || len(larger) == f.Variables {
			return larger, err
		}
		sums = larger
	}
}

// gradientSpan returns constant vectors whose span holds the gradient of s at every point.
func (f *form) gradientSpan(s newton.Sum) []lp.Vector {
	partials := make([]newton.Sum, f.Variables)
	for v := range partials {
		partials[v] = derivativeAlong(s, unitVector(v, 1))
	}
	byVariable, monomials := equilibrium.Stoichiometry(partials)
	return sparse.Transpose(byVariable, len(monomials))
}

func combination(rows []newton.Sum, weights lp.Vector) newton.Sum {
	var terms []poly.Term
	for _, e := range weights {
		terms = append(terms, rows[e.Index].Times(poly.Term{Coef: e.Value})...)
	}
	return newton.Collect(terms)
}

func derivativeAlong(s newton.Sum, direction lp.Vector) newton.Sum {
	var terms []poly.Term
	for _, e := range direction {
		for _, t := range s {
			if n := t.Mono.Exp(e.Index); n != 0 {
				terms = append(terms, poly.Term{Coef: t.Coef.Mul(e.Value).Mul(rat.Int(int64(n))), Mono: t.Mono.Quo(poly.VarPower(e.Index, 1))})
			}
		}
	}
	return newton.Collect(terms)
}

// pivots returns the first variable of each sum, which no other sum has.
func (sums lumping) pivots() (pivots []int) {
	for _, sum := range sums {
		pivots = append(pivots, sum[0].Index)
	}
	return pivots
}

func (sums lumping) others(variables int) []int {
	return indices.Without(indices.Below(variables), sums.pivots())
}

// kernel returns a basis of the directions in which no sum changes.
func (sums lumping) kernel(variables int) (basis []lp.Vector) {
	for _, v := range sums.others(variables) {
		direction := unitVector(v, 1)
		for _, sum := range sums {
			if weight, ok := sum.At(v); ok {
				direction = append(direction, lp.Entry{Index: sum[0].Index, Value: weight.Neg()})
			}
		}
		basis = append(basis, sparse.Collect(direction))
	}
	return basis
}

// injectiveOn tries to show that the Jacobian sends no combination of some
// directions to zero, at any positive point.
func (f *form) injectiveOn(ctx context.Context, directions []lp.Vector) (bool, error) {
	r := &relaxation{variables: f.Variables}
	for group, rows := range [][]newton.Sum{f.FluxRows(), f.Laws} {
		first := r.addRows(len(rows), group == 0)
		for c, direction := range directions {
			slopes := make([]newton.Sum, len(rows))
			for i, row := range rows {
				slopes[i] = derivativeAlong(row, direction)
			}
			s, monomials := equilibrium.Stoichiometry(slopes)
			for j, column := range sparse.Transpose(s, len(monomials)) {
				for _, sign := range f.possibleSigns(monomials[j], f.Signs) {
					r.addTerm(first, column, sign, unitVector(c, 1), false)
				}
			}
		}
	}
	rows, err := r.square(ctx)
	if len(rows) != len(directions) {
		return false, err
	}
	p, err := r.pencil(ctx, pencil.Block{Rows: rows, Columns: indices.Below(len(rows))}, anyRates, earnest.rays)
	if errors.Is(err, lp.ErrTooManyRays) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	outcome, err := pencil.Regular(ctx, p, afterLumping.terms)
	return outcome == pencil.OneSign && err == nil, err
}

// lumped returns the form of the sums, each named as its pivot, with the laws that
// depend on them alone. A function of the sums is known from its values where all
// other variables are zero.
func (f *form) lumped(ctx context.Context, sums lumping) (*form, error) {
	others, kernel, rows := sums.others(f.Variables), sums.kernel(f.Variables), f.FluxRows()
	onPivots := func(s newton.Sum) newton.Sum {
		return slices.DeleteFunc(slices.Clone(s), func(t poly.Term) bool {
			return slices.ContainsFunc(others, func(v int) bool { return t.Mono.Exp(v) != 0 })
		})
	}
	e := equilibrium.Equations{
		Variables: indices.Pick(f.Source.Variables, sums.pivots()),
		Constants: f.Source.Constants,
		Signs:     slices.Concat(slices.Repeat([]int{1}, len(sums)), f.Source.Signs[f.Variables:]),
		Smooth:    f.Source.Smooth,
	}
	for _, sum := range sums {
		e.Zero = append(e.Zero, f.Expr(onPivots(combination(rows, sum))))
	}
	for _, law := range f.Laws {
		if !slices.ContainsFunc(kernel, func(direction lp.Vector) bool { return len(derivativeAlong(law, direction)) > 0 }) {
			e.Laws = append(e.Laws, f.Expr(onPivots(law)))
		}
	}
	return formOf(ctx, e)
}
