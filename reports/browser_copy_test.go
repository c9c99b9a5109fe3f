package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/pipeline"
)

// edit does what Ctrl+C or Ctrl+V does.
func (b browser) edit(command string) {
	b.Helper()
	call(b, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Commands: []string{command}})
}

// pasted is what the clipboard gives a text field.
func (b browser) pasted() string {
	b.Helper()
	b.value(`document.body.appendChild(document.createElement("textarea")).focus({preventScroll: true})`)
	b.edit("paste")
	return b.value(`[all("textarea")[0].value, all("textarea")[0].remove()][0]`)
}

func (b browser) copied(button string) string {
	b.Helper()
	b.click(button)
	b.until("document.activeElement.dataset.done")
	return b.pasted()
}

func (b browser) selected(selector string) string {
	b.Helper()
	b.value(`getSelection().selectAllChildren(all("` + selector + `")[0])`)
	b.edit("copy")
	return b.pasted()
}

func TestCopiedLawsAndFormulasAreReadBack(t *testing.T) {
	const rate = "-k1*x^2/(K + x)"
	model := "x' = " + rate + "\ny' = k1*x^2/(K + x)/V - y\nz' = 3*y\nu' = w\nw' = -w\nx(0) = 1\ny(0) = 0\nz(0) = 0\nu(0) = 1/50\nw(0) = 0"
	b := newBrowser(t, siteOf(t, map[string]*pipeline.Report{
		"m": check("m.ode", model, stages("linear")), "hostile": check("hostile.xml", hostileSBML, stages("linear")),
	}))
	b.open("m.html")

	laws := strings.Split(b.copied("#linear p.copy button"), "\n")
	verdicts := pipeline.Conserved.Result(check("m.ode", model, pipeline.Options{Stages: []string{"conserved"}, Conserved: laws}))
	if verdicts == nil || len(verdicts.Quantities) != 2 || verdicts.Quantities[0].Verdict != "yes" || verdicts.Quantities[1].Verdict != "yes" {
		t.Fatalf("--conserved says of %q: %+v", laws, verdicts)
	}
	if got := b.copied("#linear tr:nth-child(2) [data-copy]"); got != laws[1] {
		t.Errorf("the second law is copied as %q, want %q", got, laws[1])
	}
	b.expect(`all("[aria-current]").length`, "0") // a button does not choose its row
	expectAll(t, b.copied("#linear p.copy button + button"), "\\begin{aligned}\n&u + w \\\\\n&", `3\,V\,y`, "\n\\end{aligned}")

	b.value(`all("#linear [data-copy]")[1].focus()`)
	b.do(chromedp.KeyEvent(kb.Enter))
	if b.until("document.activeElement.dataset.done"); b.pasted() != "u + w" {
		t.Errorf("the keyboard copies %q", b.pasted())
	}

	// Selected equations are a text model again.
	equations := b.selected("#model .formulas")
	again := check("again.ode", equations, stages("linear"))
	if again.System == nil || len(again.System.Variables) != 5 || again.System.Variables[0].RHS != must(expr.Parse(rate)).String() {
		t.Errorf("the equations are pasted as %q: %s", equations, again.Error)
	}
	for selector, want := range map[string]string{"#model mfrac": "x' = " + rate, "#linear tbody tr": "u + w\t0.02", "h1": b.value("document.title")} {
		if got := strings.TrimSpace(b.selected(selector)); got != want {
			t.Errorf("%s is pasted as %q, want %q", selector, got, want)
		}
	}

	// A button gives ids where the page shows names, and works without the clipboard's API too.
	b.open("hostile.html")
	b.value(`Object.defineProperty(navigator, "clipboard", {value: undefined})`)
	if got := b.copied("#linear [data-copy]"); got != "s1 + s2" {
		t.Errorf("the law is copied as %q", got)
	}
}

func TestCopiedStatesAndWitnessesAreSteady(t *testing.T) {
	models := map[string]string{
		"equilibria":        "x' = basal + 3*x^2/(1 + x^2) - x\ny' = x - 2*y\nbasal = 1/100\nx(0) = 0\ny(0) = 0",
		"multistationarity": "0 <-> X\n2 X <-> 3 X", "completeness": "0 <-> X\n2 X <-> 3 X",
	}
	reports := map[string]*pipeline.Report{}
	for stage, model := range models {
		reports[stage] = check("m.crn", model, stages(stage))
	}
	b := newBrowser(t, siteOf(t, reports))
	for stage, states := range map[string]int{"equilibria": 3, "multistationarity": 2, "completeness": 1} {
		b.open(stage + ".html")
		seen := map[string]bool{}
		for n := 1; n <= states; n++ {
			line := fmt.Sprintf("#%s > :nth-child(%d of p.copy)", stage, n)
			flag := b.copied(line + " button")
			seen[flag] = true
			values, isFlag := strings.CutPrefix(flag, "--set ")
			again := check("m.crn", models[stage], pipeline.Options{Stages: []string{"equilibria"}, Set: []string{strings.Trim(values, "'")}})
			if !isFlag || again.Error != "" || !startsSteady(again) {
				t.Errorf("%s: %s does not start the model at a steady state. %s", stage, flag, again.Error)
			}
		}
		if len(seen) != states {
			t.Errorf("%s: the %d states are copied as %v", stage, states, seen)
		}
		expectAll(t, b.copied("#"+stage+" > p.copy button + button"), `\begin{aligned}`, " &= ")
	}
}

func startsSteady(r *pipeline.Report) bool {
	found := pipeline.Equilibria.Result(r)
	return found != nil && slices.ContainsFunc(slices.Concat(found.States, found.Doubtful), func(s pipeline.SteadyState) bool {
		return !slices.ContainsFunc(r.System.Variables, func(v pipeline.Variable) bool {
			return v.Initial == nil || math.Abs(must(rat.Parse(*v.Initial)).Float64()/s.Values[v.Name]-1) > 1e-6
		})
	})
}
