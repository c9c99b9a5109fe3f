package identify

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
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
		merged := indices.Map(vector, func(e sparse.Entry[uint64]) int { return e.Index })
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
		solution := indices.Map(vector, func(e sparse.Entry[uint64]) sparse.Entry[rat.Rat] {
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
		return indices.Map(group, func(q int) uint64 { return changes[q] })
	})
	var basis []poly.Monomial
	for _, solution := range solutions {
		// The terms of a primitive polynomial have coprime whole coefficients.
		_, whole := poly.New(indices.Map(solution, func(e sparse.Entry[rat.Rat]) poly.Term {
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
	return indices.Map(basis, func(m poly.Monomial) *expr.Expr {
		if m.Degree() < 0 {
			m = m.Pow(-1)
		}
		return ring.MonomialExpr(m)
	}), err
}
