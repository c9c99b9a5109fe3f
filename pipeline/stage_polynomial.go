package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Polynomial finds all polynomial laws up to a degree, for generic parameters.
var Polynomial = define(stageSpec[PolynomialResult]{
	Name:   "polynomial",
	Doc:    "find all polynomial laws up to --degree that hold for almost all parameter values",
	Run:    runPolynomial,
	Verify: verifyPolynomial,
})

// A PolynomialResult holds the polynomial laws. After a timeout it has fewer
// dimensions than Degree, and the laws of those degrees.
type PolynomialResult struct {
	Degree int              `json:"degree"`
	Method PolynomialMethod `json:"method"`
	// Unconditional says that only laws free of parameters were sought.
	Unconditional bool `json:"unconditional"`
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
	if err := p.needRational(); err != nil {
		return nil, err
	}
	o := p.Options.Polynomial
	found, failure := laws.Polynomial(ctx, p.System, laws.PolynomialOptions{
		Degree: p.Options.Degree, Syzygies: o.Method == Syzygies, Unconditional: o.Unconditional,
	})
	if failure != nil && (found == nil || !errors.Is(failure, ctx.Err())) {
		return nil, explainPolynomial(found, failure)
	}
	r := &PolynomialResult{Degree: p.Options.Degree, Method: o.method(), Unconditional: o.Unconditional, Dimensions: found.Dimensions, Laws: []PolynomialLaw{}}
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

// explainPolynomial says what to try after a search that was too large.
func explainPolynomial(finished *laws.PolynomialLaws, err error) error {
	switch tooHigh, refused := errors.AsType[*laws.SizeError](err); {
	case refused:
		return refuse("%v: try --degree %d", tooHigh, tooHigh.Fits)
	case errors.Is(err, groebner.ErrTooLarge):
		return skip("%v; try --polynomial-method ansatz", err)
	case errors.Is(err, poly.ErrTooLarge) && finished != nil && len(finished.Dimensions) > 1:
		return skip("at degree %d, %v; try --degree %d", len(finished.Dimensions)+1, err, len(finished.Dimensions))
	}
	return err
}

// verifyPolynomial checks each law by itself, and that there are no more by the ansatz.
func verifyPolynomial(ctx context.Context, a *audit, r *PolynomialResult) error {
	stored := make([]Law, len(r.Laws))
	for i, law := range r.Laws {
		stored[i] = law.Law
	}
	if err := verifyLaws(ctx, a, stored); err != nil {
		return err
	}
	if len(r.Dimensions) != r.Degree && a.Report.Outcome(a.stage).Status == OK {
		return fmt.Errorf("degree %d has %d dimensions", r.Degree, len(r.Dimensions))
	}
	again, err := laws.Polynomial(ctx, a.System, laws.PolynomialOptions{Degree: len(r.Dimensions), Unconditional: r.Unconditional})
	if err != nil {
		return err
	}
	if !slices.Equal(again.Dimensions, r.Dimensions) {
		return fmt.Errorf("a new search finds the dimensions %v, not %v", again.Dimensions, r.Dimensions)
	}
	found := make([]laws.Law, len(again.Generators))
	for i, g := range again.Generators {
		if found[i] = g.Law; i < len(r.Laws) && (r.Laws[i].Degree != g.Degree || r.Laws[i].New != (g.Degree > 1)) {
			return fmt.Errorf("the degree of %.80s, or its mark new, is wrong", r.Laws[i].Expr)
		}
	}
	return compareLaws(ctx, a, stored, found)
}
