package reports

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/engine/pde"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

var drawnFormats = []Format{Text, Markdown, HTML}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(name, model string, options pipeline.Options) *pipeline.Report {
	options.Solvers, options.Timeout = []string{"none"}, testenv.Patience
	checker := must(pipeline.NewChecker(options))
	defer checker.Close()
	return checker.CheckFile(context.Background(), name, []byte(model))
}

func checkExample(name string, options pipeline.Options) *pipeline.Report {
	return check(name, string(must(os.ReadFile(filepath.Join("..", "examples", name)))), options)
}

func stages(names ...string) pipeline.Options { return pipeline.Options{Stages: names} }

// samples are reports that between them have a result of every stage, with
// verdicts of both kinds. They are shared: do not modify them.
var samples = sync.OnceValue(func() []*pipeline.Report {
	all := pipeline.Options{Stages: []string{"all"}, Degree: 2}
	measured := all
	measured.Measure = []string{"C", "D"}
	return []*pipeline.Report{
		check("binding.crn", "A + B <-> C\nC <-> D\nA(0) = 1\nB(0) = 2\nC(0) = 0\nD(0) = 0\noutput y = D", measured),
		check("exchange.crn", "A + B <-> C + D", all),
		check("autocatalysis.crn", "0 <-> X\n2 X <-> 3 X", all),
		check("rotation.ode", "x' = a*x*y\ny' = -b*x*y\nz' = x*z - y*z\nw' = y*w - x*w", all),
		checkExample("michaelis-menten.crn", all),
		checkExample("lotka-volterra.ode", all),
		checkExample("quasi-equilibrium.ode", pipeline.Options{Approximate: pipeline.ApproximateOptions{Small: []string{"delta"}}}),
		checkExample("switch.ode", pipeline.Options{Stages: []string{"scan"}, Scan: pipeline.ScanOptions{Vary: "signal=0:1"}}),
		checkExample("toggle-switch.ode", pipeline.Options{Stages: []string{"scan"}, Scan: pipeline.ScanOptions{Vary: "all"}}),
		checkExample("outbreak.ode", pipeline.Options{Infected: []string{"E", "I"}, Conserved: []string{"S + E + I + R"}}),
		checkExample("leaky-kinase.crn", stages("leaks", "persistence")),
		checkExample("pump.crn", stages("positivity")),
		checkExample("mapk.xml", pipeline.Options{}),
		check("hostile.xml", hostileSBML, pipeline.Options{}),
		check("page.xml", "<html></html>", all),
	}
})

func drawn(t testing.TB, r *pipeline.Report, f Format) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, r, f); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func expectAll(t testing.TB, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%.4000s", want, text)
		}
	}
}

func TestEveryStageIsPresented(t *testing.T) {
	shown := map[string]bool{}
	for _, r := range samples() {
		for _, s := range newModel(r).stages() {
			if s.Status != pipeline.OK {
				continue
			}
			shown[s.name] = shown[s.name] || s.Headline != "" || len(s.Blocks) > 0
			if s.column != "" && s.Cell == "" {
				t.Errorf("%s: %s has a column in the index, but no cell", r.Source, s.name)
			}
			if strings.HasSuffix(s.Headline, ".") {
				t.Errorf("%s: the headline %q has a full stop", r.Source, s.Headline)
			}
		}
	}
	for _, stage := range pipeline.Stages() {
		if presenters[stage].title == "" || !shown[stage.Name()] {
			t.Errorf("the stage %s has no presenter, or no sample shows it", stage.Name())
		}
	}
}

func TestAStoredReportIsDrawnLikeAFreshOne(t *testing.T) {
	for _, r := range samples() {
		stored := must(pipeline.ReadReport("stored.json", []byte(drawn(t, r, JSON))))
		for _, f := range drawnFormats {
			if diff := cmp.Diff(drawn(t, r, f), drawn(t, stored, f)); diff != "" {
				t.Errorf("%s as %s:\n%s", r.Source, f, diff)
			}
		}
	}
}

func TestEachFormatHasTheLawsAndWhatWasSkipped(t *testing.T) {
	r := check("m.ode", "x' = -k1*exp(x)\ny' = 2*k1*exp(x)\nx(0) = 1/3\ny(0) = 0", stages("linear", "semipositive", "binomiality"))
	r.Command = "moiety check m.ode"
	for f, law := range map[Format]string{Text: "2*x + y", Markdown: "$`2\\,x + y`$", HTML: `data-lights="x y"`} {
		expectAll(t, drawn(t, r, f), "1 linear conservation law, a moiety", law, "0.6666667", "Skipped: binomiality", "exp(x)")
	}
	expectAll(t, drawn(t, r, HTML), "<code>moiety check m.ode</code>", `data-n="x"`)
}

func TestMoietiesAreShownOnce(t *testing.T) {
	for model, want := range map[string]string{
		"A + B <-> C": "2 linear conservation laws, all moieties", "A + B <-> C + D": "Beside the 3 marked", "A <-> B\n0 -> C + D": "Each is marked among",
	} {
		r := check("m.crn", model, stages("linear", "semipositive"))
		text := strings.Join(strings.Fields(drawn(t, r, Text)), " ")
		expectAll(t, text, want)
		for _, law := range pipeline.Semipositive.Result(r).Laws {
			if strings.Count(text, "│ "+law.Expr+" │") != 1 {
				t.Errorf("%s is not once in:\n%s", law.Expr, text)
			}
		}
	}
}

func TestALargeModelKeepsItsOwnNames(t *testing.T) {
	const species = 400
	r := check("chain.crn", chain(species), stages("linear"))
	for i := range r.System.Variables {
		r.System.Variables[i].Label = "Protein" + strings.TrimPrefix(r.System.Variables[i].Name, "species")
	}
	for _, f := range drawnFormats {
		expectAll(t, drawn(t, r, f), "Protein_0 + Protein_1 + ")
	}
	expectAll(t, drawn(t, r, HTML), "sparsity pattern")
	if text := drawn(t, r, Text); strings.Count(text, "\n") > 30 {
		t.Errorf("this does not fit a screen:\n%s", text)
	}
}

func TestOwnNamesNeverLookAlike(t *testing.T) {
	names := ownNames(&pipeline.System{Time: "t", Variables: []pipeline.Variable{
		{Name: "s1", Label: "ATP"}, {Name: "s2", Label: "ATP"}, {Name: "s3", Label: "k"}, {Name: "s4", Label: "ADP"}, {Name: "Glc", Label: "glucose"},
	}, Parameters: []pipeline.Parameter{{Name: "k"}}})
	want := map[string]string{"s1": "ATP (s1)", "s2": "ATP (s2)", "s3": "k (s3)", "s4": "ADP"}
	if diff := cmp.Diff(want, map[string]string(names)); diff != "" {
		t.Error(diff)
	}
}

func pdeReport(text string, a pde.Ansatz) *PDEReport {
	system := must(pde.Parse(text))
	return NewPDEReport("some.pde", "moiety pde some.pde", system, must(pde.Laws(context.Background(), system, a)))
}

func TestPDEReportsSayHowFarTheyAreProved(t *testing.T) {
	for equations, want := range map[string]string{
		"u_t = -u*u_x - u_xxx":                    "applies to them solved for u_xxx",
		"u_t = u*u_xx":                            "For analytic solutions this is not proved",
		"u_t^2 + u_x^2 = 1":                       "No derivative can be solved for",
		"dependent u, v, w\nu_t = u*v\nu_x = u*w": "agree on u_tx only if u*v_x - u*w_t = 0",
	} {
		var stored, text bytes.Buffer
		if err := pdeReport("independent t, x\n"+equations, pde.Ansatz{Order: 1, Degree: 2}).Write(&stored, JSON); err != nil {
			t.Fatal(err)
		}
		if err := must(ReadPDEReport("stored.json", stored.Bytes())).Write(&text, Text); err != nil {
			t.Fatal(err)
		}
		expectAll(t, strings.Join(strings.Fields(text.String()), " "), want)
	}
}
