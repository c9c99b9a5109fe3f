package draw

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// Charts are also files of their own, which no style sheet reaches, so their
// colours can be read on both white and black.
var (
	ink         = color.NRGBA{R: 0x76, G: 0x80, B: 0x8c, A: 0xff}
	toneColours = [...]color.NRGBA{
		doc.Neutral: {R: 0x4a, G: 0x8a, B: 0xd0, A: 0xff},
		doc.Good:    {R: 0x3a, G: 0xa0, B: 0x65, A: 0xff},
		doc.Warning: {R: 0xe0, G: 0x8e, B: 0x35, A: 0xff},
		doc.Unknown: {R: 0x90, G: 0x84, B: 0xc8, A: 0xff},
	}
	chartFont = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}
)

const (
	chartWidth, chartHeight = 220, 125
	// slack is kept beside text, since the reader's font may be wider than the one measured.
	slack = 11
)

// A Bar counts the models of one kind.
type Bar struct {
	Label string
	Count int
	Tone  doc.Tone
}

// Bars draws a horizontal bar for each count, from the top down.
func Bars(bars []Bar) (string, error) {
	p := newPlot()
	var names []string
	var counts plotter.XYLabels
	for _, bar := range slices.Backward(bars) {
		chart, err := plotter.NewBarChart(plotter.Values{float64(bar.Count)}, min(14, 0.6*chartHeight/vg.Length(len(bars))))
		if err != nil {
			return "", err
		}
		chart.Horizontal, chart.XMin, chart.Color, chart.LineStyle.Width = true, float64(len(names)), toneColours[bar.Tone], 0
		p.Add(chart)
		counts.XYs = append(counts.XYs, plotter.XY{X: float64(bar.Count), Y: chart.XMin})
		counts.Labels = append(counts.Labels, strconv.Itoa(bar.Count))
		names = append(names, doc.Plain(doc.Shorten(bar.Label, 25)).String())
	}
	labels, err := plotter.NewLabels(counts)
	if err != nil {
		return "", err
	}
	labels.Offset = vg.Point{X: 4, Y: -chartFont.Size / 3}
	for i := range labels.TextStyle {
		labels.TextStyle[i].Color, labels.TextStyle[i].Font = ink, chartFont
	}
	p.Add(labels)
	p.NominalY(names...)
	p.Y.Padding = slack
	p.Y.Min, p.Y.Max = -0.3, float64(len(bars))-0.7
	p.HideX()
	return render(p, chartWidth, chartHeight)
}

// Scatter draws points with positive coordinates on logarithmic axes. Points
// that would fall on one another are drawn once.
func Scatter(xLabel, yLabel string, points plotter.XYs) (string, error) {
	var shown plotter.XYs
	seen := map[[2]int]bool{}
	for _, at := range points {
		cell := [2]int{int(math.Round(40 * math.Log10(at.X))), int(math.Round(15 * math.Log10(at.Y)))}
		if !seen[cell] {
			seen[cell] = true
			shown = append(shown, at)
		}
	}
	dots, err := plotter.NewScatter(shown)
	if err != nil {
		return "", err
	}
	colour := toneColours[doc.Neutral]
	colour.A = 0x90
	dots.GlyphStyle = vgdraw.GlyphStyle{Color: colour, Radius: 1.8, Shape: vgdraw.CircleGlyph{}}
	p := newPlot()
	p.Add(dots)
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	byDecades(&p.X)
	byDecades(&p.Y)
	return render(p, chartWidth, chartHeight)
}

// byDecades makes an axis logarithmic, from one power of ten to another.
func byDecades(axis *plot.Axis) {
	low, high := int(math.Floor(math.Log10(axis.Min))), int(math.Floor(math.Log10(axis.Max)))+1
	var ticks plot.ConstantTicks
	for e := low; e <= high; e++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(e), Label: strconv.FormatFloat(math.Pow10(e), 'f', -1, 64) + " "})
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow10(low), math.Pow10(high), plot.LogScale{}, ticks
}

func newPlot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = color.Transparent
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Color, axis.Tick.Color, axis.Label.TextStyle.Color, axis.Tick.Label.Color = ink, ink, ink, ink
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Length = chartFont, chartFont, 4
	}
	return p
}

// render returns the element svg alone, which is both a file and part of a page.
func render(p interface{ Draw(vgdraw.Canvas) }, width, height vg.Length) (string, error) {
	canvas := vgsvg.New(width, height)
	p.Draw(vgdraw.Crop(vgdraw.New(canvas), 2, -slack/2, 2, -2))
	var b strings.Builder
	if _, err := canvas.WriteTo(&b); err != nil {
		return "", err
	}
	_, element, _ := strings.Cut(b.String(), "<svg")
	return "<svg" + strings.ReplaceAll(element, "font-family:Liberation Sans", "font-family:Liberation Sans,Arial,sans-serif"), nil
}
