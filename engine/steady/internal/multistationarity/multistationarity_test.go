package multistationarity

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
)

func TestKnownMultistationarity(t *testing.T) {
	for text, want := range map[string]Method{
		"A + B <-> C": ByDeficiencyZero,
		"2 A <-> A + B; A + B <-> 2 B; 2 B -> 2 A":                       ByDeficiencyOne,
		"S + E <-> C; C -> P + E":                                        ByGrowth,
		testmodels.Phosphorylation(1):                                    ByInjectivity,
		"s' = W*p/(L + p) - V*s/(K + s); p' = V*s/(K + s) - W*p/(L + p)": ByInjectivity,
		"x' = a*x - b*x^2 - c*x*y; y' = d*x*y - e*y":                     ByBalances,
		testmodels.Phosphorylation(2):                                    ByWitness,
		testmodels.Phosphorylation(6):                                    ByWitness,
		"A <-> 2 A; A + B <-> C; C <-> B":                                ByWitness,
		"x' = a/(1 + y^2) - x; y' = b/(1 + x^2) - y":                     ByWitness,
		"x' = a + V*x^2/(K^2 + x^2) - d*x":                               ByWitness,
		// Generic parameters have one steady state or none, but a = b has a line of them.
		"x' = (a - b)*x":                                                     ByWitness,
		"x' = (a - b)*x + (c - d)*x^2":                                       ByWitness,
		"k = -1; x' = a*x^2 + k*x + c":                                       ByWitness,
		"x' = 61/10 - 11*x + 6*x^2 - x^3":                                    ByWitness,
		"x' = x^2 - 2*sqrt(2)*x + 1":                                         ByWitness,
		"x' = piecewise(3, gt(x, 2), 1) - x":                                 ByWitness,
		"x' = 7 - 11*x + 6*x^2 - x^3":                                        ByEnumeration,
		"x' = a/(1 + y^n) - b*x; y' = c*x^m/(K^m + x^m) - d*y":               ByInjectivity,
		"x' = a*exp(-x/K) - b*sqrt(x) - ln(1 + x)":                           ByInjectivity,
		"x' = a + piecewise(0, gt(y, K), b) - c*x; y' = min(x, L) + d - e*y": ByInjectivity,
		"x' = a*max(0, 2 - x)^2 + b - x^n":                                   ByInjectivity,
		sequestration(7):                                                     ByWitness,
		"k = 1; x' = a*x^2 + k*x + c":                                        ByGrowth,
	} {
		sys := testmodels.Parse(t, text)
		m := must(Decide(t.Context(), Scope{System: sys}, Means{}))
		if err := Check(t.Context(), Scope{System: sys}, m); m.Method != want || err != nil {
			t.Errorf("%s: %s by %q, want %q (%v)", text, m.Verdict, m.Method, want, err)
		}
	}
}

// TestPlantedPairs adds to random rates, whose constants are numbers, the terms
// that make two given states steady. No criterion may then hold.
func TestPlantedPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 150 {
		states := []map[string]rat.Rat{{}, {}}
		for _, name := range []string{"x", "y", "z"} {
			first := 1 + random.Int64N(4)
			states[0][name], states[1][name] = rat.Int(first), rat.Int(first).Mul(rat.Int(2+random.Int64N(2)).Pow(1-2*random.IntN(2)))
		}
		text := ""
		for _, name := range []string{"x", "y", "z"} {
			rate := testmodels.Pick(random, "x*y", "y^2", "z", "x/(1 + x)", "1/(2 + y*z)", "x*z/(1 + y)", "z^2/(3 + z^2)")
			a, b := must(expr.Exact(must(expr.Parse(rate)), states[0])), must(expr.Exact(must(expr.Parse(rate)), states[1]))
			slope := b.Sub(a).Quo(states[1][name].Sub(states[0][name]))
			text += fmt.Sprintf("%s' = %s - (%s) - (%s)*%s;", name, rate, a.Sub(slope.Mul(states[0][name])), slope, name)
		}
		q := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, text)}))
		if _, err := q.examine(t.Context(), &Witness{States: states}); err != nil {
			continue // a law tells the states apart
		}
		for _, method := range criteria {
			if must(q.rulesOut(t.Context(), method, glance)) {
				t.Fatalf("%s has the steady states %v, but %q holds", text, states, method)
			}
		}
	}
}

func TestCriteriaAgainstWitnesses(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(7, 7)), map[Method]int{}
	for range 200 {
		text := testmodels.RandomModel(random)
		q := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, text)}))
		if err := q.solveBinomials(t.Context()); err != nil {
			t.Fatal(err)
		}
		witness := cmp.Or(must(q.searchRatios(t.Context())), q.fallback)
		if witness != nil {
			seen[ByWitness]++
		}
		for _, method := range criteria {
			if !must(q.rulesOut(t.Context(), method, glance)) {
				continue
			}
			if seen[method]++; witness != nil {
				t.Fatalf("%s has the witness %v, but %q holds", text, witness, method)
			}
		}
	}
	for _, method := range append([]Method{ByWitness}, criteria...) {
		if seen[method] < 5 && method != ByEnumeration { // which needs a model without parameters
			t.Errorf("too few cases of %q: %v", method, seen)
		}
	}
}

func TestFalseEvidence(t *testing.T) {
	sys := testmodels.Parse(t, "A <-> 2 A [a, b]; A + B <-> C; C <-> B")
	for name, tamper := range map[string]func(*Result){
		"a parameter": func(m *Result) { m.Witness.Parameters["a"] = m.Witness.Parameters["a"].Mul(two) },
		"one state":   func(m *Result) { m.Witness.States[1] = m.Witness.States[0] },
		"the totals": func(m *Result) {
			for _, name := range []string{"B", "C"} {
				m.Witness.States[1][name] = m.Witness.States[1][name].Mul(two)
			}
		},
		"isolation":  func(m *Result) { m.Witness.Isolated = !m.Witness.Isolated },
		"no witness": func(m *Result) { m.Witness = nil },
		"a no":       func(m *Result) { *m = Result{Verdict: No, Method: ByInjectivity} },
	} {
		m := must(Decide(t.Context(), Scope{System: sys}, Means{}))
		if tamper(m); Check(t.Context(), Scope{System: sys}, m) == nil {
			t.Errorf("tampering with %s passes the check", name)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sequestration is multistationary for odd n (Joshi and Shiu).
// One term of its
// determinant has the other sign.
func sequestration(n int) string {
	text := fmt.Sprintf("X1 -> 2 X%[1]d; 0 <-> X%[1]d", n)
	for i := 1; i < n; i++ {
		text += fmt.Sprintf("; X%[1]d + X%[2]d -> 0; 0 <-> X%[1]d", i, i+1)
	}
	return text
}
