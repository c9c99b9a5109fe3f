package poly

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

func seededPoly(source *rand.Rand) Poly {
	terms := make([]Term, source.IntN(9))
	for i := range terms {
		exponents := []int{source.IntN(3), source.IntN(2), source.IntN(3), source.IntN(2)}
		terms[i] = Term{rat.New(source.Int64N(7)-3, 1+source.Int64N(2)), FromExponents(exponents)}
	}
	return New(terms...)
}

func TestArithmeticCommutesWithEvaluation(t *testing.T) {
	source := rand.New(rand.NewPCG(3, 4))
	point := []rat.Rat{rat.New(101, 7), rat.Int(-13), rat.New(5, 1009), rat.Int(77)}
	ring := NewRing("a", "b", "c", "d")
	for range 500 {
		p, q := seededPoly(source), seededPoly(source)
		x, y := p.Eval(point), q.Eval(point)
		moved := []rat.Rat{point[0], y, point[2], point[3]}
		switch {
		case !p.Sub(q).Eval(point).Equal(x.Sub(y)), !p.Mul(q).Eval(point).Equal(x.Mul(y)):
			t.Fatalf("the difference or product of %v and %v has the wrong value", p, q)
		case !p.Substitute(map[int]Poly{1: q}).Eval(point).Equal(p.Eval(moved)):
			t.Fatalf("substituting %v into %v gives the wrong value", q, p)
		case !p.Mul(q).Derivative(2).Equal(p.Derivative(2).Mul(q).Add(q.Derivative(2).Mul(p))):
			t.Fatalf("the product rule fails for %v and %v", p, q)
		}
		if back, err := ring.Parse(t.Context(), ring.ExprIn(p, 2).String()); err != nil || !back.Equal(p) {
			t.Fatalf("%v reads back as %v (%v)", p, back, err)
		}
		if q.IsConstant() {
			continue
		}
		if quotient, ok := p.Mul(q).Divide(q); !ok || !quotient.Equal(p) {
			t.Fatalf("(%v)*(%v) divided by the latter is %v", p, q, quotient)
		}
		if _, ok := p.Mul(q).Add(Int(1)).Divide(q); ok {
			t.Fatalf("%v divides a multiple of itself plus 1", q)
		}
	}
}

func TestTermsComeInGrevlexOrder(t *testing.T) {
	ring := NewRing("x", "y", "z")
	p, err := ring.Parse(t.Context(), "(x + y + z)^2 + z + exp(x)")
	if got, want := ring.Format(p), "x^2 + 2*x*y + y^2 + 2*x*z + 2*y*z + z^2 + z + exp(x)"; err != nil || got != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestExpansionRefuses(t *testing.T) {
	for text, want := range map[string]error{
		"(a + b + c)^100000": ErrTooLarge, "(a + 1)^100000": ErrTooLarge, "10^1000000000": ErrTooLarge,
		"a/(1 + b)": ErrNotPolynomial, "a/(b - b)": ErrNotPolynomial,
	} {
		e, _ := expr.Parse(text)
		if _, err := NewRing().Poly(t.Context(), e); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
}
