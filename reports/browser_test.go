package reports

import (
	"context"
	"net/url"
	"path/filepath"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// A browser is headless Chromium on the pages of one site.
type browser struct {
	*testing.T
	ctx  context.Context
	base string // the address of the site's folder
}

type screen struct{ width, height int64 }

var (
	laptop = screen{width: 1280, height: 800}
	phone  = screen{width: 390, height: 720}
)

// newBrowser opens a site as files, on a laptop. It fails the test if a page
// writes to the console or asks for anything but pages.
func newBrowser(t *testing.T, site *Site) browser {
	if err := site.WriteIndex(); err != nil {
		t.Fatal(err)
	}
	const patience = 5 * time.Minute
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	ctx, stop := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium")), chromedp.WSURLReadTimeout(patience), chromedp.DisableGPU,
		// The browser's own services reach no host either.
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true))...)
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
			case ownAddress.MatchString(event.Request.URL) && event.Type == network.ResourceTypeDocument:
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
	b := browser{T: t, ctx: ctx, base: (&url.URL{Scheme: "file", Path: filepath.ToSlash(site.dir)}).String()}
	b.resize(laptop)
	return b
}

var ownAddress = regexp.MustCompile(`^(file:|http://127\.0\.0\.1:)`)

func call[P, R any](b browser, command cdp.Command[P, R], params P) {
	b.Helper()
	if _, err := chromedp.Call(b.ctx, command, params); err != nil {
		b.Fatal(err)
	}
}

func (b browser) resize(s screen) {
	b.Helper()
	b.do(chromedp.EmulateViewport(s.width, s.height))
}

// settle waits until the page has handled the events that are due.
func (b browser) settle() {
	b.Helper()
	b.value(`await new Promise(done => requestAnimationFrame(() => setTimeout(() => requestAnimationFrame(done))))`)
}

// until waits for what a page does in its own time.
func (b browser) until(condition string) {
	b.Helper()
	b.value(`await new Promise(done => setInterval(() => (` + condition + `) && done(), 10))`)
}

// leave takes a step that leads to another page, and waits for that. It does not
// wait for an event of loading, since a page that the browser has kept sends none.
func (b browser) leave(step func()) {
	b.Helper()
	mark := b.value("window.left = Math.random()")
	arrived := chromedp.Evaluate[bool](`window.left !== ` + mark + ` && document.readyState === "complete"`)
	for step(); b.ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		if done, _ := chromedp.Run(b.ctx, arrived); done { // it fails between two pages
			return
		}
	}
}

func (b browser) follow(link string) { b.leave(func() { b.click(link) }) }
func (b browser) back()              { b.leave(func() { b.value("setTimeout(() => history.back())") }) }
func (b browser) reload()            { b.leave(func() { b.do(chromedp.Reload()) }) }

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b browser) open(page string) {
	b.Helper()
	b.do(chromedp.Navigate(b.base + "/" + page))
}

func (b browser) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// value is that of a JavaScript expression, as a string. It may use await, and the page's function all.
func (b browser) value(expression string) string {
	b.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("(async () => String("+expression+"))()", chromedp.EvalAwaitPromise))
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
	call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media, Features: features})
}

// siteOf draws the reports under their names, and returns the site for more to be listed.
func siteOf(t *testing.T, reports map[string]*pipeline.Report) *Site {
	testenv.Program(t, "chromium")
	site := NewSite(t.TempDir(), HTML)
	for name, r := range reports {
		if err := site.Add(name, r); err != nil {
			t.Fatal(err)
		}
	}
	return site
}
