package reports

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/chromedp/chromedp"

	"github.com/moiety-crn/moiety/pipeline"
)

func scanned(model, vary string) *pipeline.Report {
	return check("m.ode", strings.ReplaceAll(model, "; ", "\n"), pipeline.Options{Stages: []string{"scan"}, Scan: pipeline.ScanOptions{Vary: vary}})
}

func TestAScanInWords(t *testing.T) {
	for _, c := range []struct{ model, vary, want string }{
		{"x' = p - 24*x + 9*x^2 - x^3", "p=1:30", "Bistable for p from 16 to 20"},
		{"x' = p - 24*x + 9*x^2 - x^3", "p=1:18", "Bistable for p above 16"},
		{"x' = p - x", "p=1:2", "Monostable: one stable steady state for p from 1 to 2"},
		{"x' = x*(p - 2 - x)", "p=1:3", "but another one beyond 2"},
		{"x' = 1/10^12 - (x - 5)^2 - (p - 7)^2", "p=0:100", "No steady state for p below 6.999999 and above 7.000001"},
		{"x' = p - 3*x/(1 + x)", "p=1:9", "No steady state found for p above 3"},
		{"x' = x*(p - y); y' = y*(x - 1)", "p=1:2", "Stability unknown for p from 1 to 2"},
		{"x' = 2 - (p + 1)*x + x^2*delay(y, 1); y' = p*x - x^2*y", "p=1:9", "The model has delays"},
	} {
		text := strings.Join(strings.Fields(drawn(t, scanned(c.model, c.vary), Text)), " ")
		if expectAll(t, text, c.want); strings.Contains(text, "Hopf point,") || strings.Contains(text, "H Hopf") {
			t.Errorf("%s has a Hopf point: %s", c.model, text)
		}
	}
}

func TestASketchFitsItsWidth(t *testing.T) {
	r := scanned("a_variable_with_a_very_long_name' = p - 24e9*a_variable_with_a_very_long_name", "p=1e-9:1e9")
	m, scan := newModel(r), pipeline.Scan.Result(r)
	for width := 30; width < 90; width += 7 {
		lines := m.diagram(scan, m.profiles(scan)[0]).Sketch(width)
		for _, line := range lines {
			if utf8.RuneCountInString(line) > width {
				t.Errorf("%q is wider than %d", line, width)
			}
		}
		expectAll(t, strings.Join(lines, "\n"), "1e-9", "1e9", "•")
	}
}

func TestAPageShowsTheChosenVariable(t *testing.T) {
	const shown = `all(".choice figure").filter(f => f.offsetHeight > 0).map(f => f.lastElementChild.textContent)`
	b := newBrowser(t, siteOf(t, map[string]*pipeline.Report{"scan": scanned("x' = p - x; y' = 2*x - y", "p=1:2")}))
	b.open("scan.html")
	b.expect(shown, "Steady states of y along p")
	b.do(chromedp.SetValue(chromedp.CSS(".choice select"), "x"))
	b.expect(shown, "Steady states of x along p")
}
