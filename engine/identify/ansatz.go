package identify

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An identifiable function is one that is constant along the kernel, at every point.
// For a monomial that is a linear condition on its exponents (Hubert and Labahn,
// "Scaling invariants and symmetry reduction of dynamical systems"), and for a sum
// of given monomials, on its coefficients. Kernels at many points give the equations.

// An ansatz guesses such functions, for one group of constants at a time.
type ansatz struct {
	local        *Local
	field        zp.Field
	points       []kernelPoint
	work         int64 // that is left
	maxMonomials int
}

type kernelPoint struct {
	values []uint64
	kernel []sparse.Vector[uint64]
}

var errAnsatzSpent = errors.New("the work for an ansatz is spent")

func (l *Local) newAnsatz(thorough bool) *ansatz {
	// The work is about a fifth of a second, or some ten seconds.
	if thorough {
		return &ansatz{local: l, field: l.evidence.field, work: 4_000_000_000, maxMonomials: 1500}
	}
	return &ansatz{local: l, field: l.evidence.field, work: 80_000_000, maxMonomials: 130}
}

// kernelAt returns the kernel in a world, unless that world is special.
func (a *ansatz) kernelAt(ctx context.Context, w *world) (kernel []sparse.Vector[uint64], ok bool, err error) {
	const overhead = 50_000 // of a world, however small
	e := w.newEvidence()
	if err := e.gather(ctx); err != nil {
		return nil, false, err
	}
	a.work -= w.work + overhead
	kernel, err = e.kernel(ctx)
	return kernel, len(kernel) == len(a.local.kernel), err
}

// point returns the i-th random point. None is the one that candidates are checked at.
func (a *ansatz) point(ctx context.Context, i int) (kernelPoint, error) {
	for len(a.points) <= i {
		if a.work < a.local.cost {
			return kernelPoint{}, errAnsatzSpent
		}
		a.local.samples++
		w, err := a.local.problem.sampleWorld(ctx, oneField(a.field).only, a.local.samples)
		if err != nil {
			return kernelPoint{}, err
		}
		kernel, ok, err := a.kernelAt(ctx, w)
		if err != nil {
			return kernelPoint{}, err
		} else if ok {
			a.points = append(a.points, kernelPoint{values: w.values, kernel: kernel})
		}
	}
	return a.points[i], nil
}

// search offers monomials, and then sums of rising degree, for as long as functions are missing.
func (a *ansatz) search(ctx context.Context, s *span) error {
	groups := a.groups()
	lacking := func(group []int) bool {
		have := 0
		for _, e := range s.formulas {
			if slices.ContainsFunc(expr.Symbols(e), func(symbol string) bool { return slices.Contains(group, a.local.problem.index[symbol]) }) {
				have++
			}
		}
		return !s.isComplete() && have < len(group)-len(vectorsOf(a.local.kernel, group))
	}
	err := func() error {
		for _, group := range groups {
			if lacking(group) {
				monomials, err := a.monomials(ctx, group)
				if s.offer(monomials); err != nil {
					return err
				}
			}
		}
		for _, group := range groups {
			if err := a.searchSums(ctx, s, group, func() bool { return lacking(group) }); err != nil {
				return err
			}
		}
		return nil
	}()
	if errors.Is(err, errAnsatzSpent) {
		return nil
	}
	return err
}

// groups returns the sets of constants that the vectors of the kernel link, the smallest first.
func (a *ansatz) groups() (groups [][]int) {
	for _, vector := range a.local.kernel {
		merged := mapped(vector, func(e sparse.Entry[uint64]) int { return e.Index })
		groups = slices.DeleteFunc(groups, func(group []int) bool {
			meets := slices.ContainsFunc(group, func(q int) bool { return slices.Contains(merged, q) })
			if meets {
				merged = append(merged, group...)
			}
			return meets
		})
		groups = append(groups, slices.Compact(slices.Sorted(slices.Values(merged))))
	}
	slices.SortStableFunc(groups, func(a, b []int) int { return len(a) - len(b) })
	return groups
}

func vectorsOf(kernel []sparse.Vector[uint64], group []int) []sparse.Vector[uint64] {
	return slices.DeleteFunc(slices.Clone(kernel), func(v sparse.Vector[uint64]) bool { return !slices.Contains(group, v[0].Index) })
}

// solve returns the rational solutions of the equations that rows gives for each
// point, and each relative change of the constants there. It stops once a point adds none.
func (a *ansatz) solve(ctx context.Context, group []int, width int, row func(values, changes []uint64) []uint64) ([]sparse.Vector[rat.Rat], error) {
	f, equations := a.field, sparse.NewEchelon(a.field)
	for i, known := 0, -1; known < equations.Rank(); i++ {
		point, err := a.point(ctx, i)
		if err != nil {
			return nil, err
		}
		known = equations.Rank()
		for _, vector := range vectorsOf(point.kernel, group) {
			changes := make([]uint64, len(point.values))
			for _, e := range vector {
				changes[e.Index] = f.Mul(e.Value, f.Inv(point.values[e.Index]))
			}
			equations.Add(sparse.FromDenseMod(row(point.values, changes)))
			a.work -= int64(width * equations.Rank())
		}
	}
	return rationalKernel(ctx, f, equations, width)
}

// rationalKernel returns those vectors of a kernel that seem to have small fractions for entries.
func rationalKernel(ctx context.Context, f zp.Field, equations *sparse.Echelon, width int) (solutions []sparse.Vector[rat.Rat], err error) {
	reduced, err := equations.Reduced(ctx)
	if err != nil {
		return nil, err
	}
	kernel, err := sparse.KernelMod(ctx, f, reduced, width)
	for _, vector := range kernel {
		small := true
		solution := mapped(vector, func(e sparse.Entry[uint64]) sparse.Entry[rat.Rat] {
			x, ok := f.Reconstruct(e.Value)
			num, den, _ := x.Small()
			small = small && ok && max(num, -num)*den < int64(f.P>>14)
			return sparse.Entry[rat.Rat]{Index: e.Index, Value: x}
		})
		if small {
			solutions = append(solutions, solution)
		}
	}
	return solutions, err
}

// monomials returns a basis of the group's invariant monomials, and shorter ones made of pairs.
func (a *ansatz) monomials(ctx context.Context, group []int) ([]*expr.Expr, error) {
	solutions, err := a.solve(ctx, group, len(group), func(_, changes []uint64) []uint64 {
		return mapped(group, func(q int) uint64 { return changes[q] })
	})
	var basis []poly.Monomial
	for _, solution := range solutions {
		// The terms of a primitive polynomial have coprime whole coefficients.
		_, whole := poly.New(mapped(solution, func(e sparse.Entry[rat.Rat]) poly.Term {
			return poly.Term{Coef: e.Value, Mono: poly.VarPower(group[e.Index], 1)}
		})...).Primitive()
		var m poly.Monomial
		for _, term := range whole.Terms() {
			const largest = 1 << 12
			exponent, _ := term.Coef.Int64()
			m = m.Mul(term.Mono.Pow(int(max(-largest, min(exponent, largest)))))
		}
		basis = append(basis, m)
	}
	ring := poly.NewRing(a.local.problem.constantSymbols()...)
	for shorter := true; shorter && ctx.Err() == nil; {
		shorter = false
		for i := range basis {
			for j, other := range basis {
				for _, m := range []poly.Monomial{basis[i].Mul(other), basis[i].Quo(other)} {
					if i != j && a.local.problem.compareFormulas(ring.MonomialExpr(m), ring.MonomialExpr(basis[i])) < 0 {
						basis[i], shorter = m, true
					}
				}
			}
		}
	}
	return mapped(basis, func(m poly.Monomial) *expr.Expr {
		if m.Degree() < 0 {
			m = m.Pow(-1)
		}
		return ring.MonomialExpr(m)
	}), err
}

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
		return mapped(monomials, func(m poly.Monomial) (rate uint64) {
			for _, p := range m {
				rate = f.Add(rate, f.Mul(f.Int(int64(p.Exp)), changes[p.Var]))
			}
			return f.Mul(rate, sample.Monomial(f, m, values))
		})
	})
	symbols := mapped(a.local.problem.constantSymbols(), expr.Sym)
	return mapped(solutions, func(solution sparse.Vector[rat.Rat]) *expr.Expr { return sumOf(solution, monomials, symbols) }), err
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
	return expr.Add(mapped(weights, func(e sparse.Entry[rat.Rat]) *expr.Expr {
		return expr.Mul(append(mapped(monomials[e.Index], func(p poly.Power) *expr.Expr {
			return expr.Pow(formulas[p.Var], expr.Int(int64(p.Exp)))
		}), expr.Num(e.Value))...)
	})...)
}
