// Package terms writes formulas as sums of terms, expanding no more than is
// cheap: Algorithm 1 of Desoeuvres et al., "A Computational Approach to
// Polynomial Conservation Laws", for every kind of kinetics.
//
// A term is a product of whole powers of factors. A factor is a symbol, a
// function call, or a sum in brackets: a denominator, or a part too large to
// multiply out. Terms without bracketed factors are linearly independent, if
// each call counts as a symbol of its own. Flatten removes the brackets.
package terms

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

const (
	maxTerms    = 8 << 20
	maxExponent = 1 << 30
	maxBits     = 1 << 20 // of a coefficient
)

// A Sum gives terms, by their numbers in a Table, their coefficients.
type Sum = sparse.Vector[rat.Rat]

// An Entry is one term of a Sum.
type Entry = sparse.Entry[rat.Rat]

// One is the number of the term without factors.
const One = 0

// A Factor is a symbol, a call or a bracket.
type Factor struct {
	// Value is nil unless the factor is a bracket. It has only earlier factors.
	Value Sum
	// Varies tells whether the factor has a symbol that changes with time.
	Varies bool
	expr   *expr.Expr // for a bracket or one of the first symbols, made when first asked for
}

// A Table numbers factors and terms in the order in which it meets them. After
// an error, which Err reports, results are meaningless but cheap. A Table is
// not safe for concurrent use.
type Table struct {
	// FractionWork counts that of products of long coefficients, whose common divisors take
	// quadratic time. Beyond MostFractionWork, unless that is 0, the table is too large.
	FractionWork, MostFractionWork int64

	ctx     context.Context
	err     error
	steps   int
	factors []Factor
	names   []string // of the first factors
	symbols map[string]int
	others  map[string]int // calls and brackets, by a key made of their operands
	terms   []poly.Monomial
	byHash  map[uint64]int32
	slab    poly.Monomial
	scratch poly.Monomial
	known   map[*expr.Expr]Sum
}

// NewTable returns a table whose first factors are the symbols that change with
// time, followed by some that do not. The names must be distinct.
func NewTable(ctx context.Context, varying, constant []string) *Table {
	names := slices.Concat(varying, constant)
	// A model has about a term for each symbol.
	t := &Table{
		ctx: ctx, names: names, factors: make([]Factor, len(names)), symbols: make(map[string]int, len(names)),
		terms: make([]poly.Monomial, 0, 1+len(names)), byHash: make(map[uint64]int32, len(names)),
		others: map[string]int{}, known: map[*expr.Expr]Sum{},
	}
	t.Intern(nil)
	for i, name := range names {
		t.symbols[name], t.factors[i].Varies = i, i < len(varying)
	}
	return t
}

// Err returns poly.ErrTooLarge or the error of the context, if either has occurred.
func (t *Table) Err() error {
	if t.err == nil {
		t.err = t.ctx.Err()
	}
	return t.err
}

// Factors returns the factors so far, which the caller must not modify.
func (t *Table) Factors() []Factor { return t.factors }

// Len returns the number of terms so far.
func (t *Table) Len() int { return len(t.terms) }

// Term returns a term as a monomial in the factors.
func (t *Table) Term(number int) poly.Monomial { return t.terms[number] }

// Intern returns the number of a monomial in the factors, which it does not keep.
func (t *Table) Intern(m poly.Monomial) int {
	if t.steps++; t.steps%(1<<12) == 0 && t.Err() == nil && len(t.terms) > maxTerms {
		t.err = poly.ErrTooLarge
	}
	var hash uint64
	for _, p := range m {
		hash = (hash ^ hash>>29 ^ uint64(p.Var)<<32 ^ uint64(uint32(p.Exp))) * 0x9e3779b97f4a7c15
	}
	for ; ; hash++ {
		number, ok := t.byHash[hash]
		if !ok {
			break
		}
		if t.terms[number].Equal(m) {
			return int(number)
		}
	}
	if cap(t.slab) < len(m) {
		t.slab = make(poly.Monomial, 0, len(m)+min(64+len(t.terms), 1<<14))
	}
	t.slab = append(t.slab, m...)
	t.byHash[hash], t.terms = int32(len(t.terms)), append(t.terms, slices.Clip(t.slab))
	t.slab = t.slab[len(m):]
	return len(t.terms) - 1
}

// internProduct is Intern for powers in any order. It reorders them.
func (t *Table) internProduct(powers poly.Monomial) int {
	slices.SortFunc(powers, func(a, b poly.Power) int { return int(a.Var - b.Var) })
	m := powers[:0]
	for i := 0; i < len(powers); {
		factor, exponent := powers[i].Var, int64(0)
		for ; i < len(powers) && powers[i].Var == factor; i++ {
			exponent += int64(powers[i].Exp)
		}
		if max(exponent, -exponent) > maxExponent {
			t.err = poly.ErrTooLarge
		} else if exponent != 0 {
			m = append(m, poly.Power{Var: factor, Exp: int32(exponent)})
		}
	}
	return t.Intern(m)
}

func (t *Table) symbol(e *expr.Expr) int {
	number, ok := t.symbols[e.Name()]
	if !ok {
		number = len(t.factors)
		t.symbols[e.Name()], t.factors = number, append(t.factors, Factor{expr: e})
	}
	return number
}

// compound returns the number of a call or bracket. Those with the same name
// and operands are the same factor.
func (t *Table) compound(name string, operands []Sum, factor Factor) int {
	key := append([]byte(name), 0)
	for _, operand := range operands {
		key = binary.AppendUvarint(key, uint64(len(operand)))
		for _, e := range operand {
			key = append(append(binary.AppendUvarint(key, uint64(e.Index)), e.Value.String()...), 0)
			factor.Varies = factor.Varies || t.Varies(e.Index)
		}
	}
	number, ok := t.others[string(key)]
	if !ok {
		number = len(t.factors)
		t.others[string(key)], t.factors = number, append(t.factors, factor)
	}
	return number
}

// Varies reports whether a term has a factor that changes with time.
func (t *Table) Varies(term int) bool {
	return slices.ContainsFunc(t.terms[term], func(p poly.Power) bool { return t.factors[p.Var].Varies })
}

// FactorExpr returns a factor as a formula.
func (t *Table) FactorExpr(number int) *expr.Expr {
	switch {
	case t.factors[number].expr != nil:
	case number < len(t.names):
		t.factors[number].expr = expr.Sym(t.names[number])
	default:
		t.factors[number].expr = t.Expr(t.factors[number].Value)
	}
	return t.factors[number].expr
}

// Expr returns a sum as a formula.
func (t *Table) Expr(s Sum) *expr.Expr {
	summands := make([]*expr.Expr, len(s))
	for i, e := range s {
		factors := []*expr.Expr{expr.Num(e.Value)}
		for _, varying := range []bool{false, true} {
			for _, p := range t.terms[e.Index] {
				if t.factors[p.Var].Varies == varying {
					factors = append(factors, expr.Pow(t.FactorExpr(int(p.Var)), expr.Int(int64(p.Exp))))
				}
			}
		}
		summands[i] = expr.Mul(factors...)
	}
	return expr.Add(summands...)
}
