package reports

import (
	_ "embed" // for the check that runs in the page
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"

	"github.com/moiety-crn/moiety/pipeline"
)

//go:embed testdata/clipped.js
var clipped string

// wideModel has long names, a long fraction within a root within an exponent,
// cases, a law with parameters, and small totals.
const wideModel = `phosphorylated_receptor_in_the_endosome' = -turnover*piecewise(1, lt(time_of_the_first_pulse_of_ligand + length_of_a_pulse, 17/15), 1/3)*phosphorylated_receptor_in_the_endosome
degraded_receptor' = volume_of_the_endosome*turnover*piecewise(1, lt(time_of_the_first_pulse_of_ligand + length_of_a_pulse, 17/15), 1/3)*phosphorylated_receptor_in_the_endosome/volume_of_the_cytoplasm
x' = -x^((0.0000325*michaelis_constant_of_the_kinase*michaelis_constant_of_the_phosphatase + 17/15*total_kinase*total_phosphatase)^(1/2)/(1 + total_kinase))
A' = -A
B' = A
A(0) = 500/uVol
B(0) = 0
uVol = 1
volume_of_the_endosome = 0.0000325
volume_of_the_cytoplasm = 1
phosphorylated_receptor_in_the_endosome(0) = 0.02
degraded_receptor(0) = 0
`

// twinPools has two laws that share all but their first and last few species.
func twinPools(n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, "bound_complex_%d <-> bound_complex_%d\n", i, i+1)
	}
	fmt.Fprintf(&b, "bound_complex_%d <-> ligand + receptor\n", n)
	return b.String()
}

func (b browser) unfoldAll() {
	b.Helper()
	b.value(`all("details").forEach(details => details.open = true)`)
	b.settle()
}

func TestNothingIsClippedUnmarked(t *testing.T) {
	b := newBrowser(t, siteOf(t, map[string]*pipeline.Report{
		"wide": check("wide.ode", wideModel, stages("linear")), "twins": check("twins.crn", twinPools(30), stages("linear")),
		"mapk": checkExample("mapk.xml", pipeline.Options{}), "hostile": check("hostile.xml", hostileSBML, pipeline.Options{}),
		"switch": checkExample("switch.ode", pipeline.Options{Stages: []string{"scan", "equilibria", "multistationarity"}, Scan: pipeline.ScanOptions{Vary: "signal=0:1"}}),
	}))
	for _, size := range []screen{laptop, phone} {
		b.resize(size)
		for _, page := range []string{"index", "mapk", "switch", "hostile", "twins", "wide"} {
			b.open(page + ".html")
			b.unfoldAll()
			b.value(`all(".unfold")[0]?.click()`)
			if faults := b.value(clipped); faults != "" {
				t.Errorf("%s at %d px:\n%s", page, size.width, faults)
			}
			b.expect(`all("evil, [evil]").length`, "0")
		}
		b.expect(`all("#linear .whole").find(total => total.textContent === "500/uVol = 500")?.getClientRects().length`, "1")
	}

	// The check sees what it is there for, and a change of width is followed.
	b.value(`all("main *").forEach(element => element.classList.remove("compact", "stacked", "smaller", "typed"))`)
	expectAll(t, b.value(clipped), "clipped: ")
	b.resize(laptop)
	b.settle()
	b.expect(clipped, "")
}

func TestAPageIsWholeOnPaperAndWithoutScripts(t *testing.T) {
	const (
		paper    = `getComputedStyle(document.body).backgroundColor`
		controls = `[...document.querySelectorAll("button, .hint")].filter(e => e.checkVisibility()).length`
		folded   = `[...document.querySelectorAll("#linear mi")].filter(e => !e.checkVisibility()).length`
	)
	b := newBrowser(t, siteOf(t, map[string]*pipeline.Report{"twins": check("twins.crn", twinPools(30), stages("linear"))}))
	b.open("twins.html")
	b.expect(`[`+controls+` > 0, `+folded+` > 0]`, "true,true")
	light := b.value(paper)
	if b.emulate("screen", "dark"); b.value(paper) == light {
		t.Error("dark mode changes nothing")
	}
	b.emulate("print", "dark")
	b.expect(paper, light)
	b.expect(`[`+controls+`, `+folded+`]`, "0,0")

	b.emulate("screen", "light")
	call(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	b.reload()
	b.expect(`[typeof all, `+controls+`, `+folded+`]`, "undefined,0,0")
	b.open("index.html")
	b.expect(`document.querySelector(".index a").checkVisibility()`, "true")
}
