package tape

import (
	"context"

	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrBudget says that Confirm would take more work than it was given.
var ErrBudget = limit.TooLarge("the work allowed is spent")

const (
	// maxStoredTerms bounds memory. Two million terms take 290 MB in poly's BenchmarkAtTheLimits.
	maxStoredTerms = 3_000_000
	// maxDegree is the highest degree of which poly takes a gcd.
	maxDegree = 1 << 13
	// maxDepth bounds recursion, so that the stack stays below Go's limit.
	maxDepth = 100_000
)

type evaluation struct {
	values        map[Ref]poly.Term
	factors       []*factor
	scratch       []upoly.Poly // by parameter
	byValue       map[uint64]int32
	poles         poly.Monomial // the factors of all that was inverted
	stored, depth int
	work, limit   int64 // in products of terms; a limit of 0 is none
}

// Work returns the number of products of terms so far.
func (t *Tape) Work() int64 { return t.exact.work }

func (t *Tape) spend(ctx context.Context, work int) error {
	e := &t.exact
	if e.work += int64(work); e.limit > 0 && e.work > e.limit {
		return ErrBudget
	}
	return ctx.Err()
}

func (t *Tape) evaluate(ctx context.Context, a Ref) (value poly.Term, err error) {
	value, ok := t.exact.values[a&^1]
	if !ok {
		if t.exact.depth == maxDepth {
			return value, buchberger.ErrTooLarge
		}
		t.exact.depth++
		value, err = t.compute(ctx, t.nodes[a/2])
		if t.exact.depth--; err != nil {
			return value, err
		}
		t.exact.values[a&^1] = value
	}
	if a&1 == 1 {
		value.Coef = value.Coef.Neg()
	}
	return value, nil
}

func (t *Tape) compute(ctx context.Context, n node) (poly.Term, error) {
	if err := t.spend(ctx, 10); err != nil {
		return poly.Term{}, err
	}
	switch n.op {
	case opInput:
		return t.wrap(ctx, t.inputs[n.from], nil)
	case opInverse:
		value, err := t.evaluate(ctx, Ref(n.from))
		if err != nil {
			return value, err
		}
		m, err := t.lowestTerms(ctx, value.Mono.Pow(-1))
		_, factors := m.Pow(-1).Split(len(t.point))
		t.exact.poles = t.exact.poles.LCM(factors)
		return poly.Term{Coef: value.Coef.Inv(), Mono: m}, err
	}
	terms := make([]poly.Term, n.to-n.from)
	for i, product := range t.operands[n.from:n.to] {
		a, err := t.evaluate(ctx, product.A)
		if err != nil {
			return a, err
		}
		b, err := t.evaluate(ctx, product.B)
		if err != nil {
			return b, err
		}
		terms[i].Coef = a.Coef.Mul(b.Coef)
		if terms[i].Mono, err = t.lowestTerms(ctx, a.Mono.Mul(b.Mono)); err != nil {
			return poly.Term{}, err
		}
	}
	return t.sum(ctx, terms)
}

// Exact works out values over their least common denominator, which has coprime
// whole coefficients and a positive leading one.
func (t *Tape) Exact(ctx context.Context, refs []Ref) (numerators []poly.Poly, denominator poly.Poly, err error) {
	values := make([]poly.Term, len(refs))
	var least poly.Monomial
	for i, ref := range refs {
		if values[i], err = t.evaluate(ctx, ref); err != nil {
			return nil, denominator, err
		}
		least = least.GCD(values[i].Mono)
	}
	numerators = make([]poly.Poly, len(refs))
	for i, value := range values {
		if numerators[i], err = t.expand(ctx, poly.Term{Coef: value.Coef, Mono: value.Mono.Quo(least)}); err != nil {
			return nil, denominator, err
		}
		if t.exact.stored += numerators[i].Len(); t.exact.stored > maxStoredTerms {
			return nil, denominator, poly.ErrTooLarge
		}
	}
	denominator, err = t.expand(ctx, poly.Term{Coef: rat.Int(1), Mono: least.Pow(-1)})
	return numerators, denominator, err
}

// Confirm proves that every sum on the tape that seemed to be zero is, or returns
// ErrUnlucky. If budget is positive, it gives up after so much more Work.
func (t *Tape) Confirm(ctx context.Context, budget int64) error {
	if budget > 0 {
		t.exact.limit = t.exact.work + budget
		defer func() { t.exact.limit = 0 }()
	}
	for _, zero := range t.zeros {
		value, err := t.evaluate(ctx, zero)
		if err != nil {
			return err
		}
		if !value.Coef.IsZero() {
			return ErrUnlucky
		}
	}
	return nil
}
