package pipeline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

func TestAScanMeetsTheHopfPointOfAWitness(t *testing.T) {
	const model = "X + E -> 2 X + E\nX + Y -> Y\nY -> 0\nX -> X + Z\nZ -> Y\nE <-> F"
	run := func(o pipeline.Options) *pipeline.Report {
		o.Solvers, o.Timeout = []string{"none"}, testenv.Patience
		checker, err := pipeline.NewChecker(o)
		if err != nil {
			t.Fatal(err)
		}
		defer checker.Close()
		return checker.CheckFile(t.Context(), "m.crn", []byte(model))
	}
	w := pipeline.Hopf.Result(run(pipeline.Options{Stages: []string{"hopf"}})).Witness
	report := run(pipeline.Options{Stages: []string{"scan"}, Set: []string{w.Set}, Scan: pipeline.ScanOptions{Vary: w.Vary}})
	scan := pipeline.Scan.Result(report)
	if scan == nil || !slices.ContainsFunc(scan.Points, func(p pipeline.ScanPoint) bool {
		return p.Kind == "hopf" && math.Abs(p.At/w.At-1) < 1e-10 && math.Abs(p.Period/w.Period-1) < 1e-10 && p.Criticality == w.Criticality
	}) {
		t.Errorf("the witness is %+v, but the scan has %+v: %s", w, scan, report.Error)
	}
}
