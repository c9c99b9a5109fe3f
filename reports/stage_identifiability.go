package reports

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Identifiability, "Identifiability", "Identifiable", presentIdentifiability)
}

func presentIdentifiability(m *model, r *pipeline.IdentifiabilityResult) finding {
	total := len(r.Global) + len(r.Local) + len(r.Open) + len(r.None)
	f := finding{Tone: doc.Good, Cell: "locally", Headline: "the outputs determine every unknown up to finitely many values"}
	switch {
	case len(r.None) > 0:
		f.Tone, f.Cell = doc.Warning, "no"
		f.Headline = fmt.Sprintf("the outputs do not determine %d of %s", len(r.None), count(total, "unknown"))
		f.Meaning = doc.Plain("No amount of such data fixes their values. Measure more, or take some of them from elsewhere.")
	case len(r.Local) > 0:
		f.Meaning = doc.Plain("A fit can end at other values that match the data just as well; bounds on the values may rule those out.")
	case len(r.Open) > 0:
		f.Meaning = doc.Plain("Whether the values are unique is not decided.")
	default:
		f.Cell, f.Headline = "globally", "the outputs determine every unknown uniquely"
		f.Meaning = doc.Plain("Exact data over time fit just one set of parameters and initial values.")
	}
	verdicts := doc.Table{Columns: []string{"Values that fit", "Parameters and initial values"}}
	for _, row := range []struct {
		label doc.Text
		names []string
	}{
		{doc.Badge(doc.Good, "one"), r.Global},
		{doc.Badge(doc.Neutral, "several"), r.Local},
		{doc.Badge(doc.Unknown, "one or several"), r.Open},
		{doc.Badge(doc.Warning, "infinitely many"), r.None},
	} {
		if len(row.names) > 0 {
			verdicts.AddLit(m.species(row.names...), row.label, m.unknowns(row.names))
		}
	}
	f.Blocks = []doc.Block{m.experiment(r), verdicts}
	if len(r.Open) > 0 && r.Reason != "" {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("Whether one or several is left open: %s.", r.Reason)))
	}
	f.Blocks = append(f.Blocks, m.groups(r.Groups)...)
	if len(m.System.Events) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Plain("This is for a stretch of time with no event. Data across an event may determine more.")))
	}
	f.Blocks = append(f.Blocks, m.identifiabilityMethod(r))
	return f
}

// groups sets apart those of one quantity, which is one that no output depends on.
func (m *model) groups(groups []identify.Group) (blocks []doc.Block) {
	var unseen []string
	table := doc.Table{Columns: []string{"Cannot be told apart", "How many to know, for the rest to follow"}}
	for _, group := range groups {
		if len(group.Names) == 1 {
			unseen = append(unseen, group.Names...)
		} else {
			table.AddLit(m.species(group.Names...), m.unknowns(group.Names), doc.Plain(strconv.Itoa(group.Freedom)))
		}
	}
	if len(table.Rows) > 0 {
		blocks = append(blocks, table)
	}
	if len(unseen) > 0 {
		blocks = append(blocks, doc.Paragraph(doc.Textf("Without effect on the outputs: %s.", m.unknowns(unseen))))
	}
	return blocks
}

// unknowns lists names, with a variable written as its initial value.
func (m *model) unknowns(names []string) doc.Text {
	texts := m.Formulas(names)
	for i, name := range names {
		if len(m.reach[name]) > 0 {
			texts[i] = doc.Textf("%s(0)", texts[i])
		}
	}
	return doc.Join(", ", texts...)
}

func (m *model) experiment(r *pipeline.IdentifiabilityResult) doc.Block {
	var outputs []doc.Text
	for _, output := range r.Outputs {
		outputs = append(outputs, m.Formula(output.Expr))
	}
	parts := []doc.Text{doc.Textf("Measured: %s.", doc.Join(", ", outputs...))}
	if len(r.Inputs) > 0 {
		parts = append(parts, doc.Textf("Varied at will: %s.", doc.Join(", ", m.Formulas(r.Inputs)...)))
	}
	if len(r.Known) > 0 {
		parts = append(parts, doc.Textf("Known: %s.", m.unknowns(r.Known)))
	}
	return doc.Paragraph(doc.Join(" ", parts...))
}

func (m *model) identifiabilityMethod(r *pipeline.IdentifiabilityResult) doc.Block {
	note := doc.Textf("For almost all values, counting complex ones. The chance of error for \"infinitely many\" is at most %.0e "+
		"(a rank at a random point).", r.ErrorBound)
	if len(r.Global)+len(r.Local) == 0 {
		return doc.Note(note)
	}
	var weights []doc.Text
	for _, name := range slices.Sorted(maps.Keys(r.Weights)) {
		weights = append(weights, m.Equation(name, strconv.Itoa(r.Weights[name])))
	}
	weighing := doc.Plain("All weights are 1")
	if len(weights) > 0 {
		weighing = doc.Textf("Weights above 1: %s", doc.Join(", ", weights...))
	}
	if r.Ordering == identify.Race {
		weighing = doc.Textf("%s, raced against others", weighing)
	}
	return doc.Note(doc.Textf("%s For \"one\" or \"several\" it is about %.0e (a Gröbner basis at a random point modulo a 31-bit prime, "+
		"assuming at most 10,000 exceptional hypersurfaces). %s.", note, r.ErrorEstimate, weighing))
}
