//go:build linux

package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

var (
	polconslaw        = flag.String("polconslaw", "", "the `folder` of oradules/polynomial_conservation_laws")
	polconslawTimeout = flag.Duration("polconslaw-timeout", 30*time.Second, "how long that library may take on a model")
)

// runPolynomialStage runs moiety in a process of its own, and returns the dimensions of the laws.
func runPolynomialStage(b *testing.B, path string, degree int) ([]int, *os.ProcessState) {
	cmd := exec.CommandContext(b.Context(), "moiety", "check", path, "--stages", "polynomial", "--degree", strconv.Itoa(degree), "--timeout", "10m", "--format", "json")
	out, err := cmd.Output()
	var report pipeline.Report
	if err == nil {
		err = json.Unmarshal(out, &report)
	}
	if outcome := report.Outcome(pipeline.Polynomial); err != nil || outcome.Status != pipeline.OK {
		b.Fatalf("%s: %s %s (%v)", path, outcome.Status, outcome.Reason, err)
	}
	return pipeline.Polynomial.Result(&report).Dimensions, cmd.ProcessState
}

func readSystem(b *testing.B, path string) *ode.System {
	system, err := loadModel(b.Context(), path, pipeline.Options{})
	if err != nil {
		b.Fatal(err)
	}
	return system
}

// BenchmarkPolynomialSweep takes the ODEbase systems with up to 34 variables to
// degree 5, and the larger ones to degree 3. A child's peak memory counts from
// that of its parent, so this comes before the large networks.
func BenchmarkPolynomialSweep(b *testing.B) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(b, "odebase"), "*.ode"))
	byDegree := map[int][]string{}
	for _, path := range paths {
		degree := 5
		if len(readSystem(b, path).Variables) > 34 {
			degree = 3
		}
		byDegree[degree] = append(byDegree[degree], path)
	}
	for _, degree := range []int{5, 3} {
		b.Run(fmt.Sprintf("degree=%d", degree), func(b *testing.B) {
			var slowest time.Duration
			var largest float64
			for b.Loop() {
				for _, path := range byDegree[degree] {
					_, process := runPolynomialStage(b, path, degree)
					slowest, largest = max(slowest, process.UserTime()+process.SystemTime()), max(largest, float64(process.SysUsage().(*syscall.Rusage).Maxrss)/1024)
				}
			}
			b.ReportMetric(float64(len(byDegree[degree])), "systems")
			b.ReportMetric(slowest.Seconds(), "cpu-s-slowest")
			b.ReportMetric(largest, "MB-largest")
		})
	}
}

// BenchmarkAgainstPolconslaw compares degree 5 with the Singular library of the
// paper's authors. An operation reads the model and finds its laws; the ratio for
// whole processes has the start of both programs in it. Where the library does not
// finish, the ratios are lower bounds.
func BenchmarkAgainstPolconslaw(b *testing.B) {
	const degree = 5
	if *polconslaw == "" {
		b.Skip("needs -polconslaw, the folder of oradules/polynomial_conservation_laws")
	}
	for _, name := range []string{"bm0092", "bm0363", "bm0609", "bm0629"} {
		b.Run(name, func(b *testing.B) {
			path := testenv.Corpus(b, "odebase", name+".ode")
			theirs, count := runPolconslaw(b, readSystem(b, path), degree)
			dimensions, process := runPolynomialStage(b, path, degree)
			if count >= 0 && count != dimensions[degree-1] {
				b.Errorf("the library finds %d laws, and moiety %d", count, dimensions[degree-1])
			}
			for b.Loop() {
				if _, err := laws.Polynomial(b.Context(), readSystem(b, path), laws.PolynomialOptions{Degree: degree}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(theirs.Seconds(), "s-library")
			b.ReportMetric(float64(min(count+1, 1)), "library-finished")
			b.ReportMetric(theirs.Seconds()/b.Elapsed().Seconds()*float64(b.N), "ratio")
			b.ReportMetric(theirs.Seconds()/(process.UserTime()+process.SystemTime()).Seconds(), "process-ratio")
		})
	}
}

// runPolconslaw returns the library's CPU time and its number of laws, which is -1 if it did not finish.
func runPolconslaw(b *testing.B, s *ode.System, degree int) (time.Duration, int) {
	names := map[string]*expr.Expr{}
	for letter, list := range map[string][]string{"x": s.VariableNames(), "k": s.ParameterNames()} {
		for i, name := range list {
			names[name] = expr.Call(letter, expr.Int(int64(i+1)))
		}
	}
	var ideal []string
	for _, rhs := range s.RHS() {
		ideal = append(ideal, expr.Substitute(rhs, names).String())
	}
	ctx, cancel := context.WithTimeout(b.Context(), *polconslawTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, testenv.Program(b, "Singular"), "-q", "--no-rc")
	cmd.Dir = *polconslaw
	// The library's bound is on the syzygies, whose degree is one less than that of the laws.
	cmd.Stdin = strings.NewReader(fmt.Sprintf("LIB \"genpolconslaw.lib\";\nring r = (0, k(1..%d)), x(1..%d), (dp, c);\nideal I = %s;\n"+
		"list found = genpolconslaw(I, %d);\n\"found\", size(found);\nquit;\n", len(s.Parameters), len(s.Variables), strings.Join(ideal, ", "), degree-1))
	out, err := cmd.Output()
	count := -1
	if match := regexp.MustCompile(`(?m)^found (\d+)$`).FindSubmatch(out); match != nil && !strings.Contains(string(out), "? error") {
		count, _ = strconv.Atoi(string(match[1]))
	} else if ctx.Err() == nil {
		b.Fatalf("Singular: %v\n%s", err, out[max(0, len(out)-500):])
	}
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), count
}

// ruleBasedNetwork has, for each kind of receptor, 1,090 species and 24,642
// reactions. Each of a receptor's ten sites binds a ligand, which all kinds share,
// by itself and with the help of enzymes that are switched on and off. Reactions
// from one rule have one rate constant.
func ruleBasedNetwork(kinds int) (text string, linearLaws int) {
	const sites, enzymes = 10, 33
	var out strings.Builder
	for kind := range kinds {
		for e := range enzymes {
			fmt.Fprintf(&out, "E%d_%d <-> Off%[1]d_%[2]d [off%[1]d_%[2]d, on%[1]d_%[2]d]\n", kind, e)
		}
		for state := range 1 << sites {
			for site := range sites {
				if state>>site&1 == 1 {
					continue
				}
				for way := range 2 + site/6 {
					helper := ""
					if way > 0 {
						helper = fmt.Sprintf(" + E%d_%d", kind, (state+site+way*7)%enzymes)
					}
					fmt.Fprintf(&out, "R%[1]d_%[2]d + L%[3]d%[4]s <-> R%[1]d_%[5]d%[4]s [bind%[1]d_%[3]d_%[6]d, release%[1]d_%[3]d_%[6]d]\n",
						kind, state, site, helper, state|1<<site, way)
				}
			}
		}
	}
	return out.String(), kinds*(1+enzymes) + sites
}

// BenchmarkRuleBasedNetwork times the linear laws after parsing. For the larger
// network it also gives the ratios of time and of allocated memory to the smaller.
func BenchmarkRuleBasedNetwork(b *testing.B) {
	var seconds, bytes []float64
	for _, kinds := range []int{1, 10} {
		b.Run(fmt.Sprintf("size=%d", kinds), func(b *testing.B) {
			text, want := ruleBasedNetwork(kinds)
			system, err := ode.Parse("rules.crn", text)
			if err != nil {
				b.Fatal(err)
			}
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			for b.Loop() {
				if found, err := laws.Linear(b.Context(), system); len(found) != want || err != nil {
					b.Fatalf("%d laws, want %d (%v)", len(found), want, err)
				}
			}
			runtime.ReadMemStats(&after)
			seconds = append(seconds, b.Elapsed().Seconds()/float64(b.N))
			bytes = append(bytes, float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N))
			b.ReportMetric(float64(len(system.Variables)), "species")
			b.ReportMetric(bytes[len(bytes)-1]/1e6, "MB-allocated")
			if len(seconds) == 2 {
				b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
				b.ReportMetric(bytes[1]/bytes[0], "memory-ratio")
			}
		})
	}
}
