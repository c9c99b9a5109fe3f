package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/roots"
	"github.com/moiety-crn/moiety/engine/ode"
)

// DefaultWork is about a second of one processor, in counted operations.
const DefaultWork = 100_000_000

// A State is a steady state that is proved to exist.
type State struct {
	// Values are right to 13 digits, and 0 only if exactly so.
	Values    map[string]float64
	Stability Stability
	// UnstableDirections counts the eigenvalues with a positive real part, or is -1 if that is unknown.
	UnstableDirections int
	// Doubt says why the stability is Unknown.
	Doubt string
	// Eigenvalues are approximate, by falling real part.
	Eigenvalues []complex128
	// Growth has the rates of change of the variables set aside, where the state determines them.
	Growth map[string]float64
}

// A Family is a continuum of steady states.
type Family struct {
	// Example is one of them, near which they form a manifold of this Dimension.
	Example   map[string]float64
	Dimension int
	// Equations are zero on the family, as are the variables that are 0 in the Example.
	Equations []*expr.Expr
}

// Equilibria are the steady states in the region that have the totals of the initial state.
type Equilibria struct {
	// States are isolated. Doubtful ones are steady too, but may lie on a continuum.
	States, Doubtful []State
	Families         []Family
	// Exhaustive says that there is proved to be no other. If not, Reason says why.
	Exhaustive bool
	Reason     string
	// MoreWorkMayHelp says that the proof was only cut short.
	MoreWorkMayHelp bool
	// Modular says that Exhaustive rests on Gröbner bases modulo primes, which are unlucky with a tiny chance.
	Modular bool
	// Reading is the model as it was read, less the variables in Held, which keep their initial values.
	Reading *ode.Reading
	Held    []string
}

var obstacles = map[roots.Obstacle]string{
	roots.OutOfWork: "the proof takes more work than was allowed",
	roots.Unbounded: "steady states next to zero, a pole or infinity could not be excluded",
	roots.Singular:  "near one point the equations are degenerate or switch, and steady states there could not be counted",
	roots.Continuum: "the steady states form a continuum, which is not known in full",
	roots.Conflict:  "two methods of counting disagree, which is a fault of moiety's",
}

// FindEquilibria lists a model's steady states at its own values, within an
// amount of work; 0 stands for DefaultWork. If ctx ends, its error may come with
// a partial result. A model that lacks values or never settles gives an error that
// matches ode.ErrNotApplicable.
func FindEquilibria(ctx context.Context, sys *ode.System, work int64) (*Equilibria, error) {
	c, err := readClass(ctx, sys)
	if err != nil {
		return nil, err
	}
	parts, err := c.parts()
	if err != nil {
		return nil, err
	}
	return c.equilibriaOf(ctx, parts, cmp.Or(work, DefaultWork)), ctx.Err()
}

// equilibriaOf gives each of several parts half of the work that is left, but no less than a hundredth of all.
func (c *class) equilibriaOf(ctx context.Context, parts []*class, work int64) *Equilibria {
	found, left := make([]*Equilibria, len(parts)), work
	for k, part := range parts {
		if k > 0 && ctx.Err() != nil {
			found[k] = &Equilibria{Reason: obstacles[roots.OutOfWork], MoreWorkMayHelp: true}
			continue
		}
		var spent int64
		found[k], spent = part.equilibria(ctx, max(left/int64(min(2, len(parts)-k)), work/100, 1))
		left -= spent
	}
	e := combine(found, len(c.reading.System.Variables))
	e.Reading = c.reading
	if name := c.valueless(); name != "" {
		e.Exhaustive, e.Modular, e.Reason = false, false, "at these values the rate of "+name+" is nowhere defined, as after a division by zero"
	}
	for _, q := range c.held {
		e.Held = append(e.Held, q.Name)
	}
	for _, states := range [][]State{e.States, e.Doubtful} {
		for i := range states {
			c.complete(&states[i])
		}
	}
	for _, f := range e.Families {
		c.addHeld(f.Example)
	}
	return e
}

// equilibria lists the steady states of one part, and says how much work that took.
func (c *class) equilibria(ctx context.Context, work int64) (e *Equilibria, spent int64) {
	problem := c.problem()
	problem.Work = work
	found, _ := roots.Find(ctx, problem) // its only error is that of the context
	e = &Equilibria{
		Exhaustive: found.Complete, Reason: obstacles[found.Obstacle], MoreWorkMayHelp: found.Obstacle == roots.OutOfWork,
		Modular: found.Complete && found.Modular,
	}
	l, share := c.linearise(), problem.Work/int64(max(1, len(found.Roots)+len(found.Doubtful)))
	for _, root := range found.Roots {
		e.States = append(e.States, l.state(ctx, root, share))
	}
	for _, root := range found.Doubtful {
		e.Doubtful = append(e.Doubtful, l.state(ctx, root, 0))
	}
	for _, f := range found.Families {
		e.Families = append(e.Families, Family{Example: c.named(f.Example), Dimension: f.Dimension, Equations: f.Equations})
	}
	return e, found.Work
}

// valueless returns a variable whose rate has a value at no state, or "".
func (c *class) valueless() string {
	sys := c.reading.System
	code := program.New(sys.VariableNames())
	rates := code.Add(sys.RHS()...)
	machine := program.Enclose(code, interval.Float{}, rates)
	machine.Run(slices.Repeat([]interval.Float{interval.Entire}, len(rates)))
	if at := slices.IndexFunc(rates, func(ref program.Ref) bool { return machine.Value(ref).IsEmpty() }); at >= 0 {
		return sys.Variables[at].Name
	}
	return ""
}

func (l *linearisation) state(ctx context.Context, root *roots.Root, work int64) State {
	state := State{Values: l.class.named(root.Values())}
	l.judge(ctx, &state, root, work)
	l.class.complete(&state)
	return state
}

// complete adds to a state what the class holds and sets aside.
func (c *class) complete(state *State) {
	c.addHeld(state.Values)
	state.Growth = map[string]float64{}
	for _, v := range c.reading.SetAside {
		if rate := growthRate(v.RHS, state.Values); !math.IsNaN(rate) && !math.IsInf(rate, 0) {
			state.Growth[v.Name] = rate
		}
	}
}

// growthRate evaluates a rate, and takes it for 0 if its terms cancel to the digits that are known.
func growthRate(rate *expr.Expr, values map[string]float64) float64 {
	nudged, k := map[string]float64{}, 0.0
	for _, name := range expr.Symbols(rate) {
		if value, known := values[name]; known {
			k++
			nudged[name] = value * (1 + 1e-11*math.Sqrt(k))
		}
	}
	value := expr.Float(rate, values)
	if math.Abs(value) <= math.Abs(expr.Float(rate, nudged)-value) {
		return 0
	}
	return value
}
