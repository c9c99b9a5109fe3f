package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
)

var (
	msolvePath      = flag.String("msolve", "msolve", "the `program` msolve, for the benchmarks beside it")
	singularSeconds = flag.Int("singular-seconds", 10, "the processor time that Singular gets for each system")
)

// A groebnerCost is that of a whole process: reading, computing and writing.
type groebnerCost struct{ wall, cpu, megabytes float64 }

// timeGroebner stops a command after so many seconds of processor time. It uses GNU
// time, since the peak memory that a child reports to Go starts from its parent's.
func timeGroebner(b *testing.B, limit int, command ...string) (cost groebnerCost, output []byte, finished bool) {
	log := filepath.Join(b.TempDir(), "time")
	timer := []string{"-c", "ulimit -t " + strconv.Itoa(limit) + `; exec "$@"`, "sh", testenv.Program(b, "time"), "-q", "-o", log, "-f", "%e %U %S %M"}
	output, failure := exec.CommandContext(b.Context(), "sh", append(timer, command...)...).CombinedOutput()
	exit, ok := errors.AsType[*exec.ExitError](failure)
	stopped := ok && exit.ExitCode() == 128+9 // the limit sends SIGKILL
	var user, system, kilobytes float64
	text, _ := os.ReadFile(log)
	if _, err := fmt.Sscan(string(text), &cost.wall, &user, &system, &kilobytes); err != nil || failure != nil && !stopped {
		b.Fatalf("%v: %v, %v\n%s", command, failure, err, output)
	}
	cost.cpu, cost.megabytes = user+system, kilobytes/1024
	return cost, output, failure == nil
}

// reportGroebner reports the least of each cost over the runs, and returns those.
func reportGroebner(b *testing.B, limit int, command ...string) groebnerCost {
	least := groebnerCost{math.Inf(1), math.Inf(1), math.Inf(1)}
	finished := true
	for b.Loop() {
		if finished {
			var cost groebnerCost
			cost, _, finished = timeGroebner(b, limit, command...)
			least = groebnerCost{min(least.wall, cost.wall), min(least.cpu, cost.cpu), min(least.megabytes, cost.megabytes)}
		}
	}
	if !finished {
		b.ReportMetric(1, "unfinished")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(least.wall, "wall-s")
	b.ReportMetric(least.cpu, "cpu-s")
	b.ReportMetric(least.megabytes, "peak-MB")
	return least
}

// reportSpeedUp runs one and two threads in turns, since the speed of a virtual
// machine drifts. It compares the median wall times, and the least.
func reportSpeedUp(b *testing.B, limit int, command ...string) {
	const turns = 11
	var walls [2][]float64
	for b.Loop() {
		for turn := range 2 * turns {
			cost, _, _ := timeGroebner(b, limit, append(command, "--threads", strconv.Itoa(1+turn%2))...)
			walls[turn%2] = append(walls[turn%2], cost.wall)
		}
	}
	one, two := slices.Sorted(slices.Values(walls[0])), slices.Sorted(slices.Values(walls[1]))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(one[len(one)/2]/two[len(two)/2], "median-speed-up")
	b.ReportMetric(one[0]/two[0], "best-runs-speed-up")
}

// singularScriptFor writes a script that prints the reduced basis of a system in msolve's format.
func singularScriptFor(b *testing.B, system string) string {
	text, err := os.ReadFile(system)
	if err != nil {
		b.Fatal(err)
	}
	parts, path := strings.SplitN(string(text), "\n", 3), filepath.Join(b.TempDir(), "system.sing")
	script := fmt.Sprintf("ring r=%s,(%s),dp; ideal i=%s; option(redSB); write(\":w %s\", std(i)); quit;\n", parts[1], parts[0], parts[2], os.DevNull)
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}

// buildMoiety returns the program alone. The test binary would count the memory
// and the start-up of what the tests import.
func buildMoiety(b *testing.B) string {
	moiety := filepath.Join(b.TempDir(), "moiety")
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", moiety, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return moiety
}

// BenchmarkGroebnerBesidePeers sets moiety beside msolve in its fastest mode, and Singular's std.
func BenchmarkGroebnerBesidePeers(b *testing.B) {
	const limit = 600
	moiety := buildMoiety(b)
	var ratios []float64
	for _, name := range []string{"cyclic8", "katsura11", "katsura12", "eco12", "noon8", "reimer7"} {
		// The bases are written out, but to no disk, whose speed is not at issue.
		system, out := testenv.Corpus(b, "groebner", name+".ms"), os.DevNull
		var one groebnerCost
		b.Run(name+"/moiety", func(b *testing.B) {
			one = reportGroebner(b, limit, moiety, "groebner", system, "--threads", "1", "-o", out)
		})
		b.Run(name+"/two-threads", func(b *testing.B) { reportSpeedUp(b, limit, moiety, "groebner", system, "-o", out) })
		b.Run(name+"/msolve", func(b *testing.B) {
			peer := reportGroebner(b, limit, testenv.Program(b, *msolvePath), "-g", "2", "-l", "44", "-t", "1", "-f", system, "-o", out)
			if one.cpu == 0 {
				return
			}
			ratios = append(ratios, one.cpu/peer.cpu)
			product := 1.0
			for _, ratio := range ratios {
				product *= ratio
			}
			b.ReportMetric(one.cpu/peer.cpu, "moiety/cpu")
			b.ReportMetric(one.megabytes/peer.megabytes, "moiety/memory")
			b.ReportMetric(math.Pow(product, 1/float64(len(ratios))), "geomean-so-far")
		})
		b.Run(name+"/Singular", func(b *testing.B) {
			reportGroebner(b, *singularSeconds, testenv.Program(b, "Singular"), "-q", "--no-rc", "--cpus=1", singularScriptFor(b, system))
		})
	}
}

// BenchmarkBasisOnODEbase counts the systems whose basis over Q(parameters) takes under 10 s.
func BenchmarkBasisOnODEbase(b *testing.B) {
	files, _ := filepath.Glob(filepath.Join(testenv.Corpus(b, "odebase"), "*.ode"))
	for b.Loop() {
		var left []string
		var proved, cpu, longest, megabytes float64
		for _, file := range files {
			cost, report, _ := timeGroebner(b, 60, "moiety", "check", file, "--stages", "basis", "--solver", "none", "--timeout", "10s", "--format", "json")
			longest, megabytes = max(longest, cost.wall), max(megabytes, cost.megabytes)
			if !bytes.Contains(report, []byte(`"proof":`)) {
				left = append(left, filepath.Base(file))
				continue
			}
			cpu += cost.cpu
			proved += float64(bytes.Count(report, []byte(`"proof": "exact"`)))
		}
		b.Logf("unfinished: %v", left)
		b.ReportMetric(float64(len(files)-len(left)), "finished")
		b.ReportMetric(proved, "proved")
		b.ReportMetric(cpu, "finished-cpu-s")
		b.ReportMetric(longest, "longest-s")
		b.ReportMetric(megabytes, "peak-MB")
	}
}
