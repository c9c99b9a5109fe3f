package dynamics

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/integrate"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Fate is what becomes of a solution.
type Fate string

// The fates.
const (
	Reaches    Fate = "reaches"    // one of the given steady states
	Rests      Fate = "rests"      // at a point that is none of them
	Oscillates Fate = "oscillates" // and the swings last
	Damped     Fate = "damped"     // it oscillates, and the swings were still shrinking when the work ran out
	Grows      Fate = "grows"
	Leaves     Fate = "leaves" // variables turn negative that should not, or the solution cannot be continued
	Undecided  Fate = "undecided"
)

// A Course says where a model goes from its initial state. All of it is numerical.
type Course struct {
	Fate  Fate
	State int                // which one it Reaches
	Point map[string]float64 // where it Rests
	// Time is from when it stays within 1% of where it Reaches or Rests, when it
	// Leaves, and otherwise how far it was followed.
	Time float64
	// Period is 0 for an irregular oscillation.
	Period float64
	// Variables are those that grow, or turn negative.
	Variables []string
	// Times and Series show the behaviour in a few variables. LogTime asks for a logarithmic axis.
	Times   []float64
	Series  []Series
	LogTime bool
}

// A Series has a variable's value at each time of a Course.
type Series struct {
	Name   string
	Values []float64
}

// Follow integrates sys from its initial state until its fate is clear, or work
// is spent, in units of about 3 ns. The rates may have the time, but no other
// symbol than the variables. Events are left out. The states are the known steady
// states, which all name the same variables; only those are followed.
func Follow(ctx context.Context, sys *ode.System, states []map[string]float64, work int64) (*Course, error) {
	f, err := newFollower(ctx, sys, states)
	if err != nil {
		return nil, err
	}
	f.work = work
	course := f.follow(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if course.Fate == Leaves && f.seemedAtRest {
		course = &Course{Fate: Undecided, Time: course.Time}
	}
	f.illustrate(course)
	return course, nil
}

type follower struct {
	names  []string
	start  []float64
	signed []bool // whether a variable may be negative
	states [][]float64
	solver *integrate.Solver
	path   *integrate.Path
	work   int64
	// carefulUntil is how long the steps stay short, after a first run has ended at an unstable point.
	carefulUntil float64
	// After the solution has seemed at rest, what moves it are traces below the solver's tolerance.
	seemedAtRest bool
}

func newFollower(ctx context.Context, sys *ode.System, states []map[string]float64) (*follower, error) {
	// A frozen time lets a forced model be read too. At a whole time, a sine or a step could hide a term.
	reading, err := sys.AtTime(rat.Int(1009).Quo(rat.Int(997))).AsWritten(ctx)
	if err != nil {
		return nil, err
	}
	wanted := reading.System.VariableNames()
	if len(wanted) == 0 {
		wanted = sys.VariableNames()
	}
	f, values := &follower{}, sys.Values()
	var rates []*expr.Expr
	kept, signed := setOf(reading.System.VariableNames()), setOf(reading.Region.Real)
	for _, v := range withInfluences(sys, wanted) {
		start, known := values[v.Name]
		if !known {
			return nil, limit.NotApplicable("%[1]s has no initial value; try --set '%[1]s(0)=1'", v.Name)
		}
		f.names, f.start, rates = append(f.names, v.Name), append(f.start, start), append(rates, v.RHS)
		f.signed = append(f.signed, start < 0 || signed[v.Name] || !kept[v.Name])
	}
	if reading.Delayed {
		return nil, limit.NotApplicable("the model has delays, which the integrator does not follow")
	}
	followed := setOf(f.names)
	for _, name := range expr.Symbols(rates...) {
		if name != sys.Time && !followed[name] {
			return nil, limit.NotApplicable("%[1]s has no value; try --set %[1]s=1", name)
		}
	}
	for _, state := range states {
		f.states = append(f.states, f.vector(state))
	}
	f.solver = integrate.New(rates, f.names, sys.Time)
	return f, nil
}

// withInfluences returns the wanted variables, and all on which their rates depend.
func withInfluences(sys *ode.System, wanted []string) (variables []ode.Variable) {
	for before := -1; before < len(variables); {
		before = len(variables)
		isWanted := setOf(wanted)
		variables = slices.DeleteFunc(slices.Clone(sys.Variables), func(v ode.Variable) bool { return !isWanted[v.Name] })
		wanted = slices.Concat(wanted, expr.Symbols((&ode.System{Variables: variables}).RHS()...))
	}
	return variables
}

// vector has NaN for a variable that the state does not name.
func (f *follower) vector(state map[string]float64) []float64 {
	x := make([]float64, len(f.names))
	for i, name := range f.names {
		x[i] = expr.Float(expr.Sym(name), state)
	}
	return x
}

// lastTime is later than anything that a model is about.
const lastTime = 1e40

func (f *follower) follow(ctx context.Context) *Course {
	err := f.solver.Start(0, f.start)
	f.path = integrate.NewPath(f.solver)
	for review := 64; err == nil && f.solver.Time() < lastTime; {
		if f.solver.Time() > f.carefulUntil {
			f.solver.LongestStep = 0
		}
		if course := f.escape(); course != nil {
			return course
		}
		if f.atRest() {
			if !f.repeatCarefully() {
				return f.arrival()
			}
			err, review, f.seemedAtRest = f.solver.Start(0, f.start), 64, false
			f.path = integrate.NewPath(f.solver)
			continue
		}
		if steps := len(f.path.Times); steps >= review {
			review += review / 4
			if swings := f.swings(); swings.repeats(exactly) && !f.solver.SwitchAhead() {
				return &Course{Fate: Oscillates, Time: f.path.End(), Period: swings.period}
			}
		}
		err = f.path.Extend(ctx, f.solver, lastTime, f.work)
	}
	return f.conclude(err)
}

// conclude says what can be said of a solution that was not followed to a clear end.
func (f *follower) conclude(err error) *Course {
	course := &Course{Fate: Undecided, Time: f.path.End()}
	broken := errors.Is(err, integrate.ErrStalled) || errors.Is(err, integrate.ErrUndefined)
	if growing := f.growing(); len(growing) > 0 && (broken && f.exceeds(1e6) || f.growsSteadily()) {
		course.Fate, course.Variables = Grows, growing
		return course
	}
	switch {
	case f.solver.SwitchAhead() && !broken:
	case f.closesIn():
		return f.arrival()
	case errors.Is(err, integrate.ErrUndefined) && !f.nearUnderflow():
		course.Fate = Leaves
	case !broken:
		course.Fate, course.Period = f.swings().fate()
	}
	return course
}

// nearUnderflow reports whether a variable has decayed so far that its powers may leave
// the range of floating point. An undefined rate is then no fault of the model's.
func (f *follower) nearUnderflow() bool {
	const tiny = 1e-30
	for i, value := range f.solver.State() {
		if value != 0 && math.Abs(value) < tiny*f.solver.Peaks()[i] {
			return true
		}
	}
	return false
}

// escape returns the course of a solution that has turned negative or huge, and otherwise nil.
func (f *follower) escape() *Course {
	const huge, clearly = 1e24, 1e-4
	var negative []string
	for i, value := range f.solver.State() {
		if !f.signed[i] && value < 0 && -value > clearly*f.solver.Peaks()[i] && -value > 1e-3*clearly*slices.Max(f.solver.Peaks()) {
			negative = append(negative, f.names[i])
		}
	}
	switch {
	case len(negative) > 0:
		return &Course{Fate: Leaves, Time: f.zeroTime(slices.Index(f.names, negative[0])), Variables: negative}
	case f.exceeds(huge):
		return &Course{Fate: Grows, Time: f.path.End(), Variables: f.growing()}
	}
	return nil
}

// zeroTime returns when a variable that is negative now became so.
func (f *follower) zeroTime(i int) float64 {
	k := len(f.path.Times) - 1
	for k > 1 && f.path.State(k - 1)[i] < 0 {
		k--
	}
	if f.path.State(k - 1)[i] == 0 {
		return f.path.Times[k-1]
	}
	return f.path.Crossing(k, i, 0)
}

// exceeds reports whether a variable has been factor times as large as 1 and as all initial values.
func (f *follower) exceeds(factor float64) bool {
	largest, peak := 1.0, 0.0
	for i, value := range f.start {
		largest, peak = max(largest, math.Abs(value)), max(peak, f.solver.Peaks()[i])
	}
	return peak > factor*largest
}

// growing names the variables that are far above their start, and larger in the second half of the time than in the first.
func (f *follower) growing() (names []string) {
	low, high := f.path.Range(0, f.path.End()/2)
	for i, peak := range f.solver.Peaks() {
		if peak > 1.1*max(high[i], -low[i]) && peak > 100*math.Abs(f.start[i]) {
			names = append(names, f.names[i])
		}
	}
	return names
}

// growsSteadily reports whether the largest variable is far above all initial
// values, and has risen by no less in each of the last powers of ten in time than in the one before.
func (f *follower) growsSteadily() bool {
	const decades = 4
	i := slices.Index(f.solver.Peaks(), slices.Max(f.solver.Peaks()))
	size := func(back int) float64 { return math.Abs(f.path.At(f.path.End() / math.Pow10(back))[i]) }
	for back := range decades {
		if size(back)-size(back+1) < size(back+1)-size(back+2) {
			return false
		}
	}
	return f.exceeds(1e6)
}
