package reports

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	devtools "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/moiety-crn/moiety/pipeline"
)

const (
	rowCount = `all("output")[0].textContent`
	rowNames = `all(".index td:first-child").map(td => td.textContent)`
)

func titled(title string, r *pipeline.Report) *pipeline.Report {
	r.System.Name = title
	return r
}

func smallSurvey(t *testing.T) *Site {
	algebra, behaviour := stages("linear", "completeness", "binomiality"), stages("equilibria", "positivity")
	return siteOf(t, map[string]*pipeline.Report{
		"a #1":    titled("MAPK, small", check("a.crn", "0 <-> X\n2 X <-> 3 X", algebra)),
		"b":       titled("p38MAPK, larger", check("b.crn", "0 <-> X\n2 X <-> 3 X\nY <-> Z", algebra)),
		"binding": titled("MAPK binding, after Görlich", check("binding.crn", "A + B <-> C", algebra)),
		"c":       titled("An incompletely known loop"+strings.Repeat(", and so on", 20)+", in zebrafish", check("c.crn", "0 <-> X\n2 X <-> 3 X", algebra)),
		"gene":    titled("One gene", check("gene.ode", "x' = 1/100 + 3*x^2/(1 + x^2) - x\nx(0) = 0", behaviour)),
		"loop":    titled("Brusselator", check("loop.ode", "x' = 1 - 4*x + x^2*y\ny' = 3*x - x^2*y\nx(0) = 1\ny(0) = 1", behaviour)),
		"drain":   titled("A drain, and no TwoSwitches", check("drain.ode", "x' = -1\nx(0) = 1", stages("linear"))),
		"pump":    titled("A pump", checkExample("pump.crn", stages("positivity"))),
		"empty":   check("empty.ode", "", algebra),
	})
}

func (b browser) search(text string) {
	b.Helper()
	b.value(`all("input").map(field => [field.focus(), field.select()])`)
	call(b, input.InsertText, input.InsertTextParams{Text: text})
}

func (b browser) filter(key, value string) {
	b.Helper()
	b.do(chromedp.SetValue(chromedp.CSS("select[name="+key+"]"), value))
}

func TestTheWayBackToTheIndex(t *testing.T) {
	site := smallSurvey(t)
	server := httptest.NewServer(http.FileServer(http.Dir(site.dir)))
	defer server.Close()
	b := newBrowser(t, site)
	for _, b.base = range []string{b.base, server.URL} {
		expectList := func(after string) {
			t.Helper()
			const state = `[` + rowNames + `, all("input")[0].value, all("select[name=completeness]")[0].value, all("[aria-sort=descending]")[0]?.textContent]`
			b.settle()
			if got, want := b.value(state), "b,a #1,MAPK,incomplete,Variables"; got != want {
				t.Errorf("at %s, after %s: %q, want %q", b.base, after, got, want)
			}
		}
		b.open("index.html")
		b.search("MAPK")
		b.filter("completeness", "incomplete")
		b.value(`[1, 2].map(() => all("[data-key=variables] button")[0].click())`)
		expectList("choosing")
		shared := b.value("location.search")

		b.follow(".index tr:nth-child(2) a")
		b.expect("document.title", "MAPK, small")
		b.back()
		expectList("Back")
		b.reload()
		expectList("a reload")

		b.follow(".index tr:nth-child(2) a")
		b.click(".verdicts a")
		b.reload()
		b.follow("nav a")
		expectList("the page's link")
		b.expect("document.activeElement.textContent", "a #1")

		b.click("[name=clear]")
		b.expect(`[location.search + location.hash, `+rowCount+`, all("input")[0].value]`, ",9 of 9,")
		b.open("index.html" + shared)
		expectList("opening its address")
	}
}

func TestSearchFiltersAndCSV(t *testing.T) {
	site := smallSurvey(t)
	b := newBrowser(t, site)
	b.open("index.html")
	for typed, want := range map[string]string{
		"complete": "binding", "incomplete": "a #1,b,c", "degenerate": "a #1,b,c", "mapk degenerate": "a #1,b", "comp": "c",
		"binomial": "binding", "not binomial": "a #1,b,c", "Gorlich": "binding", "GÖRL": "binding", "zebrafish": "c",
		"switch": "drain,gene", "oscillation": "loop", "unreadable": "empty", "can go negative": "pump", "no such model": "",
	} {
		if b.search(typed); b.value(rowNames) != want {
			t.Errorf("%q finds %q, want %q", typed, b.value(rowNames), want)
		}
	}
	for _, c := range []struct{ key, value, want string }{
		{"equilibria_stable", "2-", "gene"}, {"equilibria_stable", "0", "loop"}, {"equilibria_fate", "oscillates", "loop"},
		{"wrong", "warning", "empty,pump"}, {"linear", "1-", "b,binding"},
	} {
		b.click("[name=clear]")
		b.filter(c.key, c.value)
		b.expect(rowNames, c.want)
	}

	// An address from another site may ask for what this one lacks.
	b.open("index.html?completeness=vacuous&sort=nothing&rows=x")
	b.expect(`[`+rowCount+`, all("select[name=completeness]")[0].value]`, "0 of 9,vacuous")

	downloads := t.TempDir()
	call(b, devtools.SetDownloadBehavior, devtools.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads})
	b.open("index.html?q=mapk&sort=-model")
	b.click("[name=csv]")
	var saved []byte
	for len(saved) == 0 && b.ctx.Err() == nil {
		time.Sleep(10 * time.Millisecond)
		saved, _ = os.ReadFile(filepath.Join(downloads, "selection.csv"))
	}
	lines := strings.SplitAfter(string(must(os.ReadFile(filepath.Join(site.dir, "summary.csv")))), "\n")
	if want := lines[0] + lines[3] + lines[2] + lines[1]; string(saved) != want {
		t.Errorf("the CSV is\n%s\nwant\n%s", saved, want)
	}

	b.resize(phone)
	b.open("index.html")
	b.expect(`all("input, .index td:first-child").slice(0, 2).every(e => e.getBoundingClientRect().bottom < innerHeight)`, "true")
	const idPlace = `all(".index td")[0].getBoundingClientRect().left`
	start := b.value(idPlace)
	for range 3 {
		b.click(".columns button:last-child")
		b.settle()
		b.expect(idPlace, start)
		b.expect(clipped, "")
	}
	b.expect(`all(".index")[0].parentNode.scrollLeft > innerWidth`, "true")
}

func TestALargeIndexShowsAPartAndPrintsAll(t *testing.T) {
	site := siteOf(t, map[string]*pipeline.Report{"chain": check("chain.crn", chain(120), stages("linear")), "pair": check("pair.crn", chain(2), stages("linear"))})
	filler := site.entries[slices.IndexFunc(site.entries, func(e entry) bool { return e.name == "pair" })]
	for i := len(site.entries); i < 10_000; i++ {
		filler.name, filler.variables = fmt.Sprint("more", i), 2+i%20
		site.entries = append(site.entries, filler)
	}
	const shown = `all(".index tbody tr").length`
	b := newBrowser(t, site)
	b.open("index.html?sort=-variables")
	b.expect(rowCount, "10000 of 10000")
	b.expect(shown, "100")
	b.expect(`all(".index tbody tr").slice(0, 2).map(tr => tr.cells[all("[data-key=variables]")[0].cellIndex].textContent)`, "120,21") // as numbers, not as text
	b.click("[name=more]")
	b.expect(`[`+shown+`, location.search]`, "1100,?sort=-variables&rows=1100")
	b.search("MORE99")
	b.expect(`[`+shown+`, `+rowCount+`]`, "100,111 of 10000")
	b.expect(`(dispatchEvent(new Event("beforeprint")), `+shown+`)`, "111")
}
