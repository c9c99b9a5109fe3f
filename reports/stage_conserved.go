package reports

import (
	"fmt"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Conserved, "Quantities that should be conserved", "Conserved", presentConserved)
}

func presentConserved(m *model, r *pipeline.ConservedResult) finding {
	var failed []pipeline.CheckedQuantity
	var kept []string
	f := finding{Tone: doc.Unknown, Cell: "unknown"}
	for _, q := range r.Quantities {
		if q.Verdict == "yes" {
			kept = append(kept, q.Expr)
		} else if failed = append(failed, q); q.Verdict == "no" {
			f.Tone, f.Cell = doc.Warning, "no"
		}
	}
	if len(failed) == 0 {
		f = finding{Tone: doc.Good, Cell: "yes", Headline: fmt.Sprintf("all %d quantities are conserved", len(kept))}
		if len(kept) == 1 {
			f.Headline = m.inWords(kept[0]) + " is conserved"
		}
		return f
	}
	state := map[string]string{"no": "not conserved", "unknown": "not proved to be conserved"}[f.Cell]
	f.Headline, f.Step = fmt.Sprintf("%d of %d quantities are %s", len(failed), len(r.Quantities), state), doc.Plain(verdictOf(pipeline.Conserved.Name(), "no").matters)
	if len(failed) == 1 {
		f.Headline, f.Meaning = m.inWords(failed[0].Expr)+" is "+state, doc.Textf("It is changed by %s.", m.causes(failed[0].Changes))
	}
	if f.Cell == "unknown" {
		f.Meaning = doc.Plain("The changes cancel at each point that was tried, perhaps by an identity between functions, which moiety does not use.")
		f.Step = doc.Plain("Add up the rates below by hand, or write them so that they cancel term by term.")
	}
	table := doc.Table{Columns: []string{"Quantity", "Changed by", "At the rate"}}
	var hints []doc.Block
	for _, q := range failed {
		m.addChanges(&table, q.Changes, q.Expr, m.Formula(q.Expr))
		if q.InAmounts != "" {
			hints = append(hints, doc.Paragraph(doc.Textf("In amounts it is conserved: %s.", m.Formula(q.InAmounts))))
		}
		if q.AtValues {
			hints = append(hints, doc.Paragraph(doc.Textf("At the model's own values %s is conserved: --set all checks that.", m.Formula(q.Expr))))
		}
	}
	f.Blocks = append(append([]doc.Block{table}, hints...), m.parts(r.Definitions)...)
	if len(kept) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("Conserved: %s.", doc.Join("; ", m.Formulas(kept)...))))
	}
	return f
}

// inWords writes a formula for a headline.
func (m *model) inWords(formula string) string { return doc.Shorten(m.Formula(formula).String(), 60) }

// addChanges gives each change a row that ends in its cause and its rate. The first starts with the given cells.
func (m *model) addChanges(table *doc.Table, changes []pipeline.Change, pool string, first ...doc.Text) {
	for _, c := range changes {
		rate := m.Formula(c.Rate)
		if c.Cause == "event" {
			rate = doc.Textf("a jump by %s", rate)
		}
		table.AddLit(m.species(pool), append(first, m.cause(c), rate)...)
		first = make([]doc.Text, len(first))
	}
}

func (m *model) cause(c pipeline.Change) doc.Text {
	switch {
	case c.Cause == "reaction":
		return doc.Textf("reaction %s", m.reactionName(c.Name))
	case c.Cause == "event":
		return doc.Textf("event %s", doc.Code(c.Name))
	case c.Name == m.System.Time:
		return doc.Plain("time")
	case strings.Contains(c.Name, ", "):
		return doc.Textf("equations of %s", m.someNames(strings.Split(c.Name, ", ")))
	}
	return doc.Textf("equation of %s", m.Formula(c.Name))
}

func (m *model) causes(changes []pipeline.Change) doc.Text {
	const shown = 4
	var texts []doc.Text
	for _, c := range changes[:min(len(changes), shown)] {
		texts = append(texts, doc.Textf("the %s", m.cause(c)))
	}
	if len(changes) > shown {
		texts = append(texts, doc.Textf("%d more", len(changes)-shown))
	}
	if len(texts) < 2 {
		return doc.Join("", texts...)
	}
	return doc.Join(" and ", doc.Join(", ", texts[:len(texts)-1]...), texts[len(texts)-1])
}

// reactionName gives a reaction's id, by which it is found in the file, and its label.
func (m *model) reactionName(name string) doc.Text {
	for _, r := range m.System.Reactions {
		if label := strings.TrimSpace(r.Label); r.Name == name && label != "" && label != name {
			return doc.Textf("%s (%s)", doc.Code(name), doc.Shorten(label, 50))
		}
	}
	return doc.Code(name)
}

// parts folds away the definitions of a result.
func (m *model) parts(definitions []expr.Definition) []doc.Block {
	formulas := m.equations(definitions)
	if len(formulas) == 0 {
		return nil
	}
	return []doc.Block{doc.Details{Summary: count(len(formulas), "named part") + " of these rates", Blocks: []doc.Block{formulas}}}
}
