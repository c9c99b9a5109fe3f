package comprehensive

import (
	"context"
	"math/big"
	"math/rand/v2"

	"github.com/moiety-crn/moiety/engine/poly"
)

// A factor numbers a primitive polynomial in a factorTable. Short ones and those
// of leading coefficients are irreducible. No step relies on that to be right,
// but fractions are then in lowest terms.
type factor = int32

// A factorTable holds the polynomials met on all branches, which repeat one
// another's sums many times over.
type factorTable struct {
	polys         []poly.Poly
	numbers       map[string]factor
	stored        int // terms
	isIrreducible []bool
	irreducibles  []factor
	values        []*big.Int // of the first irreducibles, at the point
	point         []uint64
	refined       map[factor]refinement
	factored      memo[poly.Monomial] // by primitive polynomial
	sums          memo[coefficient]   // by the terms, less what they share
	key           []byte
}

// A refinement is a factor as a product, after so many irreducibles were tried.
type refinement struct {
	product poly.Monomial
	tried   int
}

func newFactorTable() factorTable {
	return factorTable{numbers: map[string]factor{}, refined: map[factor]refinement{}}
}

const (
	// maxStoredTerms bounds the terms of all factors together. Two million
	// terms take 290 MB in poly's BenchmarkAtTheLimits.
	maxStoredTerms = 3_000_000
	// fewTerms is the length up to which a polynomial is always factored in full.
	fewTerms = 12
)

func (t *factorTable) intern(p poly.Poly, irreducible bool) poly.Monomial {
	key := p.Key()
	f, ok := t.numbers[key]
	if !ok {
		f, t.stored = factor(len(t.polys)), t.stored+p.Len()
		t.numbers[key], t.polys, t.isIrreducible = f, append(t.polys, p), append(t.isIrreducible, false)
	}
	if irreducible && !t.isIrreducible[f] {
		t.isIrreducible[f], t.irreducibles = true, append(t.irreducibles, f)
	}
	return poly.VarPower(int(f), 1)
}

// factorise returns a polynomial in the parameters as a coefficient. Unless
// inFull, it leaves in one piece a long part that has no known factor.
func (t *factorTable) factorise(ctx context.Context, p poly.Poly, inFull bool) (c coefficient, err error) {
	if c.Coef, p = p.Primitive(); p.IsConstant() {
		return c, nil
	}
	if p.Len() > fewTerms {
		common, rest := p.SplitMonomial()
		if c.Mono, p, err = t.divideByKnown(ctx, rest); err != nil {
			return c, err
		}
		for _, power := range common {
			c.Mono = c.Mono.Mul(t.intern(poly.Var(int(power.Var)), true).Pow(int(power.Exp)))
		}
	}
	if t.stored > maxStoredTerms {
		return c, poly.ErrTooLarge
	}
	if p.Len() > fewTerms && !inFull {
		c.Mono = c.Mono.Mul(t.intern(p, false))
		return c, nil
	}
	key := p.Key()
	m, ok := t.factored.values[key]
	if !ok {
		_, divisors, err := poly.Factor(ctx, p)
		if err != nil {
			return c, err
		}
		for _, d := range divisors {
			m = m.Mul(t.intern(d.Poly, true).Pow(d.Exp))
		}
		t.factored.put(key, m, 0)
	}
	c.Mono = c.Mono.Mul(m)
	return c, nil
}

// refine factors further what is not known to be irreducible in c, as factorise does.
func (t *factorTable) refine(ctx context.Context, c coefficient, inFull bool) (coefficient, error) {
	for _, f := range c.Mono {
		if t.isIrreducible[f.Var] {
			continue
		}
		r, ok := t.refined[f.Var]
		if !ok || inFull || r.tried < len(t.irreducibles) {
			parts, err := t.factorise(ctx, t.polys[f.Var], inFull)
			if err != nil {
				return c, err
			}
			r = refinement{parts.Mono, len(t.irreducibles)}
			t.refined[f.Var] = r
		}
		c.Mono = c.Mono.Quo(poly.Monomial{f}).Mul(r.product.Pow(int(f.Exp)))
	}
	return c, nil
}

// divideByKnown takes the irreducibles of the table out of a primitive polynomial. In
// an elimination nearly every proper factor is an earlier pivot, and to try those
// costs far less than to find them anew. A divisor's value at a whole point
// divides that of p, which rules out nearly all others.
func (t *factorTable) divideByKnown(ctx context.Context, p poly.Poly) (known poly.Monomial, rest poly.Poly, err error) {
	for len(t.values) < len(t.irreducibles) {
		t.values = append(t.values, t.valueOf(t.polys[t.irreducibles[len(t.values)]]))
	}
	value, quotient, remainder := t.valueOf(p), new(big.Int), new(big.Int)
	for i, f := range t.irreducibles {
		divisor := t.polys[f]
		for t.values[i].Sign() != 0 && divisor.Lead().Mono.Divides(p.Lead().Mono) {
			if quotient.QuoRem(value, t.values[i], remainder); remainder.Sign() != 0 {
				break
			}
			if err := ctx.Err(); err != nil {
				return nil, p, err
			}
			smaller, ok := p.Divide(divisor)
			if !ok {
				break
			}
			p, known, value, quotient = smaller, known.Mul(poly.VarPower(int(f), 1)), quotient, value
		}
	}
	return known, p, nil
}

// valueOf evaluates a polynomial with whole coefficients at the point.
func (t *factorTable) valueOf(p poly.Poly) *big.Int {
	const bits = 12
	var sum, term, word big.Int
	for _, s := range p.Terms() {
		term.Set(s.Coef.Num())
		product := uint64(1)
		for _, power := range s.Mono {
			for len(t.point) <= int(power.Var) {
				t.point = append(t.point, 1<<(bits-1)+rand.New(rand.NewPCG(uint64(len(t.point)), 1)).Uint64N(1<<(bits-1)))
			}
			for range power.Exp {
				if product *= t.point[power.Var]; product >= 1<<(64-bits) {
					term.Mul(&term, word.SetUint64(product))
					product = 1
				}
			}
		}
		sum.Add(&sum, term.Mul(&term, word.SetUint64(product)))
	}
	return &sum
}
