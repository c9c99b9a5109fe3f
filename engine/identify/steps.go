package identify

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// gaps returns the differences whose signs decide a test, or choose an argument of abs, min or max.
func gaps(e *expr.Expr) (differences []*expr.Expr) {
	args := e.Args()
	switch {
	case e.Kind() != expr.KindCall:
	case e.Name() == "abs":
		return args
	case formula.IsComparison(e), e.Name() == "min", e.Name() == "max":
		for i := range args {
			for _, other := range args[:i] {
				differences = append(differences, expr.Sub(other, args[i]))
			}
		}
	}
	return differences
}

// crossing returns when a difference changes its sign: nil if it is constant. It
// fails unless the difference is linear in the time, and has no other state.
func (b *builder) crossing(gap *expr.Expr) (time *expr.Expr, ok bool) {
	p := b.problem
	clock := p.states[p.time()]
	for _, name := range expr.Symbols(gap) {
		if name != clock && (slices.Contains(p.states, name) || slices.Contains(p.inputs, name)) {
			return nil, false
		}
	}
	slope, err := expr.Derivative(gap, clock)
	if err != nil || slices.Contains(expr.Symbols(slope), clock) {
		return nil, false
	}
	if slope.IsZero() {
		return nil, !slices.Contains(expr.Symbols(gap), clock)
	}
	atZero := expr.Substitute(gap, map[string]*expr.Expr{clock: expr.Int(0)})
	terms := []*expr.Expr{atZero}
	if atZero.Kind() == expr.KindSum {
		terms = atZero.Args()
	}
	return expr.Add(indices.Map(terms, func(term *expr.Expr) *expr.Expr { return expr.Neg(expr.Div(term, slope)) })...), true
}

// steps returns the positive times at which the formulas switch, in order.
func (b *builder) steps(formulas []*expr.Expr) (steps []step) {
	eachTerm(func(e *expr.Expr) {
		for _, gap := range gaps(e) {
			if time, _ := b.crossing(gap); time != nil {
				steps = append(steps, step{time: time, at: expr.Float(time, b.nominal)})
			}
		}
	}, formulas...)
	steps = slices.DeleteFunc(steps, func(s step) bool { return !interval.IsFinite(s.at) || s.at <= 0 })
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	return slices.CompactFunc(steps, func(a, b step) bool { return a.at == b.at })
}

// piecesAt returns a function that keeps of a formula the pieces which apply around a time.
func (b *builder) piecesAt(time float64) func(*expr.Expr) *expr.Expr {
	p, values := b.problem, maps.Clone(b.nominal)
	values[p.states[p.time()]] = time
	isDecided := func(gap *expr.Expr) bool {
		crossing, ok := b.crossing(gap)
		guessed := slices.ContainsFunc(expr.Symbols(gap), func(name string) bool { return b.guessed[name] })
		return ok && (crossing != nil || !guessed) && !math.IsNaN(expr.Float(gap, values))
	}
	return expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		e = formula.Fold(e)
		differences := gaps(e)
		if len(differences) == 0 || slices.ContainsFunc(differences, func(gap *expr.Expr) bool { return !isDecided(gap) }) {
			return e
		}
		piece := pieceOf(e, values)
		if used := expr.Symbols(e); len(used) > 0 && !slices.Contains(used, p.states[p.time()]) {
			p.assume("%s is %s, as at the model's values", p.named(e).Brief(60), p.named(piece).Brief(60))
		}
		return piece
	})
}

// pieceOf returns what a test, abs, min or max comes to near some values.
func pieceOf(e *expr.Expr, values map[string]float64) *expr.Expr {
	value := expr.Float(e, values)
	if formula.IsComparison(e) {
		return expr.Int(int64(value))
	}
	for _, arg := range e.Args() {
		if expr.Float(arg, values) == value {
			return arg
		}
	}
	return expr.Neg(e.Args()[0])
}

// chooseEvents keeps the events that act at set times, and notes the others as left out.
func (b *builder) chooseEvents() {
	s := b.system
	switched, atStart := s.EventTargets(), s.Values()
	atStart[s.Time] = 0
	changes := expr.Mentions(func(name string) bool {
		return switched[name] || slices.Contains(s.VariableNames(), name) || slices.Contains(b.problem.inputs, name)
	})
	hasTime := expr.Mentions(func(name string) bool { return name == s.Time })
	isIrregular := func(e *expr.Expr) bool {
		if e.Kind() != expr.KindCall || !hasTime(e) {
			return false
		}
		return !slices.Contains([]string{"lt", "leq", "gt", "geq", "and", "or", "not"}, e.Name()) ||
			slices.ContainsFunc(gaps(e), func(gap *expr.Expr) bool {
				slope, err := expr.Derivative(gap, s.Time)
				return err != nil || hasTime(slope)
			})
	}
	for _, event := range s.Events {
		timed := event.Trigger != nil && hasTime(event.Trigger) && !changes(event.Trigger) && firstTerm(isIrregular, event.Trigger) == nil &&
			(event.Delay == nil || event.Delay.IsZero())
		if timed {
			// A trigger that holds at the start, or just after, may act before the first stretch.
			soon := maps.Clone(atStart)
			soon[s.Time] = 1e-300
			first, next := expr.Float(event.Trigger, atStart), expr.Float(event.Trigger, soon)
			timed = next != 1 || first == 1 && !event.FiresAtStart
		}
		if timed {
			b.events = append(b.events, event)
		} else {
			b.problem.eventsLeft = append(b.problem.eventsLeft, event.Name)
		}
	}
}

// entryAt returns the states after a step, given the pieces before and after it.
func (b *builder) entryAt(at step, before, after func(*expr.Expr) *expr.Expr, s *setting) []*expr.Expr {
	p := b.problem
	values := map[string]*expr.Expr{p.states[p.time()]: at.time}
	for _, event := range b.events {
		if trigger := s.running(event.Trigger); !before(trigger).IsZero() || !after(trigger).IsOne() {
			continue
		}
		earlier := expr.Substituter(maps.Clone(values))
		for _, assignment := range event.Assignments {
			values[assignment.Name] = earlier(s.running(assignment.Expr))
		}
	}
	return indices.Map(p.states, func(name string) *expr.Expr { return cmp.Or(values[name], expr.Sym(name)) })
}
