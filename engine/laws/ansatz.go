package laws

import (
	"context"

	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An ansatz searches for polynomial laws with undetermined coefficients.
type ansatz struct {
	*model
	flow []terms.Sum
}

// byAnsatz goes on from the linear laws, one degree after another.
func (g *generators) byAnsatz(ctx context.Context, degree int, over field) error {
	if degree == 1 {
		return nil
	}
	a := &ansatz{g.model, g.flow()}
	if err := g.ruleOut(ctx, a, degree, over); err != nil || len(g.Dimensions) == degree {
		return err
	}
	whole, err := a.sampleFlow(ctx, nil, 0)
	if err == nil {
		err = checkSize(whole, 0, degree, len(g.Dimensions))
	}
	if err != nil {
		return err
	}
	return g.grow(ctx, degree, over, a.newLaws)
}

// ruleOut finishes the degrees at which it can prove that the products of the
// linear laws are all. It fixes their totals at random, which takes away as many
// variables; any other law would remain a law of the smaller system.
func (g *generators) ruleOut(ctx context.Context, a *ansatz, degree int, over field) (err error) {
	linear := g.linear
	if over == overNumbers {
		// A polynomial in these that is free of parameters has, for all their
		// values, its gradient in their span: so it is one in those free of them.
		if linear, err = g.model.linear(ctx); err != nil {
			return err
		}
	}
	forms := make([]form, len(linear))
	for i, law := range linear {
		forms[i] = law.form
	}
	reduced, err := a.sampleFlow(ctx, forms, 0)
	if err == nil {
		err = checkSize(reduced, len(forms), degree, 1)
	}
	if err != nil {
		return err
	}
	for d := 2; d <= degree; d++ {
		if kernel, err := reduced.lieKernel(ctx, monomialsUpTo(reduced.variables, d)); err != nil || len(kernel) > 0 {
			return err
		}
		g.Dimensions = append(g.Dimensions, productCount(len(g.linear), d))
	}
	return nil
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
	for fits := done; fits < degree; fits++ {
		unknowns, entries := f.matrixSize(fits + 1)
		if unknowns > maxDenseUnknowns && max(entries, 4*unknowns) > maxLieEntries || binomial(taken+fits+1, taken) > 1<<53 {
			unknowns, entries = f.matrixSize(degree)
			return &SizeError{degree, max(unknowns, binomial(taken+degree, taken)-1), entries, fits}
		}
	}
	return nil
}

// newLaws is a lawSource. The sample says which monomials occur, and bounds the
// number of laws.
func (a *ansatz) newLaws(ctx context.Context, known *algebra, over field) ([]poly.Poly, error) {
	monomials := known.unknowns(len(a.Variables))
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
