package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/ode"
)

// CheckScan proves afresh, without a search, the points that are called proved and
// the states of the stretches. It returns an error for the first that does not hold.
func CheckScan(ctx context.Context, sys *ode.System, sweep Sweep, points []Point, stretches []Stretch) error {
	s, err := newScanner(ctx, sys, sweep)
	if err != nil {
		return err
	}
	for _, point := range points {
		if point.Proved && !s.confirms(ctx, point) {
			return orContext(ctx, "the %s point at %s = %.10g is not as it is described", point.Kind, s.Name, point.At)
		}
	}
	for _, stretch := range stretches {
		if at := stretch.Sample.Float64(); at <= stretch.From || at >= stretch.To {
			return fmt.Errorf("%s = %.10g is not between %.10g and %.10g", s.Name, at, stretch.From, stretch.To)
		}
		sl, err := s.newSlice(ctx, stretch.Sample)
		if err != nil {
			return err
		}
		for k, state := range stretch.States {
			point := s.pointOf(state.Values, stretch.Sample.Float64())
			root := s.prove(ctx, sl, point)
			if root == nil || s.take(ctx, sl, root) != k || !agree(sl.points[k], point) {
				return orContext(ctx, "state %d at %s = %.10g is no steady state, or is listed twice", k+1, s.Name, valueOf(point))
			}
			if state.Stability != Unknown && state.Stability != sl.states[k].Stability {
				return orContext(ctx, "state %d at %s = %.10g is not %s", k+1, s.Name, valueOf(point), state.Stability)
			}
		}
	}
	return ctx.Err()
}

// orContext returns the context's error if it has ended, since a proof that is cut short refutes nothing.
func orContext(ctx context.Context, format string, args ...any) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return fmt.Errorf(format, args...)
}

func (s *scanner) confirms(ctx context.Context, claimed Point) bool {
	at := s.pointOf(claimed.Values, claimed.At)
	special, found := s.diagram.Family.Locate(ctx, bifurcation.Kind(claimed.Kind), at)
	if !found || special.Box == nil {
		return false
	}
	own := s.point(special)
	outside := slices.ContainsFunc(s.diagram.Family.Variables, func(name string) bool {
		return own.Values[name] < 0 && !slices.Contains(s.reading.Region.Real, name)
	})
	return own.Kind == claimed.Kind && !outside && s.sameValue(own.At, claimed.At) && s.diagram.Near(special.At, at) &&
		math.Abs(own.Period-claimed.Period) <= 1e-9*own.Period && (claimed.Lyapunov == 0 || claimed.Lyapunov == own.Lyapunov)
}
