// Package identify decides which parameters and initial values of an ODE model
// its outputs determine, for generic values of the unknowns and inputs.
//
// Local identifiability is a rank of power series modulo a prime (Sedoglavic, "A
// probabilistic algorithm to test local algebraic observability in polynomial
// time"). Global identifiability is a Gröbner basis of the truncated system at a
// sampled trajectory (Hong, Ovchinnikov, Pogudin and Yap, "Global identifiability
// of differential models"), in the orderings of Bessonov et al., "Faster Gröbner
// bases for Lie derivatives of ODE systems via monomial orderings". Where that
// basis is hard, input-output equations join it: see consequences.
//
// A Problem is runs, each cut into stretches on which the equations are smooth.
// A world follows them at one random point, and gives legs: the places from which
// series start. Local takes the rank of those series, and Global their equations.
package identify

import (
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Problem is a system under an experiment. It is not safe for concurrent use.
type Problem struct {
	// The symbols of its formulas are the states, of which the time is the last,
	// the inputs and the constants. Its programs have them in that order.
	states    []string
	variables int // how many states are variables, and not parameters that events set
	inputs    []string
	constants []constant
	index     map[string]int // of a constant, by its symbol

	derived []derived
	listing []string // the names of the constants and of the derived, in the model's order
	runs    []*run

	outputs     []ode.Quantity
	assumptions []string
	eventsLeft  []string
	// generic says that there is one smooth run, from a start that is tied to nothing.
	generic  bool
	rational bool
	rests    bool
	sample   int
}

// A constant is an unknown, or a known but generic number.
type constant struct {
	name    string // as results have it
	symbol  string // as formulas have it, where a state's name is taken by the state
	known   bool
	initial bool // of a variable
	valued  bool // the model gives it a number, which --known would take
	zero    bool // that number is 0
	size    bool // of a compartment
	sign    int  // 0 if it may have either
}

// A derived quantity is a parameter or an initial value that follows a formula in the constants.
type derived struct {
	name    string
	formula *expr.Expr
	known   bool
}

// NewProblem checks an experiment against a system. Its errors are the user's to correct.
func NewProblem(system *ode.System, e Experiment) (*Problem, error) {
	system, e, err := withResolvedNames(system, e)
	if err != nil {
		return nil, err
	}
	p := &Problem{index: map[string]int{}, sample: e.Sample}
	if p.outputs, err = outputsOf(system, e.Observe); err != nil {
		return nil, err
	}
	study := ode.Study{Runs: []ode.Run{{}}}
	if e.Study != nil {
		study = *e.Study
	} else if len(p.outputs) == 0 {
		example := slices.Concat(system.VariableNames(), system.ParameterNames(), []string{"A"})[0]
		return nil, fmt.Errorf("nothing is measured; name an output with --observe, as in --observe %s", example)
	}
	b := newBuilder(p, system, e)
	for _, r := range study.Runs {
		r.Outputs = slices.Clone(r.Outputs)
		for _, output := range p.outputs {
			r.Outputs = append(r.Outputs, ode.Measurement{Name: output.Name, Expr: output.Expr, Until: math.Inf(1)})
		}
		if err := b.addRun(r, study.Conditions); err != nil {
			return nil, err
		}
	}
	p.classify()
	return p, nil
}

// Outputs returns what is measured in every run.
func (p *Problem) Outputs() []ode.Quantity { return slices.Clone(p.outputs) }

// EventsLeftOut returns the names of the events that the verdicts do not allow
// for: those that wait for a state, are delayed, or act at the start.
func (p *Problem) EventsLeftOut() []string { return slices.Clone(p.eventsLeft) }

func (p *Problem) assume(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(p.assumptions, text) {
		p.assumptions = append(p.assumptions, text)
	}
}

func (p *Problem) time() int { return len(p.states) - 1 }

// moving is how many symbols can change in time.
func (p *Problem) moving() int { return len(p.states) + len(p.inputs) }

func (p *Problem) constantSymbols() []string {
	symbols := make([]string, len(p.constants))
	for q, c := range p.constants {
		symbols[q] = c.symbol
	}
	return symbols
}

func (p *Problem) symbols() []string { return slices.Concat(p.states, p.inputs, p.constantSymbols()) }

// named writes a formula in the constants with the names that results have.
func (p *Problem) named(e *expr.Expr) *expr.Expr {
	names := map[string]*expr.Expr{}
	for _, c := range p.constants {
		names[c.symbol] = expr.Sym(c.name)
	}
	return expr.Substitute(e, names)
}

// classify finds out which shortcuts apply.
func (p *Problem) classify() {
	var formulas []*expr.Expr
	for _, r := range p.runs {
		for ; r != nil; r = r.before {
			for _, s := range r.stretches {
				formulas, p.rests = append(formulas, slices.Concat(s.entry, s.rates, s.outputs)...), p.rests || s.atRest
			}
		}
	}
	for _, d := range p.derived {
		formulas = append(formulas, d.formula)
	}
	p.rational = firstTerm(formula.IsFunction, formulas...) == nil
	if len(p.runs) != 1 || p.rests || len(p.runs[0].stretches) != 1 || p.runs[0].whole != nil {
		return
	}
	only := p.runs[0].stretches[0]
	used := expr.Symbols(slices.Concat(only.rates, only.outputs)...)
	p.generic = !slices.Contains(used, p.states[p.time()])
	for _, start := range only.entry[:p.time()] {
		p.generic = p.generic && start.Kind() == expr.KindSymbol && !slices.Contains(used, start.Name())
		used = append(used, start.Name())
	}
}

// firstTerm returns an outermost part of the formulas that matches, or nil.
func firstTerm(matches func(*expr.Expr) bool, formulas ...*expr.Expr) *expr.Expr {
	find := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		if matches(e) {
			return e
		}
		for _, arg := range e.Args() {
			if term := recur(arg); term != nil {
				return term
			}
		}
		return nil
	})
	for _, formula := range formulas {
		if term := find(formula); term != nil {
			return term
		}
	}
	return nil
}

// eachTerm visits all parts of the formulas, some more than once.
func eachTerm(visit func(*expr.Expr), formulas ...*expr.Expr) {
	firstTerm(func(e *expr.Expr) bool {
		visit(e)
		return false
	}, formulas...)
}
