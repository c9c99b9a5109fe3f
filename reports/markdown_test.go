package reports

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/pipeline"
)

// githubCost counts as GitHub does, in the page that another program makes of the Markdown.
func githubCost(t *testing.T, markdown string) (cost int) {
	var page strings.Builder
	if err := github.Convert([]byte(markdown), &page); err != nil {
		t.Fatal(err)
	}
	for _, formula := range regexp.MustCompile(`\$<code>([^<]*)</code>\$`).FindAllString(page.String(), -1) {
		cost += 1 + strings.Count(formula, "{")
	}
	return cost
}

func TestMarkdownKeepsWithinGitHubsBudget(t *testing.T) {
	var model strings.Builder
	for i := range 90 {
		fmt.Fprintf(&model, "Free%[1]d <-> Bound%[1]d; Vmax%[1]d*Free%[1]d^2/(Km%[1]d^2 + Free%[1]d^2) - koff%[1]d*Bound%[1]d\n", i)
	}
	markdown := drawn(t, check("m.crn", model.String(), stages("linear")), Markdown)
	if cost := githubCost(t, markdown); cost > 2000 || cost < 1950 {
		t.Errorf("the page costs %d, want nearly all of 2000", cost)
	}
	// Every law is typeset, and the last reaction is there as code.
	expectAll(t, markdown, "$`\\mathrm{Free89} + \\mathrm{Bound89}`$", "`Free89 ⇌ Bound89`")
}

func TestWhatIsFoldedYieldsToWhatFollowsIt(t *testing.T) {
	var model strings.Builder
	for i := range 25 {
		fmt.Fprintf(&model, "x%d' = 1 - x%[1]d\n", i)
	}
	r := check("m.ode", model.String(), stages("basis"))
	basis := pipeline.Basis.Result(r)
	for i := range basis.Basis {
		for k := range 40 {
			basis.Basis[i] += fmt.Sprintf(" + Word%d^22/Other", k)
		}
	}
	markdown := drawn(t, r, Markdown)
	if cost := githubCost(t, markdown); cost > 2000 || cost < 1500 {
		t.Errorf("the page costs %d", cost)
	}
	expectAll(t, markdown, "$`x_{24}' = 1 - x_{24}`$")
}
