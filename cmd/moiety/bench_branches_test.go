package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// branchesSeconds is the processor time after which a run counts as unfinished.
const branchesSeconds = 240

// benchmarkBranches measures a whole process, which must finish the stage.
func benchmarkBranches(b *testing.B, model string, domain pipeline.Domain) groebnerCost {
	out := filepath.Join(b.TempDir(), "report.json")
	cost := reportGroebner(b, branchesSeconds, "moiety", "check", model, "--stages", "branches",
		"--domain", string(domain), "--timeout", "1h", "--format", "json", "-o", out)
	data, err := os.ReadFile(out)
	if err != nil {
		b.Fatal(err)
	}
	report, err := pipeline.ReadReport(out, data)
	if err != nil {
		b.Fatal(err)
	}
	if outcome := report.Outcome(pipeline.Branches); outcome.Status != pipeline.OK {
		b.Fatalf("%s: %s", outcome.Status, outcome.Reason)
	}
	b.ReportMetric(float64(len(pipeline.Branches.Result(report).Branches)), "branches")
	return cost
}

// cgsdrScript writes a script for Singular that prints the number of branches of a polynomial model.
func cgsdrScript(b *testing.B, model string) string {
	data, err := os.ReadFile(model)
	if err != nil {
		b.Fatal(err)
	}
	system, err := pipeline.Load(model, data)
	if err != nil {
		b.Fatal(err)
	}
	var variables, parameters, equations []string
	for i, v := range system.Variables {
		variables, equations = append(variables, v.Name), append(equations, system.RHS()[i].String())
	}
	for _, p := range system.Parameters {
		parameters = append(parameters, p.Name)
	}
	path := filepath.Join(b.TempDir(), "cgsdr.sing")
	script := fmt.Sprintf(`LIB "grobcov.lib"; ring r=(0,%s),(%s),dp; "branches:",size(cgsdr(ideal(%s))); quit;`,
		strings.Join(parameters, ","), strings.Join(variables, ","), strings.Join(equations, ","))
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}

// BenchmarkBranchesOfPhosphorylation sets the stage beside Singular's cgsdr, which Rahkooy and Sturm used.
func BenchmarkBranchesOfPhosphorylation(b *testing.B) {
	model := func(sites int) string {
		return testenv.Corpus(b, "papers", fmt.Sprintf("phosphorylation%d.crn", sites))
	}
	var ours groebnerCost
	two := model(2)
	b.Run("complex-2-site/moiety", func(b *testing.B) { ours = benchmarkBranches(b, two, pipeline.Complex) })
	b.Run("complex-2-site/cgsdr", func(b *testing.B) {
		cost, output, _ := timeGroebner(b, branchesSeconds, testenv.Program(b, "Singular"), "-q", "-t", "--no-rc", "--no-shell", "--no-warn", "--cpus=1", cgsdrScript(b, two))
		var branches float64
		if _, err := fmt.Fscanf(bytes.NewReader(output), "branches: %f", &branches); err != nil {
			b.Fatalf("Singular wrote %.500s", output)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(branches, "branches")
		b.ReportMetric(cost.cpu, "cpu-s")
		if ours.cpu > 0 {
			b.ReportMetric(cost.cpu/ours.cpu, "times-moiety")
		}
	})
	for _, run := range []struct {
		domain pipeline.Domain
		sites  int
	}{{pipeline.Complex, 3}, {pipeline.Positive, 5}, {pipeline.Positive, 10}} {
		path := model(run.sites)
		b.Run(fmt.Sprintf("%s-%d-site", run.domain, run.sites), func(b *testing.B) { benchmarkBranches(b, path, run.domain) })
	}
}

// BenchmarkBranchesOfBioModels runs the models of Rahkooy and Sturm's Table 3 over the complex numbers.
func BenchmarkBranchesOfBioModels(b *testing.B) {
	for _, id := range []int{26, 40, 92, 101, 104, 156, 159, 178, 194, 233, 267, 271, 272, 282, 283, 289, 321, 363, 459, 486, 519, 546, 629} {
		model := testenv.Corpus(b, "biomodels", fmt.Sprintf("BIOMD%010d.xml", id))
		b.Run(fmt.Sprint(id), func(b *testing.B) { benchmarkBranches(b, model, pipeline.Complex) })
	}
}
