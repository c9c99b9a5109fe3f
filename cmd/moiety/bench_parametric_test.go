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

var parametricAll = flag.Bool("parametric.all", false, "in BenchmarkParametric, also try the models of up to 12 parameters that are slow")

// BenchmarkParametric runs --stages parametric --degree 4 --domain complex, for
// at most 60 s each, on models of Table 6 of Desoeuvres et al., "A Computational
// Approach to Polynomial Conservation Laws".
func BenchmarkParametric(b *testing.B) {
	models := []int{
		72, 92, 150, 156, 159, 283, 363, 552, 553, 614, 629, 742, 748, 755, 758, 781, 782, 783,
		793, 795, 815, 875, 882, 894, 906, 922, 932, 957, 1024, 1031, 1037, 1038, 1045,
	}
	due := slices.Clone(models)
	if *parametricAll {
		models = append(models, 252, 483, 707, 854, 887, 916, 987, 1021, 1035, 1053)
	}
	// The table's laws beyond the linear ones: how many laws a branch has, and how many of them are linear.
	nonLinear := map[int][2]int{156: {8, 1}, 552: {2, 0}, 875: {21, 2}, 932: {8, 1}}
	checker, err := pipeline.NewChecker(pipeline.Options{
		Stages: []string{"parametric"}, Degree: 4, Domain: pipeline.Complex, Timeout: time.Minute,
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
