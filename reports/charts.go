package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
	"github.com/moiety-crn/moiety/reports/internal/draw"
)

// A tally counts models by kind.
type tally []draw.Bar

func (t *tally) add(kind string, tone doc.Tone) {
	at := slices.IndexFunc(*t, func(b draw.Bar) bool { return b.Label == kind })
	if at < 0 {
		at, *t = len(*t), append(*t, draw.Bar{Label: kind, Tone: tone})
	}
	(*t)[at].Count++
}

// commonest returns the kinds by falling count, the rare ones lumped together.
func (t tally) commonest() tally {
	const most = 7
	slices.SortFunc(t, func(a, b draw.Bar) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Label, b.Label)) })
	if len(t) <= most {
		return t
	}
	rest := draw.Bar{Label: "others"}
	for _, b := range t[most-1:] {
		rest.Count += b.Count
	}
	return append(t[:most-1:most-1], rest)
}

func describe(t tally) string {
	var parts []string
	for _, b := range t.commonest() {
		parts = append(parts, fmt.Sprint(b.Count, " ", b.Label))
	}
	return strings.Join(parts, ", ")
}

func (v survey) classes() (t tally) {
	for _, e := range v.entries {
		if e.class == unreadable {
			t.add(e.class, doc.Warning)
		} else {
			t.add(e.class, doc.Neutral)
		}
	}
	return t
}

// outcomes tallies a stage's cells: words as they are, and numbers by range.
func (v survey) outcomes(stage pipeline.Node) (t tally, numeric bool) {
	ranges, bounds := tally{{Label: "none"}, {Label: "1"}, {Label: "2 to 4"}, {Label: "5 to 9"}, {Label: "10 or more"}}, []int{0, 1, 4, 9}
	for _, e := range v.entries {
		c := e.cells[stage.Name()]
		if n, err := strconv.Atoi(c.text); err == nil {
			at, _ := slices.BinarySearch(bounds, n)
			ranges[at].Count++
			numeric = true
		} else if c.text != "" {
			t.add(verdictOf(stage.Name(), c.text).name, c.tone)
		}
	}
	if numeric {
		return append(ranges, t.commonest()...), true
	}
	return t.commonest(), false
}

// charts draws the classes, the first stage that counts something, each stage
// that gives verdicts, and time against size.
func (v survey) charts() (figures []doc.Figure, err error) {
	add := func(name, caption string, render func() (string, error)) {
		svg, failure := render()
		err = cmp.Or(err, failure)
		figures = append(figures, doc.Figure{Caption: caption, File: "index-" + name + ".svg", SVG: func() string { return svg }})
	}
	bars := func(name, caption string, t tally) {
		if len(t) > 0 {
			add(name, caption, func() (string, error) { return draw.Bars(t) })
		}
	}
	bars("classes", "Class of kinetics", v.classes().commonest())
	counted := false
	for _, stage := range v.stages {
		if presenters[stage].column == "" {
			continue
		}
		if t, numeric := v.outcomes(stage); !numeric || !counted {
			bars(stage.Name(), presenters[stage].title, t)
			counted = counted || numeric
		}
	}
	var points plotter.XYs
	for _, e := range v.entries {
		if e.variables > 0 && e.seconds > 0 {
			points = append(points, plotter.XY{X: float64(e.variables), Y: min(max(e.seconds, 1e-5), 1e7)})
		}
	}
	if len(points) > 0 {
		add("time", "Time against size", func() (string, error) { return draw.Scatter("variables", "seconds", points) })
	}
	return figures, err
}
