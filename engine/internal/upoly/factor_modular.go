package upoly

import (
	"context"
	"math/rand/v2"
)

func (r Ring) powMod(ctx context.Context, a Poly, n uint64, m Poly) Poly {
	result := Poly{1}
	for ; n > 0 && ctx.Err() == nil; n >>= 1 {
		if n&1 == 1 {
			result = r.MulMod(result, a, m)
		}
		a = r.MulMod(a, a, m)
	}
	return result
}

// factor returns the irreducible factors of a monic, square-free a over a
// field of odd size (Cantor and Zassenhaus).
func (r Ring) factor(ctx context.Context, a Poly) ([]Poly, error) {
	source := rand.New(rand.NewPCG(1, r.F.P))
	var factors []Poly
	x := Poly{0, 1}
	frobenius := x
	for degree := 1; 2*degree <= a.Degree() && ctx.Err() == nil; degree++ {
		frobenius = r.powMod(ctx, frobenius, r.F.P, a)
		if part := r.GCD(a, r.Sub(frobenius, x)); part.Degree() > 0 {
			factors = append(factors, r.splitEqualDegree(ctx, part, degree, source)...)
			a, _ = r.QuoRem(a, part)
		}
	}
	if a.Degree() > 0 {
		factors = append(factors, a)
	}
	return factors, ctx.Err()
}

// splitEqualDegree splits a product of irreducibles of one degree.
func (r Ring) splitEqualDegree(ctx context.Context, a Poly, degree int, source *rand.Rand) []Poly {
	for a.Degree() > degree && ctx.Err() == nil {
		conjugate := make(Poly, a.Degree())
		for i := range conjugate {
			conjugate[i] = r.F.Random(source)
		}
		norm := conjugate
		for range degree - 1 {
			conjugate = r.powMod(ctx, conjugate, r.F.P, a)
			norm = r.MulMod(norm, conjugate, a)
		}
		squares := r.GCD(a, r.Sub(r.powMod(ctx, norm, r.F.P/2, a), Poly{1}))
		if squares.Degree() > 0 && squares.Degree() < a.Degree() {
			rest, _ := r.QuoRem(a, squares)
			return append(r.splitEqualDegree(ctx, squares, degree, source), r.splitEqualDegree(ctx, rest, degree, source)...)
		}
	}
	return []Poly{a}
}

// LiftFactor continues a factor along a line. Entry k of series is the
// coefficient of t^k in a polynomial A(x, t) whose degree in x is that of
// series[0], and factor is a monic divisor of series[0]. If it extends to a
// divisor of A, the result is that divisor at t = 1, scaled to have A's leading
// coefficient. ok is false if factor is not coprime to its cofactor.
func (r Ring) LiftFactor(series []Poly, factor Poly) (lifted Poly, ok bool) {
	n := series[0].Degree()
	cofactor, _ := r.QuoRem(series[0], factor)
	inverse, ok := r.InvMod(cofactor, factor)
	if !ok {
		return nil, false
	}
	g, h := []Poly{factor}, []Poly{cofactor}
	for k := 1; k < len(series); k++ {
		miss := series[k]
		for i := 1; i < k; i++ {
			miss = r.Sub(miss, r.Mul(g[i], h[k-i]))
		}
		step := r.MulMod(miss, inverse, factor)
		costep, _ := r.QuoRem(r.Sub(miss, r.Mul(step, cofactor)), factor)
		g, h = append(g, step), append(h, costep)
	}
	// The monic series times the leading coefficient is a polynomial in t.
	var lead uint64
	for k, a := range series {
		if a.Degree() == n {
			lead = r.F.Add(lead, a[n])
		}
		lifted = r.AddScaled(lifted, lead, g[len(series)-1-k])
	}
	return lifted, true
}
