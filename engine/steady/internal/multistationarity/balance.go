package multistationarity

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// An equation also says that its gains over its losses are 1. The gradient of
// the logarithm of that quotient is a positive combination of those of each gain
// over each loss. This forgets that equations share terms, but it uses that both
// states are steady, and so proves much that injectivity does not.

// maxSlopes caps the vectors that stand for one equation. It bounds the size of
// the determinant, and was not tuned. A longer equation is left out.
const maxSlopes = 200

// A balance holds exponents, of which some positive combination is orthogonal
// to the difference of the logarithms of any two positive steady states.
type balance []poly.Monomial

// balancesOf leaves out the equations that are too long, or whose denominators may vanish.
func balancesOf(eq *binomial.Equations, sign func(lazy.Number) int) (list []balance) {
	signs := make([]int, len(eq.Denominators))
	for j, d := range eq.Denominators {
		signs[j] = binomial.Sign(d, sign)
	}
	for _, row := range eq.Rows {
		if gains, losses, ok := sides(eq, row, sign, signs); ok {
			if b := newBalance(eq, gains, losses); b != nil {
				list = append(list, b)
			}
		}
	}
	return list
}

// sides puts a term whose coefficient has no fixed sign on both.
func sides(eq *binomial.Equations, row lazy.Poly, sign func(lazy.Number) int, denominatorSigns []int) (gains, losses []poly.Monomial, ok bool) {
	for _, t := range row {
		s := sign(t.Coef)
		_, reciprocals := t.Mono.Split(eq.Variables)
		for _, u := range reciprocals {
			if own := denominatorSigns[int(u.Var)-eq.Variables]; own == 0 {
				return nil, nil, false
			} else if u.Exp%2 != 0 {
				s *= own
			}
		}
		if s >= 0 {
			gains = append(gains, t.Mono)
		}
		if s <= 0 {
			losses = append(losses, t.Mono)
		}
	}
	return gains, losses, true
}

func newBalance(eq *binomial.Equations, gains, losses []poly.Monomial) (b balance) {
	for _, gain := range gains {
		for _, loss := range losses {
			// The gradient of the logarithm of a sum is a mean of the exponents of its terms.
			variables, reciprocals := gain.Quo(loss).Split(eq.Variables)
			corners := []poly.Monomial{variables}
			for _, u := range reciprocals {
				var next []poly.Monomial
				for _, t := range eq.Denominators[int(u.Var)-eq.Variables] {
					for _, corner := range corners {
						next = append(next, corner.Mul(t.Mono.Pow(-int(u.Exp))))
					}
				}
				corners = next
				if len(corners) > maxSlopes {
					return nil
				}
			}
			for _, corner := range corners {
				if len(corner) > 0 && !slices.ContainsFunc(b, corner.Equal) {
					b = append(b, corner)
				}
			}
			if len(b) > maxSlopes {
				return nil
			}
		}
	}
	return b
}

func (s *stack) addBalances(balances []balance) {
	for _, b := range balances {
		for _, slope := range b {
			s.add(unit(0), exponentVector(slope), 1)
		}
		s.rows++
	}
}

func exponentVector(m poly.Monomial) (v lp.Vector) {
	for _, p := range m {
		v = append(v, lp.Entry{Index: int(p.Var), Value: rat.Int(int64(p.Exp))})
	}
	return v
}

// findBalances reads the equations as they are, and again after solving the
// binomials that linear algebra finds.
func (m *model) findBalances(ctx context.Context, seed int) error {
	tidy := formula.Tidier(ctx, m.sys.Ring())
	sign := func(e *expr.Expr) int {
		if sign := m.sign(e); sign != 0 {
			return sign
		}
		return m.sign(tidy(e))
	}
	field := lazy.NewField(seed, true)
	// What was derived holds for all parameter values if no divisor can vanish.
	universal := func(eq *binomial.Equations) ([]balance, bool, error) {
		if slices.ContainsFunc(field.Divisors(), func(d *expr.Expr) bool { return sign(d) == 0 }) {
			return nil, false, ctx.Err()
		}
		if err := field.Prove(ctx, m.sys.Ring()); err != nil {
			return nil, false, err
		}
		return balancesOf(eq, func(x lazy.Number) int { return sign(x.Formula) }), true, nil
	}
	eq, err := binomial.NewEquations(ctx, m.sys, m.problem.Source.Zero, field)
	if err != nil {
		return err
	}
	m.written, _, err = universal(eq)
	if err != nil {
		return err
	}
	l := binomial.NewLattice(eq)
	r, err := binomial.Interreduce(ctx, eq, l)
	if err != nil || l.Empty {
		return err
	}
	m.relations = latticeBasis(l)
	m.reduced, m.universal, err = universal(&r.Equations)
	return err
}

// latticeBasis returns the exponents of the relations.
func latticeBasis(l *binomial.Lattice) (basis []lp.Vector) {
	for v, value := range l.Solved {
		if value != nil {
			basis = append(basis, exponentVector(poly.VarPower(v, 1).Quo(value.Mono)))
		}
		if root := l.Roots[v]; root != nil {
			basis = append(basis, exponentVector(root.Mono))
		}
	}
	return basis
}
