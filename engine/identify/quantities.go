package identify

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A quantity is what the variables of a truncation are Taylor coefficients of. The
// problem's constants are the first. Extras, functions of constants and the states
// of each leg follow as they turn up.
type quantity struct {
	formula *expr.Expr // nil for a state
	value   uint64     // at the sample, at time 0
	fixed   bool       // it keeps that value
	state   bool       // it weighs as a state does
	defined bool       // it is a target with a definition
	level   int        // its place in evidence.levels, or -1
}

func (t *truncator) newQuantity(q quantity) int {
	t.quantities = append(t.quantities, q)
	return len(t.quantities) - 1
}

// valueOf evaluates a formula in the constants and the extras at the sample.
func (t *truncator) valueOf(e *expr.Expr) uint64 {
	symbols := expr.Symbols(e)
	code := program.New(symbols)
	refs := code.Add(e)
	m, err := code.Modular(t.field, refs)
	if err == nil {
		err = m.Run(indices.Map(symbols, func(symbol string) uint64 { return t.quantities[t.constant(expr.Sym(symbol))].value }))
	}
	if t.err = cmp.Or(t.err, explain(err)); err != nil {
		return 0
	}
	return m.Value(refs[0])
}

func (t *truncator) isFixed(e *expr.Expr) bool {
	return !slices.ContainsFunc(expr.Symbols(e), func(symbol string) bool { return !t.quantities[t.constant(expr.Sym(symbol))].fixed })
}

// constant returns the quantity of a symbol or of a function of symbols. A function
// is an unknown of its own, which only a root stays tied to its operand.
func (t *truncator) constant(atom *expr.Expr) int {
	v := t.atoms.Intern(atom)
	if q, ok := t.byAtom[v]; ok {
		return q
	}
	q := quantity{formula: atom, level: -1}
	if atom.Kind() == expr.KindSymbol {
		q.value, q.state = t.extras[atom.Name()], true
	} else {
		q.value, q.fixed = t.valueOf(atom), t.isFixed(atom)
	}
	t.byAtom[v] = t.newQuantity(q)
	if q.fixed {
		return t.byAtom[v]
	}
	t.relaxed = true
	if args := atom.Args(); atom.Kind() == expr.KindPower && args[1].Kind() == expr.KindNumber {
		const maxDegree = 8
		if power, degree, small := args[1].Value().Small(); small && degree <= maxDegree && max(power, -power) <= maxDegree {
			t.pending = append(t.pending, expr.Sub(expr.Pow(atom, expr.Int(degree)), expr.Pow(args[0], expr.Int(power))))
		}
	}
	return t.byAtom[v]
}

// newTrack makes the quantity of a state of a leg: variable v of its ring.
func (t *truncator) newTrack(v int, ref program.Ref, start *expr.Expr) *track {
	q := quantity{state: true, level: -1}
	if v < t.time() {
		q.level = len(t.constants) + v
	}
	s := &track{quantity: t.newQuantity(q), ref: ref, start: start}
	if s.first = s.quantity; start.Kind() == expr.KindSymbol {
		s.first, s.start = t.constant(start), nil
	}
	return s
}

// firstValue returns the quantity for the first value of a state, and ties it to its start.
func (t *truncator) firstValue(s *track, value uint64) int {
	if start := s.start; start != nil {
		s.start, t.quantities[s.first].value = nil, value
		if fixed := t.isFixed(start); fixed {
			t.quantities[s.first].fixed = true
		} else {
			t.define(s.first, start)
		}
	}
	return s.first
}

// addTarget makes a quantity that equals a formula in the constants.
func (t *truncator) addTarget(e *expr.Expr) {
	var q int
	if e.Kind() == expr.KindSymbol || formula.IsFunction(e) {
		q = t.constant(e)
	} else {
		q = t.newQuantity(quantity{formula: e, value: t.valueOf(e), level: -1, defined: true})
		t.define(q, e)
	}
	if t.targets = append(t.targets, q); !t.quantities[q].fixed {
		t.variable(jet{quantity: q})
	}
	t.addPending()
}

// define asks for the equation that a quantity equals a formula in the constants.
func (t *truncator) define(q int, e *expr.Expr) {
	symbol := expr.Sym("#" + expr.Int(int64(q)).String())
	t.byAtom[t.atoms.Intern(symbol)] = q
	t.pending = append(t.pending, expr.Sub(symbol, e))
}

// addPending adds the equations among constants that have been asked for.
func (t *truncator) addPending() {
	e := &equations{}
	for len(t.pending) > 0 && t.err == nil {
		var f poly.Fraction
		if f, t.err = t.atoms.Fraction(t.ctx, t.pending[0]); t.err != nil {
			return
		}
		t.pending = t.pending[1:]
		for _, v := range slices.Concat(f.Num.Vars(), f.Den.Vars()) {
			e.sources = append(e.sources, make([]source, max(0, v+1-len(e.sources)))...)
			e.sources[v].quantity = t.constant(t.atoms.Atom(v))
		}
		t.add(e, f.Num, 0)
		if t.err == nil {
			e.poles, t.err = withFactors(t.ctx, e.poles, f.Den)
		}
	}
	t.systems = append(t.systems, e)
}
