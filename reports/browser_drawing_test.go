package reports

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/moiety-crn/moiety/pipeline"
)

func TestChoosingALawLightsTheDrawing(t *testing.T) {
	const (
		lit       = `all("[data-n].on").map(node => node.dataset.n).sort()`
		caption   = `all("aside figcaption")[0].textContent.includes("Choose a law")`
		labelSize = `Math.round(12 * all("aside text")[0].getScreenCTM().a)`
		secondLaw = "#linear tbody tr:nth-child(2)"
		itsPlace  = `Math.round(all("` + secondLaw + `")[0].getBoundingClientRect().top)`
	)
	linear := stages("linear")
	b := newBrowser(t, siteOf(t, map[string]*pipeline.Report{
		"mapk": checkExample("mapk.xml", linear), "chain": check("chain.crn", chain(120), linear),
		"twins": check("twins.crn", twinPools(40), linear), "lawless": checkExample("switch.ode", linear),
	}))
	b.open("mapk.html")
	b.expect(caption, "true")
	b.click(secondLaw + " td")
	b.expect(lit, "ERK_MEK,MEK,pERK_MEK")
	b.expect(`new Set(all("[data-n] rect").map(rect => getComputedStyle(rect).fill)).size`, "2")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.expect(lit, "")
	b.open("lawless.html")
	b.expect(caption, "false")
	b.open("chain.html")
	b.click("#linear tbody math")
	b.expect(lit+".length", "120")

	for _, size := range []screen{laptop, phone} {
		b.resize(size)
		b.open("twins.html")
		b.expect(`all("#linear tbody tr").map(row => row.querySelector("mi").textContent).sort()`, "ligand,receptor")
		b.expect(labelSize, "10")
		b.click(`[aria-label="Zoom in"]`)
		b.expect(labelSize, "14")
		b.click(`[aria-label="Show the whole drawing"]`)
		b.expect(`all(".view").map(view => [view.scrollWidth - view.clientWidth, view.scrollHeight - view.clientHeight])`, "0,0")

		// Going from an opened law to the next, and opening that, moves nothing.
		b.click("#linear .unfold")
		b.click("#linear tbody math")
		b.value(`all("` + secondLaw + `")[0].scrollIntoView()`)
		before := b.value(itsPlace)
		b.click(secondLaw + " math")
		b.click(secondLaw + " .unfold")
		b.expect(itsPlace, before)
		b.expect(`all("#linear mi").every(name => name.checkVisibility())`, "true")
	}

	// On a phone the drawing is pinned clear of a row that was at the very bottom.
	const pinned = `getComputedStyle(all("aside figure")[0]).position === "fixed"`
	b.open("mapk.html")
	b.value(`all("` + secondLaw + `")[0].scrollIntoView(false)`)
	b.click(secondLaw + " td")
	b.expect(pinned, "true")
	b.expect(itsPlace+` >= 0 && all("[aria-current]")[0].getBoundingClientRect().bottom <= all("aside figure")[0].getBoundingClientRect().top`, "true")
	before := b.value(itsPlace)
	b.click("aside .close")
	b.expect(`[`+pinned+`, `+lit+`, `+itsPlace+`]`, "false,,"+before)
}
