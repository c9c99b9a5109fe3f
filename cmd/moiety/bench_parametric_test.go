package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

var parametricAll = flag.Bool("parametric.all", false, "in BenchmarkParametric, also give two minutes to each of the other rows")

// BenchmarkParametric runs --stages parametric --degree 4 --domain complex, for
// at most two minutes each, on the models of Table 6 of Desoeuvres et al., "A
// Computational Approach to Polynomial Conservation Laws". It lists those that it leaves out.
func BenchmarkParametric(b *testing.B) {
	due := []int{
		72, 92, 150, 156, 159, 252, 283, 363, 483, 552, 553, 609, 614, 629, 742, 745, 748, 755, 758, 780, 781,
		782, 783, 793, 795, 815, 854, 875, 882, 887, 894, 906, 916, 922, 932, 957, 1021, 1024, 1031, 1035, 1037,
		1038, 1045, 1053,
	}
	unfinished := []int{
		2, 28, 30, 69, 80, 82, 85, 86, 99, 102, 103, 205, 243, 335, 357, 359, 360, 361, 362, 365, 430, 431, 447,
		475, 539, 647, 651, 687, 688, 707, 710, 747, 827, 880, 886, 905, 934, 940, 951, 987, 1004, 1054,
	}
	models := due
	if *parametricAll {
		models = slices.Concat(due, unfinished)
	}
	b.Logf("%d of the table's %d rows finish; these are not known to: %v", len(due), len(due)+len(unfinished), unfinished)
	// The table's laws beyond the linear ones: how many laws a branch has, and how many of them are linear.
	nonLinear := map[int][2]int{156: {8, 1}, 552: {2, 0}, 875: {21, 2}, 932: {8, 1}}
	checker, err := pipeline.NewChecker(pipeline.Options{
		Stages: []string{"parametric"}, Degree: 4, Domain: pipeline.Complex, Timeout: 2 * time.Minute,
	})
	if err != nil {
		b.Fatal(err)
	}
	defer checker.Close()
	for _, model := range models {
		b.Run(fmt.Sprint(model), func(b *testing.B) {
			path := testenv.Corpus(b, "odebase", fmt.Sprintf("bm%04d.ode", model))
			data, err := os.ReadFile(path)
			if err != nil {
				b.Fatal(err)
			}
			var report *pipeline.Report
			for b.Loop() {
				report = checker.CheckFile(b.Context(), path, data)
			}
			if outcome := report.Outcome(pipeline.Parametric); outcome.Status != pipeline.OK {
				if slices.Contains(due, model) {
					b.Fail()
				}
				b.Skipf("%s: %s", outcome.Status, outcome.Reason)
			}
			branches := pipeline.Parametric.Result(report).Branches
			b.ReportMetric(float64(len(branches)), "branches")
			if want, ok := nonLinear[model]; ok && !slices.ContainsFunc(branches, func(branch pipeline.ParametricBranch) bool {
				return len(branch.Laws) == want[0] && slices.IndexFunc(branch.Laws, func(law pipeline.ParametricLaw) bool { return law.Degree > 1 }) == want[1]
			}) {
				b.Errorf("no branch has %d laws, of which %d are linear", want[0], want[1])
			}
		})
	}
}
