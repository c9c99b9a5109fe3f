package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/pde"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// runPDE runs the command in a process of its own, so that starting counts too.
// It returns the numbers of laws and of essential ones, and the CPU time.
func runPDE(b *testing.B, file string, flags ...string) (laws, essential int, cpu time.Duration) {
	cmd := exec.Command("moiety", append([]string{"pde", file, "--format", "json"}, flags...)...)
	out, err := cmd.Output()
	var report struct{ Laws []struct{ Essential bool } }
	if err != nil || json.Unmarshal(out, &report) != nil {
		b.Fatalf("%v: %v", cmd.Args, err)
	}
	for _, law := range report.Laws {
		if law.Essential {
			essential++
		}
	}
	return len(report.Laws), essential, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}

func kdvExample(b *testing.B) string { return filepath.Join(testenv.Root(b), "examples", "kdv.pde") }

// BenchmarkPDEPaper runs all cases of the paper's tables and examples.
func BenchmarkPDEPaper(b *testing.B) {
	data, err := os.ReadFile(testenv.Corpus(b, "pde", "expected.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	reader := csv.NewReader(bytes.NewReader(data))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	var total time.Duration
	for b.Loop() {
		for _, row := range rows[1:] {
			laws, _, cpu := runPDE(b, testenv.Corpus(b, "pde", row[0]), "--vars", row[1], "--degree", row[2])
			if total += cpu; strconv.Itoa(laws) != row[3] {
				b.Fatalf("%v: %d laws", row, laws)
			}
		}
	}
	b.ReportMetric(total.Seconds()/float64(b.N), "cpu-s/op")
}

// BenchmarkPDEHierarchy finds the first five laws of KdV.
func BenchmarkPDEHierarchy(b *testing.B) {
	var total time.Duration
	for b.Loop() {
		_, essential, cpu := runPDE(b, kdvExample(b), "--order", "8", "--degree", "6")
		if total += cpu; essential != 5 {
			b.Fatalf("%d essential laws", essential)
		}
	}
	b.ReportMetric(total.Seconds()/float64(b.N), "cpu-s/op")
}

var (
	polyCons       = flag.String("polycons", "", "the `file` PolyCons.py of luisacollodi-stud/conservationLaws")
	polyConsPython = flag.String("polycons-python", "python3", "a Python `program` with SymPy and NumPy, to run it")
)

// polyConsDriver prints the seconds of the peer's search alone. PolyCons was
// written for an old SymPy, which exports Iterable and can call a symbol.
const polyConsDriver = `
import sys, time, sympy
from collections.abc import Iterable
sympy.Symbol.__call__ = lambda self, *args: sympy.Function(self.name)(*args)
exec(open(sys.argv[1], encoding="utf-8").read())
initvar("t x", "u", "u00 u10 u01 u02 u03 u04")
initSigma({u10: -u00*u01 - u03})
started = time.perf_counter()
findConservationLaws([t, x, u00, u01, u02, u03, u04], 4)
print("\n", time.perf_counter() - started)
`

// timePolyCons returns the seconds of the peer's search, and of its whole
// process. Without the flag -polycons both are taken to be 17.
func timePolyCons(b *testing.B) (search, process float64) {
	if *polyCons == "" {
		return 17, 17
	}
	start := time.Now()
	out, err := exec.Command(testenv.Program(b, *polyConsPython), "-c", polyConsDriver, *polyCons).CombinedOutput()
	if err == nil {
		search, err = strconv.ParseFloat(strings.TrimSpace(string(out[bytes.LastIndex(out, []byte("\n ")):])), 64)
	}
	if err != nil {
		b.Fatalf("PolyCons: %v\n%s", err, out[max(0, len(out)-1000):])
	}
	return search, time.Since(start).Seconds()
}

// BenchmarkPDEBesidePolyCons runs the paper's largest ansatz for KdV. It compares
// the searches, and the whole processes, most of which for moiety is starting.
func BenchmarkPDEBesidePolyCons(b *testing.B) {
	const variables, runs = "t,x,u,u_x,u_xx,u_xxx,u_xxxx", 20
	peerSearch, peerProcess := timePolyCons(b)
	var search, process time.Duration
	for b.Loop() {
		start := time.Now()
		for range runs {
			kdv, _ := pde.Parse("independent t, x\nu_t = -u*u_x - u_xxx")
			if found, err := pde.Laws(b.Context(), kdv, pde.Ansatz{Variables: strings.Split(variables, ","), Order: -1, Degree: 4}); err != nil || len(found.Laws) != 29 {
				b.Fatal(found, err)
			}
		}
		search, start = search+time.Since(start), time.Now()
		for range runs {
			runPDE(b, kdvExample(b), "--vars", variables, "--degree", "4")
		}
		process += time.Since(start)
	}
	report := func(what string, total time.Duration, peer float64) {
		own := total.Seconds() / float64(runs*b.N)
		b.ReportMetric(own, what+"-s")
		b.ReportMetric(peer, "peer-"+what+"-s")
		b.ReportMetric(peer/own, what+"-times-as-fast")
	}
	report("search", search, peerSearch)
	report("process", process, peerProcess)
}
