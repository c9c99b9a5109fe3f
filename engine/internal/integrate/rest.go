package integrate

import "math"

// Negligible is the part of its peak below which a variable counts as gone.
const Negligible = 1e-8

// AtRest reports whether the terms of each rate cancel almost to the last digit,
// those of variables that are gone aside. That needs no time scale, and a slow
// drift after a fast transient does not pass.
func (s *Solver) AtRest() bool {
	// Rates that have the time may yet change. No model's unit of time is so short that this is early.
	const balance, late = 1e-12, 1e10
	if s.timed && s.t < late {
		return false
	}
	for i, gradient := range s.gradients {
		allowed := 0.0
		for _, partial := range gradient {
			j := partial.Input
			if j == s.n {
				continue
			}
			slack := balance * math.Abs(s.x[j])
			if gone := Negligible * s.peaks[j]; math.Abs(s.x[j]) < gone {
				slack = gone
			}
			allowed += math.Abs(s.jacobian[i*s.n+j]) * slack
		}
		if math.Abs(s.f[i]) > allowed {
			return false
		}
	}
	return !s.SwitchAhead()
}
