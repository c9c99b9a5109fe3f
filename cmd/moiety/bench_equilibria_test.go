//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

var everyModel = flag.Int("every", 1, "BenchmarkEquilibriaBesideMsolve takes every `N`th model")

// finiteModels returns the BioModels that are known to have finitely many steady states.
func finiteModels(b *testing.B) (paths []string) {
	text, err := os.ReadFile(testenv.Corpus(b, "biomodels", "states.jsonl"))
	if err != nil {
		b.Fatal(err)
	}
	for line := range bytes.Lines(text) {
		var row struct {
			File   string
			Finite bool
		}
		if err := json.Unmarshal(line, &row); err != nil {
			b.Fatal(err)
		}
		if row.Finite {
			paths = append(paths, testenv.Corpus(b, "biomodels", row.File))
		}
	}
	return paths
}

// steadyStatesForMsolve writes the equations of a model as written, with its values
// and totals. Each denominator gets a variable for its inverse.
func steadyStatesForMsolve(b *testing.B, path string) (string, error) {
	ctx := b.Context()
	reading, err := readSystem(b, path).AtOwnValues().AsWritten(ctx)
	if err != nil {
		return "", err
	}
	system := reading.System
	linear, err := laws.Linear(ctx, system)
	if err != nil {
		return "", err
	}
	formulas := system.RHS()
	for _, law := range linear {
		total, err := laws.Totals(ctx, system, []*expr.Expr{law.Expr})
		if err != nil || total == nil {
			return "", cmp.Or(err, errors.New("a total has no value"))
		}
		formulas = append(formulas, expr.Sub(law.Expr, total[0]))
	}
	// What is no rational number but has no variable, such as exp(1), is rounded.
	round := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() == expr.KindNumber || len(expr.Symbols(e)) > 0 {
			return e
		}
		value, err := rat.Parse(strconv.FormatFloat(expr.Float(e, nil), 'e', 14, 64))
		if err != nil {
			return e
		}
		return expr.Num(value)
	})
	for i, e := range formulas {
		formulas[i] = round(e)
	}
	ring := poly.NewRing(system.VariableNames()...)
	fractions, err := ring.Fractions(ctx, formulas...)
	if err != nil || ring.Len() != len(system.Variables) || ring.Len() == 0 {
		return "", cmp.Or(err, errors.New("no polynomial system"))
	}
	var equations, denominators []poly.Poly
	for _, f := range fractions {
		equations = append(equations, f.Num)
		_, divisors, err := poly.Factor(ctx, f.Den)
		if err != nil {
			return "", err
		}
		for _, d := range divisors {
			if !slices.ContainsFunc(denominators, d.Poly.Equal) {
				denominators = append(denominators, d.Poly)
			}
		}
	}
	var names, lines []string
	for i, d := range denominators {
		inverse := poly.Var(ring.Len() + i)
		names, equations = append(names, inverse.String()), append(equations, inverse.Mul(d).Sub(poly.Int(1)))
	}
	for v := range ring.Len() {
		names = append(names, poly.Var(v).String())
	}
	for _, p := range slices.DeleteFunc(equations, poly.Poly.IsZero) {
		_, whole := p.Primitive()
		lines = append(lines, strings.ReplaceAll(whole.String(), " ", ""))
	}
	return strings.Join(names, ",") + "\n0\n" + strings.Join(lines, ",\n") + "\n", nil
}

// processorSeconds runs a command, for at most ten of them.
func processorSeconds(b *testing.B, command ...string) (seconds float64, output []byte, finished bool) {
	shell := exec.CommandContext(b.Context(), "sh", append([]string{"-c", `ulimit -t 10; exec "$@"`, "sh"}, command...)...)
	output, err := shell.Output()
	if shell.ProcessState == nil {
		b.Fatal(err)
	}
	return (shell.ProcessState.UserTime() + shell.ProcessState.SystemTime()).Seconds(), output, err == nil
}

// BenchmarkEquilibriaBesideMsolve starts a process of each for each model, in turns.
// moiety reads the SBML, and goes on to stability and a time course; msolve is given
// the polynomials. Only the models that msolve finishes count. One batch of those
// models shows moiety without a start for each.
func BenchmarkEquilibriaBesideMsolve(b *testing.B) {
	msolve, moiety := testenv.Program(b, *msolvePath), buildMoiety(b)
	type timing struct {
		path      string
		own, peer float64
	}
	for b.Loop() {
		var timings []timing
		var own, peer, exhaustive float64
		var leftOut []string
		for chunk := range slices.Chunk(finiteModels(b), *everyModel) {
			t, input := timing{path: chunk[0]}, filepath.Join(b.TempDir(), "steady.ms")
			text, err := steadyStatesForMsolve(b, t.path)
			if err != nil {
				leftOut = append(leftOut, fmt.Sprintf("%s (%v)", filepath.Base(t.path), err))
				continue
			}
			if err := os.WriteFile(input, []byte(text), 0o666); err != nil {
				b.Fatal(err)
			}
			var report []byte
			var finished bool
			if t.peer, _, finished = processorSeconds(b, msolve, "-t", "1", "-f", input, "-o", os.DevNull); !finished {
				leftOut = append(leftOut, filepath.Base(t.path))
				continue
			}
			t.own, report, finished = processorSeconds(b, moiety, "check", t.path, "--stages", "equilibria", "--solver", "none", "--format", "json")
			if !finished {
				b.Errorf("moiety fails on %s", t.path)
			}
			if bytes.Contains(report, []byte(`"exhaustive": true`)) {
				exhaustive++
			}
			timings, own, peer = append(timings, t), own+t.own, peer+t.peer
		}
		slices.SortFunc(timings, func(s, t timing) int { return cmp.Compare(t.own, s.own) })
		batch := []string{"batch", "-o", b.TempDir(), "--stages", "equilibria", "--solver", "none", "--format", "json", "--jobs", "1"}
		var lines []string
		for _, t := range timings {
			batch, lines = append(batch, t.path), append(lines, fmt.Sprintf("%s %.3f %.3f", filepath.Base(t.path), t.own, t.peer))
		}
		together, _ := importCost(b, 0, exec.CommandContext(b.Context(), moiety, batch...))
		b.Logf("left out: %v\nseconds of moiety and msolve:\n%s", leftOut, strings.Join(lines, "\n"))
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(len(timings)), "models")
		b.ReportMetric(exhaustive, "exhaustive")
		b.ReportMetric(own, "moiety-cpu-s")
		b.ReportMetric(together, "batch-cpu-s")
		b.ReportMetric(peer, "msolve-cpu-s")
		b.ReportMetric(own/peer, "moiety/msolve")
	}
}
