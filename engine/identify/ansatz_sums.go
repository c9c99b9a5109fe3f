package identify

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// searchSums tries polynomials and Laurent polynomials of rising degree.
func (a *ansatz) searchSums(ctx context.Context, s *span, group []int, lacking func() bool) error {
	type space struct {
		degree  int
		laurent bool
	}
	spaces := []space{
		{degree: 1}, {degree: 2}, {degree: 2, laurent: true}, {degree: 3}, {degree: 3, laurent: true}, {degree: 4}, {degree: 4, laurent: true},
		{degree: 5}, {degree: 6},
	}
	variables := group
	for i, next := range spaces {
		if !lacking() {
			break
		}
		if i == 1 { // a linear form has only numbers for coefficients
			var err error
			if variables, err = a.withCoefficients(ctx, group); err != nil {
				return err
			}
		}
		monomials := slices.DeleteFunc(monomialsUpTo(variables, next.degree, next.laurent, 4*a.maxMonomials), func(m poly.Monomial) bool {
			return !slices.ContainsFunc(m, func(p poly.Power) bool { return slices.Contains(group, int(p.Var)) })
		})
		if len(monomials) == 0 || len(monomials) > a.maxMonomials {
			continue
		}
		sums, err := a.sums(ctx, group, monomials)
		if s.offer(sums); err != nil {
			return err
		}
	}
	return nil
}

func (a *ansatz) sums(ctx context.Context, group []int, monomials []poly.Monomial) ([]*expr.Expr, error) {
	f := a.field
	solutions, err := a.solve(ctx, group, len(monomials), func(values, changes []uint64) []uint64 {
		return indices.Map(monomials, func(m poly.Monomial) (rate uint64) {
			for _, p := range m {
				rate = f.Add(rate, f.Mul(f.Int(int64(p.Exp)), changes[p.Var]))
			}
			return f.Mul(rate, sample.Monomial(f, m, values))
		})
	})
	symbols := indices.Map(a.local.problem.constantSymbols(), expr.Sym)
	return indices.Map(solutions, func(solution sparse.Vector[rat.Rat]) *expr.Expr { return sumOf(solution, monomials, symbols) }), err
}

// withCoefficients returns a group with the other constants on which its kernel depends.
func (a *ansatz) withCoefficients(ctx context.Context, group []int) ([]int, error) {
	l, variables := a.local, slices.Clone(group)
	for q := range l.problem.constants {
		if slices.Contains(group, q) {
			continue
		} else if a.work < l.cost {
			return nil, errAnsatzSpent
		}
		w := l.problem.newWorld(a.field, l.evidence.seed)
		w.values[q] = a.field.Mul(w.values[q], 4)
		if err := w.followAll(ctx); err != nil {
			return nil, err
		}
		kernel, ok, err := a.kernelAt(ctx, w)
		if err != nil {
			return nil, err
		}
		if !ok || !slices.EqualFunc(vectorsOf(kernel, group), vectorsOf(l.kernel, group), slices.Equal) {
			variables = append(variables, q)
		}
	}
	slices.Sort(variables)
	return variables, nil
}

// monomialsUpTo returns the monomials other than 1 whose exponents' sizes sum to at
// most a degree, the longest first; or none if there are more than most.
func monomialsUpTo(variables []int, degree int, laurent bool, most int) []poly.Monomial {
	var all []poly.Monomial
	for layer, size := []poly.Monomial{nil}, 1; size <= degree; size++ {
		var next []poly.Monomial
		for _, m := range layer {
			for _, v := range variables {
				for _, sign := range []int{1, -1} {
					fits := len(m) == 0 || int(m[len(m)-1].Var) < v || int(m[len(m)-1].Var) == v && m.Exp(v)*sign > 0
					if fits && (laurent || sign > 0) {
						next = append(next, m.Mul(poly.VarPower(v, sign)))
					}
				}
			}
			if len(all)+len(next) > most {
				return nil
			}
		}
		layer, all = next, slices.Concat(next, all)
	}
	return all
}

// sumOf writes a combination of monomials in some formulas.
func sumOf(weights sparse.Vector[rat.Rat], monomials []poly.Monomial, formulas []*expr.Expr) *expr.Expr {
	return expr.Add(indices.Map(weights, func(e sparse.Entry[rat.Rat]) *expr.Expr {
		return expr.Mul(append(indices.Map(monomials[e.Index], func(p poly.Power) *expr.Expr {
			return expr.Pow(formulas[p.Var], expr.Int(int64(p.Exp)))
		}), expr.Num(e.Value))...)
	})...)
}
