package poly

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/rat"
)

// densePoly returns a polynomial in variable v with all powers up to the degree.
func densePoly(v, degree int, seed int64) Poly {
	terms := make([]Term, degree+1)
	for n := range terms {
		terms[n] = Term{Coef: rat.Int(1 + (seed+int64(n*n))%97), Mono: VarPower(v, n)}
	}
	return New(terms...)
}

// BenchmarkAtTheLimits measures the largest product and gcd that are not refused.
func BenchmarkAtTheLimits(b *testing.B) {
	b.Run("product", func(b *testing.B) {
		p, q := densePoly(0, 999, 1), densePoly(1, maxProductTerms/1000-1, 2)
		b.ReportAllocs()
		for b.Loop() {
			succeed(Product(b.Context(), p, q))
		}
	})
	b.Run("gcd", func(b *testing.B) {
		p, q := densePoly(0, maxDenseDegree, 1), densePoly(0, maxDenseDegree, 2)
		for b.Loop() {
			succeed(GCD(b.Context(), p, q))
		}
	})
}
