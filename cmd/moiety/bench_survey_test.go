//go:build linux

package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

var releasedProgram = flag.String("released", "", "a released moiety, to time beside this one in BenchmarkSurvey")

// BenchmarkSurvey runs the default batch on BioModels, and fails if a stage ends in an error.
func BenchmarkSurvey(b *testing.B) {
	folder, program := testenv.Corpus(b, "biomodels"), buildMoiety(b)
	// Some of the files are HTML pages, hence the status.
	survey := func(program, out string) (seconds, megabytes float64) {
		return importCost(b, exitMisuse, exec.Command(program, "batch", folder, "-o", out))
	}
	for b.Loop() {
		out := b.TempDir()
		seconds, megabytes := survey(program, out)
		b.ReportMetric(seconds, "cpu-s")
		b.ReportMetric(megabytes, "peak-MB")
		b.ReportMetric(float64(countTimeouts(b, out)), "timeouts")
		if *releasedProgram != "" {
			released, _ := survey(*releasedProgram, b.TempDir())
			b.ReportMetric(released, "released-cpu-s")
			b.ReportMetric(seconds/released, "times-released")
		}
	}
}

func countTimeouts(b *testing.B, folder string) (timeouts int) {
	paths, _ := filepath.Glob(filepath.Join(folder, "BIOMD*.json"))
	for _, path := range paths {
		report, err := readReport(path)
		if err != nil {
			b.Fatal(err)
		}
		for _, stage := range pipeline.Stages() {
			switch outcome := report.Outcome(stage); outcome.Status {
			case pipeline.Failed:
				b.Errorf("%s: %s: %s", report.Source, stage.Name(), outcome.Reason)
			case pipeline.Timeout:
				timeouts++
			}
		}
	}
	return timeouts
}

// BenchmarkManyModels times default batches of two-line models, and gives the cost of ten times as many.
func BenchmarkManyModels(b *testing.B) {
	program := buildMoiety(b)
	batchOf := func(count int) float64 {
		folder := b.TempDir()
		for i := range count {
			text := fmt.Sprintf("x' = -k*x + %d*y\ny' = k*x - %[1]d*y\n", i+1)
			if err := os.WriteFile(filepath.Join(folder, fmt.Sprintf("m%d.ode", i)), []byte(text), 0o600); err != nil {
				b.Fatal(err)
			}
		}
		seconds, _ := importCost(b, 0, exec.Command(program, "batch", folder, "-o", b.TempDir()))
		return seconds
	}
	for b.Loop() {
		few, many := batchOf(1_000), batchOf(10_000)
		b.ReportMetric(few, "cpu-s/1000")
		b.ReportMetric(many/few, "times-for-10000")
	}
}
