// Package identify decides which parameters and initial values of a rational
// ODE model its outputs determine, for generic values and inputs.
//
// Local identifiability is a rank of power series modulo a prime (Sedoglavic, "A
// probabilistic algorithm to test local algebraic observability in polynomial
// time"). Global identifiability is a Gröbner basis of the truncated system at a
// sampled trajectory (Hong, Ovchinnikov, Pogudin and Yap, "Global identifiability
// of differential models"), in the orderings of Bessonov et al., "Faster Gröbner
// bases for Lie derivatives of ODE systems via monomial orderings".
package identify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
)

// An Experiment says what is measured and what is given, beyond the system's own
// outputs and inputs.
type Experiment struct {
	Observe []string // formulas in the model's names
	Inputs  []string // parameters or variables that the experimenter sets over time
	Known   []string // parameters, or variables for their initial values
	// Sample chooses the random values and the primes. Another one, from 0, checks a result.
	Sample int
}

// A Problem is a system under an experiment. Its quantities are numbered: the
// states, then the parameters, then the inputs.
type Problem struct {
	names             []string
	index             map[string]int
	states, constants int // constants counts the initial values and the parameters
	known             []bool
	rates             []*expr.Expr
	outputs           []ode.Quantity
	sample            int
}

// NewProblem checks an experiment against a system. Its errors are the user's to correct.
func NewProblem(system *ode.System, e Experiment) (*Problem, error) {
	symbols := slices.Concat(system.VariableNames(), system.ParameterNames(), system.Inputs)
	for _, name := range slices.Concat(e.Inputs, e.Known) {
		if !slices.Contains(symbols, name) {
			return nil, fmt.Errorf("the model has no variable or parameter %q%s", name, expr.DidYouMean(name, symbols))
		}
	}
	p := &Problem{index: map[string]int{}, sample: e.Sample}
	var err error
	if p.outputs, err = outputsOf(system, e.Observe, symbols); err != nil {
		return nil, err
	}
	isInput := func(name string) bool { return slices.Contains(e.Inputs, name) || slices.Contains(system.Inputs, name) }
	for _, v := range system.Variables {
		if !isInput(v.Name) {
			p.names, p.rates = append(p.names, v.Name), append(p.rates, v.RHS)
		}
	}
	p.states = len(p.names)
	p.names = append(p.names, slices.DeleteFunc(system.ParameterNames(), isInput)...)
	p.constants = len(p.names)
	p.names = append(p.names, slices.DeleteFunc(symbols, func(name string) bool { return !isInput(name) })...)
	for q, name := range p.names {
		p.index[name] = q
		p.known = append(p.known, q >= p.constants || slices.Contains(e.Known, name))
	}
	switch term := p.irrationalTerm(); {
	case term == nil:
		return p, nil
	case term.Kind() == expr.KindSymbol:
		return nil, limit.NotApplicable("the model depends on the time %s itself; write what changes with it as an input", term.Name())
	default:
		return nil, limit.NotApplicable("the term %s is not rational; try --set on its parameters, or --kinetics mass-action", term.Brief(80))
	}
}

// Outputs returns what is measured.
func (p *Problem) Outputs() []ode.Quantity { return slices.Clone(p.outputs) }

func outputsOf(system *ode.System, observe, symbols []string) ([]ode.Quantity, error) {
	defined, known := map[string]*expr.Expr{}, append([]string{system.Time}, symbols...)
	for _, rule := range system.Derived {
		defined[rule.Name], known = rule.Expr, append(known, rule.Name)
	}
	for _, output := range system.Outputs {
		defined[output.Name], known = output.Expr, append(known, output.Name)
	}
	outputs, newName := slices.Clone(system.Outputs), system.Namer()
	for _, text := range observe {
		e, err := expr.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("--observe %q: %w", text, err)
		}
		for _, name := range expr.Symbols(e) {
			if !slices.Contains(known, name) {
				return nil, fmt.Errorf("--observe %q: the model has no name %q%s", text, name, nameHint(system, name, known))
			}
		}
		outputs = append(outputs, ode.Quantity{Name: newName(fmt.Sprint("y", len(outputs)+1)), Expr: expr.Substitute(e, defined)})
	}
	if len(outputs) == 0 {
		return nil, fmt.Errorf("nothing is measured; name an output with --observe, as in --observe %s", append(symbols, "A")[0])
	}
	return outputs, nil
}

// nameHint also knows the labels that reports show in place of names.
func nameHint(system *ode.System, typed string, known []string) string {
	for _, v := range system.Variables {
		if strings.EqualFold(v.Label, typed) {
			return "; its id is " + v.Name
		}
	}
	return expr.DidYouMean(typed, known)
}

// formulas returns the rates, and then the outputs.
func (p *Problem) formulas() []*expr.Expr {
	formulas := slices.Clone(p.rates)
	for _, output := range p.outputs {
		formulas = append(formulas, output.Expr)
	}
	return formulas
}

// irrationalTerm returns the first call, broken power or mention of the time.
func (p *Problem) irrationalTerm() *expr.Expr {
	find := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		_, _, whole := e.WholePower()
		_, quantity := p.index[e.Name()]
		if e.Kind() == expr.KindCall || e.Kind() == expr.KindPower && !whole || e.Kind() == expr.KindSymbol && !quantity {
			return e
		}
		for _, arg := range e.Args() {
			if term := recur(arg); term != nil {
				return term
			}
		}
		return nil
	})
	for _, formula := range p.formulas() {
		if term := find(formula); term != nil {
			return term
		}
	}
	return nil
}

func (p *Problem) isParameter(q int) bool { return p.states <= q && q < p.constants }
