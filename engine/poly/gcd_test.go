package poly

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

func sparsePoly(source *rand.Rand, variables, terms, degree int) Poly {
	list := make([]Term, terms)
	for i := range list {
		list[i].Coef = rat.Int(1 + source.Int64N(9)).Pow(1 + 40*(source.IntN(20)/19))
		if source.IntN(3) == 0 {
			list[i].Coef = list[i].Coef.Neg()
		}
		for range source.IntN(degree + 1) {
			list[i].Mono = list[i].Mono.Mul(VarPower(source.IntN(variables), 1))
		}
	}
	return New(list...)
}

func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestGCDFindsPlantedDivisor(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		n := 1 + source.IntN(8)
		g, a, b := sparsePoly(source, n, 5, 4), sparsePoly(source, n, 4, 3), sparsePoly(source, n, 3, 3)
		if g.IsZero() {
			continue
		}
		// a and a*b + 1 are coprime.
		if got := succeed(GCD(t.Context(), g.Mul(a), g.Mul(a.Mul(b).Add(Int(1))))); !got.Equal(primitive(g)) {
			t.Fatalf("got %v, want %v; a = %v, b = %v", got, g, a, b)
		}
	}
}

func TestFactorKnownCases(t *testing.T) {
	for text, want := range map[string]string{
		"0":                             "",
		"x^4 + 1":                       "x^4 + 1",
		"x^4 - 10*x^2 + 1":              "x^4 - 10*x^2 + 1",
		"x^4 + 4*y^4":                   "x^2 - 2*x*y + 2*y^2; x^2 + 2*x*y + 2*y^2",
		"x^6 - 1":                       "x - 1; x + 1; x^2 - x + 1; x^2 + x + 1",
		"x^3 + y^3 + z^3 - 3*x*y*z":     "x + y + z; x^2 - x*y + y^2 - x*z - y*z + z^2",
		"x^2*(2*y^2 - z^2)^2*(x*z+1)/3": "x; x; 2*y^2 - z^2; 2*y^2 - z^2; x*z + 1",
	} {
		ring := NewRing("x", "y", "z")
		_, divisors, err := Factor(t.Context(), succeed(ring.Parse(t.Context(), text)))
		var got []string
		for _, d := range divisors {
			got = append(got, slices.Repeat([]string{ring.Format(d.Poly)}, d.Exp)...)
		}
		wanted := strings.Split(want, "; ")
		slices.Sort(got)
		slices.Sort(wanted)
		if err != nil || strings.Join(got, ";") != strings.Join(wanted, ";") {
			t.Errorf("%s: got %q (%v), want %s", text, got, err, want)
		}
	}
}

func TestFactorRefinesPlantedProduct(t *testing.T) {
	source := rand.New(rand.NewPCG(2, 2))
	for range 150 {
		n := 1 + source.IntN(5)
		a, b, c := sparsePoly(source, n, 4, 3), sparsePoly(source, n, 3, 3), sparsePoly(source, n, 2, 2)
		p := a.Mul(b).Mul(c).Mul(c)
		unit, divisors, err := Factor(t.Context(), p)
		product, radical := Const(unit), Int(1)
		for _, d := range divisors {
			product, radical = product.Mul(d.Poly.Pow(d.Exp)), radical.Mul(d.Poly)
			if !divides(t.Context(), d.Poly, a) && !divides(t.Context(), d.Poly, b) && !divides(t.Context(), d.Poly, c) {
				t.Fatalf("the factor %v of %v is not irreducible", d.Poly, p)
			}
		}
		if err != nil || !product.Equal(p) {
			t.Fatalf("the factors of %v multiply to %v (%v)", p, product, err)
		}
		if got := succeed(SquareFree(t.Context(), p)); !p.IsZero() && !got.Equal(radical) {
			t.Fatalf("the square-free part of %v is %v, not %v", p, radical, got)
		}
	}
}

func TestFractionsAreCanonical(t *testing.T) {
	ctx, source, ring := t.Context(), rand.New(rand.NewPCG(3, 3)), NewRing("a", "b", "c")
	for range 150 {
		shared := sparsePoly(source, 3, 2, 2)
		p, q := sparsePoly(source, 3, 3, 2), sparsePoly(source, 3, 3, 2).Mul(shared).Mul(shared)
		r, s := sparsePoly(source, 3, 3, 2), sparsePoly(source, 3, 2, 2).Mul(shared)
		if q.IsZero() || s.IsZero() {
			continue
		}
		x, y := succeed(NewFraction(ctx, p, q)), succeed(NewFraction(ctx, r, s))
		check := func(what string, got Fraction, num, den Poly) {
			if !got.Num.Mul(den).Equal(got.Den.Mul(num)) || !succeed(GCD(ctx, got.Num, got.Den)).IsOne() || !primitive(got.Den).Equal(got.Den) {
				t.Fatalf("%s of %v and %v is %v", what, x, y, got)
			}
		}
		check("difference", succeed(x.Sub(ctx, y)), p.Mul(s).Sub(r.Mul(q)), q.Mul(s))
		check("sum", succeed(succeed(x.Sub(ctx, y)).Add(ctx, y)), p, q)
		check("product", succeed(x.Mul(ctx, y)), p.Mul(r), q.Mul(s))
		check("derivative", succeed(x.Derivative(ctx, 1)), p.Derivative(1).Mul(q).Sub(q.Derivative(1).Mul(p)), q.Mul(q))
		check("text", succeed(ring.Fraction(ctx, succeed(expr.Parse(ring.FractionExpr(x).String())))), p, q)
	}
}

func TestFractionRefuses(t *testing.T) {
	for text, want := range map[string]error{
		"1/(a + b + c)^100000": ErrTooLarge, "1/((a + b)*c - a*c - b*c)": ErrDivisionByZero, "(a^99999 + 1)/(a^77777 + 2)": ErrTooLarge,
	} {
		if _, err := NewRing().Fraction(t.Context(), succeed(expr.Parse(text))); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := GCD(ctx, Var(0).Add(Var(1)), Var(0).Sub(Var(1))); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled GCD gives %v", err)
	}
}

func BenchmarkGCDInThirtyVariables(b *testing.B) {
	source := rand.New(rand.NewPCG(4, 4))
	g := sparsePoly(source, 30, 100, 8)
	p, q := g.Mul(sparsePoly(source, 30, 100, 8)), g.Mul(sparsePoly(source, 30, 100, 8))
	for b.Loop() {
		succeed(GCD(b.Context(), p, q))
	}
}
