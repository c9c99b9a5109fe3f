package pipeline

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A WrittenRankResult is the verdict for the model as written: see ode.Reading.
// It counts the steady states of the region at which no species is zero.
type WrittenRankResult struct {
	complete.Result
	Laws []TestedLaw `json:"laws"`
	// SetAside names the variables on which no right-hand side depends.
	SetAside []string `json:"set_aside,omitempty"`
	// Real names the variables that may be negative.
	Real []string `json:"real,omitempty"`
	// Positive lists the denominators that keep their sign, each as a positive formula.
	Positive []string `json:"positive,omitempty"`
}

// readings are the two senses in which a system has steady states.
type readings struct {
	reading *ode.Reading
	// whole has every variable and is meant as the papers do, but has no time or delay.
	whole   *ode.System
	caveats *ode.Caveats
}

func newReadings(ctx context.Context, system *ode.System) (*readings, error) {
	reading, err := system.AsWritten(ctx)
	if err != nil {
		return nil, err
	}
	return &readings{reading: reading, whole: reading.Whole, caveats: reading.Caveats()}, nil
}

// written returns the model as written, with the laws that hold for it, and
// whether that differs from the whole system with the tested laws.
func (r *readings) written(ctx context.Context, tested []*expr.Expr) (m complete.Model, differs bool, err error) {
	reading := r.reading
	m = complete.Model{System: reading.System, Laws: tested, Region: reading.Region}
	if len(m.System.Variables) == 0 {
		return m, false, nil
	}
	if len(reading.SetAside) > 0 || reading.Settled || reading.Delayed {
		if m.Laws, err = r.lawsOfTheRest(ctx, tested); err != nil {
			return m, false, err
		}
	}
	// A monomial law that divides by a variable has a pole where that is 0.
	m.Laws = slices.DeleteFunc(slices.Clone(m.Laws), func(law *expr.Expr) bool {
		return slices.ContainsFunc(expr.Symbols(expr.Divisors(law)...), func(name string) bool { return slices.Contains(m.Region.Real, name) })
	})
	return m, len(reading.SetAside)+len(m.Region.Real)+len(m.Region.Positive) > 0 || len(m.Laws) != len(tested), nil
}

// lawsOfTheRest returns the linear and monomial laws of the model as written, and
// those further tested ones that have no variable set aside.
func (r *readings) lawsOfTheRest(ctx context.Context, tested []*expr.Expr) (found []*expr.Expr, err error) {
	system := r.reading.System
	for _, find := range []func(context.Context, *ode.System) ([]laws.Law, error){laws.Linear, laws.Monomial} {
		some, err := find(ctx, system)
		if err != nil {
			return nil, err
		}
		for _, law := range some {
			found = append(found, law.Expr)
		}
	}
	isAside := expr.Mentions(func(name string) bool { return slices.Contains(r.setAside(), name) })
	for _, law := range tested {
		if law.Kind() == expr.KindSum && !isAside(law) && !isLinearIn(system.VariableNames(), law) {
			found = append(found, law)
		}
	}
	return found, nil
}

func isLinearIn(variables []string, e *expr.Expr) bool {
	isVariable := func(name string) bool { return slices.Contains(variables, name) }
	return !slices.ContainsFunc(expr.Symbols(e), func(name string) bool {
		if !isVariable(name) {
			return false
		}
		slope, err := expr.Derivative(e, name)
		return err != nil || expr.Mentions(isVariable)(slope)
	})
}

func (r *readings) setAside() (names []string) {
	for _, v := range r.reading.SetAside {
		names = append(names, v.Name)
	}
	return names
}

// describe stores a result for the model as written.
func (r *readings) describe(m complete.Model, result complete.Result) *WrittenRankResult {
	w := &WrittenRankResult{Result: result, Laws: storeLaws(m.Laws), SetAside: r.setAside(), Real: m.Region.Real}
	for _, e := range m.Region.Positive {
		w.Positive = append(w.Positive, e.String())
	}
	return w
}

// mostSymbolsAsWritten bounds the models whose second verdict is worth a solver's time.
const mostSymbolsAsWritten = 12

// decideAsWritten adds the verdict for the model as written to r, where that is
// another model, and r has no witness that serves for it too.
func (q rankQuestion) decideAsWritten(ctx context.Context, p *pass, senses *readings, whole complete.Model, r *RankResult) error {
	written, differs, err := senses.written(ctx, whole.Laws)
	if err != nil || !differs || carriedOver(ctx, q, written, r.Result) != nil {
		return err
	}
	solver := p.solver()
	if len(expr.Symbols(written.System.RHS()...)) > mostSymbolsAsWritten {
		solver = nil
	}
	result, err := q.decide(written, ctx, solver)
	if errors.Is(err, ode.ErrNotApplicable) || errors.Is(err, poly.ErrTooLarge) {
		result, err = &complete.Result{Verdict: complete.Unknown, Method: complete.NoMethod, Why: err.Error()}, nil
	}
	if err != nil {
		return err
	}
	r.AsWritten = senses.describe(written, *result)
	if r.Verdict == complete.Unknown {
		r.Result = *cmp.Or(carriedOver(ctx, q, whole, *result), &r.Result)
	}
	return nil
}

// carriedOver returns a result's witness or box as a result for another model, or nil if it is none there.
func carriedOver(ctx context.Context, q rankQuestion, to complete.Model, from complete.Result) *complete.Result {
	result := &complete.Result{Verdict: from.Verdict, Method: from.Method, Evidence: from.Evidence, Oddities: from.Oddities}
	if from.Witness == nil && from.Box == nil || q.verify(to, ctx, result) != nil {
		return nil
	}
	return result
}
