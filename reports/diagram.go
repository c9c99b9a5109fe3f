package reports

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
	"github.com/moiety-crn/moiety/reports/internal/draw"
)

// Write takes these formats too, for a report that has a scan.
const (
	DiagramSVG Format = "svg" // the diagram
	DiagramCSV Format = "csv" // its points, or a ranking
)

// A profile is one variable of a diagram.
type profile struct {
	name   string
	column int
	// low and high bound its values, but for those next to an end of a branch, where it may run off.
	low, high float64
	// hidesZero says that low leaves out an unstable branch at 0, for the sake of a logarithmic axis.
	hidesZero bool
}

// parameterAxis is logarithmic if the range is positive and wide.
func parameterAxis(r *pipeline.ScanResult) (log bool, share func(float64) float64) {
	if r.Low > 0 && r.High > 20*r.Low {
		return true, func(x float64) float64 { return math.Log(x/r.Low) / math.Log(r.High/r.Low) }
	}
	return false, func(x float64) float64 { return (x - r.Low) / (r.High - r.Low) }
}

// profiles returns the variables, the chosen one first, and then by how far they move.
func (m *model) profiles(r *pipeline.ScanResult) []profile {
	const nearEnd = 0.01
	_, share := parameterAxis(r)
	var profiles []profile
	for column, name := range r.Variables {
		ends := slices.DeleteFunc(slices.Clone(r.Points), func(p pipeline.ScanPoint) bool {
			return !slices.Contains(p.Unbounded, name) && (p.Kind == "fold" || p.Kind == "hopf" || p.Values[name] != 0)
		})
		var all, away []float64
		unstableZero := false
		for _, arc := range r.Arcs {
			if arc.Stability == "unstable" && !slices.ContainsFunc(valuesOf(arc, column), func(y float64) bool { return y != 0 }) {
				unstableZero = true
				continue
			}
			for k, value := range valuesOf(arc, column) {
				nextTo := func(p pipeline.ScanPoint) bool { return math.Abs(share(p.At)-share(arc.At[k])) < nearEnd }
				if all = append(all, value); !slices.ContainsFunc(ends, nextTo) {
					away = append(away, value)
				}
			}
		}
		if len(away) == 0 {
			away = all
		}
		if len(away) == 0 && unstableZero {
			away = []float64{0}
		} else if len(away) == 0 {
			continue
		}
		v := profile{name: name, column: column, low: slices.Min(away), high: slices.Max(away)}
		if v.hidesZero = unstableZero && v.low > 0 && v.high > 1000*v.low; unstableZero && !v.hidesZero {
			v.low = min(v.low, 0)
		}
		profiles = append(profiles, v)
	}
	weight := func(p profile) float64 {
		if p.name == m.Options.Scan.Show {
			return math.Inf(1)
		}
		return (p.high - p.low) * (p.high - p.low) / max(p.high, -p.low, 1e-300)
	}
	slices.SortStableFunc(profiles, func(a, b profile) int { return cmp.Compare(weight(b), weight(a)) })
	return profiles
}

func valuesOf(arc pipeline.ScanArc, column int) []float64 {
	if column >= len(arc.Values) || len(arc.Values[column]) != len(arc.At) {
		return nil
	}
	return arc.Values[column]
}

func (m *model) diagram(r *pipeline.ScanResult, v profile) draw.Plot {
	log, share := parameterAxis(r)
	p := draw.Plot{X: draw.Axis{Label: m.variedName(r.Vary), Log: log, Decades: 200}, Y: draw.Axis{Label: m.name(v.name), Log: v.low > 0 && v.high > 100*v.low, Decades: 14}}
	shown := func(y float64) bool {
		if p.Y.Log {
			return v.low/3 <= y && y <= 3*v.high
		}
		return math.Abs(y) <= 1.3*max(v.high, -v.low)
	}
	var xs, ys []float64
	for _, stability := range []string{"unknown", "unstable", "stable"} {
		for _, arc := range r.Arcs {
			if arc.Stability != stability {
				continue
			}
			line := draw.Line{Label: stability, X: arc.At, Y: slices.Clone(valuesOf(arc, v.column)), Dashed: stability != "stable"}
			if stability == "unknown" {
				line.Label, line.Colour = "stability unknown", 4
			}
			for k, y := range line.Y {
				if line.Y[k] = math.NaN(); shown(y) {
					line.Y[k], xs, ys = y, append(xs, line.X[k]), append(ys, y)
				}
			}
			p.Lines = append(p.Lines, line)
		}
	}
	if len(ys) == 0 {
		return p
	}
	// A single point draws nothing, but makes the axis reach it. A tiny diagram is enlarged instead.
	from, to, bottom, top := slices.Min(xs), slices.Max(xs), slices.Min(ys), slices.Max(ys)
	if share(to)-share(from) > 0.05 {
		from, to = r.Low, r.High
		p.Lines = append(p.Lines, draw.Line{X: []float64{from}, Y: ys[:1]}, draw.Line{X: []float64{to}, Y: ys[:1]})
	}
	if margin := (top - bottom) / 25; p.Y.Log {
		bottom, top = bottom/1.3, top*1.3
	} else if top += margin; bottom > margin || bottom < 0 {
		bottom -= margin
	}
	p.Lines = append(p.Lines, draw.Line{X: xs[:1], Y: []float64{bottom}}, draw.Line{X: xs[:1], Y: []float64{top}})
	if r.Own != nil && from <= *r.Own && *r.Own <= to {
		p.Lines = slices.Insert(p.Lines, 0, draw.Line{Label: "own value", X: []float64{*r.Own, *r.Own}, Y: []float64{bottom, top}, Guide: true})
	}
	if v.hidesZero {
		p.Lines = append(p.Lines, draw.Line{Label: "unstable at 0: not shown", Dashed: true})
	}
	for k, kind := range []string{"fold", "hopf", "branch", "boundary"} {
		for _, point := range r.Points {
			if y := point.Values[v.name]; point.Kind == kind && shown(y) {
				p.Marks = append(p.Marks, draw.Mark{Label: pointNames[kind], X: point.At, Y: y, Shape: k + 1})
			}
		}
	}
	return p
}

func (m *model) diagramBlocks(r *pipeline.ScanResult) []doc.Block {
	const mostFigures = 24 // of about 15 KB each
	profiles := m.profiles(r)
	choice := doc.Choice{Label: "Variable"}
	for _, v := range profiles[:min(len(profiles), mostFigures)] {
		p := m.diagram(r, v)
		choice.Names = append(choice.Names, p.Y.Label)
		choice.Figures = append(choice.Figures, doc.Figure{Caption: "Steady states of " + p.Y.Label + " along " + p.X.Label, SVG: p.SVG, Sketch: p.Sketch})
	}
	if len(profiles) == 0 {
		return nil
	}
	return []doc.Block{choice}
}

func (m *model) writeDiagram(w io.Writer, f Format) error {
	r := pipeline.Scan.Result(m.Report)
	if r == nil {
		return errors.New("the report has no scan, and so no diagram")
	}
	if f == DiagramCSV {
		return csv.NewWriter(w).WriteAll(scanRecords(r))
	}
	if len(r.Variables) == 0 {
		return errors.New("a ranking has no diagram; vary one name, or write a .csv")
	}
	profiles := m.profiles(r)
	if len(profiles) == 0 {
		return errors.New("no branch of steady states was found, so there is no diagram")
	}
	_, err := io.WriteString(w, m.diagram(r, profiles[0]).SVG())
	return err
}

// scanRecords has a row for each point of each arc, and then one for each special point.
func scanRecords(r *pipeline.ScanResult) [][]string {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	if len(r.Variables) == 0 {
		records := [][]string{{"name", "value", "factor", "at", "point"}}
		for _, margin := range r.Ranking {
			record := []string{margin.Name, number(margin.Own), "", "", ""}
			if p := margin.Nearest; p != nil {
				copy(record[2:], []string{number(margin.Factor), number(p.At), p.Kind})
			}
			records = append(records, record)
		}
		return records
	}
	records := [][]string{slices.Concat([]string{"branch", "arc", "stability", "point", r.Vary}, r.Variables)}
	for a, arc := range r.Arcs {
		for k, at := range arc.At {
			record := []string{strconv.Itoa(arc.Branch), strconv.Itoa(a + 1), arc.Stability, "", number(at)}
			for column := range r.Variables {
				if values := valuesOf(arc, column); values != nil {
					record = append(record, number(values[k]))
				}
			}
			records = append(records, record)
		}
	}
	for _, p := range r.Points {
		record := []string{"", "", "", p.Kind, number(p.At)}
		for _, name := range r.Variables {
			record = append(record, number(p.Values[name]))
		}
		records = append(records, record)
	}
	return records
}
