package laws

import (
	"context"
	"fmt"

	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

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
	return fmt.Sprintf("degree %d needs a matrix with %.3g unknowns and %.3g entries; the highest degree that fits is %d",
		e.Degree, e.Unknowns, e.Entries, e.Fits)
}

// Polynomial returns the polynomial laws, for generic parameters, of a system
// whose class is polynomial or rational. They are the kernel of the derivative
// along the system, on the monomials up to the degree. With the error of ctx
// it returns the degrees that it has finished, if any.
func Polynomial(ctx context.Context, s *ode.System, degree int) (*PolynomialLaws, error) {
	if err := checkRequest(s, ode.Rational, degree); err != nil {
		return nil, err
	}
	m := newModel(ctx, s)
	linear, err := m.linear(ctx)
	if err != nil {
		return nil, err
	}
	a := &ansatz{model: m, flow: m.flow()}
	laws, err := a.search(ctx, linear, degree)
	if err != nil {
		if ctx.Err() != nil && len(a.generic.dimensions) > 0 && len(laws) == 0 {
			return m.linearOnly(linear, len(a.generic.dimensions)), err
		}
		return nil, err
	}
	generators, err := m.generators(ctx, linear, laws)
	if err != nil {
		return nil, err
	}
	return &PolynomialLaws{a.generic.dimensions, generators}, nil
}

func checkRequest(s *ode.System, highest ode.Class, degree int) error {
	if class, term := s.Class(); class > highest {
		return fmt.Errorf("the system is not %v: it has the term %s", highest, term.Brief(80))
	}
	if degree < 1 || degree > MaxDegree {
		return fmt.Errorf("the degree %d is not between 1 and %d", degree, MaxDegree)
	}
	return nil
}

func (m *model) linearOnly(linear []linearLaw, degree int) *PolynomialLaws {
	result := &PolynomialLaws{}
	for d := 1; d <= degree; d++ {
		result.Dimensions = append(result.Dimensions, productCount(len(linear), d))
	}
	for _, law := range linear {
		result.Generators = append(result.Generators, Generator{m.linearLaw(law), 1})
	}
	return result
}

// productCount returns the number of monomials of degrees 1 to degree in n symbols.
func productCount(n, degree int) int {
	count := 1
	for d := 1; d <= degree; d++ {
		count = count/d*(n+d) + count%d*(n+d)/d
	}
	return count - 1
}

// An ansatz searches for polynomial laws, one degree after another.
type ansatz struct {
	*model
	flow    []terms.Sum
	generic algebra
}

// search returns laws beyond the linear ones, with which they generate all.
func (a *ansatz) search(ctx context.Context, linear []linearLaw, degree int) ([]poly.Poly, error) {
	done, err := a.ruleOut(ctx, linear, degree)
	if err != nil || done == degree {
		return nil, err
	}
	a.generic = algebra{}
	whole, err := a.sampleFlow(ctx, nil, 0)
	if err == nil {
		err = checkSize(whole, 0, degree, done)
	}
	if err != nil {
		return nil, err
	}
	laws, err := a.grow(ctx, &a.generic, degree, overParameters)
	highest := 0
	for _, law := range laws {
		if !a.isUnconditional(law) {
			highest = a.leader(law).Degree()
		}
	}
	if err != nil || highest == 0 {
		return laws, err
	}
	// A law with parameters may be one without, plus products of others.
	unconditional, err := a.grow(ctx, &algebra{}, highest, overNumbers)
	return append(unconditional, laws...), err
}

// ruleOut returns the highest degree up to which it can prove that the products
// of the linear laws are all. It fixes their totals at random, which takes away
// as many variables; any other law would remain a law of the smaller system.
func (a *ansatz) ruleOut(ctx context.Context, linear []linearLaw, degree int) (int, error) {
	a.generic.dimensions = []int{len(linear)}
	if degree == 1 {
		return 1, nil
	}
	forms := make([]form, len(linear))
	for i, law := range linear {
		forms[i] = law.form
	}
	reduced, err := a.sampleFlow(ctx, forms, 0)
	if err == nil {
		err = checkSize(reduced, len(linear), degree, 1)
	}
	if err != nil {
		return 1, err
	}
	for d := 2; d <= degree; d++ {
		if kernel, err := reduced.lieKernel(ctx, monomialsUpTo(reduced.variables, d)); err != nil || len(kernel) > 0 {
			return d - 1, err
		}
		a.generic.dimensions = append(a.generic.dimensions, productCount(len(linear), d))
	}
	return degree, nil
}

// sampleFlow specialises the system at the first point without a pole, from an attempt on.
func (a *ansatz) sampleFlow(ctx context.Context, linear []form, attempt int) (*modFlow, error) {
	for ; attempt < maxAttempts; attempt++ {
		if f, err := newModFlow(ctx, newPoint(a.table, overParameters, attempt), a.flow, linear); err != nil || !f.pole {
			return f, err
		}
	}
	return nil, errNoSample
}

// checkSize refuses a degree too high for a system from which some linear laws
// have been taken, and whose laws are known up to the degree done.
func checkSize(f *modFlow, taken, degree, done int) error {
	fits := done
	for ; fits < degree; fits++ {
		unknowns, entries := f.matrixSize(fits + 1)
		if max(entries, 4*unknowns) > maxLieEntries || binomial(taken+fits+1, taken) > 1<<53 {
			unknowns, entries = f.matrixSize(degree)
			return &SizeError{degree, max(unknowns, binomial(taken+degree, taken)-1), entries, fits}
		}
	}
	return nil
}

// grow takes into an empty algebra the laws up to a degree, and returns those
// beyond the linear ones that it needed.
func (a *ansatz) grow(ctx context.Context, known *algebra, degree int, over field) ([]poly.Poly, error) {
	var laws []poly.Poly
	for d := 1; d <= degree; d++ {
		found, err := a.newLaws(ctx, known.unknowns(len(a.Variables), d), over)
		if err != nil {
			return nil, err
		}
		for _, law := range found {
			known.add(a.leader(law))
		}
		if known.finishDegree(); d > 1 {
			laws = append(laws, found...)
		}
	}
	return laws, nil
}

// newLaws returns the laws that are combinations of descending monomials. The
// sample says which of these occur, and bounds the number of laws.
func (a *ansatz) newLaws(ctx context.Context, monomials []poly.Monomial, over field) ([]poly.Poly, error) {
	for attempt := range maxAttempts {
		f, err := a.sampleFlow(ctx, nil, attempt)
		if err != nil {
			return nil, err
		}
		kernel, err := f.lieKernel(ctx, monomials)
		if err != nil || len(kernel) == 0 {
			return nil, err
		}
		found, err := relationsAmong(ctx, a.table, support(kernel), func(j int) terms.Sum {
			return lieDerivative(a.table, a.flow, monomials[j])
		}, over)
		if err != nil {
			return nil, err
		}
		if len(found) == len(kernel) || over == overNumbers {
			return polynomials(found, monomials), nil
		}
	}
	return nil, errNoSample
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
