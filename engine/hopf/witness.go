package hopf

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Witness is a Hopf point. It is proved that, with the other parameters at their
// exact values, a simple pair of eigenvalues crosses the imaginary axis as Vary passes At.
type Witness struct {
	Parameters map[string]rat.Rat // all but Vary
	Initial    map[string]rat.Rat // near the steady state; they fix the totals
	Vary       string             // a parameter, or an initial value, as in x(0)
	At         float64
	State      map[string]float64
	Period     float64
	// Lyapunov is the sign of the first Lyapunov coefficient: -1 if the point is
	// supercritical, 1 if it is subcritical, and 0 if neither is proved.
	Lyapunov int
}

// witnessNear rounds a steady state that is nearly a Hopf point, to as few digits
// as it can, and solves for one parameter.
func (s *search) witnessNear(ctx context.Context, near sample) *Witness {
	const mostTried = 4
	names, n, values := s.problem.Source.Names(), s.problem.Variables, s.values(near.Point)
	var candidates []int
	for v := n; v < len(names); v++ {
		if s.starts.System.Movable[v] {
			candidates = append(candidates, v)
		}
	}
	if len(candidates) > mostTried {
		s.random.Shuffle(len(candidates), func(a, b int) { candidates[a], candidates[b] = candidates[b], candidates[a] })
		candidates = candidates[:mostTried]
	}
	for _, digits := range []int{2, 4, 8} {
		for _, v := range append(candidates, s.random.IntN(n)) {
			s.work += 30 * s.projectionWork()
			w := &Witness{Parameters: map[string]rat.Rat{}, Initial: map[string]rat.Rat{}, Vary: names[v], At: values[v], State: map[string]float64{}}
			for u, name := range names {
				if u < n {
					w.Initial[name], w.State[name] = equilibrium.RoundFloat(values[u], digits), values[u]
				} else {
					w.Parameters[name] = equilibrium.RoundFloat(values[u], digits)
				}
			}
			if v < n {
				w.Vary = bifurcation.InitialValue(names[v])
			}
			delete(w.Parameters, names[v])
			delete(w.Initial, names[v])
			if proved, err := w.prove(ctx, s.whole, s.sys); err == nil {
				return proved
			}
		}
	}
	return nil
}

// prove returns the witness with the Hopf point that lies near the one of w.
func (w *Witness) prove(ctx context.Context, whole, sys *ode.System) (*Witness, error) {
	e := equilibrium.Of(sys)
	fixed, start, signOfVaried := map[string]*expr.Expr{}, []float64{}, 0
	for v, name := range e.Names() {
		value, varied := w.Parameters[name], name
		if v < len(e.Variables) {
			value, varied, start = w.Initial[name], bifurcation.InitialValue(name), append(start, w.State[name])
		}
		switch {
		case varied == w.Vary:
			signOfVaried, fixed[name] = e.Signs[v], expr.Sym(w.Vary)
		case value.Sign() != e.Signs[v]:
			return nil, fmt.Errorf("%s is missing, zero or of the wrong sign", name)
		default:
			fixed[name] = expr.Num(value)
		}
	}
	if signOfVaried == 0 {
		return nil, fmt.Errorf("the model has no %s to vary", w.Vary)
	}
	family, err := bifurcation.New(ctx, sys, w.Vary, bifurcation.Resolver(whole, w.Vary, fixed))
	if err != nil {
		return nil, err
	}
	point, found := family.LocateHopf(ctx, append(start, w.At))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	n := len(e.Variables)
	if !found || point.Box == nil || interval.Sign(point.Box[n]) != signOfVaried ||
		slices.ContainsFunc(point.Box[:n], func(side interval.Float) bool { return interval.Sign(side) != 1 }) {
		return nil, errors.New("no Hopf point at a positive steady state is proved near the witness")
	}
	proved := *w
	proved.At, proved.Period, proved.Lyapunov, proved.State = point.At[n], 2*math.Pi/point.Frequency, point.Lyapunov, map[string]float64{}
	for j, name := range e.Variables {
		proved.State[name] = point.At[j]
	}
	return &proved, nil
}

// Check proves the Hopf point afresh, and compares all that w says of it, to ten digits.
func (w *Witness) Check(ctx context.Context, sys *ode.System) error {
	reading, err := read(ctx, sys)
	if err != nil {
		return err
	}
	proved, err := w.prove(ctx, sys, reading.System)
	if err != nil {
		return err
	}
	differ := func(a, b float64) bool { return !(math.Abs(a-b) <= 1e-10*math.Abs(a)) }
	for _, name := range reading.System.VariableNames() {
		if differ(proved.State[name], w.State[name]) {
			return fmt.Errorf("%s is %.12g at the Hopf point", name, proved.State[name])
		}
	}
	switch {
	case differ(proved.At, w.At):
		return fmt.Errorf("the Hopf point is at %s = %.12g", w.Vary, proved.At)
	case differ(proved.Period, w.Period):
		return fmt.Errorf("the period is %.12g", proved.Period)
	case w.Lyapunov != 0 && w.Lyapunov != proved.Lyapunov:
		return errors.New("the criticality is not the one claimed")
	}
	return nil
}
