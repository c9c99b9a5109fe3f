package pde

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An Ansatz says what fluxes may be: polynomials of at most Degree in some variables.
type Ansatz struct {
	// Variables are independent variables and derivatives, such as x, u and u_xx.
	Variables []string
	// Order, unless it is negative, adds every derivative of at most that order
	// which the equations do not rewrite.
	Order  int
	Degree int
}

// mostUnknowns bounds the columns of the linear system, so that a hopeless ansatz
// is refused before it is listed. It does not bound the time.
const mostUnknowns = 400_000

// A basis is the variables of an ansatz.
type basis struct {
	axes        []int
	derivatives []derivative // simplest first
}

func (s *System) basis(a Ansatz, rules []rule) (b basis, err error) {
	for _, name := range a.Variables {
		axis := slices.Index(s.Independent, name)
		d, isDerivative := s.derivative(name)
		switch {
		case axis >= 0:
			b.axes = append(b.axes, axis)
		case isDerivative:
			b.derivatives = append(b.derivatives, d)
		default:
			return b, fmt.Errorf("the ansatz names %q, which is none of %s, nor a derivative such as %s", name,
				strings.Join(slices.Concat(s.Independent, s.Dependent), ", "), s.name(s.undifferentiated(0).shifted(len(s.Independent)-1, 1)))
		}
	}
	if a.Order > highestOrder {
		return b, limit.TooLarge(fmt.Sprintf("the ansatz is too large: its order is above the limit of %d", highestOrder))
	}
	b.derivatives = append(b.derivatives, s.parametric(rules, func(d derivative) bool { return d.order() <= a.Order })...)
	slices.Sort(b.axes)
	slices.SortFunc(b.derivatives, derivative.compare)
	b.axes, b.derivatives = slices.Compact(b.axes), slices.Compact(b.derivatives)

	size := len(b.axes) + len(b.derivatives)
	switch unknowns := float64(len(s.Independent)) * countMonomials(size, a.Degree); {
	case size == 0:
		return b, errors.New("the ansatz has no variable")
	case a.Degree < 1:
		return b, errors.New("the ansatz needs a degree of at least 1")
	case unknowns > mostUnknowns || size >= mostDerivatives:
		return b, limit.TooLarge(fmt.Sprintf("the ansatz is too large: degree %d in %s variables makes more than %d unknown coefficients; "+
			"lower the degree, or name fewer variables", a.Degree, atLeast(size), mostUnknowns))
	}
	return b, nil
}

// mostDerivatives is where the listing of an ansatz's derivatives gives up.
const mostDerivatives = mostUnknowns / 4

func atLeast(size int) string {
	if size >= mostDerivatives {
		return fmt.Sprint("over ", mostDerivatives)
	}
	return fmt.Sprint(size)
}

// parametric lists the derivatives that are wanted and that no rule rewrites.
// With a derivative, those that it comes from must be wanted too.
func (s *System) parametric(rules []rule, wanted func(derivative) bool) []derivative {
	var found []derivative
	var visit func(d derivative, from int)
	visit = func(d derivative, from int) {
		if !wanted(d) || ruleFor(rules, d) >= 0 || len(found) >= mostDerivatives {
			return
		}
		found = append(found, d)
		for axis := from; axis < len(s.Independent); axis++ {
			visit(d.shifted(axis, 1), axis)
		}
	}
	for function := range s.Dependent {
		visit(s.undifferentiated(function), 0)
	}
	return found
}

// countMonomials counts those of at most a degree, in floating point since it may be huge.
func countMonomials(variables, degree int) float64 {
	count := 1.0
	for i := 1; i <= variables; i++ {
		count = count * (float64(degree) + float64(i)) / float64(i)
	}
	return count
}

// variablesOf returns the variables of b, simplest first.
func (j *jet) variablesOf(b basis) []int {
	var variables []int
	for _, axis := range b.axes {
		variables = append(variables, j.axisVariable(axis))
	}
	for _, d := range b.derivatives {
		variables = append(variables, j.variable(d))
	}
	return variables
}

// monomials lists those of at most a degree, the most involved first: in
// falling lexicographic order, the last variable being the greatest.
func monomials(variables []int, degree int) []poly.Monomial {
	var found []poly.Monomial
	var visit func(m poly.Monomial, below, left int)
	visit = func(m poly.Monomial, below, left int) {
		for i := below - 1; i >= 0 && left > 0; i-- {
			for n := left; n > 0; n-- {
				visit(m.Mul(poly.VarPower(variables[i], n)), i, left-n)
			}
		}
		found = append(found, m)
	}
	visit(nil, len(variables), degree)
	return found
}

// A template is the unknown coefficients of fluxes: one for each axis and
// monomial. They are numbered so that those which a reader would least like to
// see come first, and the density's before the other fluxes'. In echelon form
// a law then has the simplest density that its class allows.
type template struct {
	axes      []int // the time axis first
	monomials []poly.Monomial
}

func (j *jet) template(b basis, degree int) template {
	t := template{axes: []int{j.timeAxis()}, monomials: monomials(j.variablesOf(b), degree)}
	for axis := range j.Independent {
		if axis != t.axes[0] {
			t.axes = append(t.axes, axis)
		}
	}
	return t
}

func (t template) size() int { return len(t.axes) * len(t.monomials) }

func (t template) unknown(i int) (axis int, m poly.Monomial) {
	return t.axes[i/len(t.monomials)], t.monomials[i%len(t.monomials)]
}
