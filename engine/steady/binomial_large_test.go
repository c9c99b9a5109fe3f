package steady

import (
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
)

func TestBinomialityOfComponentsAgainstTheWhole(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(9, 9)), map[[2]bool]int{}
	network := func() string {
		if random.IntN(3) == 0 {
			return testmodels.Pick(random, "A + B <-> C", "A <-> B; B <-> 2 C", "0 <-> A; 2 A <-> B")
		}
		return testmodels.RandomNetwork(random, 2+random.IntN(2), "0", "A", "B", "C", "2 A", "A + B", "B + C")
	}
	for range 80 {
		text := network() + ";" + testmodels.Renamed(network(), "_2", true)
		sys := testmodels.Parse(t, text)
		split := components.Find(components.Model{System: sys})
		combined, err := decideComponents(t.Context(), split, 0)
		whole, errWhole := decideConnected(t.Context(), sys, 0)
		if err != nil || errWhole != nil {
			t.Fatal(text, err, errWhole)
		}
		if combined == nil {
			continue
		}
		seen[[2]bool{whole.Binomial, whole.Strict}]++
		if combined.Binomial != whole.Binomial || combined.Strict != whole.Strict {
			t.Errorf("%s: %+v by components, and %+v in one piece", text, combined, whole)
		}
		if err := combined.Check(t.Context(), sys); err != nil {
			t.Errorf("%s: %v", text, err)
		}
		if len(combined.Generators) > 1 && combined.Strict {
			combined.Generators = combined.Generators[:1]
			if combined.holdsByComponents(t.Context(), split) {
				t.Errorf("%s: one generator passes for all", text)
			}
		}
	}
	if len(seen) < 3 {
		t.Errorf("too few cases: %v", seen)
	}
}

func TestBinomialityOfLargeModels(t *testing.T) {
	pairs := testmodels.Repeated(30, "A{i}' = b{i}*B{i} - a{i}*A{i}; B{i}' = a{i}*A{i} - b{i}*B{i}")
	chain := testmodels.Repeated(70, "X{i} <-> X{j}")
	const trinomial = "x' = a - b*x + x^2;"
	for name, c := range map[string]struct {
		text             string
		binomial, strict bool
	}{
		"pairs":                    {pairs, true, true},
		"a chain":                  {chain, true, true},
		"many sites":               {testmodels.Phosphorylation(21), true, true},
		"a chain that drains":      {chain + "X70 -> 0", true, false},
		"a chain with a trinomial": {chain + "Y <-> 2 Y; 0 -> Y", false, false},
		"a trinomial":              {pairs + trinomial, false, false},
		"a part with no zero":      {pairs + trinomial + "y' = k", true, false},
		"a part that hides that":   {pairs + trinomial + "u' = u^2*v - 1; v' = u*v^2 - 1; w' = u^3 - k", true, false},
	} {
		sys := testmodels.Parse(t, c.text)
		b, err := DecideBinomiality(t.Context(), sys)
		if err != nil || b.Binomial != c.binomial || b.Strict != c.strict {
			t.Fatalf("%s: %+v, %v", name, b, err)
		}
		if err := b.Check(t.Context(), sys); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if c.strict {
			b.Generators[0] = expr.Substitute(b.Generators[0], map[string]*expr.Expr{expr.Symbols(b.Generators[0])[0]: expr.Int(2)})
			if b.Check(t.Context(), sys) == nil {
				t.Errorf("%s passes with a false generator", name)
			}
		}
		if c.binomial && !c.strict && (&Binomiality{}).Check(t.Context(), sys) == nil {
			t.Errorf("%s passes for not binomial", name)
		}
	}
}
