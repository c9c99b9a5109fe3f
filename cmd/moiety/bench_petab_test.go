package main

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// BenchmarkPEtab gives the local verdicts of each problem, with the advice: give -benchtime 1x.
func BenchmarkPEtab(b *testing.B) {
	const mostVariables, mostSeconds = 50, 10
	problems, _ := filepath.Glob(filepath.Join(testenv.Corpus(b, "petab"), "*", "*.yaml"))
	for _, problem := range problems {
		b.Run(filepath.Base(filepath.Dir(problem)), func(b *testing.B) {
			cmd := exec.Command("moiety", "identify", problem, "--local-only", "--timeout", "60s", "--format", "json")
			out, err := cmd.Output()
			var report struct {
				System pipeline.System
				Stages struct {
					Identifiability struct {
						pipeline.Outcome
						None, Undecided []string
					}
				}
			}
			if err != nil || json.Unmarshal(out, &report) != nil {
				b.Fatalf("%v: %v", cmd.Args, err)
			}
			stage, seconds := report.Stages.Identifiability, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
			b.ReportMetric(seconds, "cpu-s")
			b.ReportMetric(float64(len(report.System.Variables)), "variables")
			b.ReportMetric(float64(len(stage.None)), "none")
			b.ReportMetric(float64(len(stage.Undecided)), "undecided")
			if len(report.System.Variables) <= mostVariables && (stage.Status != pipeline.OK || seconds > mostSeconds) {
				b.Errorf("%s after %.1f s", stage.Status, seconds)
			}
		})
	}
}
