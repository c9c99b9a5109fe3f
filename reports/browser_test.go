package reports

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// A browser is headless Chromium on the pages of one folder.
type browser struct {
	*testing.T
	ctx context.Context
	dir string
}

// newBrowser fails the test if a page writes to the console or asks for anything but pages.
func newBrowser(t *testing.T, dir string) browser {
	const patience = 5 * time.Minute
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	ctx, stop := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium")), chromedp.WSURLReadTimeout(patience), chromedp.WindowSize(1280, 900), chromedp.DisableGPU,
		// The browser's own services reach no host either.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("no-proxy-server", true))...)
	ctx, closeTab := chromedp.NewContext(ctx)
	console, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	var watchers sync.WaitGroup
	pages := 0
	watchers.Go(func() {
		for message, err := range console {
			if err != nil {
				return
			}
			t.Errorf("the console says: %v", message)
		}
	})
	watchers.Go(func() {
		for event, err := range requests {
			switch {
			case err != nil:
				return
			case strings.HasPrefix(event.Request.URL, "file:") && event.Type == network.ResourceTypeDocument:
				pages++
			case event.Request.URL != "data:,":
				t.Errorf("a page asks for %s", event.Request.URL)
			}
		}
	})
	t.Cleanup(func() {
		_ = chromedp.Cancel(ctx) // lets the browser clear up its profile
		closeTab()
		stop()
		cancel()
		if watchers.Wait(); pages == 0 {
			t.Error("no request was seen, not even for the pages")
		}
	})
	return browser{t, ctx, dir}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b browser) open(page string) {
	b.Helper()
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(b.dir, page))}).String()))
}

func (b browser) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// value is that of a JavaScript expression, as a string. It may use the page's function all.
func (b browser) value(expression string) string {
	b.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.Fatalf("%s: %v", expression, err)
	}
	return text
}

func (b browser) expect(expression, want string) {
	b.Helper()
	if got := b.value(expression); got != want {
		b.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (b browser) emulate(media, colours string) {
	b.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: colours}}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media, Features: features}); err != nil {
		b.Fatal(err)
	}
}

// largeSite has 10,000 rows in its index, of which the first four have pages.
func largeSite(t *testing.T) string {
	site, options := NewSite(t.TempDir(), HTML), stages("linear", "semipositive", "completeness")
	for name, r := range map[string]*pipeline.Report{
		"a mapk #1": checkExample("mapk.xml", options), "chain": check("chain.crn", chain(120), stages("linear")),
		"hostile": check("hostile.xml", hostileSBML, options), "lotka": checkExample("lotka-volterra.ode", options),
	} {
		if err := site.Add(name, r); err != nil {
			t.Fatal(err)
		}
	}
	filler := site.entries[slices.IndexFunc(site.entries, func(e entry) bool { return e.name == "lotka" })]
	for i := len(site.entries); i < 10_000; i++ {
		filler.name, filler.variables = fmt.Sprint("more", i), 2+i%20
		site.entries = append(site.entries, filler)
	}
	if err := site.WriteIndex(); err != nil {
		t.Fatal(err)
	}
	return site.dir
}

func TestPagesInChromium(t *testing.T) {
	const (
		count    = `all("output")[0].textContent`
		firstRow = `all(".index td")[0].textContent`
		lit      = `all("[data-n].on").map(node => node.dataset.n).sort()`
		paper    = `getComputedStyle(document.body).backgroundColor`
	)
	testenv.Program(t, "chromium")
	b := newBrowser(t, largeSite(t))

	b.open("index.html")
	b.expect(count, "10000 of 10000")
	b.expect(`all(".index tbody tr").length`, "100")
	b.click(".index th:nth-child(4) button")
	b.click(".index th:nth-child(4) button")
	b.expect(`all(".index td:nth-child(4)").slice(0, 2).map(td => td.textContent)`, "120,21") // as numbers, not as text
	b.click(".controls button")
	b.expect(`all(".index tbody tr").length`, "1100")
	b.do(chromedp.SendKeys(chromedp.CSS(".controls input"), "MORE999"))
	b.expect(count, "11 of 10000")
	b.do(chromedp.SendKeys(chromedp.CSS(".controls input"), strings.Repeat(kb.Backspace, len("MORE999"))),
		chromedp.SetValue(chromedp.CSS(`select[aria-label=Completeness]`), "incomplete"))
	b.expect(count, "1 of 10000")
	b.expect(firstRow, "a mapk #1")

	if _, err := chromedp.RunResponse(b.ctx, chromedp.Click(chromedp.CSS(".index a"))); err != nil {
		t.Fatal(err)
	}
	b.expect("document.title", "One tier of a MAPK cascade")
	b.click("#linear tbody tr:nth-child(2)")
	b.expect(lit, "ERK_MEK,MEK,pERK_MEK")
	b.expect(`new Set(all("[data-n] rect").map(rect => getComputedStyle(rect).fill)).size`, "2")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.expect(lit, "")

	light := b.value(paper)
	if b.emulate("screen", "dark"); b.value(paper) == light {
		t.Error("dark mode changes nothing")
	}
	b.emulate("print", "dark")
	b.expect(paper, light)
	b.emulate("screen", "light")

	b.open("chain.html")
	b.click("#linear tbody tr")
	b.expect(lit+".length", "120")

	b.do(chromedp.EmulateViewport(360, 740))
	for _, page := range []string{"a mapk #1.html", "hostile.html", "chain.html", "index.html"} {
		b.open(page)
		b.expect(`(all("details").forEach(d => d.open = true), document.documentElement.scrollWidth <= innerWidth)`, "true")
		b.expect(`all("evil, [evil]").length`, "0")
	}
}
