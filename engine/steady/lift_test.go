package steady

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
)

func randomExtension(random *rand.Rand) string {
	return testmodels.RandomNetwork(random, 4, "2 A", "A + B", "B + C", "2 C", "Y1", "Y2", "Y1")
}

// TestLift relies on Check, which computes in the whole network and never lifts.
func TestLift(t *testing.T) {
	random, independent := rand.New(rand.NewPCG(4, 4)), map[bool]int{}
	for i := range 80 {
		text := randomExtension(random)
		switch i {
		case 0:
			text = "2 A -> Y; 2 B -> Y; Y -> A + B; Y -> 3 A" // dependent constants
		case 1:
			text = "0 -> Y; Y -> 2 A; 0 -> 2 B" // no steady state
		}
		sys := testmodels.Parse(t, text)
		core := must(coreOf(t.Context(), sys, nil))
		b := must(LiftBasis(t.Context(), sys, core))
		if err := b.Check(t.Context(), sys, core); err != nil || b.Binomial != (directly(t, sys) != "no") {
			t.Fatalf("%s: binomial is %t (%v)", text, b.Binomial, err)
		}
		independent[core.Independent]++
		if len(b.Lifted) > 0 {
			if b.Lifted[0] = expr.Mul(b.Lifted[0], expr.Sym(sys.Variables[0].Name)); b.Check(t.Context(), sys, core) == nil {
				t.Fatalf("%s: a changed basis passes the check", text)
			}
		}
	}
	if independent[false] == 0 || independent[true] == 0 {
		t.Errorf("independent: %v", independent)
	}
}

func TestInvariantsAgainstDirectElimination(t *testing.T) {
	random, found := rand.New(rand.NewPCG(5, 5)), 0
	for i := range 300 {
		text := randomExtension(random)
		if i%3 == 0 {
			text = testmodels.Pick(random, "x' = a*z - V*x/(K + x); y' = b*x - c*y; z' = 0", "x' = a*z/(K + z) - x; y' = z^2 - b*y; z' = x - x")
		}
		sys := testmodels.Parse(t, text)
		n := len(sys.Variables)
		order := random.Perm(n)
		measured, hidden := order[:(n+1)/2], order[(n+1)/2:]
		m := Measurement{measured, i%2 == 1}
		got := must(FindInvariants(t.Context(), sys, m))
		if err := got.Check(t.Context(), sys, m); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		ring := groebner.Ring{Variables: n}
		numerators, divisors := expanded(t, sys)
		if core := must(coreOf(t.Context(), sys, measured)); m.Positive {
			for v := range n {
				if core == nil || !slices.ContainsFunc(core.Intermediates, func(y network.Intermediate) bool { return y.Species == v }) {
					divisors = append(divisors, poly.Var(v))
				}
			}
		}
		whole := must(groebner.Saturate(t.Context(), ring, numerators, divisors, groebner.Options{}))
		want := must(groebner.Eliminate(t.Context(), ring, whole.Polys, slices.Clone(hidden), groebner.Options{}))
		if len(got.Generators) != len(want.Polys) {
			t.Fatalf("%s, measuring %v: %v, but %d are wanted", text, measured, got.Generators, len(want.Polys))
		}
		for _, f := range must(sys.Ring().Fractions(t.Context(), got.Generators...)) {
			if found++; !must(want.Contains(t.Context(), f.Num)) {
				t.Fatalf("%s: %s is no invariant", text, sys.Ring().Format(f.Num))
			}
		}
	}
	if found < 15 {
		t.Errorf("only %d invariants were tried", found)
	}
}
