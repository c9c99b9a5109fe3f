package main

import (
	"os"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

// A progress is a bar on standard error, if that is a terminal. One goroutine
// at a time may use it.
type progress struct {
	label string
	bars  *mpb.Progress
	bar   *mpb.Bar
}

func (p *progress) set(done, total int) {
	if p.bars == nil && term.IsTerminal(int(os.Stderr.Fd())) {
		p.bars = mpb.New(mpb.WithOutput(os.Stderr), mpb.WithWidth(40))
		p.bar = p.bars.AddBar(0, mpb.BarRemoveOnComplete(),
			mpb.PrependDecorators(decor.Name(p.label+" ")),
			mpb.AppendDecorators(decor.CountersNoUnit("%d/%d  "), decor.Elapsed(decor.ET_STYLE_GO)))
	}
	if p.bar != nil {
		p.bar.SetTotal(int64(total), false)
		p.bar.SetCurrent(int64(done))
	}
}

// warn prints a message above the bar.
func (p *progress) warn(message string) {
	if p.bars == nil {
		warn(message)
		return
	}
	_, _ = p.bars.Write([]byte("moiety: " + printable(message) + "\n"))
}

// finish removes the bar. It may be called again.
func (p *progress) finish() {
	if p.bars != nil {
		p.bar.Abort(true)
		p.bars.Wait()
	}
	p.bars, p.bar = nil, nil
}
