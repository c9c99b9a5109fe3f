package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// largeShapes write a network of size n.
var largeShapes = map[string]func(w *strings.Builder, n int){
	"pairs": func(w *strings.Builder, n int) {
		for i := range n {
			fmt.Fprintf(w, "A%[1]d <-> B%[1]d\n", i)
		}
	},
	"chain": func(w *strings.Builder, n int) {
		for i := 1; i < n; i++ {
			fmt.Fprintf(w, "X%d <-> X%d\n", i-1, i)
		}
	},
	// Sequential phosphorylation, with one kinase and one phosphatase.
	"sites": func(w *strings.Builder, n int) {
		for i := range n {
			fmt.Fprintf(w, "S%[1]d + E <-> ES%[1]d\nES%[1]d -> S%[2]d + E\nS%[2]d + F <-> FS%[1]d\nFS%[1]d -> S%[1]d + F\n", i, i+1)
		}
	},
	// A protein that binds n ligands, each at its own rates whatever else is bound.
	"scaffold": func(w *strings.Builder, n int) {
		for bound := range 1 << n {
			for ligand := range n {
				if next := bound | 1<<ligand; next != bound {
					fmt.Fprintf(w, "R%d + L%[2]d <-> R%d [on%[2]d, off%[2]d]\n", bound, ligand, next)
				}
			}
		}
	},
	"exchange": func(w *strings.Builder, n int) {
		random := rand.New(rand.NewPCG(1, 1))
		for range n - n/10 {
			species := random.Perm(n)
			fmt.Fprintf(w, "M%d + M%d -> M%d + M%d\n", species[0], species[1], species[2], species[3])
		}
	},
	// Lotka and Volterra's, with a parameter for each pair of species.
	"competition": func(w *strings.Builder, n int) {
		for i := range n {
			fmt.Fprintf(w, "x%[1]d' = x%[1]d*(r%[1]d", i)
			for j := range n {
				fmt.Fprintf(w, " - a%d_%[2]d*x%[2]d", i, j)
			}
			w.WriteString(")\n")
		}
	},
}

type largeStage struct {
	Status, Verdict, Reason string
	Seconds                 float64
}

// A largeCase is a run of the default stages.
type largeCase struct {
	shape  string
	size   int
	memory string
	// The verdicts that are due, if any. The report is then verified too, unless it is huge.
	completeness, multistationarity string
	huge                            bool
}

// BenchmarkLargeNetworks runs the command with its default stages and budget. It
// gives the seconds of the costly stages, their ratio to those at a tenth of the
// size, how many stages ran out of time, and the cost of the whole process.
func BenchmarkLargeNetworks(b *testing.B) {
	moiety, earlier := buildMoiety(b), map[string]map[string]largeStage{}
	for _, c := range []largeCase{
		{shape: "pairs", size: 200, completeness: "complete", multistationarity: "no"},
		{shape: "pairs", size: 2000, completeness: "complete", multistationarity: "no"},
		{shape: "pairs", size: 20000, completeness: "complete", multistationarity: "no", huge: true},
		{shape: "chain", size: 100, completeness: "complete", multistationarity: "no"},
		{shape: "chain", size: 1000, completeness: "complete", multistationarity: "no"},
		{shape: "chain", size: 10000, completeness: "complete", multistationarity: "no", huge: true},
		{shape: "sites", size: 200, completeness: "incomplete", multistationarity: "yes"},
		{shape: "scaffold", size: 10, completeness: "complete", multistationarity: "no"},
		{shape: "exchange", size: 200},
		{shape: "competition", size: 600},
		{shape: "competition", size: 600, memory: "500M"},
	} {
		b.Run(strings.TrimSuffix(fmt.Sprintf("%s-%d-%s", c.shape, c.size, c.memory), "-"), func(b *testing.B) {
			var stages map[string]largeStage
			for b.Loop() {
				stages = c.run(b, moiety)
			}
			earlier[fmt.Sprint(c.shape, c.size)] = stages
			for _, name := range []string{"linear", "semipositive", "completeness", "binomiality", "multistationarity"} {
				b.ReportMetric(stages[name].Seconds, name+"-s")
				if smaller := earlier[fmt.Sprint(c.shape, c.size/10)]; smaller != nil {
					b.ReportMetric(stages[name].Seconds/smaller[name].Seconds, name+"-ratio")
				}
			}
		})
	}
}

func (c largeCase) run(b *testing.B, moiety string) map[string]largeStage {
	const limit = 120 // seconds of processor time
	var text strings.Builder
	largeShapes[c.shape](&text, c.size)
	model, output := filepath.Join(b.TempDir(), "model.crn"), filepath.Join(b.TempDir(), "report.json")
	if err := os.WriteFile(model, []byte(text.String()), 0o666); err != nil {
		b.Fatal(err)
	}
	command := []string{moiety, "check", model, "-o", output}
	if c.memory != "" {
		command = append(command, "--memory", c.memory)
	}
	cost, _, _ := timeGroebner(b, limit, command...)
	var report struct{ Stages map[string]largeStage }
	stored, err := os.ReadFile(output)
	if err == nil {
		err = json.Unmarshal(stored, &report)
	}
	if err != nil {
		b.Fatal(err)
	}
	counts := map[string]float64{}
	for _, stage := range report.Stages {
		counts[stage.Status]++
	}
	b.ReportMetric(cost.cpu, "cpu-s")
	b.ReportMetric(cost.megabytes, "peak-MB")
	b.ReportMetric(counts["ok"], "stages-ok")
	b.ReportMetric(counts["timeout"], "stages-out-of-time")
	for name, due := range map[string]string{"completeness": c.completeness, "multistationarity": c.multistationarity} {
		if stage := report.Stages[name]; due != "" && stage.Status != "timeout" && stage.Verdict != due {
			b.Errorf("%s: %+v, want %s", name, stage, due)
		}
	}
	if c.completeness != "" && !c.huge {
		cost, _, _ := timeGroebner(b, limit, moiety, "verify", output)
		b.ReportMetric(cost.cpu, "verify-cpu-s")
	}
	return report.Stages
}
