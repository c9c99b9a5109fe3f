package sample

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

func TestOnlyIdentitiesVanish(t *testing.T) {
	for text, identity := range map[string]bool{
		"1/a - 1/(a + b) - b/(a^2 + a*b)":  true,
		"exp(a*(b + c)) - exp(a*b + c*a)":  true,
		"exp(a) - sin(a)":                  false,
		"a^b - b^a":                        false,
		"piecewise(a, b) - piecewise(b,a)": false,
	} {
		e, _ := expr.Parse(text)
		if got := Random(zp.Prime(0), 1).Expr(e) == 0; got != identity {
			t.Errorf("%s vanishes: %v", text, got)
		}
	}
}

func TestExpandingKeepsTheValue(t *testing.T) {
	e, _ := expr.Parse("(a/3 - exp(b))^5*(a + c)")
	ring, point := poly.NewRing(), Random(zp.Prime(1), 7)
	p, _ := ring.Poly(t.Context(), e)
	if got, ok := Poly(zp.Prime(1), p, point.Ring(ring)); !ok || got != point.Expr(e) || point.Pole() {
		t.Errorf("the polynomial gives %d, the expression %d", got, point.Expr(e))
	}
}
