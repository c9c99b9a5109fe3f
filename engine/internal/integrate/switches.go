package integrate

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// switches are the steps of a program at which its value can jump. Those that
// depend on the time alone are found ahead, in interval arithmetic, so that no
// pulse is too short to be seen. The others are noticed at the end of a step.
type switches struct {
	onState, onTime []program.Ref
	once            []program.Ref // those on the time that have no periodic function in them
	enclosure       *program.Intervals[interval.Float]
	box             []interval.Float // the time is its last entry
}

func findSwitches(p *program.Program, rows []program.Ref) switches {
	steps := p.Steps()
	hasState, periodic := make([]bool, len(steps)), make([]bool, len(steps))
	for input := range p.Inputs() - 1 {
		hasState[input] = true
	}
	var w switches
	_, varying := p.Needed(rows)
	for _, ref := range varying {
		op := steps[ref].Op
		periodic[ref] = op == program.OpFloor || op == program.OpSin || op == program.OpCos
		operands, n := steps[ref].Operands()
		for _, operand := range operands[:n] {
			hasState[ref], periodic[ref] = hasState[ref] || hasState[operand], periodic[ref] || periodic[operand]
		}
		switch {
		case op != program.OpPositive && op != program.OpFloor:
		case hasState[ref]:
			w.onState = append(w.onState, ref)
		case periodic[ref]:
			w.onTime = append(w.onTime, ref)
		default:
			w.onTime, w.once = append(w.onTime, ref), append(w.once, ref)
		}
	}
	w.enclosure, w.box = program.Enclose(p, interval.Float{}, w.onTime), make([]interval.Float, p.Inputs())
	return w
}

// differ reports whether a switch on the state stood differently in the last runs of two machines.
func (w *switches) differ(a, b *program.Floats) bool {
	return slices.ContainsFunc(w.onState, func(ref program.Ref) bool { return math.Abs(a.Value(ref)-b.Value(ref)) > 0 })
}

// hold reports whether the switches surely keep their values between two times.
func (w *switches) hold(refs []program.Ref, from, to float64, work *int64) bool {
	w.box[len(w.box)-1] = interval.Float{Lo: from, Hi: to}
	w.enclosure.Run(w.box)
	*work += int64(5*w.enclosure.Cost() + len(w.box))
	return !slices.ContainsFunc(refs, func(ref program.Ref) bool { return w.enclosure.Value(ref).Lo < w.enclosure.Value(ref).Hi })
}

// firstInTime returns the moments just before and just after the first switch
// between two times. Both are the later time if there is none, or none can be located.
func (w *switches) firstInTime(from, to float64, work *int64) (before, after float64) {
	const mostTries, resolution, widestGap = 400, 1e-14, 1e-6
	if len(w.onTime) == 0 || w.hold(w.onTime, from, to, work) {
		return to, to
	}
	before = from
	width := (to - from) / 2
	for tries := 0; width > resolution*max(before, resolution*to); tries++ {
		switch next := min(before+width, to); {
		case tries > mostTries && before > from:
			return before, before
		case !w.hold(w.onTime, before, next, work):
			width /= 2
		case next == to:
			return to, to
		default:
			before, width = next, 1.5*width
		}
	}
	for gap := 4 * width; gap > 0 && gap < widestGap*to; gap *= 4 {
		if after = min(before+gap, to); after == to || w.hold(w.onTime, after, after+gap, work) {
			return before, after
		}
	}
	return to, to
}

// SwitchAhead reports whether a switch on the time, other than a periodic one, is still to come.
func (s *Solver) SwitchAhead() bool {
	const never = 1e30
	return s.t < never && len(s.switches.once) > 0 && !s.switches.hold(s.switches.once, s.t, never, &s.Work)
}
