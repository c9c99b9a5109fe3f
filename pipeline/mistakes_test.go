package pipeline

import (
	"fmt"
	"strings"
	"testing"
)

const (
	soundCycle = "bind: K + S <-> KS [a, b]\nrelease: KS -> K + P [c]\nreset: P -> S [d]\n"
	leakyCycle = "bind: K + S <-> KS [a, b]\nrelease: KS -> P [c]\nreset: P -> S [d]\n"
)

func TestVerifyRefutesForgedFindingsOnMistakes(t *testing.T) {
	const pump, infection = "pump: A -> B; v\nv = 1", "S' = 1 - S - b*S*I\nI' = b*S*I - I\nb = 2"
	for _, f := range []forgery{
		{pump, "positivity", "new proof", func(r *Report) { *Positivity.Result(r) = PositivityResult{Verdict: "yes"} }},
		{pump, "positivity", "drained by", func(r *Report) { Positivity.Result(r).Escapes[0].Reactions = nil }},
		{"x' = a - b\na = 2\nb = 1", "positivity", "new proof", func(r *Report) { Positivity.Result(r).AtValues = false }},
		{leakyCycle, "persistence", "verdict", func(r *Report) { Persistence.Result(r).Verdict = "yes" }},
		{leakyCycle, "persistence", "no moiety", func(r *Report) { Persistence.Result(r).Critical = nil }},
		{soundCycle, "persistence", "other minimal", func(r *Report) { Persistence.Result(r).Siphons = nil }},
		{leakyCycle, "leaks", "otherwise", func(r *Report) { Leaks.Result(r).Leaks[0].Changes[0].Name = "bind" }},
		{leakyCycle, "leaks", "new search", func(r *Report) { Leaks.Result(r).Leaks = nil }},
	} {
		f.try(t, Options{})
	}
	for _, f := range []forgery{
		{leakyCycle, "conserved", "is \"no\"", func(r *Report) { Conserved.Result(r).Quantities[0].Verdict = "yes" }},
		{leakyCycle, "conserved", "otherwise", func(r *Report) { Conserved.Result(r).Quantities[0].Changes[0].Rate = "c*KS" }},
	} {
		f.try(t, Options{Conserved: []string{"K + KS"}})
	}
	for _, f := range []forgery{
		{infection, "reproduction", "another value", func(r *Report) { Reproduction.Result(r).Value = new(0.5) }},
		{infection, "reproduction", "other formulas", func(r *Report) { Reproduction.Result(r).Expr = new("b^2/2") }},
	} {
		f.try(t, Options{Infected: []string{"I"}})
	}
}

func TestConservedSaysWhatElseHolds(t *testing.T) {
	for _, c := range []struct {
		text, quantity, want string
		set                  []string
	}{
		{"A -> B [k]\nB -> 0 [d]\nd = 0", "A + B", "no  true", nil},
		{"A -> B [k]\nB -> 0 [d]\nd = 0", "A + B", "yes  false", []string{"all"}},
		{"x' = -v/a\ny' = v/b\nsize x = a\nsize y = b", "x + y", "no a*x + b*y false", nil},
		{"x' = -v/a\ny' = v/b\na = 2\nb = 3", "a*x + b*y", "yes  false", []string{"all"}},
		{"x' = sin(y)^2 + cos(y)^2\ny' = -1", "x + y", "unknown  false", nil},
	} {
		report := reportOn(t, c.text, Options{Stages: []string{"smatrix"}, Conserved: []string{c.quantity}, Set: c.set})
		if Conserved.Result(report) == nil {
			t.Fatalf("%q: %+v", c.text, report.Outcome(Conserved))
		}
		q := Conserved.Result(report).Quantities[0]
		if got := fmt.Sprint(q.Verdict, " ", q.InAmounts, " ", q.AtValues); got != c.want || (len(report.Unmet()) == 0) != (q.Verdict == "yes") {
			t.Errorf("%q: got %q and %q, want %q", c.text, got, report.Unmet(), c.want)
		}
	}
}

func diffOf(t *testing.T, before, after string, stages ...string) *Difference {
	t.Helper()
	d, err := Diff(t.Context(), reportOn(t, before, Options{Stages: stages}), reportOn(t, after, Options{Stages: stages}))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestOrderAndSpellingAreNoDifference(t *testing.T) {
	for _, pair := range [][2]string{
		{"A + B <-> C + D [a, b]\nD -> E [c]", "D -> E [c]\nB + A <-> D + C [a, b]"},
		{"x' = k*(y - x)\ny' = k*x - k*y\nk = 0.5", "y' = -k*(y - x)\nx' = y*k - x*k\nk = 1/2"},
	} {
		if d := diffOf(t, pair[0], pair[1]); d.Differs || len(d.Edits)+len(d.States)+len(d.NotCompared) > 0 {
			t.Errorf("%q: %+v", pair, d)
		}
	}
}

func TestLawsAreComparedAsSpaces(t *testing.T) {
	for _, c := range []struct{ before, after, lost, gained string }{
		{soundCycle, leakyCycle, "K + KS by release", ""},
		{leakyCycle, soundCycle, "", "K + KS by release"},
		// Both moieties go, but their difference stays.
		{"A + B <-> C [a, b]", "A + B <-> C [a, b]\ndecay: C -> 0", "A + C by decay; B + C by decay follows", ""},
		// The reaction that lost its product changes nothing any more, and is the one to look at.
		{"use: A -> 0 [k]\nmake: 0 -> B; k*A", "use: A -> 0 [k]\nmake: B -> B; k*A", "A + B by make", "B by make"},
		{"A <-> B", "A <-> B\nevent dose when gt(t, 1): A = 1", "A + B by dose", ""},
		{"A <-> B [a, b]", "A <-> C [a, b]", "A + B lacks B", "A + C lacks C"},
		{"x' = x\ny' = -y", "x' = x\ny' = -y - y^2", "x*y by y", ""},
	} {
		d := diffOf(t, c.before, c.after, "linear", "monomial")
		if lost, gained := showLawChanges(d.Lost), showLawChanges(d.Gained); lost != c.lost || gained != c.gained || !d.Differs {
			t.Errorf("%q to %q: lost %q, gained %q", c.before, c.after, lost, gained)
		}
	}
}

func showLawChanges(changes []LawChange) string {
	var texts []string
	for _, c := range changes {
		text := c.Expr
		if len(c.Missing) > 0 {
			text += " lacks " + c.Missing[0]
		} else {
			text += " by " + c.Changes[0].Name
		}
		if c.Follows {
			text += " follows"
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

func TestSteadyStatesAreCompared(t *testing.T) {
	const cubic = "x' = a - 11*x + 6*x^2 - x^3\nx(0) = 1\na = "
	moved := diffOf(t, cubic+"6", cubic+"6.1", "equilibria")
	if moved.Differs || len(moved.States) != 3 || len(moved.Edits) != 1 || moved.States[0].Old.Stability != moved.States[0].New.Stability {
		t.Errorf("a small change gives %+v", moved)
	}
	want := VerdictChange{Stage: "equilibria", Old: "3, of which 2 stable", New: "1, of which 1 stable"}
	if lost := diffOf(t, cubic+"6", cubic+"9", "equilibria"); !lost.Differs || lost.Verdicts[0] != want {
		t.Errorf("a lost switch gives %+v", lost)
	}
}

func TestAnUnknownVerdictIsNoDifference(t *testing.T) {
	d := diffOf(t, "S + I -> 2 I\nI -> S", "S -> I\nI -> S", "persistence")
	if d.Differs || len(d.NotCompared) != 1 {
		t.Errorf("got %+v", d)
	}
}
