package signomial

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// A gradient has derivatives by the logarithms of a block's unknowns.
type gradient = []interval.Entry[interval.Float]

// A linearisation describes a block's equations on a box, in logarithms.
type linearisation struct {
	*Search
	block *block
	at    box
	// slopes has, by symbol, the gradient of its logarithm, or its own gradient if it can vanish.
	slopes []gradient
	total  []interval.Float // by column
	hull   []interval.Float
	counts []int
	own    gradient
}

func (s *Search) newLinearisation(b *block) *linearisation {
	n := len(b.unknowns)
	l := &linearisation{Search: s, block: b, slopes: make([]gradient, len(s.symbols))}
	l.total, l.hull, l.counts = make([]interval.Float, n), make([]interval.Float, n), make([]int, n)
	for column, unknown := range b.unknowns {
		l.slopes[unknown] = gradient{{Column: column, Value: one}}
	}
	return l
}

// derive encloses the symbols that the block needs, from the unknowns alone.
func (s *Search) derive(b *block, at box) {
	for _, number := range b.derived {
		if symbol := &s.symbols[number]; symbol.call != nil {
			symbol.call.values.Run(at[:s.unknowns])
			at[number] = symbol.call.values.Value(symbol.call.value)
		} else {
			at[number] = symbol.bracket.enclose(at)
		}
	}
}

// jacobian returns the gradients of the equations on a box, and for each the
// signs of its terms, or nil if some term has none. With signs, the equation is
// read as the logarithm of its gains over its losses. The result is nil unless
// all is smooth.
func (l *linearisation) jacobian(at box) (rows []gradient, signs [][]int) {
	l.at = at
	l.derive(l.block, at)
	l.Work += l.block.cost
	for _, number := range l.block.derived {
		if symbol := &l.symbols[number]; symbol.call == nil {
			l.slopes[number] = l.meanSlope(symbol.bracket, nil, 1, l.slopes[number][:0])
		} else if !l.differentiate(number) {
			return nil, nil
		}
	}
	rows, signs = make([]gradient, len(l.block.equations)), make([][]int, len(l.block.equations))
	for i, equation := range l.block.equations {
		for k := range equation {
			signs[i] = append(signs[i], interval.Sign(equation[k].without(-1, at)))
		}
		if slices.Contains(signs[i], 0) || !slices.Contains(signs[i], 1) || !slices.Contains(signs[i], -1) {
			rows[i], signs[i] = l.plainSlope(equation), nil
			continue
		}
		rows[i] = l.meanSlope(equation, signs[i], 1, nil)
		for _, e := range l.meanSlope(equation, signs[i], -1, nil) {
			rows[i] = newton.AddEntry(rows[i], e.Column, e.Value.Neg())
		}
	}
	return rows, signs
}

// canVanish is false for a positive symbol even where its set holds 0, by underflow.
func (l *linearisation) canVanish(symbol int) bool {
	return !l.symbols[symbol].positive && l.at[symbol].Has(0)
}

func (l *linearisation) differentiate(number int) bool {
	c := l.symbols[number].call
	c.withSlopes.Run(l.at[:l.unknowns])
	l.Work += int64(15 * c.withSlopes.Cost())
	slopes, scale := l.slopes[number][:0], one
	if !c.logarithmic && !l.canVanish(number) {
		scale = l.at[number].Inv()
	}
	for _, partial := range c.slopes {
		if column := slices.Index(l.block.unknowns, partial.Input); column >= 0 {
			slopes = newton.AddEntry(slopes, column, c.withSlopes.Value(partial.Ref).Mul(l.at[partial.Input]).Mul(scale))
		}
	}
	l.slopes[number] = slopes
	return c.withSlopes.Regularity(c.outputs) == program.Continuous
}

// meanSlope appends to result the gradient of the logarithm of the terms that
// have a sign, or of all if signs is nil. It is a mean of the terms' own
// gradients, weighted by their shares, and so also lies in the hull of those.
func (l *linearisation) meanSlope(s sum, signs []int, sign int, result gradient) gradient {
	values, after := l.termValues[:len(s)], l.highs[:len(s)]
	var rest interval.Float
	members := 0
	for k := len(s) - 1; k >= 0; k-- {
		if signs == nil || signs[k] == sign {
			values[k], after[k] = s[k].without(-1, l.at).Abs(), rest
			rest, members = rest.Add(values[k]), members+1
		}
	}
	var before interval.Float
	for k := range s {
		if signs != nil && signs[k] != sign {
			continue
		}
		share := one.Add(before.Add(after[k]).Mul(values[k].Inv())).Inv()
		before = before.Add(values[k])
		for _, e := range l.termSlope(&s[k]) {
			if l.counts[e.Column]++; l.counts[e.Column] == 1 {
				result = append(result, interval.Entry[interval.Float]{Column: e.Column})
				l.total[e.Column], l.hull[e.Column] = interval.Float{}, e.Value
			}
			l.total[e.Column], l.hull[e.Column] = l.total[e.Column].Add(share.Mul(e.Value)), l.hull[e.Column].Hull(e.Value)
		}
	}
	for k, e := range result {
		hull := l.hull[e.Column]
		if l.counts[e.Column] < members {
			hull = hull.Hull(interval.Float{})
		}
		result[k].Value, l.counts[e.Column] = l.total[e.Column].Meet(hull), 0
	}
	return result
}

// termSlope returns the gradient of the logarithm of a term's powers that cannot vanish.
func (l *linearisation) termSlope(t *term) gradient {
	l.own = l.own[:0]
	for k := range t.powers {
		if p := &t.powers[k]; !l.canVanish(p.symbol) {
			for _, e := range l.slopes[p.symbol] {
				l.own = newton.AddEntry(l.own, e.Column, e.Value.Mul(p.enclosed))
			}
		}
	}
	return l.own
}

// plainSlope returns the gradient of a sum itself.
func (l *linearisation) plainSlope(s sum) (result gradient) {
	for k := range s {
		t := &s[k]
		value := t.without(-1, l.at)
		for _, e := range l.termSlope(t) {
			result = newton.AddEntry(result, e.Column, e.Value.Mul(value))
		}
		for _, p := range t.powers {
			if !l.canVanish(p.symbol) {
				continue
			}
			factor := interval.Entire // at a pole
			if p.exponent.Sign() > 0 {
				factor = t.without(p.symbol, l.at).Mul(p.enclosed).Mul(l.at[p.symbol].Pow(p.enclosed.Sub(one)))
			}
			if factor == interval.Entire {
				return gradient{{Value: factor}}
			}
			for _, e := range l.slopes[p.symbol] {
				result = newton.AddEntry(result, e.Column, e.Value.Mul(factor))
			}
		}
	}
	return result
}

func residual(equation sum, signs []int, at box) interval.Float {
	if signs == nil {
		return equation.enclose(at)
	}
	var gain, loss interval.Float
	for k := range equation {
		if value := equation[k].without(-1, at); signs[k] > 0 {
			gain = gain.Add(value)
		} else {
			loss = loss.Sub(value)
		}
	}
	return gain.Mul(loss.Inv()).Ln()
}

// A test is the outcome of Krawczyk's test on a box a little wider than one given.
type test struct {
	tried  []interval.Float // by column
	image  []interval.Float // holds every root in tried; nil if the test does not apply
	unique bool             // whether tried holds just one root, whatever the earlier unknowns are
	rows   []gradient
}

// krawczyk tests a bounded box for the block's unknowns, with the others as in
// outer. The margin is added to each radius, in logarithms.
func (l *linearisation) krawczyk(outer box, sides []interval.Float, margin float64) test {
	n := len(sides)
	wide, centre := append(l.wide[:0], outer...), append(l.centre[:0], outer...)
	k := interval.Linearisation[interval.Float]{Offsets: make([]interval.Float, n), Residual: make([]interval.Float, n)}
	t := test{tried: make([]interval.Float, n)}
	for column, side := range sides {
		c := interval.Point(math.Sqrt(side.Lo) * math.Sqrt(side.Hi))
		radius := 1.02*side.Mul(c.Inv()).Ln().Magnitude() + margin
		k.Offsets[column] = interval.Around(0, radius)
		t.tried[column] = interval.Float{Lo: c.Mul(interval.Point(-radius).Exp()).Hi, Hi: c.Mul(interval.Point(radius).Exp()).Lo}
		wide[l.block.unknowns[column]], centre[l.block.unknowns[column]] = c.Mul(k.Offsets[column].Exp()), c
	}
	var signs [][]int
	if t.rows, signs = l.jacobian(wide); t.rows == nil {
		return t
	}
	inverse := newton.MiddleInverse(l.block.lu, t.rows, slices.Repeat([]float64{1}, n))
	if inverse == nil {
		return t
	}
	l.derive(l.block, centre)
	entries := 0
	for i, equation := range l.block.equations {
		k.Residual[i], entries = residual(equation, signs[i], centre), entries+len(t.rows[i])
	}
	l.Work += int64(n*n*n/2 + 5*n*(entries+2*n) + 200*n)
	k.Jacobian = t.rows
	image, unique := k.Krawczyk(inverse)
	for column, unknown := range l.block.unknowns {
		if image[column].IsEmpty() {
			return t
		}
		image[column] = centre[unknown].Mul(image[column].Exp())
	}
	t.image, t.unique = image, unique
	return t
}
