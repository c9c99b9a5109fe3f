package identify

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/examples/testenv"
)

var (
	msolve  = flag.String("msolve", "msolve", "the `program` msolve")
	allowed = flag.Duration("limit", 10*time.Second, "how long an ordering, or msolve, may take on a model")
)

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// timeGlobal reports the cost of one ordering, and returns its processor time.
func timeGlobal(b *testing.B, l *Local, ordering Ordering) float64 {
	ctx, cancel := context.WithTimeout(b.Context(), *allowed)
	defer cancel()
	debug.FreeOSMemory()
	const resetPeak = "5"
	if err := os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0); err != nil {
		b.Log("the peak of memory includes earlier runs:", err)
	}
	start := cpuSeconds()
	g, _ := l.Global(ctx, ordering)
	cpu := cpuSeconds() - start
	status, _ := os.ReadFile("/proc/self/status")
	kilobytes, _ := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	b.ReportMetric(cpu, "cpu-s")
	b.ReportMetric(kilobytes/1024, "peak-MB")
	b.ReportMetric(float64(g.work.pairs), "pairs")
	b.ReportMetric(float64(g.work.zeroReductions), "zero-reductions")
	b.ReportMetric(float64(len(g.Open)), "open")
	return cpu
}

// msolveInput writes a truncated system in msolve's format, with like terms gathered.
func msolveInput(t *truncation) string {
	names := make([]string, len(t.jets))
	for v := range names {
		names[v] = fmt.Sprint("x", v)
	}
	var polys []string
	for _, p := range t.Polys {
		var products, terms []string
		coefficients := map[string]uint64{}
		for i, term := range p.Terms {
			product := ""
			for _, power := range t.Monomials[term] {
				product += fmt.Sprintf("*%s^%d", names[power.Var], power.Exp)
			}
			if _, ok := coefficients[product]; !ok {
				products = append(products, product)
			}
			coefficients[product] = t.prime.Add(coefficients[product], uint64(p.Coeffs[i]))
		}
		for _, product := range products {
			if c := coefficients[product]; c != 0 {
				terms = append(terms, fmt.Sprint(c, product))
			}
		}
		if len(terms) > 0 {
			polys = append(polys, strings.Join(terms, "+"))
		}
	}
	return fmt.Sprintf("%s\n%d\n%s\n", strings.Join(names, ","), t.prime.P, strings.Join(polys, ",\n"))
}

// withoutSurplus makes truncated give the paper's system, which suits msolve better.
func withoutSurplus(l Local) *Local {
	e, w, only := *l.evidence, *l.evidence.world, *l.evidence.legs[0]
	only.orders = indices.Map(only.orders, func(order int) int { return order - surplus })
	w.legs, e.world, l.evidence = []*leg{&only}, &w, &e
	return &l
}

// timeMsolve returns msolve's processor time for plain grevlex on one thread, up to the limit.
func timeMsolve(b *testing.B, l *Local) float64 {
	program, path := testenv.Program(b, *msolve), filepath.Join(b.TempDir(), "truncated.ms")
	system, err := l.truncated(b.Context(), 0, 1, nil, &deduction{problem: l.problem}, nil)
	if err == nil {
		err = os.WriteFile(path, []byte(msolveInput(system)), 0o666)
	}
	if err != nil {
		b.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(b.Context(), *allowed)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, "-g", "2", "-l", "44", "-t", "1", "-f", path)
	if output, err := cmd.CombinedOutput(); ctx.Err() != nil {
		b.ReportMetric(1, "unfinished")
	} else if err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	cpu := (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	b.ReportMetric(cpu, "cpu-s")
	return cpu
}

// BenchmarkOrderings runs once on each model of Bessonov et al.: give -benchtime 1x.
func BenchmarkOrderings(b *testing.B) {
	var logSpeedUp, compared float64
	for _, row := range corpusRows(b) {
		l, name := localOf(b, row["model"], Experiment{}), strings.TrimSuffix(row["file"], ".ode")
		if l.problem.variables <= 2 {
			continue // the paper's illustrations, which take microseconds
		}
		seconds := map[Ordering]float64{}
		for _, ordering := range []Ordering{Race, ByLevel, Inverted, Unweighted} {
			b.Run(name+"/"+string(ordering), func(b *testing.B) { seconds[ordering] = timeGlobal(b, l, ordering) })
		}
		b.Run(name+"/msolve-with-surplus", func(b *testing.B) { timeMsolve(b, l) })
		b.Run(name+"/msolve", func(b *testing.B) {
			if peer := timeMsolve(b, withoutSurplus(*l)); seconds[Race] > 0 {
				logSpeedUp, compared = logSpeedUp+math.Log(peer/seconds[Race]), compared+1
			}
		})
	}
	if compared > 0 {
		fmt.Printf("msolve takes at least %.1f times as long, in the geometric mean of %.0f models\n", math.Exp(logSpeedUp/compared), compared)
	}
}
