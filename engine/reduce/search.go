package reduce

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A search adds one fast variable after another, as long as the error allows.
type search struct {
	ctx            context.Context
	whole, base    *ode.System // base is whole without the variables that laws eliminate
	settings       Settings
	reference      *reference
	work, mostWork int64
}

// A choice takes a variable of the base as fast.
type choice struct {
	variable int
	// direction is that in which its fast motion changes the state. It is nil if only the variable itself is taken to move.
	direction []*expr.Expr
	reaction  string // that gives the direction, if one does
}

// An attempt is a reduction whose error is within the tolerance.
type attempt struct {
	choices []choice
	reducer *reducer
	part    *fastPart
	system  *ode.System
	run     *trial
}

// best returns the largest reduction that is found and does not repel, or nil.
func (s *search) best() (*Approximation, error) {
	const short = 2000
	for _, largest := range slices.Backward(s.run(s.candidates())) {
		a, err := largest.finish(s.reference, s.settings)
		if errors.Is(err, errRepels) {
			continue
		}
		if err != nil || expr.Add(a.System.RHS()...).Size() > short {
			return a, err
		}
		// The reduced model may have laws of its own, and using them changes no solution.
		if smaller, err := Eliminate(s.ctx, a.System, Options{Keep: s.settings.Keep}); err == nil && len(smaller.Variables) < len(a.System.Variables) {
			a.System = smaller
		}
		return a, nil
	}
	return nil, s.ctx.Err()
}

// run returns ever larger reductions.
func (s *search) run(candidates [][]choice) (accepted []*attempt) {
	current := &attempt{run: &trial{}}
	for pass := 0; pass < 2 && (pass == 0 || len(accepted) > 0); pass++ {
		// A variable may fail alone, and pass together with another.
		var failed [][]choice
		for _, ways := range candidates {
			var best *attempt
			for _, way := range ways {
				if next := s.try(append(slices.Clip(current.choices), way)); next != nil && (best == nil || next.run.worst < best.run.worst) {
					best = next
				}
				// The first ways give the simplest formulas.
				if best != nil && best.run.worst < current.run.worst+s.settings.tolerance()/20 {
					break
				}
			}
			if best == nil {
				failed = append(failed, ways)
				continue
			}
			current, accepted = best, append(accepted, best)
		}
		candidates = failed
	}
	return accepted
}

// try returns nil unless the choices give a reduction within the tolerance.
func (s *search) try(choices []choice) *attempt {
	// The error is known only at the steps, and to the integrator's accuracy.
	const margin, mostNodes = 0.98, 1 << 17
	r, err := newReducer(s.ctx, s.base, s.settings.Keep)
	if err != nil || s.work > s.mostWork || s.ctx.Err() != nil {
		return nil
	}
	r.work = algebraWork * int64(len(choices)+len(s.base.Variables))
	r.totals = map[string]bool{}
	for _, name := range s.base.ParameterNames() {
		r.totals[name] = !slices.Contains(s.whole.ParameterNames(), name)
	}
	defer func() { s.work += r.work }()
	p := &fastPart{chosen: true}
	for _, c := range choices {
		p.rows = append(p.rows, c.variable)
	}
	directions := r.axes(p.rows)
	for j, c := range choices {
		if c.direction != nil {
			directions[j] = c.direction
		}
	}
	own := newMatrix(len(choices), len(choices), func(j, k int) *expr.Expr { return directions[j][p.rows[k]] })
	if directions, err = own.divide(directions, r.isZeroOnManifold()); err != nil {
		return nil
	}
	for _, direction := range directions {
		p.directions = append(p.directions, indices.Map(direction, r.tidy))
	}
	r.noteChoices(choices)
	if r.settle(p, p.rows, nil, mostTermsChosen) != nil || r.checkEnd(p) != nil {
		return nil
	}
	a := &attempt{choices: choices, reducer: r, part: p, system: r.approximated(p, true)}
	if r.failure() != nil || slices.ContainsFunc(a.system.RHS(), func(e *expr.Expr) bool { return e.Size() > mostNodes }) {
		return nil
	}
	a.run = s.reference.try(s.ctx, a.system, p.motion.duration, margin*s.settings.tolerance())
	if r.work += a.run.work; a.run.failure != nil {
		return nil
	}
	return a
}

func (r *reducer) noteChoices(choices []choice) {
	var variables []int
	var reactions []string
	for _, c := range choices {
		if variables = append(variables, c.variable); c.reaction != "" && !slices.Contains(reactions, c.reaction) {
			reactions = append(reactions, c.reaction)
		}
	}
	slices.Sort(variables)
	r.note(ode.Assumption, "the quasi-steady state is taken of %s, chosen for the model's own values and initial state", list(r.names(variables)))
	if len(reactions) > 0 {
		r.note(ode.Remark, "the slow variables allow for what these fast reactions bind and release: %s", list(reactions))
	}
}

func (a *attempt) finish(ref *reference, o Settings) (*Approximation, error) {
	r := a.reducer
	r.notes = nil
	if err := r.judge(a.part, a.system, a.run); err != nil {
		return nil, err
	}
	result := &Approximation{System: a.system, Comparison: ref.compare(a.run)}
	r.tell(result.Comparison, o.tolerance())
	a.system.Notes = slices.Concat(a.system.Notes, r.notes)
	return result, nil
}
