package buchberger

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// ErrTooLarge says that exponents or tables have outgrown their limits.
var ErrTooLarge = limit.TooLarge("the Gröbner basis computation is too large to hold")

const (
	// MaxExponent bounds exponents and weights, so that degrees cannot overflow.
	MaxExponent = 1 << 24
	maxEntries  = 1 << 26 // exponents in a table
)

// A Block orders Size consecutive variables: lexicographically, or else by
// weighted degree and then in reverse. Nil weights are all 1.
type Block struct {
	Size    int
	Lex     bool
	Weights []int
}

// A Monomial is an index into a Table. Monomial 0 is 1.
type Monomial int32

// A Table stores each monomial once, and knows their order.
type Table struct {
	order     []Block
	n         int
	weights   []int64
	salts     []uint64 // the hash is linear in the exponents
	exponents []int32  // n for each monomial
	degrees   []int64  // one for each block, for each monomial; 0 for lex blocks
	summaries []summary
	slots     []Monomial // open addressing: a monomial plus one, or 0
	scratch   []int32
	err       error
}

type summary struct {
	hash   uint64
	mask   uint64 // bit v%64 is set if variable v occurs
	degree int64
}

// NewTable returns a table for the variables of an order.
func NewTable(order []Block) *Table {
	t := &Table{order: order, slots: make([]Monomial, 64)}
	salt := uint64(1)
	for _, block := range order {
		for i := range block.Size {
			weight := 1
			if block.Weights != nil {
				weight = block.Weights[i]
			}
			salt = (salt ^ salt>>29 + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
			t.weights, t.salts = append(t.weights, int64(weight)), append(t.salts, salt)
		}
	}
	t.n = len(t.weights)
	t.scratch = make([]int32, t.n)
	t.Intern(t.scratch)
	return t
}

// Err returns ErrTooLarge once a limit is passed. Results are then void.
func (t *Table) Err() error { return t.err }

// Exponents returns those of m, which the caller must not modify.
func (t *Table) Exponents(m Monomial) []int32 { return t.exponents[int(m)*t.n:][:t.n] }

// Intern returns the monomial with the given exponents, which it does not keep.
func (t *Table) Intern(exponents []int32) Monomial {
	var hash uint64
	for v, e := range exponents {
		hash += uint64(e) * t.salts[v]
	}
	return t.find(exponents, hash)
}

func (t *Table) find(exponents []int32, hash uint64) Monomial {
	wrap := len(t.slots) - 1
	for i := int(hash>>33) & wrap; ; i = (i + 1) & wrap {
		m := t.slots[i] - 1
		if m < 0 {
			return t.insert(i, exponents, hash)
		}
		if t.summaries[m].hash == hash && slices.Equal(t.Exponents(m), exponents) {
			return m
		}
	}
}

func (t *Table) insert(slot int, exponents []int32, hash uint64) Monomial {
	s, v := summary{hash: hash}, 0
	for _, block := range t.order {
		var degree int64
		for end := v + block.Size; v < end; v++ {
			if e := exponents[v]; e > MaxExponent {
				t.err = ErrTooLarge
			} else if e > 0 {
				s.mask |= 1 << (v % 64)
				degree += int64(e) * t.weights[v]
			}
		}
		if s.degree += degree; block.Lex {
			degree = 0
		}
		t.degrees = append(t.degrees, degree)
	}
	t.exponents, t.summaries = append(t.exponents, exponents...), append(t.summaries, s)
	if len(t.summaries)*(t.n+16) > maxEntries {
		t.err = ErrTooLarge
	}
	t.slots[slot] = Monomial(len(t.summaries))
	if 2*len(t.summaries) > len(t.slots) {
		t.grow()
	}
	return Monomial(len(t.summaries) - 1)
}

func (t *Table) grow() {
	t.slots = make([]Monomial, 4*len(t.slots))
	wrap := len(t.slots) - 1
	for m, s := range t.summaries {
		i := int(s.hash>>33) & wrap
		for t.slots[i] != 0 {
			i = (i + 1) & wrap
		}
		t.slots[i] = Monomial(m + 1)
	}
}

// Compare returns the sign of a - b in the table's order.
func (t *Table) Compare(a, b Monomial) int {
	x, y := t.Exponents(a), t.Exponents(b)
	for i, block := range t.order {
		if c := cmp.Compare(t.degrees[int(a)*len(t.order)+i], t.degrees[int(b)*len(t.order)+i]); c != 0 {
			return c
		}
		if block.Lex {
			if c := slices.Compare(x[:block.Size], y[:block.Size]); c != 0 {
				return c
			}
		} else {
			for v := block.Size - 1; v >= 0; v-- {
				if x[v] != y[v] {
					return cmp.Compare(y[v], x[v])
				}
			}
		}
		x, y = x[block.Size:], y[block.Size:]
	}
	return 0
}

func (t *Table) degree(m Monomial) int64 { return t.summaries[m].degree }

func (t *Table) mul(a, b Monomial) Monomial {
	if a == 0 || b == 0 {
		return a + b
	}
	y := t.Exponents(b)
	for v, e := range t.Exponents(a) {
		t.scratch[v] = e + y[v]
	}
	return t.find(t.scratch, t.summaries[a].hash+t.summaries[b].hash)
}

func (t *Table) quo(a, b Monomial) Monomial {
	y := t.Exponents(b)
	for v, e := range t.Exponents(a) {
		t.scratch[v] = e - y[v]
	}
	return t.find(t.scratch, t.summaries[a].hash-t.summaries[b].hash)
}

func (t *Table) lcm(a, b Monomial) Monomial {
	y := t.Exponents(b)
	for v, e := range t.Exponents(a) {
		t.scratch[v] = max(e, y[v])
	}
	return t.Intern(t.scratch)
}

// Divides reports whether a divides b.
func (t *Table) Divides(a, b Monomial) bool {
	if t.summaries[a].mask&^t.summaries[b].mask != 0 {
		return false
	}
	y := t.Exponents(b)
	for v, e := range t.Exponents(a) {
		if e > y[v] {
			return false
		}
	}
	return true
}

func (t *Table) coprime(a, b Monomial) bool {
	if t.summaries[a].mask&t.summaries[b].mask == 0 {
		return true
	}
	y := t.Exponents(b)
	for v, e := range t.Exponents(a) {
		if e > 0 && y[v] > 0 {
			return false
		}
	}
	return true
}

// isLCM reports whether m is the least common multiple of a and b.
func (t *Table) isLCM(m, a, b Monomial) bool {
	x, y := t.Exponents(a), t.Exponents(b)
	for v, e := range t.Exponents(m) {
		if e != max(x[v], y[v]) {
			return false
		}
	}
	return true
}
