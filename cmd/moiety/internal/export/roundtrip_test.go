package export

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/pipeline"
)

// randomModel returns a few reactions, some with saturating kinetics, perhaps with an equation and an event.
func randomModel(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	species := func() string { return pick("A", "B", "C", "D") }
	side := func() string {
		return pick("0", species(), species(), "2 "+species(), species()+" + "+species(), "1/3 "+species())
	}
	lines := []string{"species A, B, C, D"}
	for i := range 1 + random.IntN(3) {
		constant := pick("k%d", "k%d", "0.25*k%d", "k%d/(K + "+species()+")")
		if line := side() + " -> " + side() + " [" + fmt.Sprintf(constant, i) + "]"; random.IntN(2) == 0 {
			lines = append(lines, line)
		} else {
			lines = append(lines, side()+" <-> "+side())
		}
	}
	return strings.Join(append(lines,
		pick("", "", "x' = x*(A - g)\ng = -2", "x' = g*x\ny' = -g*y"),
		pick("", "", "time t\nevent dose when gt(t, 1): "+species()+" = 1"),
		pick("", "A(0) = 1/3\nB(0) = 2*A(0)")), "\n")
}

// findings returns the laws, with their totals and marks, and the verdict on them.
func findings(t *testing.T, checker *pipeline.Checker, s *ode.System) []string {
	report := checker.Check(t.Context(), "model", s)
	if report.Error != "" || report.Fault() != nil {
		t.Fatal(report.Error, report.Fault())
	}
	found := []string{report.System.Class, fmt.Sprint(s.VariableNames(), s.Values())}
	for _, stage := range []*pipeline.Stage[pipeline.LawsResult]{pipeline.Linear, pipeline.Monomial, pipeline.LogLinear} {
		for _, law := range stage.Result(report).Laws {
			found = append(found, fmt.Sprint(stage.Name(), ": ", law.Expr, law.Total != nil, law.Unconditional, law.Events))
		}
	}
	if completeness := pipeline.Completeness.Result(report); completeness != nil {
		found = append(found, fmt.Sprint(completeness.Verdict))
	}
	return found
}

func TestRoundTripsChangeNoFinding(t *testing.T) {
	checker, err := pipeline.NewChecker(pipeline.Options{Stages: []string{"loglinear", "completeness"}, Solvers: []string{"none"}, Timeout: time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	random := rand.New(rand.NewPCG(4, 10))
	for range 40 {
		text := randomModel(random)
		s := loaded(t, "model", text)
		want := findings(t, checker, s)
		for _, format := range []string{"ode", "sbml", "ode"} {
			s = loaded(t, "model", rendered(t, s, format))
			if diff := cmp.Diff(want, findings(t, checker, s)); diff != "" {
				t.Fatalf("%s\nthrough %s:\n%s", text, format, diff)
			}
		}
	}
}
