package terms

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Content returns the monomial in which each factor has the least exponent that
// it has in any term of the sums.
func (t *Table) Content(sums ...Sum) poly.Monomial {
	var common poly.Monomial
	first := true
	for _, s := range sums {
		for _, e := range s {
			if first {
				common, first = t.terms[e.Index], false
			} else {
				common = common.GCD(t.terms[e.Index])
			}
		}
	}
	return common
}

// Divide returns s over a monomial in the factors.
func (t *Table) Divide(s Sum, m poly.Monomial) Sum {
	if len(m) == 0 {
		return s
	}
	return t.multiply(Sum{{Index: t.Intern(m.Pow(-1)), Value: rat.Int(1)}}, s)
}

// Flatten multiplies all sums by one function, not zero, so that no brackets
// and no negative exponents remain. That keeps the linear relations among them,
// and a sum is then zero just if it is empty.
func (t *Table) Flatten(sums []Sum) []Sum {
	sums = slices.Clone(sums)
	for t.Err() == nil {
		common := t.Content(sums...)
		for i, s := range sums {
			sums[i] = t.Divide(s, common)
		}
		bracket := t.lastBracket(sums...)
		if bracket < 0 {
			break
		}
		powers := []Sum{unit}
		for i, s := range sums {
			sums[i] = t.open(s, bracket, &powers)
		}
	}
	return sums
}

// lastBracket returns the highest number of a bracket in the sums, or -1.
func (t *Table) lastBracket(sums ...Sum) int {
	last := -1
	for _, s := range sums {
		for _, e := range s {
			for _, p := range t.terms[e.Index] {
				if t.factors[p.Var].Value != nil {
					last = max(last, int(p.Var))
				}
			}
		}
	}
	return last
}

// open multiplies out one bracket, which has no negative exponent in s. It
// extends powers, the bracket's powers from the 0th, as need be.
func (t *Table) open(s Sum, bracket int, powers *[]Sum) Sum {
	var entries []Entry
	for _, e := range s {
		n := t.terms[e.Index].Exp(bracket)
		for len(*powers) <= n && t.Err() == nil {
			*powers = append(*powers, t.multiply((*powers)[len(*powers)-1], t.factors[bracket].Value))
		}
		if len(entries) > maxTerms {
			t.err = poly.ErrTooLarge
		}
		if t.err != nil {
			return nil
		}
		rest := Entry{Index: t.Intern(t.terms[e.Index].Quo(poly.VarPower(bracket, n))), Value: e.Value}
		entries = append(entries, t.multiply(Sum{rest}, (*powers)[n])...)
	}
	return sparse.Collect(entries)
}

// IsZero reports whether s is the zero function.
func (t *Table) IsZero(s Sum) bool { return len(s) == 0 || len(t.Flatten([]Sum{s})[0]) == 0 }

// Poly returns a sum without negative exponents as a polynomial in the factors.
func (t *Table) Poly(s Sum) poly.Poly {
	summands := make([]poly.Term, len(s))
	for i, e := range s {
		summands[i] = poly.Term{Coef: e.Value, Mono: t.terms[e.Index]}
	}
	return poly.New(summands...)
}

// FromPoly returns a polynomial in the factors as a sum.
func (t *Table) FromPoly(p poly.Poly) Sum {
	entries := make([]Entry, p.Len())
	for i, term := range p.Terms() {
		entries[i] = Entry{Index: t.Intern(term.Mono), Value: term.Coef}
	}
	return sparse.Collect(entries)
}
