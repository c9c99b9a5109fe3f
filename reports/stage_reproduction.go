package reports

import (
	"math"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Reproduction, "The basic reproduction number", "R0", presentReproduction)
}

func presentReproduction(m *model, r *pipeline.ReproductionResult) finding {
	f := finding{Cell: "formula", Headline: "R0 has a formula, but no value yet", Meaning: doc.Plain("A few infected start an outbreak where it is above 1.")}
	if r.Value == nil {
		f.Step = withFlags("Give the parameters in its formula values with --set.")
	} else {
		f.Cell = strconv.FormatFloat(*r.Value, 'g', 6, 64)
		f.Headline, f.Meaning = "R0 = "+f.Cell, doc.Plain("It is above 1, so a few infected start an outbreak.")
		if math.Abs(*r.Value-1) < 1e-9 {
			f.Meaning = doc.Plain("That is just the threshold of an outbreak.")
		} else if *r.Value < 1 {
			f.Meaning = doc.Plain("It is below 1, so a few infected start no outbreak.")
		}
	}
	if len(r.Doubts) > 0 {
		f.Tone, f.Meaning = doc.Unknown, nil
		f.Step = withFlags("Check that --infected names every infected variable and no other, and look at the terms taken as new infections.")
	}
	for _, doubt := range r.Doubts {
		f.Meaning = doc.Join(" ", f.Meaning, doc.Plain(sentence(doubt)))
	}
	formulas := slices.Concat(r.Matrix...)
	if r.Expr != nil {
		f.Blocks = []doc.Block{doc.Paragraph(doc.Textf("R0 = %s", m.Formula(*r.Expr)))}
	} else {
		f.Blocks = []doc.Block{doc.Paragraph(doc.Plain("R0 is the spectral radius of this next-generation matrix, for which there is no short formula.")), m.generations(r)}
	}
	infections := doc.Table{Columns: []string{"Into", "Taken as new infections"}}
	for _, q := range r.NewInfections {
		infections.AddLit(m.species(q.Expr), m.Formula(q.Name), m.Formula(q.Expr))
	}
	var state []doc.Text
	for _, q := range r.DiseaseFree {
		state, formulas = append(state, m.Equation(q.Name, q.Expr)), append(formulas, q.Expr)
	}
	f.Blocks = append(f.Blocks, infections)
	if len(state) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("At the disease-free state, %s.", doc.Join(", ", state...))))
	}
	if starts := m.species(formulas...); len(starts) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("In R0 and on the right of that state, these names stand for initial values: %s.", m.someNames(starts))))
	}
	f.Caveats = []doc.Text{eventsLeftOut(m.eventNames())}
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain("By the next-generation matrix. Other terms as new infections give another R0, with the same threshold.")))
	return f
}

func (m *model) generations(r *pipeline.ReproductionResult) doc.Table {
	table := doc.Table{Columns: []string{"Into", "From", "New infections for each"}}
	for i, row := range r.Matrix {
		for j, entry := range row {
			if max(i, j) < len(r.NewInfections) && entry != "0" {
				table.Add(m.Formula(r.NewInfections[i].Name), m.Formula(r.NewInfections[j].Name), m.Formula(entry))
			}
		}
	}
	return table
}
