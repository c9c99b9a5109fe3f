package pipeline

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Polynomial finds all polynomial laws up to a degree, for generic parameters.
var Polynomial = define(stageSpec[PolynomialResult]{
	Name:   "polynomial",
	Doc:    "find all polynomial laws up to --degree, for generic parameters",
	Run:    runPolynomial,
	Verify: verifyPolynomial,
})

// A PolynomialResult holds the polynomial laws. After a timeout it has fewer
// dimensions than Degree, and the laws of those degrees.
type PolynomialResult struct {
	Degree int    `json:"degree"`
	Method string `json:"method"`
	// Dimensions[d-1] is the dimension of the laws up to degree d, constants aside.
	Dimensions []int `json:"dimensions"`
	// Laws generate them as an algebra; those of degree 1 are the linear laws.
	Laws []PolynomialLaw `json:"laws"`

	laws []laws.Law
}

// A PolynomialLaw is a generator of the polynomial laws.
type PolynomialLaw struct {
	Law
	Degree int  `json:"degree"`
	New    bool `json:"new"` // whether it goes beyond the linear laws
}

func runPolynomial(ctx context.Context, p *pass) (*PolynomialResult, error) {
	if p.Options.Degree > laws.MaxDegree {
		return nil, refuse("--degree %d is above the limit of %d", p.Options.Degree, laws.MaxDegree)
	}
	if err := p.needClass(ode.Rational); err != nil {
		return nil, err
	}
	found, failure := laws.Polynomial(ctx, p.System, p.Options.Degree)
	if tooLarge, ok := errors.AsType[*laws.SizeError](failure); ok {
		return nil, refuse("%v: try --degree %d", tooLarge, tooLarge.Fits)
	}
	if found == nil {
		return nil, failure
	}
	r := &PolynomialResult{Degree: p.Options.Degree, Method: "ansatz", Dimensions: found.Dimensions, Laws: []PolynomialLaw{}}
	for _, g := range found.Generators {
		r.laws = append(r.laws, g.Law)
	}
	if failure != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), grace/4)
		defer cancel()
	}
	stored, err := describeLaws(ctx, p.System, r.laws)
	if err != nil {
		return nil, err
	}
	for i, g := range found.Generators {
		r.Laws = append(r.Laws, PolynomialLaw{stored[i], g.Degree, g.Degree > 1})
	}
	return r, failure
}

func verifyPolynomial(ctx context.Context, a *audit, r *PolynomialResult) error {
	stored := make([]Law, len(r.Laws))
	for i, law := range r.Laws {
		stored[i] = law.Law
	}
	return verifyLaws(ctx, a, stored)
}
