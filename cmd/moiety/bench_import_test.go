//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
)

// importCost runs a program, which must end with the given status. It returns the
// processor time of the program and its children, and the peak memory of the largest,
// which on Linux is never less than that of this process: run the benchmark with no tests before it.
func importCost(b *testing.B, status int, cmd *exec.Cmd) (seconds, megabytes float64) {
	b.Helper()
	output, err := cmd.CombinedOutput()
	state := cmd.ProcessState
	if state.ExitCode() != status {
		b.Fatalf("%s: %v\n%s", cmd.Path, err, output)
	}
	return (state.UserTime() + state.SystemTime()).Seconds(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}

const readWithLibSBML = `
import libsbml, sys
for path in sys.argv[1:]:
    libsbml.readSBMLFromFile(path)
`

// BenchmarkImportBesideLibSBML sets the whole of a batch, from the files to
// their laws on disk, beside libSBML's mere reading of those files.
func BenchmarkImportBesideLibSBML(b *testing.B) {
	folder := testenv.Corpus(b, "biomodels")
	files, _ := filepath.Glob(filepath.Join(folder, "*.xml"))
	b.Run("moiety", func(b *testing.B) {
		for b.Loop() {
			out := b.TempDir()
			// Some of the files are HTML pages, hence the status.
			seconds, megabytes := importCost(b, exitMisuse,
				exec.Command("moiety", "batch", folder, "-o", out, "--format", "json", "--jobs", "1", "--stages", "linear,monomial"))
			for _, file := range files {
				name := filepath.Base(file)
				if _, err := os.Stat(filepath.Join(out, name[:len(name)-len("xml")]+"json")); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(seconds, "cpu-s")
			b.ReportMetric(megabytes, "peak-MB")
		}
	})
	b.Run("libSBML", func(b *testing.B) {
		python := testenv.Python(b, "libsbml")
		for b.Loop() {
			seconds, megabytes := importCost(b, 0, exec.Command(python, append([]string{"-c", readWithLibSBML}, files...)...))
			b.ReportMetric(seconds, "cpu-s")
			b.ReportMetric(megabytes, "peak-MB")
		}
	})
}
