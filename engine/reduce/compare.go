package reduce

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/integrate"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Comparison sets numerical solutions of a model and its reduction side by side, without their events.
type Comparison struct {
	// Errors count from the time Layer, when the fast motion is over, to Until.
	Layer, Until float64
	// Error is the largest of the Curves, and When its time.
	Error, When float64
	Times       []float64
	Curves      []Curve // for each variable of the whole model, by falling Error
}

// A Curve has a variable's values in both models, at the times of a Comparison.
type Curve struct {
	Name string
	// Error is the largest difference, over the variable's peak in the whole model.
	Error          float64
	Whole, Reduced []float64
}

// simulationWork bounds one simulation, at about a second.
const simulationWork = 3e8

// A reference is the solution of the whole model.
type reference struct {
	names  []string
	solver *integrate.Solver
	path   *integrate.Path
	until  float64
	// mostLayer is the largest part of the time that may be passed over as the initial layer.
	mostLayer float64
	// trialWork bounds the simulation of a reduced model.
	trialWork int64
}

var errNoValue = errors.New("no value")

// newReference simulates s. Its error says why that cannot be done.
func newReference(ctx context.Context, s *ode.System, until float64) (*reference, error) {
	values := s.Values()
	if len(s.Inputs)+len(s.Functions()) > 0 {
		return nil, fmt.Errorf("the model does not say what %s is", slices.Concat(s.Inputs, s.Functions())[0])
	}
	for i, name := range slices.Concat(s.VariableNames(), expr.Symbols(s.RHS()...)) {
		if _, known := values[name]; !known && i < len(s.Variables) {
			return nil, fmt.Errorf("%[1]s starts with %[2]w; try --set '%[1]s(0)=1'", name, errNoValue)
		} else if !known && name != s.Time {
			return nil, fmt.Errorf("%[1]s has %[2]w; try --set %[1]s=1", name, errNoValue)
		}
	}
	var err error
	if until == 0 {
		if until, err = naturalSpan(ctx, s); err != nil {
			return nil, err
		}
	}
	ref := &reference{names: s.VariableNames(), until: until, mostLayer: 0.1, trialWork: simulationWork}
	ref.solver = newIntegrator(s, values)
	if ref.path, err = ref.solver.Solve(ctx, vector(ref.names, values), until, simulationWork); err != nil {
		if ref.path.End() == 0 {
			return nil, fmt.Errorf("the model cannot be simulated, since %w at the start", err)
		}
		return nil, fmt.Errorf("the model cannot be simulated beyond time %.3g, since %w; try an earlier --until", ref.path.End(), err)
	}
	return ref, nil
}

func newIntegrator(s *ode.System, values map[string]float64) *integrate.Solver {
	return integrate.New(withValues(s, values, s.RHS()), s.VariableNames(), s.Time)
}

// naturalSpan returns a time by which the model has shown what it does.
func naturalSpan(ctx context.Context, s *ode.System) (float64, error) {
	const work, periods = 5e7, 5
	course, err := dynamics.Follow(ctx, s.AtOwnValues(), nil, work)
	switch {
	case err != nil:
		return 0, err
	case len(course.Times) == 0 && course.Fate == dynamics.Leaves:
		return 0, errors.New("the model leaves the range of its variables at once; try --until")
	case len(course.Times) == 0:
		return 0, errors.New("the model starts at rest, which shows no time scale; try --until, or other initial values with --set")
	case course.Period > 0:
		return min(course.Time, periods*course.Period), nil
	case course.Fate == dynamics.Oscillates:
		return course.Time - course.Times[0], nil
	}
	return course.Times[len(course.Times)-1], nil
}

// A trial is the solution of a reduced model, with its errors.
type trial struct {
	path    *integrate.Path
	failure error
	work    int64
	layer   float64
	// errors are by variable of the whole model; worst is the largest, and when its time.
	errors      []float64
	worst, when float64
	// lift returns the variables of the whole model at a time.
	lift func(t float64) []float64
}

var errTolerance = errors.New("the error passes the tolerance")

// try simulates a reduced model, and measures its error at the steps of both
// solutions. It stops early if that passes tolerance, unless tolerance is 0.
func (ref *reference) try(ctx context.Context, s *ode.System, layer, tolerance float64) *trial {
	run := &trial{layer: min(layer, ref.mostLayer*ref.until), errors: make([]float64, len(ref.names))}
	values := s.Values()
	solver := newIntegrator(s, values)
	run.failure = solver.Start(0, vector(s.VariableNames(), values))
	run.path = integrate.NewPath(solver)
	liftWork := run.prepareLift(s, values, ref.names)
	scales := ref.scales(run.layer)
	measure := func(t float64) {
		whole := ref.path.At(t)
		solver.Work += liftWork
		for i, value := range run.lift(t) {
			gap := math.Abs(value-whole[i]) / scales[i]
			if math.IsNaN(gap) {
				run.failure = integrate.ErrUndefined
			} else if run.errors[i] = max(run.errors[i], gap); gap > run.worst {
				run.worst, run.when = gap, t
			}
		}
	}
	next, begun := ref.path.Index(run.layer), false
	for run.failure == nil && solver.Time() < ref.until {
		if run.failure = run.path.Extend(ctx, solver, ref.until, ref.trialWork); run.failure != nil || solver.Time() < run.layer {
			continue
		}
		if !begun {
			measure(run.layer)
			begun = true
		}
		for ; next < len(ref.path.Times) && ref.path.Times[next] < solver.Time(); next++ {
			measure(ref.path.Times[next])
		}
		if measure(solver.Time()); tolerance > 0 && run.worst > tolerance {
			run.failure = errTolerance
		}
	}
	run.work = solver.Work
	return run
}

// prepareLift sets lift, and returns the work of a call.
func (run *trial) prepareLift(s *ode.System, values map[string]float64, names []string) int64 {
	formulas := make([]*expr.Expr, len(names))
	for i, name := range names {
		formulas[i] = expr.Sym(name)
		if at := slices.IndexFunc(s.Derived, func(rule ode.Rule) bool { return rule.Name == name }); at >= 0 {
			formulas[i] = s.Derived[at].Expr
		}
	}
	p := program.New(append(s.VariableNames(), s.Time))
	outputs := p.Add(withValues(s, values, formulas)...)
	machine := p.Floats(outputs)
	run.lift = func(t float64) []float64 {
		machine.Run(append(run.path.At(t), t))
		x := make([]float64, len(outputs))
		for i, output := range outputs {
			x[i] = machine.Value(output)
		}
		return x
	}
	return int64(machine.Cost() + 15*len(names) + 100)
}

// scales returns each variable's peak after the layer. One that is all but gone by then, or
// never there, is measured against a hundredth of its peak before, or a trace of the largest variable.
func (ref *reference) scales(layer float64) []float64 {
	low, high := ref.path.Range(layer, ref.until)
	peaks := ref.solver.Peaks()
	for i := range high {
		high[i] = max(high[i], -low[i], peaks[i]/100, 1e-12*slices.Max(peaks), math.SmallestNonzeroFloat64)
	}
	return high
}

func (ref *reference) compare(run *trial) *Comparison {
	const points = 300
	c := &Comparison{Layer: run.layer, Until: ref.until, Error: run.worst, When: run.when, Times: ref.path.Sample(0, ref.until, points)}
	for i, name := range ref.names {
		c.Curves = append(c.Curves, Curve{Name: name, Error: run.errors[i]})
	}
	for _, t := range c.Times {
		whole := ref.path.At(t)
		for i, value := range run.lift(t) {
			c.Curves[i].Whole, c.Curves[i].Reduced = append(c.Curves[i].Whole, whole[i]), append(c.Curves[i].Reduced, value)
		}
	}
	slices.SortStableFunc(c.Curves, func(a, b Curve) int { return cmp.Compare(b.Error, a.Error) })
	return c
}
