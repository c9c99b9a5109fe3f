package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/reduce"
)

// Approximate tells the exact laws of the whole model from those that only its
// truncated system conserves.
var Approximate = define(stageSpec[ApproximateResult]{
	Name:     "approximate",
	Doc:      "find what is nearly conserved, given --small, --slow, --orders or --order",
	Requires: []Node{Linear},
	Uses:     []Node{Monomial, LogLinear, Polynomial},
	Default:  func(o Options) bool { return !ode.Truncation(o.Approximate).IsZero() },
	Run:      findApproximate,
	Verify:   verifyApproximate,
})

// An ApproximateResult holds independent laws, the exact ones first.
type ApproximateResult struct {
	Laws []ApproximateLaw `json:"laws"`
	// Neglected are the terms that truncation took from each equation that it changed.
	Neglected []Quantity `json:"neglected"`
}

// An ApproximateLaw is conserved by the whole model, or else by the truncated system.
type ApproximateLaw struct {
	Expr  string `json:"expr"`
	Exact bool   `json:"exact"`
	Rate  string `json:"rate"` // of its change in the whole model
}

func findApproximate(ctx context.Context, p *pass) (*ApproximateResult, error) {
	if ode.Truncation(p.Options.Approximate).IsZero() {
		return nil, skip("nothing is named as small; try --small PARAMETER, --slow REACTION or --orders 0.1")
	}
	quantities, err := exactThenTruncated(ctx, p)
	if err != nil {
		return nil, err
	}
	drifts, err := reduce.Drifts(ctx, p.Whole, quantities)
	if err != nil {
		return nil, err
	}
	neglected, err := reduce.Neglected(ctx, p.Whole, p.System)
	if err != nil {
		return nil, err
	}
	result := &ApproximateResult{Laws: []ApproximateLaw{}, Neglected: []Quantity{}}
	text := func(e *expr.Expr) string {
		if e.Size() > maxFormulaNodes {
			err = fmt.Errorf("%s is %w", e.Brief(60), poly.ErrTooLarge)
			return ""
		}
		return e.String()
	}
	for _, exact := range []bool{true, false} {
		for _, d := range drifts {
			if d.Rate.IsZero() == exact {
				result.Laws = append(result.Laws, ApproximateLaw{text(d.Law), exact, text(d.Rate)})
			}
		}
	}
	for i, rest := range neglected {
		if !rest.IsZero() {
			result.Neglected = append(result.Neglected, Quantity{p.System.Variables[i].Name, text(rest)})
		}
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// exactThenTruncated returns the laws of the whole model and then those of the
// truncated system, of each kind whose stage has run.
func exactThenTruncated(ctx context.Context, p *pass) ([]*expr.Expr, error) {
	var exact, truncated []laws.Law
	for _, kind := range []struct {
		result *LawsResult
		find   func(context.Context, *ode.System) ([]laws.Law, error)
	}{{Linear.in(p), laws.Linear}, {Monomial.in(p), laws.Monomial}, {LogLinear.in(p), laws.LogLinear}} {
		if kind.result == nil {
			continue
		}
		found, err := kind.find(ctx, p.Whole)
		if err != nil {
			return nil, err
		}
		exact, truncated = append(exact, found...), append(truncated, kind.result.laws...)
	}
	if polynomial := Polynomial.in(p); polynomial != nil {
		truncated = append(truncated, polynomial.laws...)
		if class, _ := p.Whole.Class(); class <= ode.Rational {
			found, err := laws.Polynomial(ctx, p.Whole, laws.PolynomialOptions{Degree: polynomial.Degree})
			if err != nil {
				return nil, explainPolynomial(found, err)
			}
			for _, g := range found.Generators {
				exact = append(exact, g.Law)
			}
		}
	}
	var quantities []*expr.Expr
	for _, law := range slices.Concat(exact, truncated) {
		quantities = append(quantities, law.Expr)
	}
	return quantities, nil
}

// verifyApproximate rebuilds the whole model from the neglected terms.
func verifyApproximate(ctx context.Context, a *audit, r *ApproximateResult) error {
	whole := *a.System
	whole.Variables = slices.Clone(whole.Variables)
	for _, q := range r.Neglected {
		rest, err := a.parse(q.Expr)
		i := slices.IndexFunc(whole.Variables, func(v ode.Variable) bool { return v.Name == q.Name })
		if err != nil || i < 0 {
			return fmt.Errorf("the neglected terms of %.60q cannot be read", q.Name)
		}
		whole.Variables[i].RHS = expr.Add(whole.Variables[i].RHS, rest)
	}
	// A law changes at its rate if it differs by a constant from a variable that does.
	fresh := whole.Namer()
	var differences, approximate []*expr.Expr
	for _, stored := range r.Laws {
		law, err := a.parse(stored.Expr)
		if err != nil {
			return err
		}
		rate, err := a.parse(stored.Rate)
		if err != nil {
			return err
		}
		if stored.Exact != rate.IsZero() {
			return fmt.Errorf("the mark exact of %s contradicts its rate", law.Brief(80))
		}
		if !stored.Exact {
			integral := ode.Variable{Name: fresh("integral_of_its_rate"), RHS: rate}
			whole.Variables, approximate = append(whole.Variables, integral), append(approximate, law)
			law = expr.Sub(law, expr.Sym(integral.Name))
		}
		differences = append(differences, law)
	}
	if err := laws.Check(ctx, a.System, approximate); err != nil {
		return err
	}
	if err := laws.Check(ctx, &whole, differences); err != nil {
		return err
	}
	a.confirmed("the truncated system conserves each approximate law, and each law has its rate in the whole model")
	return nil
}
