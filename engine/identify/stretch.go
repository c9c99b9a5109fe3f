package identify

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A run is one time course, cut at its steps.
type run struct {
	condition string
	before    *run // which ends at rest, and which other runs may share
	stretches []*stretch
	// whole has the stretches of a run that switches on its states, of which only the beginning is followed.
	whole []*stretch
}

// A stretch is a part of a run on which all formulas are smooth.
type stretch struct {
	// entry gives each state its first value, from the last values of the stretch before.
	entry []*expr.Expr
	rates []*expr.Expr
	// outputs start with those that the next stretch has too.
	outputs []*expr.Expr
	// atRest says that the stretch is no time course, but the steady state of its rates.
	atRest bool
	// defined is the stretch with 0 for the outputs that have no value at its start, once that is needed.
	defined *stretch

	code                            *program.Program
	entryRefs, rateRefs, outputRefs []program.Ref
}

func (s *stretch) compile(p *Problem) {
	if s.code == nil {
		s.code = program.New(p.symbols())
		s.entryRefs, s.rateRefs, s.outputRefs = s.code.Add(s.entry...), s.code.Add(s.rates...), s.code.Add(s.outputs...)
	}
}

// A step is a time at which a test changes.
type step struct {
	time *expr.Expr
	at   float64 // at the nominal values
}

// cut splits a whole run at the steps before its last measurement. Without
// measurements, or with some at rest, it follows the run to its steady state.
func (b *builder) cut(whole *stretch, measured []ode.Measurement, s *setting) ([]*stretch, error) {
	formulas := slices.Concat(whole.rates, whole.outputs)
	for _, event := range b.events {
		formulas = append(formulas, s.running(event.Trigger))
	}
	steps := append([]step{{time: expr.Int(0)}}, b.steps(formulas)...)
	order := make([]int, len(measured))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(measured[j].Until, measured[i].Until) })
	rests := len(measured) == 0 || slices.ContainsFunc(measured, func(m ode.Measurement) bool { return m.AtRest })

	var stretches []*stretch
	var previous, within func(*expr.Expr) *expr.Expr
	for k, from := range steps {
		if k > 0 && !rests && measured[order[0]].Until <= from.at {
			break
		}
		middle := 2*from.at + 1
		if k+1 < len(steps) {
			middle = (from.at + steps[k+1].at) / 2
		}
		previous, within = within, b.piecesAt(middle)
		part := &stretch{entry: indices.Map(whole.entry, within), rates: indices.Map(whole.rates, within)}
		if k > 0 {
			part.entry = indices.Map(b.entryAt(from, previous, within, s), within)
		}
		for _, j := range order {
			if !measured[j].AtRest && (k == 0 || measured[j].Until > from.at) {
				part.outputs = append(part.outputs, within(whole.outputs[j]))
			}
		}
		stretches = append(stretches, part)
	}
	b.assumeOrder(steps[:len(stretches)])
	for _, late := range steps[len(stretches):] {
		if len(expr.Symbols(late.time)) > 0 {
			b.problem.assume("the step at %s comes after the last measurement, as at the model's values", b.problem.named(late.time).Brief(60))
		}
	}
	if rests {
		rest := &stretch{entry: indices.Map(b.problem.states, expr.Sym), rates: stretches[len(stretches)-1].rates, atRest: true}
		for _, j := range order {
			if measured[j].AtRest {
				rest.outputs = append(rest.outputs, within(whole.outputs[j]))
			}
		}
		stretches = append(stretches, rest)
	}
	return stretches, b.checkSmooth(stretches)
}

// beginning returns a run for as long as no switch on its states has acted: with the
// pieces that apply at its start. It is nil if that start does not say which do.
func (b *builder) beginning(first *stretch) *stretch {
	values := maps.Clone(b.nominal)
	isGuessed := expr.Mentions(func(name string) bool { return b.guessed[name] })
	maps.DeleteFunc(values, func(name string, _ float64) bool { return b.guessed[name] })
	for i, name := range b.problem.states {
		if !isGuessed(first.entry[i]) {
			values[name] = expr.Float(first.entry[i], b.nominal)
		}
	}
	isUnclear := func(gap *expr.Expr) bool {
		// The nominal values are nudged, so a tie shows as a tiny gap.
		size, scale := math.Abs(expr.Float(gap, values)), 0.0
		for _, term := range append([]*expr.Expr{gap}, gap.Args()...) {
			scale = max(scale, math.Abs(expr.Float(term, values)))
		}
		return !(size > 1e-5*scale && size > 1e-14)
	}
	atStart := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e = formula.Fold(e); len(gaps(e)) == 0 || slices.ContainsFunc(gaps(e), isUnclear) {
			return e
		}
		return pieceOf(e, values)
	})
	part := &stretch{entry: first.entry, rates: indices.Map(first.rates, atStart), outputs: indices.Map(first.outputs, atStart)}
	if len(part.outputs) == 0 || b.checkSmooth([]*stretch{part}) != nil {
		return nil
	}
	b.problem.assume("each switch on a variable starts on the side that the model's values give")
	return part
}

// assumeOrder records the order of the steps, where that depends on unknowns.
func (b *builder) assumeOrder(steps []step) {
	times := indices.Map(steps, func(s step) *expr.Expr { return b.problem.named(s.time) })
	const mostShown = 3
	switch shown := len(b.problem.assumptions); {
	case len(expr.Symbols(times...)) == 0:
	case shown < mostShown:
		b.problem.assume("the steps come in the order %s", strings.Join(indices.Map(times, (*expr.Expr).String), " < "))
	default:
		b.problem.assume("further steps come in the order of the model's values")
	}
}

func (b *builder) checkSmooth(stretches []*stretch) error {
	hasSymbol := expr.Mentions(func(string) bool { return true })
	moves := expr.Mentions(func(name string) bool { _, constant := b.problem.index[name]; return !constant })
	for _, s := range stretches {
		term := firstTerm(func(e *expr.Expr) bool {
			return e.Kind() == expr.KindCall && !function.IsAnalytic(e.Name()) && hasSymbol(e)
		}, slices.Concat(s.entry, s.rates, s.outputs)...)
		switch {
		case term == nil:
		case moves(term):
			return limit.NotApplicable("the term %s switches or jumps, and not just at set times; write the piece that applies in its place",
				b.problem.named(term).Brief(80))
		default:
			return limit.NotApplicable("the term %s is not smooth; try --set on its parameters", b.problem.named(term).Brief(80))
		}
	}
	return nil
}
