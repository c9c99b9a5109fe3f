package identify

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A jet is a quantity's Taylor coefficient of some order. The quantity −1 − i is
// the inverse of the i-th pole at time 0.
type jet struct{ quantity, order int }

// A truncation is a polynomial system modulo a prime whose solutions are the
// values of the quantities, and of the states' first Taylor coefficients, that
// give the outputs of one sampled trajectory (section 3.3 of Bessonov et al.).
type truncation struct {
	f4.System
	jets   []jet // the variables, the largest first
	sample *trajectory
}

// ErrTooLarge says that the global question does not fit in memory.
var ErrTooLarge = limit.TooLarge("the polynomial system is too large")

const maxTerms = 2_000_000

// A truncator builds a truncation.
type truncator struct {
	truncation
	ctx     context.Context
	problem *Problem
	model   *equations
	fixed   []bool // by quantity: its value at time 0 is that of the sample
	index   map[jet]int32
	defined []int // by state: the order up to which its jets have their equations
	needed  []int // by state: the highest order that an equation mentions
	err     error
}

// truncate takes each output up to the given order, and the equations of the
// states as far as that calls for.
func (l *Local) truncate(ctx context.Context, model *equations, sample *trajectory, fixed []bool, orders []int) (*truncation, error) {
	p := l.problem
	t := &truncator{ctx: ctx, problem: p, model: model, fixed: fixed, index: map[jet]int32{}}
	t.sample, t.defined, t.needed = sample, make([]int, p.states), make([]int, p.states)
	for j, order := range orders {
		for k := range order + 1 {
			t.add(model.cleared[p.states+j], k)
		}
	}
	for open := true; open; {
		open = false
		for i := range p.states {
			for ; t.defined[i] < t.needed[i]; t.defined[i]++ {
				t.add(model.cleared[i], t.defined[i])
				open = true
			}
		}
	}
	// Further derivatives that bring no new variable make the basis easier.
	for j, order := range orders {
		output := model.cleared[p.states+j]
		reach := -1
		for _, v := range output.Vars() {
			if v < p.states && (reach < 0 || t.needed[v] < reach) {
				reach = t.needed[v]
			}
		}
		for k := order + 1; k <= reach; k++ {
			t.add(output, k)
		}
	}
	t.excludePoles()
	t.sortVariables()
	return &t.truncation, t.err
}

// add appends the equation that a polynomial's Taylor coefficient of an order is 0.
func (t *truncator) add(p poly.Poly, order int) {
	if t.err = cmp.Or(t.err, t.sample.Extend(order+1)); t.err != nil {
		return
	}
	t.Polys = append(t.Polys, f4.Poly{})
	for _, term := range p.Terms() {
		coefficient, _ := t.sample.field.Rat(term.Coef)
		t.expand(coefficient, nil, term.Mono, 0, order)
	}
}

// expand shares an order among the factors of rest in every way, but for the first
// used ones, and appends each product, times coefficient·product, as a term.
func (t *truncator) expand(coefficient uint64, product poly.Monomial, rest poly.Monomial, used int32, order int) {
	switch {
	case t.err != nil:
	case len(rest) == 0 && order == 0:
		t.addTerm(coefficient, product)
	case len(rest) == 0:
	case used == rest[0].Exp:
		t.expand(coefficient, product, rest[1:], 0, order)
	default:
		v, lowest, highest := int(rest[0].Var), 0, order
		if t.problem.isParameter(v) {
			highest = 0
		} else if used+1 == rest[0].Exp && !slices.ContainsFunc(rest[1:], t.changes) {
			lowest = order
		}
		for k := lowest; k <= highest; k++ {
			scale, variable := t.coefficient(v, k)
			t.expand(t.sample.field.Mul(coefficient, scale), product.Mul(variable), rest, used+1, order-k)
		}
	}
}

func (t *truncator) changes(p poly.Power) bool { return !t.problem.isParameter(int(p.Var)) }

// coefficient returns a Taylor coefficient of a variable of the equations, as a
// number times at most one jet.
func (t *truncator) coefficient(v, order int) (uint64, poly.Monomial) {
	p, scale := t.problem, uint64(1)
	if after := v - len(p.names); after >= p.states {
		return t.sample.Coefficient(t.sample.code.outputs[after-p.states], order), nil
	} else if after >= 0 {
		v, order, scale = after, order+1, uint64(order+1)
	}
	if v >= p.constants || order == 0 && t.fixed[v] {
		return t.sample.quantity(v, order), nil
	}
	if v < p.states {
		t.needed[v] = max(t.needed[v], order)
	}
	return scale, t.variable(jet{v, order})
}

func (t *truncator) variable(j jet) poly.Monomial {
	v, ok := t.index[j]
	if !ok {
		v, t.jets = int32(len(t.jets)), append(t.jets, j)
		t.index[j] = v
	}
	return poly.Monomial{{Var: v, Exp: 1}}
}

func (t *truncator) addTerm(coefficient uint64, product poly.Monomial) {
	if len(t.Monomials) >= maxTerms {
		t.err = ErrTooLarge
	} else if len(t.Monomials)%1024 == 0 {
		t.err = t.ctx.Err()
	}
	monomial := make(f4.Monomial, len(product))
	for i, power := range product {
		monomial[i] = f4.Power(power)
	}
	last := &t.Polys[len(t.Polys)-1]
	last.Terms, last.Coeffs = append(last.Terms, uint32(len(t.Monomials))), append(last.Coeffs, uint32(coefficient))
	t.Monomials = append(t.Monomials, monomial)
}

// excludePoles adds z·Q − 1 for each pole Q of the equations in use.
func (t *truncator) excludePoles() {
	for i, pole := range t.model.poles {
		unused := slices.ContainsFunc(pole.Vars(), func(v int) bool {
			_, inUse := t.index[jet{v, 0}]
			return !inUse && v < t.problem.constants && !t.fixed[v]
		})
		if unused {
			continue
		}
		t.Polys = append(t.Polys, f4.Poly{})
		t.addTerm(t.sample.field.Neg(1), nil)
		for _, term := range pole.Terms() {
			coefficient, _ := t.sample.field.Rat(term.Coef)
			t.expand(coefficient, t.variable(jet{-1 - i, 0}), term.Mono, 0, 0)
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
		case t.problem.isParameter(j.quantity):
			return -2
		}
		return j.order
	}
	slices.SortFunc(t.jets, func(a, b jet) int { return cmp.Or(rank(b)-rank(a), a.quantity-b.quantity) })
	place := make([]int32, len(t.jets))
	for v, j := range t.jets {
		place[t.index[j]] = int32(v)
	}
	for _, monomial := range t.Monomials {
		for i := range monomial {
			monomial[i].Var = place[monomial[i].Var]
		}
		slices.SortFunc(monomial, func(a, b f4.Power) int { return int(a.Var - b.Var) })
	}
}

// ring gives each jet the weight of its quantity.
func (t *truncation) ring(weights []int) f4.Ring {
	ring := f4.Ring{Prime: uint32(t.sample.field.P), Vars: len(t.jets)}
	for _, j := range t.jets {
		weight := 1
		if j.quantity >= 0 {
			weight = weights[j.quantity]
		}
		ring.Order.Weights = append(ring.Order.Weights, weight)
	}
	return ring
}

// deviations returns, for each quantity, its value at time 0 less the sampled one.
func (t *truncation) deviations(quantities []int) f4.System {
	s := f4.System{Monomials: []f4.Monomial{nil}}
	for _, q := range quantities {
		sampled := uint32(t.sample.field.Neg(t.sample.quantity(q, 0)))
		s.Polys = append(s.Polys, f4.Poly{Terms: []uint32{uint32(len(s.Monomials)), 0}, Coeffs: []uint32{1, sampled}})
		s.Monomials = append(s.Monomials, f4.Monomial{{Var: int32(slices.Index(t.jets, jet{q, 0})), Exp: 1}})
	}
	return s
}
