package network_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
)

func recovered(t *testing.T, text string) (*ode.System, *network.Network) {
	t.Helper()
	sys, err := ode.Parse("model", strings.ReplaceAll(text, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	n, err := network.Recover(t.Context(), sys)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return sys, n
}

func TestStructure(t *testing.T) {
	type counts struct {
		Complexes, Classes, Deficiency, Enzymes, Intermediates int
		Weakly, One                                            bool
	}
	for text, want := range map[string]counts{
		"A + B <-> C":                                            {2, 1, 0, 0, 1, true, true},
		"A -> B; B -> C; C -> A":                                 {3, 1, 0, 0, 2, true, true},
		"A <-> 2 A; A + B <-> C; C <-> B":                        {5, 2, 1, 0, 1, true, false},
		"S + E <-> ES; ES -> P + E":                              {3, 1, 0, 0, 1, false, true},
		"S + E -> P + E; P -> S":                                 {4, 2, 1, 1, 0, false, false},
		"2 A <-> A + B; A + B <-> 2 B":                           {3, 1, 1, 0, 0, true, true},
		"A + B -> 2 A; A + B -> 2 B":                             {3, 1, 1, 0, 0, false, false},
		"x' = -a*x*y + b*z; y' = -a*x*y + b*z; z' = a*x*y - b*z": {2, 1, 0, 0, 1, true, true},
	} {
		_, n := recovered(t, text)
		s, err := n.Structure(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		core, err := n.Core(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		got := counts{len(n.Complexes), len(s.LinkageClasses), s.Deficiency, len(s.Enzymes), len(core.Intermediates), s.WeaklyReversible, s.DeficiencyOne}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s:\n%s", text, diff)
		}
	}
}

func TestNotMassAction(t *testing.T) {
	for text, cause := range map[string]string{
		"x' = -V*x/(K + x)":      "no constant times a product",
		"x' = -k*y\ny' = k*x":    "x is consumed at the rate",
		"x' = x/(a - b) - c*x^2": "sign of",
	} {
		sys, err := ode.Parse("model", text)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := network.Recover(t.Context(), sys); !errors.Is(err, network.ErrNotMassAction) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestDependentConstants(t *testing.T) {
	// One intermediate joins two inputs to two outputs: the four constants form a matrix of rank 1.
	_, n := recovered(t, "2 A -> Y; 2 B -> Y; Y -> A + B; Y -> 3 A")
	if core, err := n.Core(t.Context()); err != nil || core.Independent || len(core.Network.Reactions) != 4 {
		t.Errorf("%+v, %v", core, err)
	}
}

// TestCoreIdentity puts the intermediates' values into the model's equations.
// Theirs must vanish, and the others become those of the core.
func TestCoreIdentity(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	complexes := []string{"0", "A", "2 A", "A + B", "B + C", "2 C", "Y1", "Y2", "Y3", "Y1", "Y2"}
	removed := 0
	for range 150 {
		var lines []string
		for len(lines) < 7 {
			if from, to := complexes[random.IntN(len(complexes))], complexes[random.IntN(len(complexes))]; from != to {
				lines = append(lines, from+" -> "+to)
			}
		}
		sys, n := recovered(t, strings.Join(lines, ";"))
		if same, err := sys.HasRHS(t.Context(), n.Equations()); !same {
			t.Fatalf("%s: the network has other equations (%v)", lines, err)
		}
		core, err := n.Core(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		values := map[string]*expr.Expr{}
		for _, y := range core.Intermediates {
			var terms []*expr.Expr
			for _, input := range y.Inputs {
				terms = append(terms, expr.Mul(input.Mu, sys.Ring().MonomialExpr(input.Complex)))
			}
			values[n.Species[y.Species]] = expr.Add(terms...)
		}
		if same, err := sys.Substitute(values).HasRHS(t.Context(), core.Network.Equations()); !same {
			t.Fatalf("%s: the core has other equations (%v)", lines, err)
		}
		removed += len(values)
	}
	if removed < 100 {
		t.Errorf("only %d intermediates were tried", removed)
	}
}

func ExampleNetwork_Core() {
	ctx := context.Background()
	sys, _ := ode.Parse("enzyme", "S + E <-> ES [on, off]\nES -> P + E [cat]")
	whole, _ := network.Recover(ctx, sys)
	core, _ := whole.Core(ctx)
	for _, r := range core.Network.Reactions {
		fmt.Println(whole.Sum(core.Network.Complexes[r.From]), "->", whole.Sum(core.Network.Complexes[r.To]), "at", r.Constant)
	}
	// Output: S + E -> E + P at on*cat/(off + cat)
}
