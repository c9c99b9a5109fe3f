package reports

import (
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func (m *model) identifiableFunctions(r *pipeline.IdentifiabilityResult) []doc.Block {
	functions, heading := r.Functions, "What is identifiable"
	if functions == nil {
		functions, heading = r.Combinations, "What is identifiable instead"
	}
	var unique, finite []string
	for _, f := range functions {
		if f.Unique {
			unique = append(unique, f.Expr)
		} else {
			finite = append(finite, f.Expr)
		}
	}
	table := doc.Table{Columns: []string{"Values that fit", "Functions of the unknowns"}}
	if len(unique) > 0 {
		table.AddLit(m.species(unique...), doc.Badge(doc.Good, "one"), doc.Join(", ", m.Formulas(unique)...))
	}
	if len(finite) > 0 {
		table.AddLit(m.species(finite...), doc.Badge(doc.Neutral, "finitely many"), doc.Join(", ", m.Formulas(finite)...))
	}
	var remarks []doc.Text
	if len(m.species(slices.Concat(unique, finite)...)) > 0 {
		remarks = append(remarks, doc.Plain("Here a variable's name stands for its initial value."))
	}
	switch {
	case r.Functions != nil && r.FunctionsComplete:
		remarks = append(remarks, doc.Plain("Whatever else is identifiable follows from these, up to finitely many values."))
	case r.Functions != nil:
		remarks = append(remarks, doc.Plain("There may be further ones: the search for short formulas has reached its limit."))
	case !r.FunctionsComplete && r.FollowsStart && len(r.None) > 0:
		remarks = append(remarks, doc.Plain("--functions searches further for identifiable functions of the unknowns."))
	}
	var blocks []doc.Block
	if len(table.Rows) > 0 {
		blocks = append(blocks, doc.Heading(heading), table)
	} else if r.FunctionsComplete {
		return nil
	}
	if len(remarks) > 0 {
		blocks = append(blocks, doc.Paragraph(doc.Join(" ", remarks...)))
	}
	return blocks
}

func (m *model) identifiabilityAdvice(r *pipeline.IdentifiabilityResult) (blocks []doc.Block) {
	if len(r.WithKnownSizes) > 0 {
		blocks = append(blocks, doc.Paragraph(doc.Textf("The sizes of the compartments count as unknowns. --known sizes would make identifiable: %s.",
			m.unknowns(r.WithKnownSizes))))
	}
	if len(r.Fix) > 0 {
		set := "one smallest set that would do"
		if len(r.Undecided) > 0 {
			set = "a set that would do"
		}
		text := doc.Textf("Take from elsewhere: %s. That is %s; with it, all that affects the outputs is identifiable.", m.unknowns(r.Fix), set)
		if slices.ContainsFunc(r.Fix, func(name string) bool { return m.initialValue(name) == "0" }) {
			text = doc.Textf("%s %s", text, "This holds for initial values other than 0, so give those with --set.")
		}
		blocks = append(blocks, doc.Paragraph(text))
	}
	table := doc.Table{Columns: []string{"Or measure too", "Fewer to fix", "Becomes identifiable"}}
	for _, gain := range r.Measure {
		table.AddLit(m.species(gain.Variable), m.Formula(gain.Variable), doc.Plain(strconv.Itoa(gain.Freedom)), m.unknowns(gain.Identifiable))
	}
	if len(table.Rows) > 0 {
		blocks = append(blocks, table)
	}
	if len(blocks) == 0 {
		return nil
	}
	return append([]doc.Block{doc.Heading("What to do about it")}, blocks...)
}
