package pipeline

import (
	"context"
	"strings"
	"testing"
)

func TestWarningsOfTheModelAndOfStagesAreStoredOnce(t *testing.T) {
	checker, err := NewChecker(Options{Solvers: []string{"none"}})
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	doubts := &Stage[int]{stageSpec[int]{Name: "doubts", Run: func(_ context.Context, p *pass) (*int, error) {
		p.warn("mind %s", "this")
		return nil, skip("not this model")
	}}}
	checker.plan = []Node{doubts, doubts}
	report, err := ReadReport("m.json", stored(t, checker.CheckFile(t.Context(), "m.ode", []byte("x' = pi"))))
	if err != nil {
		t.Fatal(err)
	}
	if got := report.Warnings(); len(got) != 2 || !strings.HasPrefix(got[0], "line 1: pi") || got[1] != "mind this" {
		t.Errorf("got %q", got)
	}
}
