// Package signomial bounds the positive solutions of equations by interval
// branch and prune, over all magnitudes from 0 to infinity.
//
// An equation is a sum of terms, each a number times real powers of symbols. A
// symbol is an unknown, a positive sum such as a denominator, or any other
// function. In the logarithms of the unknowns, the logarithm of the gains over
// the losses of such an equation is nearly linear, with bounded slopes. So
// Krawczyk's test works on boxes that span orders of magnitude.
package signomial

import (
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Problem states conditions on positive unknowns, as sums in a table.
type Problem struct {
	Table *terms.Table
	// Unknowns are factors of the table. No other symbol may occur.
	Unknowns  []int
	Equations []terms.Sum
	// Implied are zero at every solution. They only help to prune.
	Implied     []terms.Sum
	NonNegative []terms.Sum
	// Sizes has a likely magnitude for each unknown.
	Sizes []float64
}

type power struct {
	symbol   int
	exponent rat.Rat
	enclosed interval.Float // the exponent
}

func newPower(symbol int, exponent rat.Rat) power {
	return power{symbol: symbol, exponent: exponent, enclosed: interval.Float{}.Rat(exponent)}
}

// A term has its powers by rising symbol.
type term struct {
	coefficient interval.Float
	powers      []power
}

type sum []term

// A symbol is an unknown unless it has a bracket or a call.
type symbol struct {
	bracket  sum // of positive terms, in earlier symbols
	call     *call
	positive bool
	support  []int // the unknowns on which it depends, in order
}

// A call is a function of the unknowns that a program encloses.
type call struct {
	value program.Ref
	// slopes are the derivatives of the value or, if logarithmic, of its logarithm.
	slopes      program.Gradient
	logarithmic bool
	values      *program.Intervals[interval.Float]
	withSlopes  *program.Intervals[interval.Float]
	outputs     []program.Ref
}

// A builder turns sums of a table into signomials.
type builder struct {
	table    *terms.Table
	symbols  []symbol // the unknowns first
	factors  map[int]term
	brackets map[string]int
	program  *program.Program
	signsOf  func(*expr.Expr) function.Signs
}

func newBuilder(p Problem) *builder {
	b := &builder{table: p.Table, factors: map[int]term{}, brackets: map[string]int{}}
	b.signsOf = formula.Oracle(func(string) function.Signs { return function.Positive })
	names := make([]string, len(p.Unknowns))
	for j, factor := range p.Unknowns {
		names[j] = p.Table.FactorExpr(factor).Name()
		b.factors[factor] = b.add(symbol{positive: true, support: []int{j}})
	}
	b.program = program.New(names)
	return b
}

var one = interval.Point(1)

// add returns a new symbol as a term.
func (b *builder) add(s symbol) term {
	b.symbols = append(b.symbols, s)
	return symbolTerm(len(b.symbols) - 1)
}

func symbolTerm(symbol int) term {
	return term{coefficient: one, powers: []power{newPower(symbol, rat.Int(1))}}
}

// times returns t·u^n.
func (t term) times(u term, n rat.Rat) term {
	product := term{coefficient: t.coefficient.Mul(u.coefficient.Pow(one.Rat(n))), powers: slices.Clone(t.powers)}
	for _, p := range u.powers {
		at, found := slices.BinarySearchFunc(product.powers, p.symbol, func(q power, symbol int) int { return q.symbol - symbol })
		exponent := p.exponent.Mul(n)
		if found {
			exponent = exponent.Add(product.powers[at].exponent)
			product.powers = slices.Delete(product.powers, at, at+1)
		}
		if !exponent.IsZero() {
			product.powers = slices.Insert(product.powers, at, newPower(p.symbol, exponent))
		}
	}
	return product
}

func (t term) exponentOf(symbol int) rat.Rat {
	for _, p := range t.powers {
		if p.symbol == symbol {
			return p.exponent
		}
	}
	return rat.Rat{}
}

func (t term) monomialKey() string {
	var key []byte
	for _, p := range t.powers {
		key = append(append(append(strconv.AppendInt(key, int64(p.symbol), 10), '^'), p.exponent.String()...), ' ')
	}
	return string(key)
}

func (b *builder) sum(s terms.Sum) sum {
	var result sum
	places := map[string]int{}
	for _, e := range s {
		t := term{coefficient: one.Rat(e.Value)}
		for _, p := range b.table.Term(e.Index) {
			t = t.times(b.factor(int(p.Var)), rat.Int(int64(p.Exp)))
		}
		key := t.monomialKey()
		if at, seen := places[key]; seen {
			result[at].coefficient = result[at].coefficient.Add(t.coefficient)
		} else {
			places[key], result = len(result), append(result, t)
		}
	}
	return result
}

func (b *builder) factor(number int) term {
	t, known := b.factors[number]
	if !known {
		t = b.convert(number)
		b.factors[number] = t
	}
	return t
}

func (b *builder) convert(number int) term {
	factor, e := b.table.Factors()[number], b.table.FactorExpr(number)
	switch {
	case !factor.Varies:
		value, _ := program.Constant(e, one)
		return term{coefficient: value}
	case factor.Value != nil:
		if t, ok := b.bracket(b.sum(factor.Value)); ok {
			return t
		}
	case e.Kind() == expr.KindPower && e.Args()[1].Kind() == expr.KindNumber:
		if base, ok := b.bracket(b.sum(b.table.Bracket(b.table.Expand(e.Args()[0])))); ok && b.sign(base) > 0 {
			return term{coefficient: one}.times(base, e.Args()[1].Value())
		}
	}
	return b.call(e)
}

// sign returns the sign that a term has for all positive unknowns, or 0.
func (b *builder) sign(t term) int {
	if slices.ContainsFunc(t.powers, func(p power) bool { return !b.symbols[p.symbol].positive }) {
		return 0
	}
	return interval.Sign(t.coefficient)
}

// bracket writes a sum as one term, if all of its terms have one sign.
func (b *builder) bracket(s sum) (term, bool) {
	if len(s) == 0 || b.sign(s[0]) == 0 || slices.ContainsFunc(s, func(t term) bool { return b.sign(t) != b.sign(s[0]) }) {
		return term{}, false
	}
	if len(s) == 1 {
		return s[0], true
	}
	positive := make(sum, len(s))
	for k, t := range s {
		positive[k] = term{coefficient: t.coefficient.Abs(), powers: t.powers}
	}
	t := b.add(symbol{bracket: positive, positive: true, support: b.support(positive)})
	t.coefficient = interval.Point(float64(b.sign(s[0])))
	return t, true
}

func (b *builder) support(s sum) (unknowns []int) {
	for _, t := range s {
		for _, p := range t.powers {
			unknowns = append(unknowns, b.symbols[p.symbol].support...)
		}
	}
	slices.Sort(unknowns)
	return slices.Compact(unknowns)
}

func (b *builder) call(e *expr.Expr) term {
	c := &call{value: b.program.Add(e)[0], logarithmic: e.Kind() == expr.KindCall && e.Name() == "exp"}
	differentiated := []program.Ref{c.value}
	if c.logarithmic {
		differentiated = b.program.Add(e.Args()[0])
	}
	c.slopes = b.program.Jacobian(differentiated, b.program.Inputs())[0]
	c.outputs = append(program.Refs([]program.Gradient{c.slopes}), c.value)
	c.values, c.withSlopes = program.Enclose(b.program, one, []program.Ref{c.value}), program.Enclose(b.program, one, c.outputs)
	s := symbol{call: c, positive: c.logarithmic || b.signsOf(e).Strict() > 0}
	for _, name := range expr.Symbols(e) {
		s.support = append(s.support, int(b.program.Add(expr.Sym(name))[0]))
	}
	slices.Sort(s.support)
	return b.add(s)
}

// saturated divides each term's numerator into its denominators: x/(K + x)
// becomes 1/(K/x + 1). A symbol then acts on a term in one direction only, so
// intervals enclose it tightly, and see that it saturates. The result is nil if
// nothing changes.
func (b *builder) saturated(s sum) sum {
	result, changed := slices.Clone(s), false
	for k := range result {
		for _, p := range slices.Backward(s[k].powers) {
			exponent := result[k].exponentOf(p.symbol)
			if b.symbols[p.symbol].bracket == nil || exponent.Sign() >= 0 {
				continue
			}
			if divisor := b.sharedWith(result[k], p.symbol, exponent.Neg()); len(divisor.powers) > 0 {
				quotient := symbolTerm(b.divided(p.symbol, divisor))
				result[k] = result[k].times(symbolTerm(p.symbol), exponent.Neg()).times(quotient, exponent).times(divisor, exponent)
				changed = true
			}
		}
	}
	if !changed {
		return nil
	}
	return result
}

// sharedWith returns the largest monomial whose n-th power divides the numerator
// of t, and in which no exponent is above all those of a bracket.
func (b *builder) sharedWith(t term, bracket int, n rat.Rat) term {
	shared := term{coefficient: one}
	for _, p := range t.powers {
		var highest rat.Rat
		for _, summand := range b.symbols[bracket].bracket {
			if e := summand.exponentOf(p.symbol); e.Cmp(highest) > 0 {
				highest = e
			}
		}
		if exponent := slices.MinFunc([]rat.Rat{highest, p.exponent.Quo(n)}, rat.Rat.Cmp); exponent.Sign() > 0 {
			shared.powers = append(shared.powers, newPower(p.symbol, exponent))
		}
	}
	return shared
}

// divided returns the symbol of a bracket over a monomial.
func (b *builder) divided(bracket int, by term) int {
	key := strconv.Itoa(bracket) + "/" + by.monomialKey()
	if _, known := b.brackets[key]; !known {
		quotient := slices.Clone(b.symbols[bracket].bracket)
		for k, t := range quotient {
			quotient[k] = t.times(by, rat.Int(-1))
		}
		b.brackets[key] = len(b.symbols)
		b.add(symbol{bracket: quotient, positive: true, support: b.symbols[bracket].support})
	}
	return b.brackets[key]
}
