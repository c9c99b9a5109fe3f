package reports

import (
	"strconv"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Completeness, "Completeness", "Completeness", presentCompleteness)
}

func presentCompleteness(m *model, r *pipeline.RankResult) finding {
	f := finding{Cell: string(r.Verdict), Blocks: m.rankEvidence(r, "the Jacobian of the right-hand sides and the laws")}
	switch r.Verdict {
	case complete.Complete:
		f.Tone, f.Headline = doc.Good, "the laws are complete"
		f.Meaning = doc.Plain("For all parameter values, every positive steady state is non-degenerate once the totals are fixed: " +
			"it is isolated, and moves smoothly with the parameters.")
		if len(r.Laws) == 0 {
			f.Headline = "no positive steady state is degenerate"
		}
	case complete.Incomplete:
		f.Tone, f.Headline = doc.Warning, "some positive steady state is degenerate"
		f.Meaning = doc.Plain("For some parameter values, which need not be the model's own, fixing the totals leaves a steady state degenerate. " +
			"That marks a switch between several steady states, or a continuum of them.")
	case complete.Vacuous:
		f.Tone, f.Headline = doc.Neutral, "no positive steady state"
		f.Meaning = doc.Plain("Whatever the parameter values, the model cannot come to rest with every variable above zero. " +
			"So the laws are complete for want of a case.")
	default:
		f.Tone, f.Headline, f.Meaning = doc.Unknown, "completeness is unknown", doc.Plain(sentence(r.Why))
	}
	return f
}

// rankEvidence shows why a matrix has full rank at all positive steady states, or where it has not.
func (m *model) rankEvidence(r *pipeline.RankResult, matrix string) (blocks []doc.Block) {
	say := func(format string, args ...any) { blocks = append(blocks, doc.Paragraph(doc.Textf(format, args...))) }
	switch {
	case r.Growth != nil:
		say("At a steady state the left side would be zero, but every term on the right is positive:")
		blocks = append(blocks, m.growth(r.Growth))
	case r.Determinant != nil:
		say("A maximal minor of %s is zero at no positive steady state.", matrix)
		blocks = append(blocks, m.minor(r.Determinant)...)
	case r.Witness != nil:
		say("The rank of %s is short at an exact steady state.", matrix)
		blocks = append(blocks, doc.Details{Summary: "The witness", Blocks: []doc.Block{m.values([]string{"Value"}, exactTexts(r.Witness))}})
	case r.Box != nil:
		say("The rank of %s is short at a steady state whose existence is proved, though not all its values are known exactly.", matrix)
		near := map[string]string{}
		for name, value := range r.Box.Near {
			near[name] = strconv.FormatFloat(value, 'g', 8, 64)
		}
		blocks = append(blocks, doc.Details{Summary: "The steady state", Blocks: []doc.Block{m.values([]string{"Exactly", "About"}, exactTexts(r.Box.Exact), near)}})
	case r.Solver != "":
		say("This verdict rests on the word of %s.", r.Solver)
	}
	if r.Unreached {
		say("No positive steady state was found, so there may be none.")
	}
	if r.FailsWhere != nil {
		say("By %s, some positive steady state is degenerate exactly where %s.", r.FailsWhere.Solver, doc.Code(r.FailsWhere.Condition))
	}
	if len(r.Ranks) > 0 {
		blocks = append(blocks, doc.Details{Summary: "The rank by cases, at all positive points", Blocks: []doc.Block{m.rankCases(r.Ranks)}})
	}
	if len(blocks) > 0 {
		blocks = append(blocks, doc.Note(doc.Textf("Tested with %s.", count(len(r.Laws), "law"))))
	}
	return blocks
}

func exactTexts(values map[string]rat.Rat) map[string]string {
	texts := make(map[string]string, len(values))
	for name, value := range values {
		texts[name] = value.String()
	}
	return texts
}

func (m *model) growth(g *complete.Growth) doc.Block {
	var rates []doc.Text
	for _, v := range m.System.Variables {
		switch multiplier, ok := g.Multipliers[v.Name]; {
		case !ok:
		case multiplier == "1":
			rates = append(rates, doc.Textf("%s′", m.Formula(v.Name)))
		default:
			rates = append(rates, doc.Textf("(%s)·%s′", m.Formula(multiplier), m.Formula(v.Name)))
		}
	}
	return doc.Formulas{doc.Textf("%s = %s", doc.Join(" + ", rates...), m.Formula(g.Equals))}
}

func (m *model) minor(d *complete.Determinant) []doc.Block {
	table := doc.Table{Columns: []string{"Block", "Determinant"}}
	for _, b := range d.Blocks {
		if len(b.Variables) > 0 {
			table.AddLit(b.Variables, doc.Join(", ", m.Formulas(b.Variables)...), m.Formula(b.Expr))
		}
	}
	if len(table.Rows) == 0 {
		return nil
	}
	return []doc.Block{doc.Details{Summary: "Its diagonal blocks", Blocks: []doc.Block{table}}}
}

func (m *model) rankCases(cases []complete.RankCase) doc.Table {
	table := doc.Table{Columns: []string{"Where", "Rank"}}
	for _, c := range cases {
		var conditions []doc.Text
		for _, p := range c.Zero {
			conditions = append(conditions, m.Equation(p, "0"))
		}
		for _, p := range c.NonZero {
			conditions = append(conditions, m.Relation(p, doc.NotEqual, "0"))
		}
		if conditions == nil {
			conditions = []doc.Text{doc.Plain("everywhere")}
		}
		table.Add(doc.Join(", ", conditions...), doc.Plain(strconv.Itoa(c.Rank)))
	}
	return table
}
