//go:build unix

package main

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

func ownCPUTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

var storedBatch = flag.String("stored", "", "the `folder` of a batch of the corpus's BioModels, for BenchmarkSiteBesideImport")

// reportsOnly copies the JSON of a batch to a new folder.
func reportsOnly(b *testing.B, batch string) string {
	dir := b.TempDir()
	files, _ := filepath.Glob(filepath.Join(batch, "*.json"))
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err = cmp.Or(err, os.WriteFile(filepath.Join(dir, filepath.Base(file)), data, 0o666)); err != nil {
			b.Fatal(err)
		}
	}
	return dir
}

// BenchmarkSiteBesideImport draws the site of all BioModels from stored JSON,
// and imports those models with no stage run and nothing written. Without the
// flag -stored, the default stages are run first, on a short budget.
func BenchmarkSiteBesideImport(b *testing.B) {
	models, stored := testenv.Corpus(b, "biomodels"), *storedBatch
	if stored == "" {
		stored = b.TempDir()
		batch := exec.Command("moiety", "batch", models, "-o", stored, "--format", "json", "--solver", "none", "--timeout", "100ms")
		if out, _ := batch.CombinedOutput(); batch.ProcessState.ExitCode() != exitMisuse { // the corpus has unreadable files
			b.Fatalf("%s", out)
		}
	}
	files, _ := filepath.Glob(filepath.Join(models, "*.xml"))
	var drawing, importing time.Duration
	for b.Loop() {
		report := exec.Command("moiety", "report", reportsOnly(b, stored))
		if out, err := report.CombinedOutput(); err != nil {
			b.Fatalf("%v\n%s", err, out)
		}
		drawing += report.ProcessState.UserTime() + report.ProcessState.SystemTime()

		start := ownCPUTime(b)
		for _, file := range files {
			data, err := pipeline.ReadFile(file)
			if err != nil {
				b.Fatal(err)
			}
			_, _ = pipeline.Load(file, data) // refusing a file is part of the work
		}
		importing += ownCPUTime(b) - start
	}
	b.ReportMetric(drawing.Seconds()/float64(b.N), "draw-cpu-s")
	b.ReportMetric(importing.Seconds()/float64(b.N), "import-cpu-s")
}
