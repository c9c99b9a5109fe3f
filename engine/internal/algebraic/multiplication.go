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
	if err := meter.Reserve(float64(m.work(s.degree, 1)) + float64(40*s.degree*(len(form)+len(m.variables)))); err != nil {
		return nil, err
	}
	var err error
	m.forms, err = s.ideal.Forms(reducible)
	if err := s.charge(meter, err); err != nil {
		return nil, err
	}
	primes, err := f4.NewPrimes(repeated(s.field.P))
	if err != nil {
		return nil, err
	}
	p := m.sequences(primes, s.degree, s.random).points(s.field, 0, false)
	p.form, p.source = form, m
	return p, nil
}

func repeated(x uint64) (r f4.Residues) {
	for lane := range r {
		r[lane] = uint32(x)
	}
	return r
}

// work is that of the sequences, and of the points of so many lanes.
func (m *multiplication) work(order int, lanes int64) int64 {
	n, d, variables := int64(order), int64(m.degree), int64(len(m.variables))
	ofSequences := n*(2*int64(m.dense)+variables)*(10+d/3) + 4*n*d*int64(len(m.form))
	return ofSequences + lanes*(500+n*(400+12*n)+variables*n*(10+n/2))
}

// sequences holds λ(t^k) for k below twice an order, and λ(x·t^k) for k below it.
type sequences struct {
	ofOne       []f4.Residues
	ofVariables [][]f4.Residues
}

// sequences works from the forms as they stand. The minimal polynomial must have at
// most the given order.
func (m *multiplication) sequences(primes *f4.Primes, order int, random *rand.Rand) sequences {
	function, next := make([]f4.Residues, m.degree), make([]f4.Residues, m.degree)
	for j := range function {
		function[j] = repeated(random.Uint64N(1 << 30))
	}
	evaluate := func(value *f4.Residues, e element) {
		if e.standard {
			*value = function[e.index]
		} else {
			primes.Dot(value, m.forms.Rows[e.index], function)
		}
	}
	weights, values := make([]f4.Residues, len(m.form)), make([]f4.Residues, len(m.form))
	for i, term := range m.form {
		weights[i] = repeated(term.weight)
	}
	s := sequences{ofOne: make([]f4.Residues, 2*order), ofVariables: make([][]f4.Residues, len(m.variables))}
	for v := range s.ofVariables {
		s.ofVariables[v] = make([]f4.Residues, order)
	}
	for k := range s.ofOne {
		s.ofOne[k] = function[0]
		for v := 0; v < len(m.variables) && k < order; v++ {
			evaluate(&s.ofVariables[v][k], m.variables[v])
		}
		for j := range next {
			if len(m.form) == 1 && m.form[0].weight == 1 {
				evaluate(&next[j], m.products[0][j])
				continue
			}
			for i := range values {
				evaluate(&values[i], m.products[i][j])
			}
			primes.Dot(&next[j], values, weights)
		}
		function, next = next, function
	}
	return s
}

func inLane(sequence []f4.Residues, lane int) []uint64 {
	values := make([]uint64, len(sequence))
	for k := range values {
		values[k] = uint64(sequence[k][lane])
	}
	return values
}

// points describes the solutions modulo f, the prime of a lane. If the form is known
// to have simple values over Q, multiple ones modulo f do no harm.
func (s sequences) points(f zp.Field, lane int, simple bool) *points {
	ring, ofOne := upoly.Ring{F: f}, inLane(s.ofOne, lane)
	minimal := ring.Recurrence(ofOne)
	p := &points{ring: ring, eliminant: minimal, order: minimal.Degree()}
	if p.order == 0 {
		return p
	}
	if !simple {
		p.eliminant, _ = ring.QuoRem(minimal, ring.GCD(minimal, ring.Derivative(minimal)))
	}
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
	for _, sequence := range s.ofVariables {
		numerator, terms := make([]uint64, size), inLane(sequence, lane)
		for j := range numerator {
			numerator[j] = f.Dot(weights[j*p.order:][:p.order], terms)
		}
		p.numerators = append(p.numerators, upoly.Trim(numerator))
	}
	return p
}
