// Package positive decides whether the species of a model stay non-negative.
//
// A closed polytope is invariant if on each of its faces the flow does not point
// outwards (Nagumo's theorem). The first attempt takes the non-negative orthant,
// and knows only the signs of the parameters. The second takes the model's
// values, the totals of its linear laws, and bounds such as T - A - B ≥ 0 that
// the rates suggest; it drops the bounds that it cannot prove until the rest
// prove each other. Where a face of a species is left, it seeks a state on it
// from which the species falls. Floating point proposes such a state, and
// interval arithmetic confirms it.
//
// Every yes holds for as long as the rates are defined.
package positive

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Result says which species stay non-negative. All do if Escapes and Open are empty.
type Result struct {
	// Species are the variables in question: the model's species, or all
	// variables if it has none. Signed are those left out because they start negative.
	Species, Signed []string
	// AtValues says that the result is for the model's own values and totals.
	// Otherwise it holds for all parameter values with the signs of the model's,
	// from every start at which no variable that starts non-negative is negative.
	AtValues bool
	Escapes  []Escape
	// Open are the species that are neither proved to stay nor shown to escape.
	Open []string
	// Events are those that are not proved to leave the species non-negative.
	Events []string
}

// An Escape is a state at which a species is 0 and falls. No species is negative
// there, and the linear laws have their initial totals. Whether the model's own
// start leads to it is not decided.
type Escape struct {
	Variable string
	// Reactions drain the species at the state. There are none if its own equation does.
	Reactions []string
	// State has each name in the species' equation that has no constant value in the
	// model, and each variable that a law or a bound ties to those.
	State map[string]rat.Rat
	Rate  float64
}

// Check decides. Inputs count as non-negative. Its error is that of ctx, or says
// that the system has no variable in question.
func Check(ctx context.Context, s *ode.System) (*Result, error) {
	generic := newProblem(ctx, s)
	r := &Result{Signed: generic.signed}
	for _, b := range generic.bounds {
		if b.species != "" {
			r.Species = append(r.Species, b.species)
		}
	}
	if len(r.Species) == 0 {
		return nil, limit.NotApplicable("the model has no species that starts non-negative")
	}
	if len(generic.prove()) == 0 {
		return r, ctx.Err()
	}
	own, err := generic.atValues()
	if err != nil {
		return nil, err
	}
	r.AtValues = true
	failed := own.prove()
	own.renewWork()
	for _, tries := range []int{1, 2 * quickTries} { // each gets a few before any gets many
		for _, b := range failed {
			if b.exit == nil {
				b.exit = own.seekExit(b, tries)
			}
		}
	}
	own.renewWork()
	for _, b := range failed {
		if state := own.confirmedExit(b); state != nil {
			escape, err := escapeAt(ctx, own.system, b.species, state)
			if err != nil {
				return nil, err
			}
			r.Escapes = append(r.Escapes, escape)
			continue
		}
		r.Open = append(r.Open, b.species)
		for _, event := range own.eventsBreaking(b) {
			if !slices.Contains(r.Events, event) {
				r.Events = append(r.Events, event)
			}
		}
	}
	return r, ctx.Err()
}

// prove drops the bounds that it cannot prove, except for those of species,
// which it returns. They stay assumed, since some species is the first to cross.
func (p *problem) prove() (failed []*bound) {
	failing := func(ofSpecies bool) (bounds []*bound) {
		for _, b := range p.bounds {
			if (b.species != "") == ofSpecies && !b.dropped && p.ctx.Err() == nil && (len(p.eventsBreaking(b)) > 0 || !p.pointsInwards(b)) {
				bounds = append(bounds, b)
			}
		}
		return bounds
	}
	for dropped := failing(false); len(dropped) > 0; dropped = failing(false) {
		for _, b := range dropped {
			b.dropped = true
		}
		p.restate()
	}
	p.renewWork()
	return failing(true)
}

func (p *problem) pointsInwards(b *bound) bool {
	rate := p.rateOf(b)
	if isNonNegative(p.newFace(b, plain).signs(rate)) {
		return true
	}
	if p.exact && p.affords(rate.Size()) {
		// A few states cost less than a proof that fails.
		if b.exit = p.seekExit(b, quickTries); b.exit != nil {
			return false
		}
	}
	if !p.affords(rate.Size()) {
		return false
	}
	f := p.newFace(b, thorough)
	if f.isEmpty() || isNonNegative(f.signs(rate)) {
		return true
	}
	// A rate may have no value on the face, as Km/x has none. Then it is enough that it
	// exceeds, next to the face, a formula that has one.
	if isNonNegative(f.signs(f.lowerBound(flux.Summands(rate, p.varies)))) {
		return true
	}
	if rate.Size() > maxEnclosedSize || !p.affords(rewritingCost*rate.Size()) {
		return false
	}
	expanded := p.table.Expr(p.table.Expand(rate))
	return p.table.Err() == nil && isNonNegative(f.signs(f.lowerBound(flux.Summands(expanded, p.varies))))
}

// lowerBound leaves out the summands that are never negative, and cancels the poles of the others.
func (f *face) lowerBound(summands []*expr.Expr) *expr.Expr {
	p, whole := f.problem, f.problem.newFace(nil, linear)
	var rest []*expr.Expr
	for _, summand := range summands {
		if signs := f.signs(summand); signs.Has(function.Pole) && isNonNegative(whole.signs(summand)) {
			continue
		} else if signs.Has(function.Pole) && summand.Size() <= maxRewrittenSize && p.affords(rewritingCost*summand.Size()) {
			summand = p.tidy(summand)
		}
		rest = append(rest, summand)
	}
	return expr.Add(rest...)
}

// eventsBreaking names the events that are not proved to keep a bound.
func (p *problem) eventsBreaking(b *bound) (names []string) {
	for _, event := range p.system.Events {
		values := map[string]*expr.Expr{}
		for _, a := range event.Assignments {
			values[a.Name] = a.Expr
		}
		after := expr.Substitute(b.formula, values)
		if after == b.formula {
			continue
		}
		if !isNonNegative(p.newFace(nil, thorough).signs(p.withoutDelays(after))) {
			names = append(names, event.Name)
		}
	}
	return names
}
