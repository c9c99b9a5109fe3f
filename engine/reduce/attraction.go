package reduce

import (
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/stability"
	"github.com/moiety-crn/moiety/engine/ode"
)

// errRepels is matched by the refusal of a manifold that is proved to repel.
var errRepels = errors.New("the slow manifold does not attract")

// judge notes what is proved about the attraction of the manifold, and refuses
// one that repels. run is the solution of the reduced system s, or nil.
func (r *reducer) judge(p *fastPart, s *ode.System, run *trial) error {
	jacobian := r.jacobian(p.rates(), p.directions)
	if r.err != nil {
		return r.err
	}
	always, reason := r.attractsAlways(p, jacobian)
	switch always {
	case attracts:
		r.note(ode.Remark, "the slow manifold is proved to attract, for all values of the parameters and all positive states: %s", reason)
		return nil
	case repels:
		return fmt.Errorf("%w: it repels for all values of the parameters, so the reduced model would not describe this one", errRepels)
	}
	r.checkCompleteness(p)
	times, verdicts := r.attractsAlong(jacobian, s, run)
	repelling, open := slices.Index(verdicts, repels), slices.Index(verdicts, undecided)
	switch {
	case len(verdicts) == 0:
		r.note(ode.Warning, "the slow manifold is not proved to attract: the signs of the Jacobian do not show it, and the model lacks values at which to test it")
	case repelling == 0:
		return fmt.Errorf("%w: at the model's values it is proved to repel, so the reduced model would not describe this one", errRepels)
	case repelling > 0:
		r.note(ode.Warning, "the slow manifold stops attracting: it is proved to repel where the reduced model is at time %.3g, and from about there the reduction is not valid", times[repelling])
	case open >= 0:
		r.note(ode.Warning, "the slow manifold is not proved to attract where the reduced model is at time %.3g", times[open])
	case len(verdicts) == 1:
		r.note(ode.Remark, "at the model's own values, the slow manifold is proved to attract at the initial state")
	default:
		r.note(ode.Remark, "at the model's own values, the slow manifold is proved to attract at the initial state and at %d points along the numerical solution", len(verdicts)-1)
	}
	return r.ctx.Err()
}

// An attraction is what is proved of a manifold.
type attraction int

const (
	undecided attraction = iota
	attracts
	repels
)

// attractsAlong decides, in interval arithmetic, at the start of the reduced system and at points of its solution.
func (r *reducer) attractsAlong(jacobian matrix, s *ode.System, run *trial) (times []float64, verdicts []attraction) {
	const points, work = 40, 1e7
	onManifold := *s
	onManifold.Outputs = nil
	for _, entry := range indices.Map(slices.Concat(jacobian...), expr.Substituter(r.solutions)) {
		onManifold.Outputs = append(onManifold.Outputs, ode.Quantity{Expr: entry})
	}
	own, values := onManifold.AtOwnValues(), s.Values()
	values[s.Time] = 0
	inputs := append(s.VariableNames(), s.Time)
	p := program.New(inputs)
	var entries []program.Ref
	for _, q := range own.Outputs {
		if slices.ContainsFunc(expr.Symbols(q.Expr), func(name string) bool { _, known := values[name]; return !known }) {
			return nil, nil
		}
		entries = append(entries, p.Add(q.Expr)...)
	}
	machine, n := program.Enclose(p, interval.Float{}, entries), len(jacobian)
	times = []float64{0}
	if run != nil {
		times = run.path.Sample(0, run.path.End(), points)
	}
	for _, t := range times {
		state := vector(inputs, values)
		if run != nil {
			state = append(run.path.At(t), t)
		}
		box, rows := make([]interval.Float, len(state)), make([][]interval.Float, n)
		for i, value := range state {
			box[i] = interval.Point(value)
		}
		machine.Run(box)
		for k, entry := range entries {
			rows[k/n] = append(rows[k/n], machine.Value(entry))
		}
		verdict := undecided
		if machine.Regularity(entries) >= program.Defined {
			if inertia := stability.Decide(r.ctx, rows, nil, work); inertia.Unstable > 0 {
				verdict = repels
			} else if inertia.Undecided == 0 {
				verdict = attracts
			}
		}
		verdicts = append(verdicts, verdict)
	}
	return times, verdicts
}

// fastSystem returns the fast part as a system, in which the variables that it leaves alone are parameters.
func (r *reducer) fastSystem(p *fastPart) *ode.System {
	fast := &ode.System{Time: r.system.Time, Parameters: slices.Clone(r.system.Parameters), Inputs: r.system.Inputs}
	for i, v := range r.system.Variables {
		if p.field[i].IsZero() {
			fast.Parameters = append(fast.Parameters, ode.Parameter{Name: v.Name, Value: v.Initial})
		} else {
			fast.Variables = append(fast.Variables, ode.Variable{Name: v.Name, RHS: p.field[i], Initial: v.Initial, Size: v.Size})
		}
	}
	return fast
}

// checkCompleteness warns if the fast part has a degenerate positive steady state. A manifold that always attracts has none.
func (r *reducer) checkCompleteness(p *fastPart) {
	fast := r.fastSystem(p)
	if len(p.rows)+len(p.laws) != len(fast.Variables) || p.chosen {
		return
	}
	var quantities []*expr.Expr
	for _, law := range p.laws {
		quantities = append(quantities, law.Law)
	}
	if result, err := complete.IsComplete(r.ctx, fast, quantities, nil); err == nil && result.Verdict == complete.Incomplete {
		r.note(ode.Warning, "the laws of the fast part are not complete: for some values it has a degenerate positive steady state, near which the reduction fails")
	}
}
