package laws

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// PolynomialOptions say which polynomial laws to find, and how.
type PolynomialOptions struct {
	// Degree is the highest degree, from 1 to MaxDegree.
	Degree int
	// Syzygies chooses Algorithm 7, which is far slower than the default: the
	// kernel of the derivative along the system, on the monomials up to the degree.
	Syzygies bool
	// Unconditional asks only for the laws that are free of parameters (Remark 55).
	Unconditional bool
}

// PolynomialLaws are all polynomial laws up to a degree.
type PolynomialLaws struct {
	// Dimensions[d-1] is the dimension of the laws up to degree d, constants aside.
	Dimensions []int
	// Generators generate those laws as an algebra. They come by rising degree,
	// and those of degree 1 are a basis of the linear laws.
	Generators []Generator
}

// A Generator is a law that is no polynomial in the earlier ones.
type Generator struct {
	Law
	Degree int
}

// MaxDegree is the highest degree of polynomial laws that can be asked for.
const MaxDegree = 64

// A SizeError refuses a degree whose matrix would not fit in memory.
type SizeError struct {
	Degree            int
	Unknowns, Entries float64
	Fits              int // the highest degree that would
}

func (e *SizeError) Error() string {
	return fmt.Sprintf("degree %d needs a matrix with %s unknowns and about %s entries; the highest degree that fits is %d",
		e.Degree, roughly(e.Unknowns), roughly(e.Entries), e.Fits)
}

func roughly(count float64) string {
	switch {
	case count < 1e6:
		return fmt.Sprintf("%.0f", count)
	case count < 999e6:
		return fmt.Sprintf("%.3g million", count/1e6)
	}
	return fmt.Sprintf("%.2g", count)
}

// Polynomial returns the polynomial laws, for generic parameters, of a system
// whose class is polynomial or rational. With an error it also returns the
// degrees that it has finished, if any.
func Polynomial(ctx context.Context, s *ode.System, o PolynomialOptions) (*PolynomialLaws, error) {
	if err := checkRequest(s, ode.Rational, o.Degree); err != nil {
		return nil, err
	}
	m, over := newModel(ctx, s), field(o.Unconditional)
	linear, err := m.linearOver(ctx, over)
	if err != nil {
		return nil, err
	}
	found := m.newGenerators(linear)
	if err := m.table.Err(); err != nil {
		return nil, err
	}
	if o.Syzygies {
		err = found.bySyzygies(ctx, o.Degree, over)
	} else {
		err = found.byAnsatz(ctx, o.Degree, over)
	}
	return &found.PolynomialLaws, err
}

func checkRequest(s *ode.System, highest ode.Class, degree int) error {
	if class, term := s.Class(); class > highest {
		return limit.NotApplicable("the system is not %v: it has the term %s", highest, term.Brief(80))
	}
	if degree < 1 || degree > MaxDegree {
		return fmt.Errorf("the degree %d is not between 1 and %d", degree, MaxDegree)
	}
	return nil
}

// linearOver returns a basis of the linear laws with coefficients in a field.
func (m *model) linearOver(ctx context.Context, over field) ([]linearLaw, error) {
	if over == overParameters {
		return m.linear(ctx)
	}
	// Here a compartment's size is a parameter like any other.
	plain := *m.System
	plain.Variables = slices.Clone(plain.Variables)
	for i := range plain.Variables {
		plain.Variables[i].Size = nil
	}
	all, err := (&model{&plain, m.table}).linear(ctx)
	return slices.DeleteFunc(all, func(law linearLaw) bool { return !law.unconditional }), err
}

// productCount returns the number of monomials of degrees 1 to degree in n symbols.
func productCount(n, degree int) int {
	count := 1
	for d := 1; d <= degree; d++ {
		count = count/d*(n+d) + count%d*(n+d)/d
	}
	return count - 1
}

// polynomials reads relations as coefficients of monomials.
func polynomials(found []relation, monomials []poly.Monomial) []poly.Poly {
	laws := make([]poly.Poly, len(found))
	for i, r := range found {
		var summands []poly.Term
		for _, e := range r {
			for _, t := range e.Value.Terms() {
				summands = append(summands, poly.Term{Coef: t.Coef, Mono: t.Mono.Mul(monomials[e.Index])})
			}
		}
		laws[i] = poly.New(summands...)
	}
	return laws
}

// Unwrap makes a SizeError match poly.ErrTooLarge.
func (e *SizeError) Unwrap() error { return limit.ErrTooLarge }
