package pipeline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/sbml"
)

var networks = flag.Int("networks", 25, "how many random networks the property tests take")

// randomNetwork has mass-action kinetics, and now and then a shared constant.
func randomNetwork(random *rand.Rand) string {
	species := []string{"A", "B", "C", "D"}[:2+random.IntN(3)]
	side := func() string {
		var terms []string
		for range []int{0, 1, 1, 1, 2, 2}[random.IntN(6)] {
			terms = append(terms, species[random.IntN(len(species))])
		}
		slices.Sort(terms)
		return cmp.Or(strings.Join(terms, " + "), "0")
	}
	text := "A -> B [k]\n"
	for i := range 1 + random.IntN(3) {
		left, right := side(), side()
		switch kind := random.IntN(6); {
		case left == right:
		case kind == 0:
			text += fmt.Sprintf("%s -> %s [k]\n", left, right)
		case kind < 3:
			text += fmt.Sprintf("%s -> %s [f%d]\n", left, right, i)
		default:
			text += fmt.Sprintf("%s <-> %s [f%d, r%d]\n", left, right, i, i)
		}
	}
	return text
}

// verdictsOf keeps what no name, order or scale may change, and leaves out what is unknown.
func verdictsOf(t *testing.T, system *ode.System, observed string) map[string]string {
	checker, err := NewChecker(Options{
		Stages: []string{"semipositive", "loglinear", "monomial", "polynomial", "completeness", "independence",
			"basis", "binomiality", "multistationarity", "identifiability"},
		Solvers: []string{"none"}, Timeout: testenv.Patience, Identify: IdentifyOptions{Observe: []string{observed}, LocalOnly: true},
	})
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	report := checker.Check(t.Context(), "model", system)
	var read struct {
		Stages map[string]struct {
			Status           Status
			Verdict          string
			Binomial, Strict bool
			Dimension        int
			Dimensions       []int
			Laws, None       []json.RawMessage
		}
	}
	if err := cmp.Or(report.Fault(), json.Unmarshal(stored(t, report), &read)); err != nil {
		t.Fatal(err)
	}
	verdicts := map[string]string{}
	for name, s := range read.Stages {
		if s.Status == OK && s.Verdict != "unknown" {
			verdicts[name] = fmt.Sprint(s.Verdict, s.Binomial, s.Strict, s.Dimension, s.Dimensions, len(s.Laws), len(s.None))
		}
	}
	return verdicts
}

func TestNamesOrderScaleAndExportChangeNoVerdict(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 1))
	load := func(name, text string, err error) *ode.System {
		system, loadErr := Load(name, []byte(text))
		if err = cmp.Or(err, loadErr); err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		return system
	}
	compared := 0
	for range *networks {
		text := randomNetwork(random)
		system := load("model.crn", text, nil)
		order := system.VariableNames()
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		asText, textErr := system.Text()
		var asSBML bytes.Buffer
		sbmlErr := sbml.Write(&asSBML, system)
		want := verdictsOf(t, system, "A")
		for change, got := range map[string]map[string]string{
			"renaming":   verdictsOf(t, load("renamed.crn", strings.NewReplacer("A", "t", "B", "gamma", "C", "E", "k", "x1").Replace(text), nil), "t"),
			"reordering": verdictsOf(t, load("reordered.crn", "species "+strings.Join(order, ", ")+"\n"+text, nil), "A"),
			"rescaling":  verdictsOf(t, rescaled(system, "k"), "A"),
			"text":       verdictsOf(t, load("exported.ode", asText, textErr), "A"),
			"SBML":       verdictsOf(t, load("exported.xml", asSBML.String(), sbmlErr), "A"),
		} {
			for stage, verdict := range got {
				if want[stage] == "" {
					continue
				}
				if compared++; verdict != want[stage] {
					t.Errorf("%s changes %s from %s to %s in\n%s", change, stage, want[stage], verdict, text)
				}
			}
		}
	}
	if compared < 25**networks {
		t.Errorf("only %d verdicts were compared", compared)
	}
}

// rescaled returns the bare equations, with a parameter seven times as large.
func rescaled(system *ode.System, parameter string) *ode.System {
	scaled := *system
	scaled.Reactions, scaled.Variables = nil, nil
	for _, v := range system.Variables {
		rhs := expr.Substitute(v.RHS, map[string]*expr.Expr{parameter: expr.Mul(expr.Int(7), expr.Sym(parameter))})
		scaled.Variables = append(scaled.Variables, ode.Variable{Name: v.Name, RHS: rhs})
	}
	return &scaled
}
