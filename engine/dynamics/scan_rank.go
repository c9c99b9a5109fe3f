package dynamics

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Margin says how far one value is from changing the model's stable steady states.
type Margin struct {
	Name string
	Own  float64
	// Nearest is the nearest point found at which a stable steady state begins or
	// ends, within a factor of a hundred. It is nil if none was.
	Nearest *Point
	// Factor is by how much Own must be multiplied or divided to reach it.
	Factor float64
}

// A Ranking has a margin for each parameter and total that bears on the steady states, the smallest first.
type Ranking struct {
	Margins []Margin
	// Omitted are the names that are 0, and after the end of a context those not reached.
	Omitted []string
	Reading *ode.Reading
}

// Rank scans each parameter, and each total by its largest initial value, from a
// hundredth to a hundred times the value. It proves the points that it finds, but
// not that there are no nearer ones. Its errors are those of Scan.
func Rank(ctx context.Context, sys *ode.System, work int64) (*Ranking, error) {
	c, err := newClass(ctx, sys)
	if err != nil {
		return nil, err
	}
	values, names := sys.Values(), sys.ParameterNames()
	for _, law := range c.laws {
		var largest string
		for _, k := range law.Coefficients {
			if name := c.reading.System.Variables[k.Variable].Name; largest == "" || math.Abs(values[name]) > math.Abs(values[largest]) {
				largest = name
			}
		}
		names = appendInitial(names, values, largest)
	}
	for _, q := range c.held {
		names = appendInitial(names, values, q.Name)
	}
	r := &Ranking{Reading: c.reading}
	for _, name := range names {
		if values[name] == 0 || ctx.Err() != nil {
			r.Omitted = append(r.Omitted, name)
			continue
		}
		margin, err := marginOf(ctx, sys, Sweep{Name: name, Work: cmp.Or(work, DefaultWork) / 4})
		switch {
		case err == nil:
			r.Margins = append(r.Margins, margin)
		case !errors.Is(err, ErrBadScan):
			r.Omitted = append(r.Omitted, name)
		}
	}
	r.Reading.Events = eventsThatMatter(context.WithoutCancel(ctx), sys)
	slices.SortStableFunc(r.Margins, func(a, b Margin) int { return cmp.Compare(a.Factor, b.Factor) })
	return r, ctx.Err()
}

// appendInitial adds a variable's initial value to the names and their values, once.
func appendInitial(names []string, values map[string]float64, variable string) []string {
	name := bifurcation.InitialValue(variable)
	if values[name] = values[variable]; slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

func marginOf(ctx context.Context, sys *ode.System, sweep Sweep) (Margin, error) {
	s, err := newScanner(ctx, sys, sweep)
	if err != nil {
		return Margin{}, err
	}
	s.quick = true
	d, err := s.run(ctx)
	if err != nil {
		return Margin{}, err
	}
	margin := Margin{Name: sweep.Name, Own: d.Own, Factor: math.Inf(1)}
	for _, point := range d.Points {
		if factor := max(point.At/d.Own, d.Own/point.At); point.Stable && !point.Lost && factor < margin.Factor {
			margin.Nearest, margin.Factor = &point, factor
		}
	}
	return margin, nil
}
