package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// steadyChecker returns a function that reads a file and runs one stage on it, without solvers.
func steadyChecker(b *testing.B, stage pipeline.Node, budget time.Duration) func(path string) *pipeline.Report {
	checker, err := pipeline.NewChecker(pipeline.Options{Stages: []string{stage.Name()}, Timeout: budget, Solvers: []string{"none"}})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(checker.Close)
	return func(path string) *pipeline.Report {
		data, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		return checker.CheckFile(b.Context(), path, data)
	}
}

func BenchmarkSteadyCascade(b *testing.B) {
	path, check := testenv.Corpus(b, "papers", "cascade29.crn"), steadyChecker(b, pipeline.Core, time.Minute)
	for b.Loop() {
		r := pipeline.Core.Result(check(path))
		if r == nil || r.Basis == nil || len(r.Intermediates) != 15 || len(r.Basis.Core) != 18 || len(r.Basis.Lifted) != 33 {
			b.Fatalf("not the counts of the paper: %+v", r)
		}
	}
}

func BenchmarkSteadyPhosphorylation50(b *testing.B) {
	path := testenv.Corpus(b, "papers", "phosphorylation50.crn")
	b.Run("binomiality", func(b *testing.B) {
		for check := steadyChecker(b, pipeline.Binomiality, time.Minute); b.Loop(); {
			if r := pipeline.Binomiality.Result(check(path)); r == nil || !r.Strict || r.Positive == nil {
				b.Fatalf("%+v", r)
			}
		}
	})
	b.Run("multistationarity", func(b *testing.B) {
		for check := steadyChecker(b, pipeline.Multistationarity, time.Minute); b.Loop(); {
			if r := pipeline.Multistationarity.Result(check(path)); r == nil || r.Witness == nil {
				b.Fatalf("%+v", r)
			}
		}
	})
}

// BenchmarkSteadySweep counts the verdicts on whole folders, with 2 s for each model.
func BenchmarkSteadySweep(b *testing.B) {
	binomiality := func(r *pipeline.Report) string {
		if result := pipeline.Binomiality.Result(r); result.Strict {
			return "strict"
		} else if result.Binomial {
			return "binomial"
		}
		return "no"
	}
	multistationarity := func(r *pipeline.Report) string { return string(pipeline.Multistationarity.Result(r).Verdict) }
	for _, sweep := range []struct {
		stage         pipeline.Node
		folder, files string
		verdict       func(*pipeline.Report) string
	}{
		{pipeline.Binomiality, "odebase", "*.ode", binomiality},
		{pipeline.Binomiality, "biomodels", "*.xml", binomiality},
		{pipeline.Multistationarity, "odebase", "*.ode", multistationarity},
		{pipeline.Multistationarity, "biomodels", "*.xml", multistationarity},
	} {
		b.Run(sweep.stage.Name()+"/"+sweep.folder, func(b *testing.B) {
			paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(b, sweep.folder), sweep.files))
			check, tally := steadyChecker(b, sweep.stage, 2*time.Second), map[string]float64{}
			for b.Loop() {
				clear(tally)
				for _, path := range paths {
					report := check(path)
					switch outcome := report.Outcome(sweep.stage); outcome.Status {
					case pipeline.OK:
						tally[sweep.verdict(report)]++
					case pipeline.Timeout:
						tally["timeout"]++
					case pipeline.Failed:
						b.Errorf("%s: %s", path, outcome.Reason)
					}
				}
			}
			for verdict, n := range tally {
				b.ReportMetric(n, verdict)
			}
		})
	}
}
