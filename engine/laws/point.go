package laws

import (
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A field says what the coefficients of a law may be.
type field bool

const (
	overParameters field = false // rational functions of the factors that do not vary
	overNumbers    field = true
)

// has reports whether a factor belongs to the field.
func (f field) has(factor terms.Factor) bool { return f == overParameters && !factor.Varies }

// A point gives factors random values modulo a prime. Those in the field of
// coefficients keep theirs; the others can be drawn again.
type point struct {
	zp.Field
	table *terms.Table
	over  field
	seed  uint64
	draw  uint64 // counts the draws
	moved int    // a factor that has been drawn once more, or -1
	epoch int    // counts all changes, from 1
	known []knownValue
	pole  bool // whether anything was divided by zero, which voids all values
}

type knownValue struct {
	value, inverse uint64 // the inverse is 0 until it is needed
	epoch          int
}

// newPoint returns the point of an attempt: each has its own prime and values.
func newPoint(table *terms.Table, over field, attempt int) *point {
	return &point{Field: zp.Prime(attempt), table: table, over: over, seed: uint64(attempt), moved: -1, epoch: 1}
}

func (p *point) redraw() { p.draw, p.moved, p.epoch = p.draw+1, -1, p.epoch+1 }

func (p *point) move(factor int) { p.moved, p.epoch = factor, p.epoch+1 }

func (p *point) factor(number int) *knownValue {
	factors := p.table.Factors()
	if len(p.known) < len(factors) {
		p.known = append(p.known, make([]knownValue, len(factors)-len(p.known))...)
	}
	known, fixed := &p.known[number], p.over.has(factors[number])
	if known.epoch == p.epoch || fixed && known.epoch > 0 {
		return known
	}
	var value uint64
	switch {
	case factors[number].Value != nil:
		value = p.sum(factors[number].Value)
	case fixed:
		value = sample.Value(p.Field, uint64(number), p.seed)
	case number == p.moved:
		value = sample.Value(p.Field, uint64(number), p.seed+(2*p.draw+2)<<8)
	default:
		value = sample.Value(p.Field, uint64(number), p.seed+(2*p.draw+1)<<8)
	}
	if value != known.value {
		known.value, known.inverse = value, 0
	}
	known.epoch = p.epoch
	return known
}

func (p *point) power(power poly.Power) uint64 {
	known := p.factor(int(power.Var))
	base, n := known.value, power.Exp
	if n < 0 {
		if known.inverse == 0 {
			known.inverse, p.pole = p.Inv(base), p.pole || base == 0
		}
		base, n = known.inverse, -n
	}
	if n == 1 {
		return base
	}
	return p.Pow(base, uint64(n))
}

func (p *point) monomial(m poly.Monomial) uint64 { return sample.Product(p.Field, m, p.power) }

func (p *point) number(x rat.Rat) uint64 {
	value, ok := p.Rat(x)
	p.pole = p.pole || !ok
	return value
}

func (p *point) sum(s terms.Sum) (total uint64) {
	for _, e := range s {
		total = p.Add(total, p.Mul(p.number(e.Value), p.monomial(p.table.Term(e.Index))))
	}
	return total
}
