package pipeline

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/steady"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/plugins"
)

var wholeCorpus = flag.Bool("whole-corpus", false, "check every report of the corpus for contradictions, and not a sample of small models")

// contradictions lists the pairs of results in a report that cannot both be true.
// A verdict for positive parameters may differ from the model's own steady states
// only if the report names a parameter that is 0 there.
func contradictions(r *Report) (found []string) {
	expect := func(holds bool, fault string) {
		if !holds {
			found = append(found, fault)
		}
	}
	rank, own, several := Completeness.Result(r), Equilibria.Result(r), Multistationarity.Result(r)
	if rank == nil {
		return nil
	}
	verdict := rank.Verdict
	if w := rank.AsWritten; w != nil {
		verdict = w.Verdict
		if len(w.Real)+len(w.SetAside) == 0 && len(w.Laws) == len(rank.Laws) {
			expect(verdict != complete.Incomplete || rank.Verdict == complete.Incomplete, "incomplete in a part of the positive states only")
		}
	}
	if independence := Independence.Result(r); independence != nil {
		expect(rank.Verdict != complete.Vacuous || independence.Verdict != complete.Dependent, "vacuous, but dependent")
		expect(independence.Verdict != complete.Vacuous || rank.Verdict != complete.Incomplete, "incomplete, but independence is vacuous")
	}
	if several != nil {
		expect(rank.Verdict != complete.Vacuous || several.Verdict != steady.Yes, "vacuous, but multistationary")
		expect(verdict != complete.Vacuous || several.Meant().Verdict != steady.Yes, "vacuous as written, but multistationary")
		expect(verdict != complete.Incomplete || several.Meant().Method != steady.ByGrowth, "a degenerate steady state, but none at all")
	}
	if own == nil || rank.Caveats != nil && len(rank.Caveats.ZeroParameters) > 0 || len(own.SetAside) == len(r.System.Variables) {
		return found
	}
	states, families := own.Inside()
	expect(verdict != complete.Vacuous || states+families == 0, "vacuous, but the model has a positive steady state")
	expect(verdict != complete.Complete || families == 0 || len(rank.Kinks) > 0 || hasNonlinearLaws(r), "complete, but the model has a continuum")
	expect(several == nil || several.Meant().Verdict != steady.No || states < 2, "not multistationary, but the model has two steady states")
	return found
}

// hasNonlinearLaws reports whether completeness has used a law whose total the stage equilibria leaves free.
func hasNonlinearLaws(r *Report) bool {
	rank := Completeness.Result(r)
	return len(Monomial.Result(r).Laws) > 0 || rank.AsWritten != nil && len(rank.AsWritten.Laws) > len(Linear.Result(r).Laws)
}

var steadyStages = []string{"equilibria", "completeness", "independence", "multistationarity"}

func TestNoReportOfTheCorpusContradictsItself(t *testing.T) {
	const everyNth, mostVariables = 16, 6
	paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(t, "biomodels"), "*.xml"))
	options := Options{Stages: steadyStages, Solvers: []string{plugins.None}, Timeout: testenv.Patience}
	if *wholeCorpus {
		options.Timeout = 0
	}
	checker, err := NewChecker(options)
	if err != nil {
		t.Fatal(err)
	}
	defer checker.Close()
	compared := 0
	for i, path := range paths {
		if i%everyNth != 0 && !*wholeCorpus {
			continue
		}
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		system, err := Load(path, data)
		if err != nil || len(system.Variables) > mostVariables && !*wholeCorpus {
			continue
		}
		report := checker.Check(t.Context(), path, system)
		if Completeness.Result(report) != nil && Equilibria.Result(report) != nil {
			compared++
		}
		for _, fault := range contradictions(report) {
			t.Errorf("%s: %s", filepath.Base(path), fault)
		}
	}
	if t.Log(compared, "reports"); compared < 10 {
		t.Errorf("only %d reports have results to compare", compared)
	}
}

func TestAContradictionIsNoticed(t *testing.T) {
	report := checkText(t, "m.ode", "x' = a - x\na = 1\nx(0) = 1", Options{Stages: steadyStages, Solvers: []string{plugins.None}})
	if found := contradictions(report); len(found) > 0 {
		t.Fatal(found)
	}
	Completeness.Result(report).Verdict = complete.Vacuous
	if len(contradictions(report)) == 0 {
		t.Error("vacuous passes beside a positive steady state")
	}
}
