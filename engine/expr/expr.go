// Package expr provides the formulas of a model as immutable expression graphs.
//
// Subexpressions are shared, so an expression may be far larger written out
// than in memory: walk it with Memo. The constructors simplify only what is
// cheap and never expand a product of sums.
package expr

import (
	"math"

	"github.com/moiety-crn/moiety/engine/rat"
)

// Kind tells the forms of expression apart.
type Kind uint8

// The kinds of expression. A difference is a sum with a factor -1, and a
// quotient is a product with a negative power.
const (
	KindNumber  Kind = iota // Value
	KindSymbol              // Name
	KindSum                 // two or more Args
	KindProduct             // two or more Args, of which only the first can be a number
	KindPower               // Args are the base and the exponent
	KindCall                // Name, by MathML's names, and Args
)

// An Expr is a node of an expression graph.
type Expr struct {
	kind  Kind
	depth int32
	size  int
	hash  uint64
	name  string
	value rat.Rat
	args  []*Expr
}

// Kind returns the form of e.
func (e *Expr) Kind() Kind { return e.kind }

// Name returns the name of a symbol or of a called function.
func (e *Expr) Name() string { return e.name }

// Value returns the value of a number.
func (e *Expr) Value() rat.Rat { return e.value }

// Args returns the operands, which the caller must not modify.
func (e *Expr) Args() []*Expr { return e.args }

// Size returns the number of nodes of e written out as a tree, up to 2^30.
func (e *Expr) Size() int { return e.size }

// Depth returns the number of nodes on the longest path down from e.
func (e *Expr) Depth() int { return int(e.depth) }

// Hash returns a number that equal expressions share, the same in every run.
func (e *Expr) Hash() uint64 { return e.hash }

// IsZero reports whether e is the number 0.
func (e *Expr) IsZero() bool { return e.kind == KindNumber && e.value.IsZero() }

// IsOne reports whether e is the number 1.
func (e *Expr) IsOne() bool { return e.kind == KindNumber && e.value.IsOne() }

// WholePower splits e if it is a power with a whole exponent that fits 32 bits.
func (e *Expr) WholePower() (base *Expr, exponent int, ok bool) {
	if e.kind == KindPower {
		if n, ok := smallWhole(e.args[1]); ok {
			return e.args[0], n, true
		}
	}
	return e, 1, false
}

func smallWhole(e *Expr) (int, bool) {
	n, ok := e.value.Int64()
	return int(n), ok && e.kind == KindNumber && -math.MaxInt32 <= n && n <= math.MaxInt32
}

const maxSize = 1 << 30

func node(kind Kind, name string, args []*Expr) *Expr {
	e := &Expr{kind: kind, name: name, args: args, size: 1, depth: 1, hash: hashText(uint64(kind), name)}
	for _, arg := range args {
		e.size = min(e.size-maxSize+arg.size, 0) + maxSize
		e.depth = max(e.depth, arg.depth+1)
		e.hash = mix(e.hash, arg.hash)
	}
	return e
}

func mix(hash, word uint64) uint64 {
	hash = (hash + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	hash = (hash ^ hash>>29 ^ word) * 0x94d049bb133111eb
	return hash ^ hash>>32
}

func hashText(seed uint64, text string) uint64 {
	hash := seed ^ 0xcbf29ce484222325
	for i := range len(text) {
		hash = (hash ^ uint64(text[i])) * 0x100000001b3
	}
	return mix(hash, seed)
}

// Equal reports whether a and b are built alike, operand for operand.
func Equal(a, b *Expr) bool {
	if a == b || a.hash != b.hash {
		return a == b
	}
	return equal(a, b, map[*Expr]*Expr{})
}

func equal(a, b *Expr, matched map[*Expr]*Expr) bool {
	if a == b || matched[a] == b {
		return true
	}
	if a.kind != b.kind || a.name != b.name || !a.value.Equal(b.value) || len(a.args) != len(b.args) {
		return false
	}
	for i := range a.args {
		if !equal(a.args[i], b.args[i], matched) {
			return false
		}
	}
	if a.size > cheapSize {
		matched[a] = b
	}
	return true
}
