package identify

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A chart is a rational model in coordinates that change on the way: ever more of
// its hidden states give way to derivatives of the outputs. Every change is
// birational, so a formula that is 0 in the chart is 0 along all solutions.
//
// Its variables are the states and the time, two for the derivatives that end a
// relation, the inputs with their derivatives, and from index moving the constants.
type chart struct {
	arithmetic
	moving, spare int
	rates         map[int]poly.Fraction
	hidden        []int
	measured      map[int]derivative // the variables that the experiment shows
	// next has the lowest derivative of each output that is no coordinate.
	next []formulaFor
	// sums defines further constants, which follow the model's own, each in those before.
	sums      []poly.Poly
	variables int
}

// A derivative is that of an output, of an input or of the time, of some order.
type derivative struct {
	of    program.Ref
	order int
}

func (d derivative) higher() derivative { return derivative{of: d.of, order: d.order + 1} }

// A formulaFor gives a derivative in the coordinates of a chart.
type formulaFor struct {
	derivative
	poly.Fraction
}

// newChart takes the rational equations with which a run starts.
func (p *Problem) newChart(ctx context.Context, l *stretch) (*chart, error) {
	c := &chart{arithmetic: arithmetic{ctx: ctx}, spare: len(p.states), rates: map[int]poly.Fraction{}, measured: map[int]derivative{}}
	names := append(slices.Clone(p.states), "#last", "#leader")
	c.measured[p.time()] = derivative{of: program.Ref(p.time())}
	for i, input := range p.inputs {
		names = append(names, input)
		c.measured[len(names)-1] = derivative{of: program.Ref(len(p.states) + i)}
		for order := range len(p.states) + 1 {
			v := len(names)
			names = append(names, fmt.Sprint(input, "#", order+1))
			c.measured[v], c.rates[v-1] = c.measured[v-1].higher(), poly.Var(v).Fraction()
		}
	}
	c.moving = len(names)
	unchanging := map[string]*expr.Expr{}
	for i, name := range p.states[:p.time()] {
		if l.rates[i].IsZero() {
			unchanging[name] = l.entry[i]
		} else {
			c.hidden = append(c.hidden, i)
		}
	}
	ring := poly.NewRing(append(names, p.constantSymbols()...)...)
	fractions, err := ring.Fractions(ctx, indices.Map(slices.Concat(l.rates, l.outputs), expr.Substituter(unchanging))...)
	if err != nil {
		return nil, err
	}
	if c.variables = c.moving + len(p.constants); ring.Len() > c.variables {
		return nil, poly.ErrNotPolynomial
	}
	for v := range p.states {
		c.rates[v] = fractions[v]
	}
	for j, output := range fractions[len(p.states):] {
		c.next = append(c.next, formulaFor{derivative: derivative{of: l.outputRefs[j]}, Fraction: output})
	}
	return c, nil
}

// hiddenIn returns the hidden coordinates that some polynomials have.
func (c *chart) hiddenIn(polys ...poly.Poly) []int {
	vars := slices.Concat(indices.Map(polys, poly.Poly.Vars)...)
	return slices.DeleteFunc(slices.Clone(c.hidden), func(v int) bool { return !slices.Contains(vars, v) })
}

// forgetUnseen drops the hidden coordinates that act on no output.
func (c *chart) forgetUnseen() {
	var seen []int
	reach := func(f poly.Fraction) {
		for _, v := range c.hiddenIn(f.Num, f.Den) {
			if !slices.Contains(seen, v) {
				seen = append(seen, v)
			}
		}
	}
	for _, output := range c.next {
		reach(output.Fraction)
	}
	for i := 0; i < len(seen); i++ {
		reach(c.rates[seen[i]])
	}
	for _, v := range c.hidden {
		if !slices.Contains(seen, v) {
			delete(c.rates, v)
		}
	}
	c.hidden = slices.Sorted(slices.Values(seen))
}

// rate differentiates a formula by the time.
func (c *chart) rate(f poly.Fraction) poly.Fraction {
	along := func(p poly.Poly) (sum poly.Fraction) {
		for _, v := range p.Vars() {
			if rate, ok := c.rates[v]; ok {
				sum = c.add(sum, c.mul(p.Derivative(v).Fraction(), rate))
			} else if v < c.moving {
				c.err = cmp.Or(c.err, ErrTooLarge) // an input has no room for a further derivative
			}
		}
		return sum
	}
	return c.quo(c.add(along(f.Num), c.mul(f, along(f.Den)).Neg()), f.Den.Fraction())
}

// replace makes f the coordinate v. Its numerator and denominator are at most linear in v.
func (c *chart) replace(v int, f poly.Fraction) {
	num, den := linearParts(f.Num, v), linearParts(f.Den, v)
	old := c.quo(num[0].Sub(den[0].Mul(poly.Var(v))).Fraction(), den[1].Mul(poly.Var(v)).Sub(num[1]).Fraction())
	c.rates[v] = c.rate(f)
	c.rewrite(v, old)
}

// rewrite puts a value in the place of a variable in all formulas.
func (c *chart) rewrite(v int, value poly.Fraction) {
	// An output's next derivative is also the rate of its last one.
	var before, after []poly.Fraction
	rewritten := func(g poly.Fraction) poly.Fraction {
		if at := slices.IndexFunc(before, g.Equal); at >= 0 {
			return after[at]
		}
		before, after = append(before, g), append(after, c.substitute(g, v, value))
		return after[len(after)-1]
	}
	for _, u := range slices.Sorted(maps.Keys(c.rates)) {
		c.rates[u] = rewritten(c.rates[u])
	}
	for j := range c.next {
		c.next[j].Fraction = rewritten(c.next[j].Fraction)
	}
}

// linearParts returns a and b with p = a + b·v.
func linearParts(p poly.Poly, v int) (parts [2]poly.Poly) {
	copy(parts[:], p.Coefficients(v))
	return parts
}

// reveal puts the next derivative of an output in the place of a hidden coordinate.
func (c *chart) reveal(output, v int) {
	known := c.next[output]
	c.next[output].Fraction = poly.Poly{}.Fraction()
	c.replace(v, known.Fraction)
	c.hidden, c.measured[v] = slices.DeleteFunc(c.hidden, func(u int) bool { return u == v }), known.derivative
	c.next[output] = formulaFor{derivative: known.higher(), Fraction: c.rates[v]}
}
