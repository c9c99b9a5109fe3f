package identify

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A jet is a quantity's Taylor coefficient of some order. The quantity −1 − i is
// the inverse of the i-th pole at time 0.
type jet struct{ quantity, order int }

// A truncation is a polynomial system modulo a prime whose solutions are the
// values of the constants, and of the states' first Taylor coefficients, that
// give the outputs of one sampled world (section 3.3 of Bessonov et al.).
type truncation struct {
	f4.System
	prime      zp.Field
	jets       []jet // the variables, the largest first
	quantities []quantity
	targets    []int // the quantities that are asked about
	// definitions tie the targets that are formulas to the constants. They would make
	// the basis much harder, and so join it only once it is finished.
	definitions []f4.Poly
	// relaxed says that it may have more solutions than that, since it leaves out a
	// tie that is no polynomial. One value for a quantity is then still a proof.
	relaxed bool
}

// ErrTooLarge says that the global question does not fit in memory.
var ErrTooLarge = limit.TooLarge("the polynomial system is too large")

const maxTerms = 2_000_000

// A truncator builds a truncation.
type truncator struct {
	truncation
	*world
	ctx     context.Context
	atoms   *poly.Ring
	byAtom  map[int]int  // the quantities of the ring's variables
	pending []*expr.Expr // formulas in the constants that vanish, and are not yet added
	systems []*equations
	jetAt   map[jet]int32
	terms   modPoly // of the equation under way
	poles   int     // how many have been excluded
	sum     uint64  // its value at the sample
	err     error
}

// A plan says which truncation to build.
type plan struct {
	fixed []bool // by constant
	// orders says how often to differentiate an output. Without it, no output is taken.
	orders       func(l *leg, output int) int
	targets      []*expr.Expr
	consequences *consequences // or nil
}

func (w *world) truncate(ctx context.Context, p plan) (*truncation, error) {
	t := &truncator{world: w, ctx: ctx, atoms: poly.NewRing(w.constantSymbols()...), byAtom: map[int]int{}, jetAt: map[jet]int32{}}
	t.prime, t.relaxed = w.field, len(w.omitted) > 0
	for q, c := range w.constants {
		t.byAtom[q] = t.newQuantity(quantity{formula: expr.Sym(c.symbol), value: w.values[q], fixed: p.fixed[q], state: c.initial, level: q})
	}
	if p.consequences != nil {
		t.addConsequences(p.consequences)
	}
	if p.orders != nil {
		t.addExperiment(p)
	}
	equations := len(t.Polys)
	for _, target := range p.targets {
		t.addTarget(target)
	}
	t.excludePoles()
	t.sortVariables()
	t.Polys, t.definitions = t.Polys[:equations:equations], t.Polys[equations:]
	return &t.truncation, t.err
}

// addExperiment adds all that is known and measured.
func (t *truncator) addExperiment(p plan) {
	t.pending = slices.Clone(t.ties)
	for _, d := range t.derived {
		if d.known {
			t.pending = append(t.pending, expr.Sub(d.formula, residue(t.valueOf(d.formula))))
		}
	}
	for _, l := range t.legs {
		if t.relaxed = t.relaxed || l.hidden || l.pointOnly && !l.atRest; !l.hidden {
			t.addLeg(l, p)
		}
	}
	t.addPending()
	t.excludePoles()
}

// addLeg takes each output up to its order, and the equations of the states as far as that calls for.
func (t *truncator) addLeg(l *leg, p plan) {
	if t.err != nil {
		return
	}
	e, err := t.newEquations(t.ctx, l)
	if t.err = cmp.Or(t.err, err); t.err != nil {
		return
	}
	t.systems = append(t.systems, e)
	if time := l.from.formulas[t.time()]; l.first && !t.isFixed(time) {
		t.pending = append(t.pending, expr.Sub(time, residue(l.from.values[t.time()])))
	}
	orders := make([]int, len(e.outputs))
	for j, output := range e.outputs {
		if !l.pointOnly {
			orders[j] = p.orders(l, j)
		}
		for k := range orders[j] + 1 {
			t.add(e, output, k)
		}
	}
	for open := true; open; {
		open = false
		for _, s := range e.states {
			for ; s.defined < s.needed; s.defined++ {
				t.add(e, s.cleared, s.defined)
				open = true
			}
		}
	}
	// Further derivatives that bring no new variable make the basis easier.
	for j, output := range e.outputs {
		reach := -1
		for _, v := range output.Vars() {
			if s := e.sources[v].state; s != nil && (reach < 0 || s.needed < reach) {
				reach = s.needed
			}
		}
		for k := orders[j] + 1; k <= reach; k++ {
			t.add(e, output, k)
		}
	}
}

// add appends the equation that a polynomial's Taylor coefficient of an order is 0.
func (t *truncator) add(e *equations, p poly.Poly, order int) {
	if order > 0 || e.series != nil && !e.leg.pointOnly {
		t.err = cmp.Or(t.err, e.series.Extend(order+1))
	}
	t.expandAll(e, p, nil, order)
	// Modulo a prime a root may be missing, and then its stand-in fails its equation.
	if t.sum != 0 {
		t.relaxed = true
	} else {
		pack(&t.System, t.terms)
	}
}

func (t *truncator) expandAll(e *equations, p poly.Poly, factor poly.Monomial, order int) {
	t.terms, t.sum = t.terms[:0], 0
	for _, term := range p.Terms() {
		coefficient, _ := t.field.Rat(term.Coef)
		t.expand(e, partialTerm{modTerm: modTerm{coefficient: coefficient, monomial: factor}, value: coefficient}, term.Mono, 0, order)
	}
}

// A partialTerm is a product under way, with its value at the sample.
type partialTerm struct {
	modTerm
	value uint64
}

// expand shares an order among the factors of rest in every way, but for the first
// used ones, and appends each product, times that so far, as a term.
func (t *truncator) expand(e *equations, product partialTerm, rest poly.Monomial, used int32, order int) {
	changes := func(p poly.Power) bool { return e.sources[p.Var].quantity < 0 }
	switch {
	case t.err != nil || product.coefficient == 0:
	case len(rest) == 0 && order == 0:
		t.addTerm(product)
	case len(rest) == 0:
	case used == rest[0].Exp:
		t.expand(e, product, rest[1:], 0, order)
	default:
		lowest, highest := 0, order
		if !changes(rest[0]) {
			highest = 0
		} else if used+1 == rest[0].Exp && !slices.ContainsFunc(rest[1:], changes) {
			lowest = order
		}
		for k := lowest; k <= highest; k++ {
			t.expand(e, t.times(product, e, e.sources[rest[0].Var], k), rest, used+1, order-k)
		}
	}
}

// times multiplies a product by a Taylor coefficient of a source: a number, or a jet.
func (t *truncator) times(product partialTerm, e *equations, s source, order int) partialTerm {
	f, q := t.field, s.quantity
	if s.rate {
		order++
		product.coefficient, product.value = f.Mul(product.coefficient, uint64(order)), f.Mul(product.value, uint64(order))
	}
	var value uint64
	switch {
	case q >= 0:
		value = t.quantities[q].value
	case s.state == nil:
		value = e.series.Coefficient(s.known, order)
	case order == 0:
		value = e.series.Coefficient(s.state.ref, 0)
		q = t.firstValue(s.state, value)
	default:
		// From an empty start many coefficients are 0, and then they are at every sample.
		if value = e.series.Coefficient(s.state.ref, order); value != 0 {
			q, s.state.needed = s.state.quantity, max(s.state.needed, order)
		}
	}
	if product.value = f.Mul(product.value, value); q < 0 || order == 0 && t.quantities[q].fixed {
		product.coefficient = f.Mul(product.coefficient, value)
	} else {
		product.monomial = product.monomial.Mul(t.variable(jet{quantity: q, order: order}))
	}
	return product
}

func (t *truncator) variable(j jet) poly.Monomial {
	v, ok := t.jetAt[j]
	if !ok {
		v, t.jets = int32(len(t.jets)), append(t.jets, j)
		t.jetAt[j] = v
	}
	return poly.Monomial{{Var: v, Exp: 1}}
}

func (t *truncator) addTerm(product partialTerm) {
	if count := len(t.Monomials) + len(t.terms); count >= maxTerms {
		t.err = ErrTooLarge
	} else if count%1024 == 0 {
		t.err = t.ctx.Err()
	}
	t.terms, t.sum = append(t.terms, product.modTerm), t.field.Add(t.sum, product.value)
}

// excludePoles adds z·Q − 1 for each pole Q of the equations in use.
func (t *truncator) excludePoles() {
	systems := t.systems
	t.systems = nil
	for _, e := range systems {
		isUnused := func(v int) bool {
			q := e.sources[v].quantity
			if s := e.sources[v].state; s != nil && s.start != nil {
				return true
			} else if s != nil {
				q = s.first
			}
			_, inUse := t.jetAt[jet{quantity: q}]
			return q >= 0 && !inUse && !t.quantities[q].fixed
		}
		for _, pole := range e.poles {
			if slices.ContainsFunc(pole.Vars(), isUnused) {
				continue
			}
			t.poles++
			// The rate of a power divides by its base, which may be 0 at the sample.
			if t.expandAll(e, pole, t.variable(jet{quantity: -t.poles}), 0); t.sum != 0 {
				pack(&t.System, append(t.terms, modTerm{coefficient: t.field.Neg(1)}))
			} else {
				t.relaxed = true
			}
		}
	}
}

// sortVariables renumbers the jets for differential degrevlex: higher orders come
// first, and the parameters last.
func (t *truncator) sortVariables() {
	rank := func(j jet) int {
		switch {
		case j.quantity < 0:
			return -1
		case !t.quantities[j.quantity].state:
			return -2
		}
		return j.order
	}
	slices.SortFunc(t.jets, func(a, b jet) int { return cmp.Or(rank(b)-rank(a), a.quantity-b.quantity) })
	place := make([]int32, len(t.jets))
	for v, j := range t.jets {
		place[t.jetAt[j]] = int32(v)
	}
	for _, monomial := range t.Monomials {
		for i := range monomial {
			monomial[i].Var = place[monomial[i].Var]
		}
		slices.SortFunc(monomial, func(a, b f4.Power) int { return int(a.Var - b.Var) })
	}
}
