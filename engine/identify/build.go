package identify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A builder writes a system under each condition in the symbols of a problem.
type builder struct {
	problem *Problem
	system  *ode.System
	// starts holds the formula of each parameter and initial value that is no constant.
	starts map[string]*expr.Expr
	rates  []*expr.Expr // by state
	events []ode.Event  // those that act at set times
	// nominal has a value for each constant, by which to put steps in order.
	nominal map[string]float64
	guessed map[string]bool // the constants for which the model has no value
	rested  map[string]*run // by condition
}

func newBuilder(p *Problem, system *ode.System, e Experiment) *builder {
	b := &builder{
		problem: p, system: system, starts: map[string]*expr.Expr{system.Time: expr.Int(0)},
		nominal: map[string]float64{}, guessed: map[string]bool{}, rested: map[string]*run{},
	}
	isInput := func(name string) bool { return slices.Contains(e.Inputs, name) || slices.Contains(system.Inputs, name) }
	p.inputs = slices.DeleteFunc(slices.Concat(system.VariableNames(), system.ParameterNames(), system.Inputs),
		func(name string) bool { return !isInput(name) })
	b.chooseEvents()
	b.listStates()
	b.listConstants(e)
	own, pieces := b.under(nil), b.piecesAt(0)
	for i := range p.derived {
		p.derived[i].formula = pieces(own.start(expr.Sym(p.derived[i].name)))
	}
	// One that is not smooth gets no verdict. A run that depends on it is refused.
	p.derived = slices.DeleteFunc(p.derived, func(d derived) bool {
		rough := b.checkSmooth([]*stretch{{entry: []*expr.Expr{d.formula}}}) != nil
		p.listing = slices.DeleteFunc(p.listing, func(name string) bool { return rough && name == d.name })
		return rough
	})
	return b
}

// listStates takes the variables, the parameters that events set, and the time.
func (b *builder) listStates() {
	p, targets := b.problem, (&ode.System{Events: b.events}).EventTargets()
	add := func(name string, rate *expr.Expr) {
		if !slices.Contains(p.inputs, name) {
			p.states, b.rates = append(p.states, name), append(b.rates, rate)
		}
	}
	for _, v := range b.system.Variables {
		add(v.Name, v.RHS)
	}
	p.variables = len(p.states)
	for _, name := range b.system.ParameterNames() {
		if targets[name] {
			add(name, expr.Int(0))
		}
	}
	add(cmp.Or(b.system.Time, "(time)"), expr.Int(1))
}

func (b *builder) listConstants(e Experiment) {
	p, values, signs, sizes := b.problem, b.system.Values(), b.system.Signs(), Sizes(b.system)
	consider := func(c constant, value *expr.Expr) {
		c.known, c.symbol = slices.Contains(e.Known, c.name), c.name
		input := slices.Contains(p.inputs, c.name)
		if input || slices.Contains(p.states, c.name) {
			c.symbol += "(0)"
		}
		released := value == nil || slices.Contains(e.Unknown, c.name)
		switch {
		case input: // a constant only where a start mentions it
			c.known = true
		case released:
		case e.Study != nil && slices.Contains(e.Study.Estimated, c.name):
		case e.Study != nil, slices.Contains(e.Exact, c.name), c.initial && c.known && len(expr.Symbols(value)) == 0:
			b.starts[c.name] = value
			return
		case len(expr.Symbols(value)) > 0:
			b.starts[c.name] = value
			p.derived, p.listing = append(p.derived, derived{name: c.name, known: c.known}), append(p.listing, c.name)
			return
		}
		// Values that are equal by chance must not merge two steps.
		nudge := 1e-9 * float64(len(p.constants)+1)
		number, given := values[c.name]
		if !given {
			number, b.guessed[c.symbol] = 1, true
		}
		b.nominal[c.symbol] = number + nudge*max(math.Abs(number), 1e-9)
		p.index[c.symbol], p.constants, p.listing = len(p.constants), append(p.constants, c), append(p.listing, c.name)
	}
	for _, v := range b.system.Variables {
		consider(constant{name: v.Name, initial: true, valued: v.Initial != nil, zero: v.Initial != nil && v.Initial.IsZero()}, v.Initial)
	}
	for i, k := range b.system.Parameters {
		consider(constant{name: k.Name, size: slices.Contains(sizes, k.Name), sign: signs[i]}, k.Value)
	}
	for _, name := range b.system.Inputs {
		consider(constant{name: name}, nil)
	}
}

// Sizes returns the parameters that are sizes of compartments.
func Sizes(system *ode.System) []string {
	var sizes []*expr.Expr
	for _, v := range system.Variables {
		sizes = append(sizes, v.Size)
	}
	for _, rule := range system.Derived {
		sizes = append(sizes, rule.Size)
	}
	used := expr.Symbols(sizes...)
	return slices.DeleteFunc(system.ParameterNames(), func(name string) bool { return !slices.Contains(used, name) })
}

// A setting rewrites the system's formulas for one condition.
type setting struct {
	given map[string]*expr.Expr
	// start reads a variable's name as its initial value, and running as the state.
	start, running func(*expr.Expr) *expr.Expr
}

func (b *builder) under(values []ode.Quantity) *setting {
	p, s := b.problem, &setting{given: map[string]*expr.Expr{}}
	if len(values) > 0 {
		plain := b.under(nil)
		for _, value := range values {
			s.given[value.Name] = plain.start(value.Expr)
		}
	}
	resolved := map[string]*expr.Expr{}
	s.start = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		name := e.Name()
		switch _, renamed := p.index[name+"(0)"]; {
		case e.Kind() != expr.KindSymbol:
			return formula.Fold(e)
		case s.given[name] != nil:
			return s.given[name]
		case renamed:
			return expr.Sym(name + "(0)")
		case b.starts[name] == nil:
			return e
		}
		if resolved[name] == nil {
			resolved[name] = e // which ends a cycle
			resolved[name] = s.start(b.starts[name])
		}
		return resolved[name]
	})
	moving := map[string]bool{}
	for _, name := range slices.Concat(p.states, p.inputs) {
		moving[name] = true
	}
	s.running = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() == expr.KindSymbol && !moving[e.Name()] {
			return s.start(e)
		}
		return formula.Fold(e)
	})
	return s
}

func (b *builder) addRun(r ode.Run, conditions []ode.Condition) error {
	var before *run
	if r.Before != "" {
		if b.rested[r.Before] == nil {
			rested, err := b.newRun(ode.Run{Condition: r.Before}, conditions, nil)
			if err != nil {
				return err
			}
			b.rested[r.Before] = rested
		}
		before = b.rested[r.Before]
	}
	if len(r.Outputs) == 0 {
		return nil
	}
	made, err := b.newRun(r, conditions, before)
	b.problem.runs = append(b.problem.runs, made)
	return err
}

// newRun builds a run. One without outputs ends at rest.
func (b *builder) newRun(r ode.Run, conditions []ode.Condition, before *run) (*run, error) {
	at := slices.IndexFunc(conditions, func(c ode.Condition) bool { return c.Name == r.Condition })
	var values []ode.Quantity
	if at >= 0 {
		values = conditions[at].Values
	} else if r.Condition != "" {
		return nil, fmt.Errorf("the study has no condition %q", r.Condition)
	}
	p, s := b.problem, b.under(values)
	whole := &stretch{entry: make([]*expr.Expr, len(p.states))}
	for i, name := range p.states {
		whole.entry[i], whole.rates = expr.Sym(name), append(whole.rates, s.running(b.rates[i]))
		// After a rest, the variables go on from there unless the condition sets them.
		if before == nil || s.given[name] != nil || i >= p.variables {
			whole.entry[i] = s.start(whole.entry[i])
		}
	}
	whole.entry[p.time()] = expr.Int(0)
	for _, output := range r.Outputs {
		whole.outputs = append(whole.outputs, s.running(output.Expr))
	}
	stretches, err := b.cut(whole, r.Outputs, s)
	made := &run{condition: r.Condition, before: before, stretches: stretches}
	if err != nil && before == nil {
		if first := b.beginning(stretches[0]); first != nil {
			made.stretches, made.whole = []*stretch{first}, stretches
			return made, nil
		}
	}
	return made, err
}
