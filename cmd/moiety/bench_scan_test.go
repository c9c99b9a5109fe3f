package main

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// BenchmarkScanBioModels reads and scans each switch and oscillator of the corpus.
func BenchmarkScanBioModels(b *testing.B) {
	list, err := os.ReadFile(testenv.Corpus(b, "biomodels", "scans.jsonl"))
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		var seconds []float64
		complete := 0
		for line := range strings.Lines(string(list)) {
			var scan struct{ File, Vary string }
			if err := json.Unmarshal([]byte(line), &scan); err != nil {
				b.Fatal(err)
			}
			checker, err := pipeline.NewChecker(pipeline.Options{Stages: []string{"scan"}, Scan: pipeline.ScanOptions{Vary: scan.Vary}})
			if err != nil {
				b.Fatal(err)
			}
			start := time.Now()
			report := checkModel(b.Context(), checker, testenv.Corpus(b, "biomodels", scan.File))
			seconds = append(seconds, time.Since(start).Seconds())
			checker.Close()
			if outcome := report.Outcome(pipeline.Scan); outcome.Status != pipeline.OK {
				b.Fatalf("%s: %s%s", scan.File, report.Error, outcome.Reason)
			}
			if pipeline.Scan.Result(report).Exhaustive {
				complete++
			}
		}
		slices.Sort(seconds)
		b.ReportMetric(seconds[len(seconds)/2], "median-s")
		b.ReportMetric(seconds[len(seconds)-1], "slowest-s")
		b.ReportMetric(float64(complete), "complete")
	}
}

// BenchmarkHopfNetworks decides Banaji and Boros's networks, in one thread.
func BenchmarkHopfNetworks(b *testing.B) {
	table, err := os.ReadFile(testenv.Corpus(b, "hopf", "expected.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	checker, err := pipeline.NewChecker(pipeline.Options{Stages: []string{"hopf"}, Solvers: []string{"none"}})
	if err != nil {
		b.Fatal(err)
	}
	defer checker.Close()
	_, rows, _ := strings.Cut(string(table), "\n")
	for b.Loop() {
		for row := range strings.Lines(rows) {
			fields := strings.Split(strings.TrimSpace(row), "\t")
			r := pipeline.Hopf.Result(checker.CheckFile(b.Context(), fields[0], []byte(strings.ReplaceAll(fields[1], "; ", "\n"))))
			if r == nil || r.Verdict != fields[2] && fields[2] != "?" {
				b.Errorf("%s: %+v, want %s", fields[1], r, fields[2])
			}
		}
	}
}
