package main

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// BenchmarkIdentifyHard gives all verdicts of each hard model in a process of its
// own, and compares them with those that are published: give -benchtime 1x.
func BenchmarkIdentifyHard(b *testing.B) {
	const mostCPUSeconds = 240
	table, err := os.ReadFile(testenv.Corpus(b, "identify", "expected.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	moiety := buildMoiety(b)
	for line := range strings.Lines(string(table)) {
		cells := strings.Split(line, "\t")
		file, tier, published := cells[0], cells[1], cells[2]
		if tier != "hard" {
			continue
		}
		b.Run(strings.TrimSuffix(file, ".ode"), func(b *testing.B) {
			cost, out, finished := timeGroebner(b, mostCPUSeconds, moiety, "identify", testenv.Corpus(b, "identify", file), "--timeout", "60s", "--format", "json")
			var report struct {
				Stages struct {
					Identifiability pipeline.IdentifiabilityResult
				}
			}
			if err := json.Unmarshal(out, &report); err != nil || !finished {
				b.Fatalf("%v\n%s", err, out)
			}
			r := report.Stages.Identifiability
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(cost.wall, "wall-s")
			b.ReportMetric(cost.cpu, "cpu-s")
			b.ReportMetric(cost.megabytes, "peak-MB")
			b.ReportMetric(float64(r.InputOutputEquations), "equations")
			b.ReportMetric(float64(len(r.Open)), "open")
			want := slices.Sorted(strings.SplitSeq(published, ","))
			if got := slices.Sorted(slices.Values(r.Global)); published != "?" && len(r.Open) == 0 && !slices.Equal(got, want) {
				b.Errorf("%v have one value, not %v", got, want)
			}
		})
	}
}
