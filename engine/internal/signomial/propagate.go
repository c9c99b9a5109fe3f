package signomial

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A box has a set for each symbol.
type box []interval.Float

// A constraint says that a sum plus some number of slack is zero.
type constraint struct {
	sum     sum
	slack   interval.Float
	views   []view
	support []int
	cost    int64
}

// A view reads a constraint as a polynomial in one positive symbol.
type view struct {
	symbol int
	groups []group // by rising exponent
}

type group struct {
	terms     []int
	free      bool           // whether the exponent is 0
	gap, root interval.Float // the next group's exponent less this one's, and its inverse
}

func (b *builder) constraint(s sum, slack interval.Float) constraint {
	c := constraint{sum: s, slack: slack, support: b.support(s)}
	var symbols []int
	for _, t := range s {
		for _, p := range t.powers {
			if b.symbols[p.symbol].positive {
				symbols = append(symbols, p.symbol)
			}
			c.cost += 16
		}
	}
	slices.Sort(symbols)
	for _, symbol := range slices.Compact(symbols) {
		if v := newView(s, symbol, !interval.IsZero(slack)); len(v.groups) > 1 {
			c.views, c.cost = append(c.views, v), c.cost+int64(2*len(s)+30*len(v.groups))
		}
	}
	return c
}

func newView(s sum, symbol int, hasSlack bool) view {
	var exponents []rat.Rat
	if hasSlack {
		exponents = append(exponents, rat.Rat{})
	}
	for _, t := range s {
		if e := t.exponentOf(symbol); !slices.ContainsFunc(exponents, e.Equal) {
			exponents = append(exponents, e)
		}
	}
	slices.SortFunc(exponents, rat.Rat.Cmp)
	v := view{symbol: symbol, groups: make([]group, len(exponents))}
	for k, t := range s {
		g := &v.groups[slices.IndexFunc(exponents, t.exponentOf(symbol).Equal)]
		g.terms = append(g.terms, k)
	}
	for k, e := range exponents {
		if v.groups[k].free = e.IsZero(); k+1 < len(exponents) {
			gap := exponents[k+1].Sub(e)
			v.groups[k].gap, v.groups[k].root = one.Rat(gap), one.Rat(gap.Inv())
		}
	}
	return v
}

func raise(x, exponent interval.Float) interval.Float {
	switch exponent {
	case one:
		return x
	case interval.Float{Lo: -1, Hi: -1}:
		return x.Inv()
	}
	return x.Pow(exponent)
}

// without encloses a term with the power of one symbol left out, which may be -1 for none.
func (t *term) without(symbol int, at box) interval.Float {
	value := t.coefficient
	for k := range t.powers {
		if p := &t.powers[k]; p.symbol != symbol {
			value = value.Mul(raise(at[p.symbol], p.enclosed))
		}
	}
	return value
}

func (s sum) enclose(at box) (total interval.Float) {
	for k := range s {
		total = total.Add(s[k].without(-1, at))
	}
	return total
}

// propagate narrows a box by the constraints that are active, starting from
// those that have a changed symbol, or from all if that is -1. It reports
// whether anything is left.
func (s *Search) propagate(at box, active []bool, changed, rounds int) bool {
	s.queue = s.queue[:0]
	clear(s.queued)
	for i := range s.constraints {
		if active[i] && (changed < 0 || slices.Contains(s.users[changed], i)) {
			s.queue, s.queued[i] = append(s.queue, i), true
		}
	}
	for range rounds {
		for _, symbol := range s.calls {
			c := s.symbols[symbol].call
			c.values.Run(at[:s.unknowns])
			s.Work += int64(10 * c.values.Cost())
			if !s.narrow(at, symbol, c.values.Value(c.value), active) {
				return false
			}
		}
		waiting := len(s.queue)
		if waiting == 0 {
			break
		}
		for k := range waiting {
			i := s.queue[k]
			if !s.revise(&s.constraints[i], at, active) {
				return false
			}
			s.queued[i] = false
		}
		s.queue = slices.Delete(s.queue, 0, waiting)
	}
	return true
}

// narrow meets a symbol's set with another, and wakes its constraints if that gains enough.
func (s *Search) narrow(at box, symbol int, to interval.Float, active []bool) bool {
	before, positive := at[symbol], s.symbols[symbol].positive
	after := before.Meet(to)
	if after.IsEmpty() || positive && after.Hi <= 0 {
		return false
	}
	if at[symbol] = after; after == before || positive && !gains(before, after) {
		return true
	}
	for _, i := range s.users[symbol] {
		if active[i] && !s.queued[i] {
			s.queue, s.queued[i] = append(s.queue, i), true
		}
	}
	return true
}

// gains reports whether a set of positive numbers has shrunk by a twentieth or so, in logarithms.
func gains(before, after interval.Float) bool {
	ratio := 1.0
	if after.Lo > before.Lo {
		ratio = after.Lo / before.Lo
	}
	if after.Hi < before.Hi {
		ratio *= before.Hi / after.Hi
	}
	return ratio > 1.3 || ratio > 1+1e-9 && math.Log(ratio) > logWidth(before)/20
}

func logWidth(x interval.Float) float64 { return math.Log(x.Hi / x.Lo) }

// revise narrows each symbol of one constraint.
func (s *Search) revise(c *constraint, at box, active []bool) bool {
	s.Work += c.cost
	values, total := s.termValues[:len(c.sum)], c.slack
	for k := range c.sum {
		values[k] = c.sum[k].without(-1, at)
		total = total.Add(values[k])
	}
	if !total.Has(0) {
		return false
	}
	for _, v := range c.views {
		coefficients := s.coefficients[:len(v.groups)]
		for g := range v.groups {
			group := &v.groups[g]
			var coefficient interval.Float
			if group.free {
				coefficient = c.slack
			}
			for _, k := range group.terms {
				if group.free {
					coefficient = coefficient.Add(values[k])
				} else {
					coefficient = coefficient.Add(c.sum[k].without(v.symbol, at))
				}
			}
			coefficients[g] = coefficient
		}
		if !s.narrow(at, v.symbol, s.solve(v.groups, coefficients, at[v.symbol]), active) {
			return false
		}
	}
	return true
}

// solve encloses the positive roots in x of a polynomial. Cut between two
// groups, that is a power of x times low(x) + x^gap·high(x), in which low is
// bounded towards infinity and high towards 0, so x^gap = −low/high.
func (s *Search) solve(groups []group, coefficients []interval.Float, x interval.Float) interval.Float {
	last := len(groups) - 1
	highs := s.highs[:last]
	highs[last-1] = coefficients[last]
	for k := last - 2; k >= 0; k-- {
		highs[k] = coefficients[k+1].Add(raise(x, groups[k+1].gap).Mul(highs[k+1]))
	}
	low := coefficients[0]
	for k, high := range highs {
		if k > 0 {
			low = coefficients[k].Add(low.Mul(raise(x, groups[k-1].gap).Inv()))
		}
		if low.Has(0) && high.Has(0) {
			continue
		}
		if x = x.Meet(raise(positiveQuotient(low.Neg(), high), groups[k].root)); x.IsEmpty() {
			break
		}
	}
	return x
}

// positiveQuotient encloses the quotients that are not negative. Not both operands may hold 0.
func positiveQuotient(a, b interval.Float) interval.Float {
	switch {
	case a.Lo > 0:
		b = b.Meet(interval.NonNegative)
	case a.Hi < 0:
		b = b.Meet(interval.NonNegative.Neg())
	}
	return a.Mul(b.Inv()).Meet(interval.NonNegative)
}
