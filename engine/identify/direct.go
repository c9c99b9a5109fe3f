package identify

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
)

// A deduction finds constants that have one value, without any basis: if a formula
// has one value, and is strictly monotone in the only constant in it that may
// not, then that has one value too.
type deduction struct {
	problem *Problem
	unique  map[string]bool // by symbol
	facts   []*expr.Expr    // formulas that have one value
	signs   func(*expr.Expr) function.Signs
}

// newDeduction starts from what is known, and from the outputs at the start.
func (p *Problem) newDeduction() *deduction {
	d := &deduction{problem: p, unique: map[string]bool{}}
	d.signs = formula.Oracle(func(symbol string) function.Signs { return function.Known(p.constants[p.index[symbol]].sign) })
	for _, c := range p.constants {
		d.unique[c.symbol] = c.known
	}
	for _, given := range p.derived {
		if given.known {
			d.facts = append(d.facts, given.formula)
		}
	}
	hasInput := expr.Mentions(func(name string) bool { return slices.Contains(p.inputs, name) })
	for _, r := range p.runs {
		if r.before != nil {
			continue
		}
		starts := map[string]*expr.Expr{}
		for i, name := range p.states {
			starts[name] = r.stretches[0].entry[i]
		}
		d.facts = append(d.facts, slices.DeleteFunc(indices.Map(r.stretches[0].outputs, expr.Substituter(starts)), hasInput)...)
	}
	d.close()
	return d
}

// Direct returns the unknowns that are measured directly, and so have one value.
// It takes next to no time, however hard the problem is.
func (p *Problem) Direct() (unique, others []string) {
	d := p.newDeduction()
	for _, name := range p.listing {
		switch e := p.formulaOf(name); {
		case p.isKnown(name):
		case d.isUnique(e):
			unique = append(unique, name)
		default:
			others = append(others, name)
		}
	}
	return unique, others
}

// isKnown reports whether a listed quantity is given, or follows from what is.
func (p *Problem) isKnown(name string) bool {
	return slices.ContainsFunc(p.derived, func(d derived) bool { return d.known && d.name == name }) ||
		!slices.ContainsFunc(expr.Symbols(p.formulaOf(name)), func(symbol string) bool { return !p.constants[p.index[symbol]].known })
}

// count returns how many constants have one value.
func (d *deduction) count() (n int) {
	for _, unique := range d.unique {
		if unique {
			n++
		}
	}
	return n
}

// with marks the constants that have one value, besides those that are marked.
func (d *deduction) with(marked []bool) []bool {
	marked = slices.Clone(marked)
	for q, c := range d.problem.constants {
		marked[q] = marked[q] || d.unique[c.symbol]
	}
	return marked
}

func (d *deduction) open(e *expr.Expr) []string {
	return slices.DeleteFunc(expr.Symbols(e), func(symbol string) bool { return d.unique[symbol] })
}

func (d *deduction) isUnique(e *expr.Expr) bool {
	return len(d.open(e)) == 0 || slices.ContainsFunc(d.facts, func(fact *expr.Expr) bool { return expr.Equal(fact, e) })
}

func (d *deduction) learnAll(formulas []*expr.Expr, unique []bool) {
	known := len(d.facts)
	for i, e := range formulas {
		if unique[i] && !d.isUnique(e) {
			d.facts = append(d.facts, e)
		}
	}
	if len(d.facts) > known {
		d.close()
	}
}

func (d *deduction) close() {
	for changed := true; changed; {
		changed = false
		for _, fact := range d.facts {
			if open := d.open(fact); len(open) == 1 && d.isInjective(fact, open[0]) {
				d.unique[open[0]], changed = true, true
			}
		}
	}
}

// isInjective follows the one way from a formula down to a symbol. Sums and products
// are injective in an operand for generic values of the others.
func (d *deduction) isInjective(e *expr.Expr, symbol string) bool {
	has := expr.Mentions(func(name string) bool { return name == symbol })
	for e.Kind() != expr.KindSymbol {
		holders := slices.DeleteFunc(slices.Clone(e.Args()), func(arg *expr.Expr) bool { return !has(arg) })
		if len(holders) != 1 || !d.isInjectiveIn(e, holders[0]) {
			return false
		}
		e = holders[0]
	}
	return true
}

func (d *deduction) isInjectiveIn(e, operand *expr.Expr) bool {
	args := e.Args()
	switch _, n, whole := e.WholePower(); {
	case whole:
		return n == -1 // other powers have complex roots, which count
	case e.Kind() == expr.KindCall:
		side := d.signs(expr.Add(operand, expr.Int(-function.Origin(e.Name()))))
		return function.Trend(e.Name(), side).Strict() != 0
	case e.Kind() == expr.KindPower && operand == args[0]:
		return d.signs(operand) == function.Positive && d.isGeneric(args[1])
	case e.Kind() == expr.KindPower:
		return d.signs(args[0]) == function.Positive && d.isGeneric(expr.Sub(args[0], expr.Int(1)))
	case e.Kind() == expr.KindProduct:
		return !slices.ContainsFunc(args, func(arg *expr.Expr) bool { return arg != operand && !d.isGeneric(arg) })
	}
	return true
}

// isGeneric reports whether a formula is other than 0 at a random point.
func (d *deduction) isGeneric(e *expr.Expr) bool {
	p := d.problem
	values, _, err := p.newWorld(p.fields(false)(0), 0).differentiate(e)
	return err == nil && values[0] != 0
}
