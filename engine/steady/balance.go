package steady

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// An equation also says that its gains over its losses are 1. The gradient of
// the logarithm of that quotient is a positive combination of those of each gain
// over each loss. This forgets that equations share terms, but it uses that both
// states are steady, and so proves much that injectivity does not.

// maxSlopes caps the vectors that stand for one equation.
const maxSlopes = 200

// A balance holds exponents, of which some positive combination is orthogonal
// to the difference of the logarithms of any two positive steady states.
type balance []poly.Monomial

// balances leaves out the equations that are too long, or whose denominators may vanish.
func (eq *equations) balances(sign func(lazy.Number) int) (list []balance) {
	signs := make([]int, len(eq.denominators))
	for j, d := range eq.denominators {
		signs[j] = signOf(d, sign)
	}
	for _, row := range eq.rows {
		if gains, losses, ok := eq.sides(row, sign, signs); ok {
			if b := eq.balance(gains, losses); b != nil {
				list = append(list, b)
			}
		}
	}
	return list
}

// sides puts a term whose coefficient has no fixed sign on both.
func (eq *equations) sides(row lazy.Poly, sign func(lazy.Number) int, denominatorSigns []int) (gains, losses []poly.Monomial, ok bool) {
	for _, t := range row {
		s := sign(t.Coef)
		_, reciprocals := t.Mono.Split(eq.n)
		for _, u := range reciprocals {
			if own := denominatorSigns[int(u.Var)-eq.n]; own == 0 {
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

func (eq *equations) balance(gains, losses []poly.Monomial) (b balance) {
	for _, gain := range gains {
		for _, loss := range losses {
			// The gradient of the logarithm of a sum is a mean of the exponents of its terms.
			variables, reciprocals := gain.Quo(loss).Split(eq.n)
			corners := []poly.Monomial{variables}
			for _, u := range reciprocals {
				var next []poly.Monomial
				for _, t := range eq.denominators[int(u.Var)-eq.n] {
					for _, corner := range corners {
						next = append(next, corner.Mul(t.Mono.Pow(-int(u.Exp))))
					}
				}
				if corners = next; len(corners) > maxSlopes {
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
