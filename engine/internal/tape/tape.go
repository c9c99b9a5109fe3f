// Package tape computes in the field Q(parameters) lazily.
//
// A Tape does each operation at one random point modulo a large prime, which
// decides whether the result is zero, and records it. Only the results that are
// wanted in the end are then worked out exactly. A value that is not zero at the
// point is proved not to be; that the others are zero is an assumption, wrong
// with a probability of about degree/2^62, which Confirm can prove.
package tape

import (
	"errors"
	"math/rand/v2"

	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// ErrUnlucky says that the point or the prime is special. Another seed will do.
var ErrUnlucky = errors.New("unlucky evaluation point")

// maxOperands bounds memory: an operand has 8 bytes, so a tape holds at most 256 MB of them.
const maxOperands = 1 << 25

// A Ref is twice the index of a node, plus one for its negative.
type Ref int32

const one Ref = 0

type operation uint8

const (
	opInput   operation = iota // inputs[from]
	opInverse                  // of Ref(from)
	opSum                      // of operands[from:to]
)

type node struct {
	op       operation
	from, to int32
	value    uint64
}

// lowPowers are those of one parameter's value, from the 0th.
type lowPowers [12]uint64

// A Tape is a buchberger.Field.
type Tape struct {
	f        zp.Field
	point    []lowPowers
	inputs   []poly.Poly
	nodes    []node
	operands []buchberger.Product[Ref]
	zeros    []Ref // the assumptions
	settled  struct{ nodes, operands, zeros int }
	err      error
	exact    evaluation
}

// New returns a tape for polynomials in variables with indices below n.
func New(n, seed int) *Tape {
	t := &Tape{f: zp.Prime(seed), point: make([]lowPowers, n)}
	source := rand.New(rand.NewPCG(uint64(seed), 7))
	for v := range t.point {
		powers, x := &t.point[v], t.f.Random(source)
		powers[0] = 1
		for i := 1; i < len(powers); i++ {
			powers[i] = t.f.Mul(powers[i-1], x)
		}
	}
	t.inputs, t.nodes = []poly.Poly{poly.Int(1)}, []node{{value: 1}}
	t.exact = evaluation{values: map[Ref]poly.Term{}, byValue: map[uint64]int32{}, scratch: make([]upoly.Poly, n)}
	t.Settle(false)
	return t
}

func (t *Tape) record(n node) Ref {
	t.nodes = append(t.nodes, n)
	return Ref(2 * (len(t.nodes) - 1))
}

func (t *Tape) value(a Ref) uint64 {
	if a&1 == 1 {
		return t.f.Neg(t.nodes[a/2].value)
	}
	return t.nodes[a/2].value
}

func (t *Tape) termValue(term poly.Term) uint64 {
	value, ok := t.f.Rat(term.Coef)
	if !ok {
		t.err = ErrUnlucky
	}
	return t.f.Mul(value, sample.Product(t.f, term.Mono, func(power poly.Power) uint64 {
		powers := &t.point[power.Var]
		if int(power.Exp) < len(powers) {
			return powers[power.Exp]
		}
		return t.f.Pow(powers[1], uint64(power.Exp))
	}))
}

// Input enters a polynomial other than 0.
func (t *Tape) Input(p poly.Poly) Ref {
	if p.IsOne() {
		return one
	}
	var value uint64
	for _, term := range p.Terms() {
		value = t.f.Add(value, t.termValue(term))
	}
	if value == 0 {
		t.err = ErrUnlucky
	}
	t.inputs = append(t.inputs, p)
	defer t.Settle(false)
	return t.record(node{op: opInput, from: int32(len(t.inputs) - 1), value: value})
}

// One returns 1.
func (t *Tape) One() Ref { return one }

// Neg returns -a.
func (t *Tape) Neg(a Ref) Ref { return a ^ 1 }

// Inv returns 1/a.
func (t *Tape) Inv(a Ref) Ref {
	if a&^1 == one {
		return a
	}
	return t.record(node{op: opInverse, from: int32(a), value: t.f.Inv(t.value(a))})
}

// Sum adds products.
func (t *Tape) Sum(products []buchberger.Product[Ref]) (sum Ref, nonzero bool) {
	if p := products[0]; len(products) == 1 && (p.A&^1 == one || p.B&^1 == one) {
		return p.A ^ p.B, true
	}
	n := node{op: opSum, from: int32(len(t.operands)), to: int32(len(t.operands) + len(products))}
	for _, p := range products {
		n.value = t.f.Add(n.value, t.f.Mul(t.value(p.A), t.value(p.B)))
	}
	if t.operands = append(t.operands, products...); len(t.operands) > maxOperands {
		t.err = buchberger.ErrTooLarge
	}
	if sum = t.record(n); n.value == 0 {
		t.zeros = append(t.zeros, sum)
	}
	return sum, n.value != 0
}

// Settle keeps what was recorded since its last call, or forgets it.
func (t *Tape) Settle(forget bool) {
	if s := t.settled; forget {
		t.nodes, t.operands, t.zeros = t.nodes[:s.nodes], t.operands[:s.operands], t.zeros[:s.zeros]
	}
	t.settled.nodes, t.settled.operands, t.settled.zeros = len(t.nodes), len(t.operands), len(t.zeros)
}

// Err returns ErrUnlucky or buchberger.ErrTooLarge once either applies.
func (t *Tape) Err() error { return t.err }
