package laws

import (
	"fmt"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
)

// firstPrime plants near misses: what differs by a multiple of it looks the same to every first guess.
var firstPrime = zp.Prime(0).P

func TestCheckRefusesALawThatHoldsOnlyModuloThePrime(t *testing.T) {
	for _, rate := range []string{"(%d + 1)*k*x", "k*x + %d*x/(k + y)", "k*x + x/%d"} {
		s := system(t, "x' = -k*x; y' = "+fmt.Sprintf(rate, firstPrime))
		if Check(t.Context(), s, []*expr.Expr{formula(t, "x + y")}) == nil {
			t.Errorf("x + y passes with y' = %s", s.Variables[1].RHS)
		}
	}
}

func TestAnEventBreaksALawByAMultipleOfThePrime(t *testing.T) {
	s := system(t, "x' = -k*x; y' = k*x")
	dose := ode.Quantity{Name: "x", Expr: formula(t, fmt.Sprint("x + ", firstPrime))}
	s.Events = []ode.Event{{Name: "dose", Assignments: []ode.Quantity{dose}}}
	broken, err := BrokenBy(t.Context(), s, []*expr.Expr{formula(t, "x + y")})
	if err != nil || !slices.Equal(broken[0], []int{0}) {
		t.Errorf("got %v, %v", broken, err)
	}
}

func TestNoLawIsFoundThatHoldsOnlyModuloThePrime(t *testing.T) {
	for _, leak := range []string{"%d*y", "%d*y/(k + x)"} {
		s := system(t, "x' = -k*x; y' = k*x - "+fmt.Sprintf(leak, firstPrime))
		expect(t, Linear, s, "")
		expect(t, allMoieties, s, "")
	}
	s := system(t, fmt.Sprintf("x' = x + %d*x^2*y; y' = -y", firstPrime))
	expect(t, Monomial, s, "")
	found, err := Polynomial(t.Context(), s, PolynomialOptions{Degree: 2})
	if err != nil || len(found.Generators) > 0 {
		t.Errorf("polynomial laws: got %v, %v", found, err)
	}
}
