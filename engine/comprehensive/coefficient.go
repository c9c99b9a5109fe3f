package comprehensive

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A coefficient is a rational function of the parameters in factored form: its
// monomial has exponents of either sign, and its variables number the entries of
// a factorTable. So products cost nothing, and whether a coefficient can vanish,
// or what it becomes on a smaller region, is asked once for each factor.
type coefficient = poly.Term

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

// maxRemembered bounds the bytes of a memo.
const maxRemembered = 32 << 20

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
		parts, size := make([]poly.Poly, len(terms)), 0
		var err error
		for i, c := range terms {
			if parts[i], err = t.expand(ctx, c); err != nil {
				return coefficient{}, err
			}
			if size += parts[i].Len(); size > maxStoredTerms {
				return coefficient{}, poly.ErrTooLarge
			}
		}
		if sum, err = t.factorise(ctx, poly.Sum(parts...), false); err != nil {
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
