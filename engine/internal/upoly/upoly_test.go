package upoly

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func (r Ring) random(source *rand.Rand, degree int) Poly {
	a := make(Poly, degree+1)
	for i := range a {
		a[i] = r.F.Random(source)
	}
	return a
}

func TestIdentities(t *testing.T) {
	r, source := Ring{zp.Prime(0)}, rand.New(rand.NewPCG(1, 1))
	for range 200 {
		a, b, c := r.random(source, source.IntN(9)), r.random(source, 1+source.IntN(6)), r.random(source, source.IntN(4))
		if x := r.F.Random(source); r.Eval(r.Mul(a, b), x) != r.F.Mul(r.Eval(a, x), r.Eval(b, x)) {
			t.Fatalf("%v times %v has the wrong value", a, b)
		}
		if quotient, rest := r.QuoRem(a, b); len(rest) >= len(b) || !slices.Equal(r.Sub(a, rest), r.Mul(quotient, b)) {
			t.Fatalf("%v by %v gives %v and %v", a, b, quotient, rest)
		}
		if got := r.GCD(r.Mul(a, c), r.Mul(b, c)); !slices.Equal(got, r.Monic(c)) {
			t.Fatalf("the gcd is %v, not the planted %v", got, c)
		}
		if inverse, ok := r.InvMod(a, b); !ok || !slices.Equal(r.MulMod(a, inverse, b), Poly{1}) {
			t.Fatalf("%v is no inverse of %v modulo %v", inverse, a, b)
		}
		if _, ok := r.InvMod(r.Mul(a, b), b); ok || !r.SquareFree(b) || r.SquareFree(r.Mul(b, b)) {
			t.Fatalf("the multiples of %v are misjudged", b)
		}
	}
}

func TestLagrangeBasis(t *testing.T) {
	r, nodes := Ring{zp.Field{P: 101}}, []uint64{0, 5, 100, 17}
	for i, a := range r.Lagrange(nodes) {
		for j, node := range nodes {
			if value := r.Eval(a, node); value > 1 || (value == 1) != (i == j) || len(a) != len(nodes) {
				t.Errorf("%v is %d at %d", a, value, node)
			}
		}
	}
}

func whole(coefs ...int64) (a IntPoly) {
	for _, c := range coefs {
		a = append(a, big.NewInt(c))
	}
	return a
}

func TestSmallestFactorIsAPlantedOne(t *testing.T) {
	// The quartics are irreducible, yet split modulo every prime.
	planted := []IntPoly{whole(1, 0, -10, 0, 1), whole(1, 0, 0, 0, 1), whole(-5, 0, 0, 1<<40), whole(7, 3), whole(1, 1, 1)}
	r := Ring{zp.Prime(0)}
	for subset := 1; subset < 1<<len(planted); subset++ {
		product, images := whole(1), []Poly{}
		for i, a := range planted {
			if subset>>i&1 == 1 {
				product, images = product.Mul(a), append(images, r.Monic(r.Image(a)))
			}
		}
		got, err := SmallestFactor(t.Context(), product)
		if err != nil || !slices.ContainsFunc(images, func(a Poly) bool { return slices.Equal(a, r.Monic(r.Image(got))) }) {
			t.Errorf("%v has the factor %v (%v)", product, got, err)
		}
	}
}

func TestLiftFactorFollowsALine(t *testing.T) {
	// (x + 1 + 2t)(x^2 + 3 + 5t), by powers of t.
	r, series := Ring{zp.Field{P: 101}}, []Poly{{3, 3, 1, 1}, {11, 5, 2}, {10}}
	if got, ok := r.LiftFactor(series, Poly{1, 1}); !ok || !slices.Equal(got, Poly{3, 1}) {
		t.Errorf("at t = 1 the factor is %v, want x + 3", got)
	}
	if _, ok := r.LiftFactor([]Poly{{1, 2, 1}, {1}}, Poly{1, 1}); ok {
		t.Error("a repeated factor was lifted")
	}
}
