package algebraic

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Take a random linear function λ on the quotient ring, and a form t. The numbers
// λ(t^k) obey a recurrence, the minimal polynomial m of t. For each x, the series
// Σ λ(x·t^k)/T^(k+1) is a fraction N_x/m, and x = N_x/N_1 at the roots of m. That
// holds if t separates the solutions and they are simple, and for a general t even
// if they are not (Bostan, Salvy and Schost, "Fast algorithms for zero-dimensional
// polynomial systems using duality").

// A multiplication is the matrix of a form on the standard monomials.
type multiplication struct {
	form      linearForm
	degree    int
	forms     *f4.Forms
	products  [][]element // by term of the form, then by standard monomial
	variables []element
	dense     int // how many products are not standard
}

// An element of the quotient ring is a standard monomial, or a row of the forms.
type element struct {
	index    int
	standard bool
}

// byCost orders the variables by how many normal forms their matrices need.
func (s *study) byCost() []int {
	order, costs := make([]int, s.system.variables), make([]int, s.system.variables)
	for v := range order {
		order[len(order)-1-v] = v
		for k := range s.degree {
			if _, standard := s.ideal.Standard(f4.Product{Var: len(s.generators.inverted) + v, Standard: k}); !standard {
				costs[v]++
			}
		}
	}
	slices.SortStableFunc(order, func(v, w int) int { return cmp.Compare(costs[v], costs[w]) })
	return order
}

func (s *study) pointsBy(meter *limit.Meter, form linearForm) (*points, error) {
	var reducible []f4.Product
	elementOf := func(v, k int) element {
		product := f4.Product{Var: len(s.generators.inverted) + v, Standard: k}
		if number, standard := s.ideal.Standard(product); standard {
			return element{index: number, standard: true}
		}
		reducible = append(reducible, product)
		return element{index: len(reducible) - 1}
	}
	m := &multiplication{form: form, degree: s.degree, products: make([][]element, len(form))}
	for i, term := range form {
		for k := range s.degree {
			m.products[i] = append(m.products[i], elementOf(term.variable, k))
		}
	}
	m.dense = len(reducible)
	for v := range s.system.variables {
		m.variables = append(m.variables, elementOf(v, 0))
	}
	if err := meter.Reserve(float64(m.work(s.degree)) + float64(40*s.degree*(len(form)+len(m.variables)))); err != nil {
		return nil, err
	}
	var err error
	m.forms, err = s.ideal.Forms(reducible)
	if err := s.charge(meter, err); err != nil {
		return nil, err
	}
	return m.points(s.field, s.degree, s.random), nil
}

// work is that of points.
func (m *multiplication) work(order int) int64 {
	n, d, variables := int64(order), int64(m.degree), int64(len(m.variables))
	return 500 + n*(2*int64(m.dense)+variables)*(5+d/4) + 2*n*d*int64(len(m.form)) + n*(300+5*n) + variables*n*(5+n/4)
}

// points works from the forms as they stand. The minimal polynomial must have at
// most the given order.
func (m *multiplication) points(f zp.Field, order int, random *rand.Rand) *points {
	ring := upoly.Ring{F: f}
	ofOne, ofVariables := m.sequences(f, order, random)
	minimal := ring.Recurrence(ofOne)
	p := &points{ring: ring, form: m.form, eliminant: minimal, order: minimal.Degree(), source: m}
	if p.order == 0 {
		return p
	}
	p.eliminant, _ = ring.QuoRem(minimal, ring.GCD(minimal, ring.Derivative(minimal)))
	size := p.eliminant.Degree()
	numeratorOfOne := make([]uint64, p.order)
	for j := range numeratorOfOne {
		numeratorOfOne[j] = f.Dot(minimal[j+1:], ofOne)
	}
	inverse, _ := ring.InvMod(upoly.Trim(numeratorOfOne), p.eliminant)
	factor := make([]uint64, size)
	copy(factor, ring.MulMod(inverse, ring.Derivative(p.eliminant), p.eliminant))

	// Term k of a sequence adds factor·(minimal div T^(k+1)) to its numerator.
	weights, current := make([]uint64, size*p.order), make([]uint64, size+1)
	for k := p.order - 1; k >= 0; k-- {
		copy(current[1:], current)
		current[0] = 0
		f.AddMultiple(current[:size], p.eliminant, f.Neg(current[size]))
		f.AddMultiple(current[:size], factor, minimal[k+1])
		for j, c := range current[:size] {
			weights[j*p.order+k] = c
		}
	}
	for _, sequence := range ofVariables {
		numerator := make([]uint64, size)
		for j := range numerator {
			numerator[j] = f.Dot(weights[j*p.order:][:p.order], sequence)
		}
		p.numerators = append(p.numerators, upoly.Trim(numerator))
	}
	return p
}

// sequences returns λ(t^k) for k below twice the order, and λ(x·t^k) for k below it.
func (m *multiplication) sequences(f zp.Field, order int, random *rand.Rand) (ofOne []uint64, ofVariables [][]uint64) {
	function, next := make([]uint64, m.degree), make([]uint64, m.degree)
	for j := range function {
		function[j] = f.Random(random)
	}
	at := func(e element) uint64 {
		if e.standard {
			return function[e.index]
		}
		return f.Dot(m.forms.Rows[e.index], function)
	}
	ofOne, ofVariables = make([]uint64, 2*order), make([][]uint64, len(m.variables))
	for v := range ofVariables {
		ofVariables[v] = make([]uint64, order)
	}
	for k := range ofOne {
		ofOne[k] = function[0]
		for v := 0; v < len(ofVariables) && k < order; v++ {
			ofVariables[v][k] = at(m.variables[v])
		}
		clear(next)
		for i, term := range m.form {
			for j, e := range m.products[i] {
				value := at(e)
				if term.weight != 1 {
					value = f.Mul(value, term.weight)
				}
				next[j] = f.Add(next[j], value)
			}
		}
		function, next = next, function
	}
	return ofOne, ofVariables
}
