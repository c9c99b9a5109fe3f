package reports

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
	"github.com/moiety-crn/moiety/reports/internal/doc"
	"github.com/moiety-crn/moiety/reports/internal/draw"
)

// WriteReduction writes the page that compares a model, read from source, with its approximation.
func WriteReduction(w io.Writer, source string, whole *ode.System, a *reduce.Approximation) error {
	s, c := a.System, a.Comparison
	d := &doc.Document{
		Title:  "Reduction of " + doc.Shorten(cmp.Or(strings.TrimSpace(whole.Name), baseName(source)), 200),
		Lead:   doc.Textf("From %s to %d", count(len(whole.Variables), "variable"), len(s.Variables)),
		Footer: colophon("", ""),
	}
	var notes doc.List
	for _, note := range s.Notes {
		if note.Kind == ode.Warning {
			d.Verdicts = append(d.Verdicts, doc.Verdict{Tone: doc.Warning, Headline: "Warning", Meaning: doc.Plain(sentence(note.Text))})
		} else {
			notes = append(notes, doc.Plain(sentence(note.Text)))
		}
	}
	verdict := doc.Verdict{Tone: doc.Unknown, Headline: "The two models were not compared", Meaning: doc.Plain("The notes say why."), Section: "notes"}
	if c != nil {
		verdict = doc.Verdict{
			Headline: "The largest error is " + percent(c.Error), Section: "comparison",
			Meaning: doc.Textf("In a numerical simulation from time %s, after the initial layer, until %s. Each error is relative to the variable's peak.", figure(c.Layer), figure(c.Until)),
		}
		d.Sections = append(d.Sections, doc.Section{ID: "comparison", Title: "The two models side by side", Blocks: comparisonBlocks(c, s.VariableNames())})
	}
	d.Verdicts = slices.Insert(d.Verdicts, 0, verdict)
	d.Sections = append(d.Sections,
		doc.Section{ID: "notes", Title: "What was done, and whether it is valid", Blocks: []doc.Block{notes}},
		doc.Section{ID: "model", Title: "The reduced model", Blocks: reducedEquations(whole, s)})
	return doc.WriteHTML(w, d)
}

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

func comparisonBlocks(c *reduce.Comparison, staying []string) (blocks []doc.Block) {
	const mostPlots = 8
	table := doc.Table{Columns: []string{"Variable", "In the reduced model", "Largest error"}}
	for k, curve := range c.Curves {
		role := "a rule"
		if slices.Contains(staying, curve.Name) {
			role = "a variable"
		}
		table.Add(doc.Code(curve.Name), doc.Plain(role), doc.Plain(percent(curve.Error)))
		if k < mostPlots {
			blocks = append(blocks, draw.Plot{
				X: draw.Axis{Label: "time"}, Y: draw.Axis{Label: curve.Name},
				Lines: []draw.Line{
					{Label: "whole model", X: c.Times, Y: curve.Whole},
					{Label: "reduced model", X: c.Times, Y: curve.Reduced, Colour: 1, Dashed: true},
				},
			}.Figure(fmt.Sprintf("%s, with an error of up to %s", curve.Name, percent(curve.Error)))...)
		}
	}
	return append(blocks, table)
}

func reducedEquations(whole, s *ode.System) []doc.Block {
	const longest = 2000
	folded, err := s.Folded()
	if err != nil {
		return []doc.Block{doc.Note(doc.Plain("The equations are too long to show."))}
	}
	var m doc.Math
	var rates, rules doc.Formulas
	for _, v := range folded.Variables {
		rates = append(rates, m.Rate(v.Name, v.RHS.Brief(longest)))
	}
	for _, rule := range folded.Derived {
		rules = append(rules, m.Equation(rule.Name, rule.Expr.Brief(longest)))
	}
	for _, p := range folded.Parameters {
		if p.Value != nil && !slices.Contains(whole.ParameterNames(), p.Name) {
			rules = append(rules, m.Equation(p.Name, p.Value.Brief(longest)))
		}
	}
	return []doc.Block{rates, doc.Heading("Rules and new constants"), rules}
}
