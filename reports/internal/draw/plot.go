package draw

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A Plot has lines and marked points over two axes, under a legend.
type Plot struct {
	X, Y  Axis
	Lines []Line
	Marks []Mark
}

// A Line joins points, and breaks at one that is not finite or does not fit a logarithmic axis.
type Line struct {
	Label  string // for the legend, which has each label once, and no empty one
	X, Y   []float64
	Colour int // the same number gives the same colour
	Dashed bool
	Guide  bool // a thin dotted line, which shows no data
}

// A Mark is a point. Those with the same Label have the same shape, and one entry in the legend.
type Mark struct {
	Label string
	X, Y  float64
	Shape int // from 1, to keep a shape from plot to plot; 0 takes the next
}

// At this size, text is still legible when a phone shrinks the plot.
const plotWidth, plotHeight, legendRow, sampleWidth = 320, 190, 14, 18

var (
	lineColours = []color.NRGBA{
		toneColours[doc.Neutral], toneColours[doc.Warning], toneColours[doc.Good],
		{R: 0xd6, G: 0x55, B: 0x6a, A: 0xff}, toneColours[doc.Unknown], {R: 0x2a, G: 0xa8, B: 0xb0, A: 0xff},
	}
	markShapes = []vgdraw.GlyphDrawer{vgdraw.CircleGlyph{}, vgdraw.BoxGlyph{}, vgdraw.PyramidGlyph{}, vgdraw.RingGlyph{}, vgdraw.CrossGlyph{}}
)

// Figure returns the plot as a block of a page, or no block if it has no point to show.
func (p Plot) Figure(caption string) []doc.Block {
	if xs, _ := p.coordinates(); len(xs) == 0 {
		return nil
	}
	return []doc.Block{doc.Figure{Caption: caption, SVG: p.SVG}}
}

// SVG draws the plot, as an element that is both a file and part of a page.
func (p Plot) SVG() string {
	d := &drawing{plot: newPlot()}
	xs, ys := p.coordinates()
	x, y := p.X.scale(xs), p.Y.scale(ys)
	for _, l := range p.Lines {
		style := vgdraw.LineStyle{Color: lineColours[max(l.Colour, 0)%len(lineColours)], Width: 1.4}
		if l.Dashed {
			style.Dashes = []vg.Length{4, 3}
		}
		if l.Guide {
			style = vgdraw.LineStyle{Color: ink, Width: 0.8, Dashes: []vg.Length{1, 2}}
		}
		for _, piece := range p.pieces(l) {
			d.plot.Add(&plotter.Line{XYs: thinned(piece, x, y), LineStyle: style})
		}
		d.list(l.Label, &plotter.Line{LineStyle: style})
	}
	var kinds []string
	for _, mark := range p.Marks {
		if !p.shows(mark.X, mark.Y) {
			continue
		}
		if !slices.Contains(kinds, mark.Label) {
			kinds = append(kinds, mark.Label)
		}
		shape := markShapes[slices.Index(kinds, mark.Label)%len(markShapes)]
		if mark.Shape > 0 {
			shape = markShapes[(mark.Shape-1)%len(markShapes)]
		}
		dot := &plotter.Scatter{XYs: plotter.XYs{{X: mark.X, Y: mark.Y}}, GlyphStyle: vgdraw.GlyphStyle{Color: lineColours[3], Radius: 3.2, Shape: shape}}
		d.plot.Add(dot)
		d.list(mark.Label, dot)
	}
	x.apply(&d.plot.X)
	y.apply(&d.plot.Y)
	// Writing to memory does not fail.
	svg, _ := render(d, plotWidth, plotHeight+d.legendHeight())
	return svg
}

func (p Plot) shows(x, y float64) bool { return p.X.shows(x) && p.Y.shows(y) }

func (p Plot) pieces(l Line) (pieces []plotter.XYs) {
	var piece plotter.XYs
	for k := range min(len(l.X), len(l.Y)) {
		if p.shows(l.X[k], l.Y[k]) {
			piece = append(piece, plotter.XY{X: l.X[k], Y: l.Y[k]})
		} else if piece != nil {
			pieces, piece = append(pieces, piece), nil
		}
	}
	if piece != nil {
		pieces = append(pieces, piece)
	}
	return pieces
}

func (p Plot) coordinates() (xs, ys []float64) {
	for _, l := range p.Lines {
		for k := range min(len(l.X), len(l.Y)) {
			if p.shows(l.X[k], l.Y[k]) {
				xs, ys = append(xs, l.X[k]), append(ys, l.Y[k])
			}
		}
	}
	for _, mark := range p.Marks {
		if p.shows(mark.X, mark.Y) {
			xs, ys = append(xs, mark.X), append(ys, mark.Y)
		}
	}
	return xs, ys
}

// A drawing sets its legend in rows above the plot, where it hides no line.
type drawing struct {
	plot    *plot.Plot
	entries []legendEntry
	next    vg.Point // from the top left, downwards
}

type legendEntry struct {
	label  string
	sample plot.Thumbnailer
	at     vg.Point
}

func (d *drawing) list(label string, sample plot.Thumbnailer) {
	label = doc.Plain(doc.Shorten(label, 32)).String()
	if label == "" || slices.ContainsFunc(d.entries, func(e legendEntry) bool { return e.label == label }) {
		return
	}
	width := sampleWidth + 1.15*d.plot.X.Tick.Label.Width(label) + 4 + slack
	if d.next.X+width > plotWidth {
		d.next = vg.Point{Y: d.next.Y + legendRow}
	}
	d.entries = append(d.entries, legendEntry{label: label, sample: sample, at: d.next})
	d.next.X += width
}

func (d *drawing) legendHeight() vg.Length {
	if len(d.entries) == 0 {
		return 0
	}
	return d.next.Y + legendRow + 6
}

func (d *drawing) Draw(c vgdraw.Canvas) {
	style := d.plot.X.Tick.Label
	style.XAlign, style.YAlign = vgdraw.XLeft, vgdraw.YCenter
	for _, e := range d.entries {
		corner := vg.Point{X: c.Min.X + e.at.X, Y: c.Max.Y - e.at.Y - legendRow}
		e.sample.Thumbnail(&vgdraw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: sampleWidth, Y: legendRow})}})
		c.FillText(style, corner.Add(vg.Point{X: sampleWidth + 4, Y: legendRow / 2}), e.label)
	}
	d.plot.Draw(vgdraw.Crop(c, 0, 0, 0, -d.legendHeight()))
}
