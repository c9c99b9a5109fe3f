package comprehensive

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A coefficient is a rational function of the parameters in factored form: its
// monomial has exponents of either sign, and its variables number the entries of
// a factorTable. So products cost nothing, and whether a coefficient can vanish,
// or what it becomes on a smaller region, is asked once for each factor.
type coefficient = poly.Term

// A factor numbers an irreducible polynomial in a factorTable.
type factor = int32

var one = coefficient{Coef: rat.Int(1)}

func times(a, b coefficient) coefficient {
	return coefficient{Coef: a.Coef.Mul(b.Coef), Mono: a.Mono.Mul(b.Mono)}
}

func over(a, b coefficient) coefficient {
	return coefficient{Coef: a.Coef.Quo(b.Coef), Mono: a.Mono.Quo(b.Mono)}
}

func power(a coefficient, n int) coefficient {
	if n == 1 {
		return a
	}
	return coefficient{Coef: a.Coef.Pow(n), Mono: a.Mono.Pow(n)}
}

const (
	// maxStoredTerms bounds the terms of all factors together, to a few hundred megabytes.
	maxStoredTerms = 3_000_000
	// maxRemembered bounds the bytes in the keys of a memo.
	maxRemembered = 32 << 20
)

// A memo remembers results until it is full, and then starts afresh.
type memo[T any] struct {
	values map[string]T
	bytes  int
}

func (m *memo[T]) put(key string, value T, size int) {
	const overhead = 100
	if m.bytes += len(key) + size + overhead; m.values == nil || m.bytes > maxRemembered {
		m.values, m.bytes = map[string]T{}, 0
	}
	m.values[key] = value
}

// A factorTable holds the irreducible polynomials met on all branches, which
// repeat one another's sums many times over.
type factorTable struct {
	polys    []poly.Poly
	values   []*big.Int // of the first polys, at the point
	point    []rat.Rat
	numbers  map[string]factor
	stored   int
	factored memo[poly.Monomial] // by primitive polynomial
	sums     memo[coefficient]   // by the terms, less what they share
	key      []byte
}

func (t *factorTable) intern(p poly.Poly) poly.Monomial {
	key := p.Key()
	f, ok := t.numbers[key]
	if !ok {
		f, t.polys, t.stored = factor(len(t.polys)), append(t.polys, p), t.stored+p.Len()
		t.numbers[key] = f
	}
	return poly.VarPower(int(f), 1)
}

// factorise returns a polynomial in the parameters as a coefficient.
func (t *factorTable) factorise(ctx context.Context, p poly.Poly) (coefficient, error) {
	content, p := p.Primitive()
	if p.IsConstant() {
		return coefficient{Coef: content}, nil
	}
	key := p.Key()
	m, ok := t.factored.values[key]
	if !ok {
		var err error
		if m, p, err = t.divideByKnown(ctx, p); err != nil {
			return coefficient{}, err
		}
		_, divisors, err := poly.Factor(ctx, p)
		if err != nil {
			return coefficient{}, err
		}
		for _, d := range divisors {
			m = m.Mul(t.intern(d.Poly).Pow(d.Exp))
		}
		if t.stored > maxStoredTerms {
			return coefficient{}, poly.ErrTooLarge
		}
		t.factored.put(key, m, 0)
	}
	return coefficient{Coef: content, Mono: m}, nil
}

// divideByKnown takes the factors of the table out of a primitive polynomial. In
// an elimination nearly every proper factor is an earlier pivot, and to try those
// costs far less than to find them anew. A divisor's value at a whole point
// divides that of p, which rules out nearly all others.
func (t *factorTable) divideByKnown(ctx context.Context, p poly.Poly) (known poly.Monomial, rest poly.Poly, err error) {
	const fewTerms = 8
	if p.Len() <= fewTerms {
		return nil, p, nil
	}
	for len(t.values) < len(t.polys) {
		t.values = append(t.values, t.valueOf(t.polys[len(t.values)]))
	}
	value, quotient, remainder := t.valueOf(p), new(big.Int), new(big.Int)
	for f, divisor := range t.polys {
		for t.values[f].Sign() != 0 && divisor.Lead().Mono.Divides(p.Lead().Mono) {
			if quotient.QuoRem(value, t.values[f], remainder); remainder.Sign() != 0 {
				break
			}
			if err := ctx.Err(); err != nil {
				return nil, p, err
			}
			smaller, ok := p.Divide(divisor)
			if !ok {
				break
			}
			p, known, value, quotient = smaller, known.Mul(poly.VarPower(f, 1)), quotient, value
		}
	}
	return known, p, nil
}

func (t *factorTable) valueOf(p poly.Poly) *big.Int {
	for vars := p.Vars(); len(t.point) <= vars[len(vars)-1]; {
		t.point = append(t.point, rat.Int(1<<11+rand.New(rand.NewPCG(uint64(len(t.point)), 1)).Int64N(1<<12)))
	}
	return new(big.Int).Set(p.Eval(t.point).Num())
}

// expand multiplies out a coefficient that has no negative exponent.
func (t *factorTable) expand(ctx context.Context, c coefficient) (poly.Poly, error) {
	factors := []poly.Poly{poly.Const(c.Coef)}
	for _, f := range c.Mono {
		for range f.Exp {
			factors = append(factors, t.polys[f.Var])
		}
	}
	slices.SortStableFunc(factors, func(p, q poly.Poly) int { return p.Len() - q.Len() })
	return poly.Product(ctx, factors...)
}

// add returns the sum of two or more coefficients, which differ in their
// factors, and which it overwrites. It expands only what they do not share.
func (t *factorTable) add(ctx context.Context, terms []coefficient) (coefficient, error) {
	common := terms[0]
	for _, c := range terms[1:] {
		common.Mono = common.Mono.GCD(c.Mono)
	}
	t.key = t.key[:0]
	for i, c := range terms {
		terms[i] = over(c, common)
		t.key = appendKey(t.key, terms[i])
	}
	sum, ok := t.sums.values[string(t.key)]
	if !ok {
		parts := make([]poly.Poly, len(terms))
		var err error
		for i, c := range terms {
			if parts[i], err = t.expand(ctx, c); err != nil {
				return coefficient{}, err
			}
		}
		if sum, err = t.factorise(ctx, poly.Sum(parts...)); err != nil {
			return coefficient{}, err
		}
		t.sums.put(string(t.key), sum, 0)
	}
	return times(sum, common), nil
}

// appendKey appends bytes that only equal coefficients share, and that say where they end.
func appendKey(key []byte, c coefficient) []byte {
	if num, den, ok := c.Coef.Small(); ok {
		key = binary.AppendVarint(binary.AppendVarint(append(key, 0), num), den)
	} else {
		key = append(append(key, c.Coef.String()...), ' ')
	}
	key = binary.AppendUvarint(key, uint64(len(c.Mono)))
	for _, f := range c.Mono {
		key = binary.AppendVarint(binary.AppendUvarint(key, uint64(f.Var)), int64(f.Exp))
	}
	return key
}
