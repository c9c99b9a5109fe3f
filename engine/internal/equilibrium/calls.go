package equilibrium

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// A proof for all steady states may treat calls as free symbols, but an example
// may not. So a search holds the constants of a call such as exp(-k) or K^n at
// exact values, and ties a call that varies to its formula.

// Calls returns the calls that are used.
func (p *Problem) Calls() (calls []int) {
	for v, symbol := range p.Symbols {
		if symbol.Used && p.IsCall(v) {
			calls = append(calls, v)
		}
	}
	return calls
}

// IsRational reports whether no call has a variable.
func (p *Problem) IsRational() bool { return !slices.ContainsFunc(p.Columns, p.IsCall) }

func (p *Problem) callFormulas() (formulas []*expr.Expr) {
	for _, v := range p.Calls() {
		formulas = append(formulas, p.Table.FactorExpr(v))
	}
	return formulas
}

// symbolsOf returns the variables and constants that occur in formulas.
func (p *Problem) symbolsOf(formulas ...*expr.Expr) (symbols []int) {
	occurring := expr.Symbols(formulas...)
	for v, name := range p.Source.Names() {
		if slices.Contains(occurring, name) {
			symbols = append(symbols, v)
		}
	}
	return symbols
}

// arguments returns the constants that a search holds still: those in exponents,
// and in calls without a variable.
func (p *Problem) arguments() []int {
	var held []*expr.Expr
	for _, v := range p.Calls() {
		if call := p.Table.FactorExpr(v); !p.Symbols[v].Varies {
			held = append(held, call)
		} else if call.Kind() == expr.KindPower {
			held = append(held, call.Args()[1])
		}
	}
	return slices.DeleteFunc(p.symbolsOf(held...), func(v int) bool { return v < p.Variables })
}

// WholeExponents returns, for each constant in an exponent, the whole number of
// its sign that is nearest to its Usual value.
func (p *Problem) WholeExponents() map[string]*expr.Expr {
	const largest = 64
	numbers := map[string]*expr.Expr{}
	for _, call := range p.callFormulas() {
		if call.Kind() != expr.KindPower {
			continue
		}
		for _, v := range p.symbolsOf(call.Args()[1]) {
			if usual, _ := p.Source.Usual(v, p.Name(v)); v >= p.Variables {
				numbers[p.Name(v)] = expr.Int(int64(math.Copysign(min(max(1, math.Round(math.Abs(usual))), largest), usual)))
			}
		}
	}
	return numbers
}

// compiledCalls computes the calls from the variables and constants, in floating point.
type compiledCalls struct {
	problem   *Problem
	symbols   []int
	values    []program.Ref
	gradients []program.Gradient
	machine   *program.Floats
	inputs    []float64
}

func (p *Problem) compileCalls() *compiledCalls {
	c := &compiledCalls{problem: p, symbols: p.Calls()}
	if len(c.symbols) > 0 {
		code := program.New(p.Source.Names())
		c.values = code.Add(p.callFormulas()...)
		c.gradients = code.Jacobian(c.values, p.Named)
		c.machine, c.inputs = code.Floats(slices.Concat(c.values, program.Refs(c.gradients))), make([]float64, p.Named)
	}
	return c
}

func (c *compiledCalls) run(at newton.Point) {
	for v := range c.inputs {
		c.inputs[v] = float64(at.Signs[v]) * math.Exp(at.Logs[v])
	}
	if c.machine != nil {
		c.machine.Run(c.inputs)
	}
}

// logarithm returns that of call k's magnitude, and whether the call is far from
// zero, overflow and NaN.
func (c *compiledCalls) logarithm(k int) (float64, bool) {
	const largest = 300
	log := math.Log(math.Abs(c.machine.Value(c.values[k])))
	return log, math.Abs(log) < largest
}

// set gives the calls their values at a point, and reports whether each has one
// other than zero, of a sign that it may have.
func (c *compiledCalls) set(at newton.Point) bool {
	c.run(at)
	for k, v := range c.symbols {
		log, defined := c.logarithm(k)
		at.Signs[v], at.Logs[v] = signOf(c.machine.Value(c.values[k])), log
		if !defined || at.Signs[v]*c.problem.Signs[v] < 0 {
			return false
		}
	}
	return true
}

// links is a newton.System's Links: the logarithm of each call that varies, less that of its formula.
func (c *compiledCalls) links(at newton.Point) (residuals []float64, gradients []sparse.Vector[float64], defined bool) {
	c.run(at)
	for k, v := range c.symbols {
		if !c.problem.Symbols[v].Varies {
			continue
		}
		value := c.machine.Value(c.values[k])
		log, defined := c.logarithm(k)
		if !defined || signOf(value) != at.Signs[v] {
			return nil, nil, false
		}
		var gradient sparse.Vector[float64]
		for _, partial := range c.gradients[k] {
			slope := c.machine.Value(partial.Ref) * c.inputs[partial.Input] / value
			if !math.IsNaN(slope) && !math.IsInf(slope, 0) {
				gradient = append(gradient, sparse.Entry[float64]{Index: partial.Input, Value: -slope})
			}
		}
		residuals = append(residuals, at.Logs[v]-log)
		gradients = append(gradients, append(gradient, sparse.Entry[float64]{Index: v, Value: 1}))
	}
	return residuals, gradients, true
}
