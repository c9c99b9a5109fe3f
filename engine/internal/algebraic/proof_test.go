package algebraic

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func mustSystem(t *testing.T, variables int, equations string) (*system, *limit.Meter) {
	t.Helper()
	meter := limit.NewMeter(t.Context(), 0)
	s, err := newSystem(meter, Problem{Variables: variables, Zero: parse(t, equations)})
	if err != nil {
		t.Fatal(err)
	}
	return s, meter
}

// claimed returns the roots that are admitted of the claim that x = y = √2 solves equations.
func claimed(t *testing.T, equations string) ([]*Root, error) {
	t.Helper()
	s, meter := mustSystem(t, 2, equations)
	x := dense(parse(t, "x")[0])
	r := &representation{system: s, eliminant: dense(parse(t, "x^2-2")[0]), numerators: []upoly.IntPoly{x, x}, denominator: dense(parse(t, "1")[0])}
	parameters, err := upoly.RealRoots(meter, r.eliminant, true)
	if err != nil {
		t.Fatal(err)
	}
	return r.roots(meter, parameters)
}

func TestAFalseRepresentationGivesNoRoot(t *testing.T) {
	for equations, holds := range map[string]bool{
		"x^2-2, y-x":                   true,
		"(x^2-2)^2, y-x":               true,
		"x^2-2, y^2-2, x*y-2":          true,
		"x^2-2-1e-15, y-x":             false,
		"(x^2-2)^2+1e-900, y-x":        false,
		"x^2-2, y^2-2, x*y-2-1e-900":   false,
		"x-y+1e-30*(x^2-2-1e-15), y-x": false,
	} {
		roots, err := claimed(t, equations)
		if holds && (len(roots) != 1 || err != nil) || !holds && !errors.Is(err, errUnlucky) {
			t.Errorf("%s: %d roots, error %v", equations, len(roots), err)
		}
	}
}

func TestANearRepresentationGivesNoFalseDigits(t *testing.T) {
	roots, err := claimed(t, "x^2-2-1e-100, y-x")
	if err != nil || len(roots) != 1 {
		t.Fatalf("%d roots, error %v", len(roots), err)
	}
	if _, err := roots[0].Enclose(t.Context(), 500); !errors.Is(err, errUnlucky) {
		t.Errorf("enclosing gives the error %v", err)
	}
	if sign, err := roots[0].Sign(t.Context(), parse(t, "x^2-2")[0]); !errors.Is(err, errUnlucky) {
		t.Errorf("the sign is %d, with the error %v", sign, err)
	}
}

func TestUnluckyPrimesProveNothing(t *testing.T) {
	source := func() *primeSource { return &primeSource{random: rand.New(rand.NewPCG(1, 1))} }
	// One solution goes to infinity modulo the prime that is learned from, and the first of the lift.
	product, f := big.NewInt(1), source().next()
	for range 17 {
		product.Mul(product, new(big.Int).SetUint64(f.P))
		f = f.Below()
	}
	for equations, count := range map[string]int{"(%v*x-1)*(x-2), y-x": 2, "%v*x-1, y-x": 1} {
		s, meter := mustSystem(t, 2, fmt.Sprintf(equations, product))
		if result, err := s.solveModular(meter, source()); !errors.Is(err, errUnlucky) {
			t.Errorf("%s: %+v, with the error %v", equations, result, err)
		}
		if result := mustSolve(t, Problem{Variables: 2, Zero: s.equations}); len(result.Roots) != count {
			t.Errorf("%s: %d roots", equations, len(result.Roots))
		}
	}
}

func TestMultipleRootsAreNotProvedComplete(t *testing.T) {
	// Two solutions may meet modulo every prime that was used, so their count proves nothing.
	if result := mustSolve(t, Problem{Variables: 2, Zero: parse(t, "(x-1)^2, y-x")}); result.Proved {
		t.Errorf("%+v", result)
	}
}

func TestOneVariableIsNotDecidedModuloAPrime(t *testing.T) {
	p := zp.Prime(0).P
	for equations, count := range map[string]int{
		fmt.Sprintf("(x-1)*(x-1-%d)", p):               2,
		fmt.Sprintf("x-1, x-1-%d", p):                  0,
		fmt.Sprintf("(%d*x-1)^2*(x-3)", p):             2,
		fmt.Sprintf("%[1]d*x-1, (%[1]d*x-1)*(x-3)", p): 1,
	} {
		if result := mustSolve(t, Problem{Variables: 1, Zero: parse(t, equations)}); len(result.Roots) != count || !result.Proved {
			t.Errorf("%s: %+v", equations, result)
		}
	}
}

func TestASignNearZeroIsThatOfTheDenominatorToo(t *testing.T) {
	// The denominator of the representation has both signs at these roots.
	for _, root := range mustSolve(t, Problem{Variables: 2, Zero: parse(t, "x^2-2, y-x^3")}).Roots {
		if sign, err := root.Sign(t.Context(), parse(t, "y-x^3+1e-200")[0]); sign != 1 || err != nil {
			t.Errorf("the sign is %d, with the error %v", sign, err)
		}
	}
}
