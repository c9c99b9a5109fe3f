// Package pde finds the polynomial conservation laws of a system of partial
// differential equations, by the method of Boreale and Collodi, "A
// linear-algebraic method to compute polynomial PDE conservation laws": the
// divergence of fluxes with unknown coefficients is rewritten by the equations,
// and the laws are the kernel of the linear map that results.
package pde

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
)

// A System is polynomial PDEs, as Parse returns it. A derivative is a symbol
// such as u_txx, with its letters in the order of Independent.
type System struct {
	Independent []string
	Dependent   []string
	Constants   []string
	Equations   []Equation
}

// An Equation whose left side is one derivative is a rule for rewriting it.
type Equation struct {
	Left, Right *expr.Expr
	Line        int // in the file, from 1
}

// A derivative is a dependent variable differentiated orders[i] times along
// each axis i. The orders are bytes of a string so that it can be a map's key.
type derivative struct {
	function int
	orders   string
}

// highestOrder bounds the derivatives that can be named, and that rewriting may reach.
const highestOrder = 200

func (d derivative) order() int {
	order := 0
	for axis := range len(d.orders) {
		order += int(d.orders[axis])
	}
	return order
}

func (d derivative) shifted(axis, by int) derivative {
	orders := []byte(d.orders)
	orders[axis] = byte(int(orders[axis]) + by)
	return derivative{d.function, string(orders)}
}

// excess returns an axis along which d is differentiated more than e, or -1.
func (d derivative) excess(e derivative) int {
	for axis := len(d.orders) - 1; axis >= 0; axis-- {
		if d.orders[axis] > e.orders[axis] {
			return axis
		}
	}
	return -1
}

// divides reports whether e is d or a derivative of d.
func (d derivative) divides(e derivative) bool { return d.function == e.function && d.excess(e) < 0 }

// compare puts simple derivatives first.
func (d derivative) compare(e derivative) int {
	return cmp.Or(d.order()-e.order(), d.function-e.function, strings.Compare(e.orders, d.orders))
}

func (s *System) undifferentiated(function int) derivative {
	return derivative{function, string(make([]byte, len(s.Independent)))}
}

func (s *System) name(d derivative) string {
	suffix := "_"
	for axis, name := range s.Independent {
		suffix += strings.Repeat(name, int(d.orders[axis]))
	}
	return s.Dependent[d.function] + strings.TrimSuffix(suffix, "_")
}

// split reads a name such as u_xtx. One with no such suffix is all function.
func (s *System) split(name string) (function, orders string, err error) {
	counts := make([]byte, len(s.Independent))
	at := strings.LastIndexByte(name, '_')
	if at <= 0 || at == len(name)-1 {
		return name, string(counts), nil
	}
	for rest, order := name[at+1:], 1; rest != ""; order++ {
		axis := slices.IndexFunc(s.Independent, func(axis string) bool { return strings.HasPrefix(rest, axis) })
		if axis < 0 {
			clear(counts)
			return name, string(counts), nil
		}
		if order > highestOrder {
			return "", "", fmt.Errorf("a derivative of %s has an order above the limit of %d", name[:at], highestOrder)
		}
		counts[axis]++
		rest = rest[len(s.Independent[axis]):]
	}
	return name[:at], string(counts), nil
}

// derivative reads the name of a dependent variable or of a derivative of one.
func (s *System) derivative(name string) (d derivative, ok bool) {
	function, orders, err := s.split(name)
	d = derivative{slices.Index(s.Dependent, function), orders}
	return d, err == nil && d.function >= 0
}

// timeAxis is the axis whose flux is the density: t, or else the first.
func (s *System) timeAxis() int { return max(0, slices.Index(s.Independent, "t")) }
