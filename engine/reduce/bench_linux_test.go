package reduce_test

import (
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// BenchmarkAuto reduces the autonomous BioModels that have 6 to 40 variables and no events. With -v it lists each.
func BenchmarkAuto(b *testing.B) {
	files, _ := filepath.Glob(filepath.Join(testenv.Corpus(b, "biomodels"), "BIOMD*"))
	for b.Loop() {
		tally := map[string]float64{}
		for _, file := range files {
			s := load(b, file)
			if s == nil || len(s.Variables) < 6 || len(s.Variables) > 40 || len(s.Events) > 0 || slices.Contains(expr.Symbols(s.RHS()...), s.Time) {
				continue
			}
			tally["models"]++
			start := processorSeconds(b)
			a, err := reduce.Auto(b.Context(), s, reduce.Settings{})
			seconds := processorSeconds(b) - start
			tally["longest-cpu-s"] = max(tally["longest-cpu-s"], seconds)
			if err != nil {
				tally["refused"]++
				b.Logf("%s: %v", filepath.Base(file), err)
				continue
			}
			exact, err := reduce.Eliminate(b.Context(), s, reduce.Options{})
			if err != nil {
				b.Fatal(err)
			}
			if a.Comparison == nil {
				tally["not-simulated"]++
				b.Log(filepath.Base(file), a.System.Notes[len(a.System.Notes)-1].Text)
			}
			fast := len(exact.Variables) - len(a.System.Variables)
			if fast > 0 && a.Comparison.Error > 0.05 {
				b.Errorf("%s: the error is %g", file, a.Comparison.Error)
			}
			tally["variables"] += float64(len(s.Variables))
			tally["by-laws"] += float64(len(s.Variables) - len(exact.Variables))
			tally["as-fast"] += float64(fast)
			tally["models-with-fast"] += float64(min(fast, 1))
			b.Logf("%s: %d variables, %d after laws, %d in the end, %.1f s", filepath.Base(file), len(s.Variables), len(exact.Variables), len(a.System.Variables), seconds)
		}
		for unit, value := range tally {
			b.ReportMetric(value, unit)
		}
	}
}

func processorSeconds(t testing.TB) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		t.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// load returns nil for a file that is no model.
func load(t testing.TB, file string) *ode.System {
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	s, _ := pipeline.Load(file, data)
	return s
}
