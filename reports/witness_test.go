package reports

import (
	"html"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/pipeline"
)

var copiedFlag = regexp.MustCompile(`data-copy="--set &#39;([^"]*)&#39;"`)

// copied returns the values of the --set flags that a page offers.
func copied(t *testing.T, r *pipeline.Report, want int) (sets []string) {
	t.Helper()
	for _, match := range copiedFlag.FindAllStringSubmatch(drawn(t, r, HTML), -1) {
		sets = append(sets, html.UnescapeString(match[1]))
	}
	if len(sets) != want {
		t.Fatalf("the page offers %q, want %d flags:\n%s", sets, want, drawn(t, r, Text))
	}
	return sets
}

// startingRates evaluates a model's right-hand sides at its start, after --set.
func startingRates(t *testing.T, model, set string) (start map[string]float64, rates []float64) {
	t.Helper()
	system := must(must(ode.Parse("m", model)).Set([]string{set}))
	start = system.Values()
	for _, rhs := range system.RHS() {
		rates = append(rates, expr.Float(rhs, start))
	}
	return start, rates
}

const cubic = "x' = a - b*x + c*x^2 - x^3\na = 1/3\nb = 1/7\nc = 2/7\nx(0) = 5"

func TestWhatIsCopiedIsASteadyStateOfTheModel(t *testing.T) {
	const bistable = "x' = 6 - 11*x + 6*x^2 - x^3 + k\nk = 1/30\nx(0) = 1"
	const brusselator = "x' = a - (b + 1)*x + x^2*y\ny' = b*x - x^2*y\na = 1\nb = 1\nx(0) = 1\ny(0) = 1"
	for _, c := range []struct {
		stage, model string
		states       int
	}{{"equilibria", bistable, 3}, {"completeness", cubic, 1}, {"multistationarity", cubic, 2}, {"hopf", brusselator, 1}} {
		r := check("m.ode", c.model, stages(c.stage))
		seen := map[float64]bool{}
		for _, set := range copied(t, r, c.states) {
			// A terminal may break the flag at any space.
			start, rates := startingRates(t, c.model, strings.ReplaceAll(set, " ", "\n    "))
			if math.Abs(rates[0]) > 1e-6 || seen[start["x"]] {
				t.Errorf("%s: --set %q gives the rate %g, or a state for the second time", c.stage, set, rates[0])
			}
			seen[start["x"]] = true
			expectAll(t, drawn(t, r, Markdown), "```\n--set '"+set+"'\n```")
		}
	}
}

func TestTheCopyOfAnIncompleteWitnessHasNoSlope(t *testing.T) {
	set := copied(t, check("m.ode", cubic, stages("completeness")), 1)[0]
	system := must(must(ode.Parse("m", cubic)).Set([]string{set}))
	if slope := expr.Float(must(expr.Derivative(system.RHS()[0], "x")), system.Values()); math.Abs(slope) > 1e-9 {
		t.Errorf("--set %q gives the slope %g", set, slope)
	}
}

func TestTheCopyOfAnEscapeDrainsAtZero(t *testing.T) {
	const model = "A -> B; v*B\nv = 2\nA(0) = 1/3\nB(0) = 1/7"
	start, rates := startingRates(t, model, copied(t, check("m.crn", model, stages("positivity")), 1)[0])
	if start["A"] != 0 || rates[0] >= 0 || math.Abs(start["B"]-10.0/21) > 1e-15 {
		t.Errorf("at %v the rates are %v", start, rates)
	}
}

func TestFractionsAreShownAsDecimalsAndFoldedInFull(t *testing.T) {
	const stored = `{"schema": 1, "source": "m", "system": {"time": "t", "variables": [{"name": "x", "rhs": "k - x"}], "parameters": [{"name": "k", "value": "1/2"}]},
		"stages": {"completeness": {"status": "ok", "verdict": "incomplete", "method": "witness", "witness": {"x": "17/15", "k": "123456789123456789/100000000000000007"}}}}`
	r := must(pipeline.ReadReport("m.json", []byte(stored)))
	for _, f := range drawnFormats {
		open, folded, _ := strings.Cut(drawn(t, r, f), "The exact values")
		if expectAll(t, open, "1.1333", "1.2346", "0.5"); strings.Contains(open, "17/15") {
			t.Errorf("%s shows a fraction before the fold", f)
		}
		if f != Text {
			expectAll(t, folded, "17/15", "123456789123456789/100000000000000007")
		}
	}
}
