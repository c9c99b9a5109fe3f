package poly

import (
	"math/rand/v2"
	"testing"
)

func TestPackedArithmeticAgreesWithPlain(t *testing.T) {
	source := rand.New(rand.NewPCG(6, 6))
	packed := 0
	for range 600 {
		n, degree := 1+source.IntN(1<<source.IntN(8)), 2+source.IntN(12)
		p, q := sparsePoly(source, n, 9, degree), sparsePoly(source, n, 20, degree)
		var want Poly
		for _, term := range p.terms {
			want = want.Add(q.MulTerm(term))
		}
		got, ok, err := p.mulPacked(q, func(int) error { return nil })
		if ok {
			packed++
		}
		if err != nil || ok && !got.Equal(want) {
			t.Fatalf("(%v)*(%v) = %v (%v)", p, q, got, err)
		}
		for _, dividend := range []Poly{want, want.Add(sparsePoly(source, n, 1, degree)), q} {
			if p.IsZero() {
				break
			}
			got, divides, err := dividend.Quotient(t.Context(), p)
			if want, ok := dividend.Divide(p); err != nil || divides != ok || !got.Equal(want) {
				t.Fatalf("(%v)/(%v) = %v, %v (%v)", dividend, p, got, divides, err)
			}
		}
	}
	if packed < 300 {
		t.Errorf("only %d products were packed", packed)
	}
}

func BenchmarkProductInTwentyVariables(b *testing.B) {
	source := rand.New(rand.NewPCG(7, 7))
	base := sparsePoly(source, 20, 12, 6)
	p, q := base.Pow(2), base.Pow(5)
	for b.Loop() {
		succeed(Product(b.Context(), p, q))
	}
}
