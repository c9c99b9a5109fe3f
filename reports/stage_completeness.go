package reports

import (
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Completeness, "Completeness", "Completeness", presentCompleteness)
}

func presentCompleteness(m *model, r *pipeline.RankResult) finding {
	f := finding{Cell: string(r.Verdict), PagesOnly: isOnlyJargon(r), Blocks: m.rankEvidence(r, "the Jacobian of the right-hand sides and the laws")}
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
			"That can mark a switch between several steady states, or a continuum of them.")
	case complete.Vacuous:
		f.Tone, f.Headline = doc.Neutral, "no positive steady state"
		f.Meaning = doc.Plain("Whatever the parameter values, the model cannot come to rest with every variable above zero.")
	default:
		f.Tone, f.Headline, f.Meaning = doc.Unknown, "completeness is unknown", doc.Plain(sentence(r.Why))
	}
	return f
}

// isOnlyJargon reports whether the evidence would tell the reader of a terminal nothing.
func isOnlyJargon(r *pipeline.RankResult) bool { return r.Determinant != nil && !r.Unreached }

// rankEvidence shows why a matrix has full rank at all positive steady states, or where it has not.
func (m *model) rankEvidence(r *pipeline.RankResult, matrix string) (blocks []doc.Block) {
	say := func(format string, args ...any) { blocks = append(blocks, doc.Paragraph(doc.Textf(format, args...))) }
	switch {
	case r.Growth != nil:
		say("At a steady state the left side would be zero, but every term on the right is positive:")
		blocks = append(blocks, m.growth(r.Growth))
	case r.Determinant != nil:
		say("At every positive steady state %s has full rank, since one of its maximal minors is never zero there.", matrix)
		blocks = append(blocks, m.minor(r.Determinant)...)
	case r.Witness != nil:
		say("At the steady state below, which is exact, %s loses rank.", matrix)
		blocks = append(blocks, m.point(r.Witness, nil))
	case r.Box != nil:
		say("At the steady state below, %s loses rank. Its existence is proved, though not all its values are known exactly.", matrix)
		blocks = append(blocks, m.point(r.Box.Exact, r.Box.Near))
	case r.Method == complete.ByRank:
		say("The rank of %s was taken by cases, and no case in which it is not full has a positive steady state.", matrix)
	case r.Solver != "":
		say("This verdict rests on the word of %s.", r.Solver)
	}
	if r.Unreached {
		say("No positive steady state was found, so there may be none.")
	}
	if where := r.FailsWhere; where != nil && where.Condition == "true" {
		say("By %s, some positive steady state is degenerate for all parameter values.", where.Solver)
	} else if where != nil {
		say("By %s, some positive steady state is degenerate exactly where %s.", where.Solver, doc.Code(where.Condition))
	}
	if len(r.Ranks) > 0 {
		blocks = append(blocks, doc.Details{Summary: "The rank by cases, at all positive points", Blocks: []doc.Block{m.rankCases(r.Ranks)}})
	}
	if len(blocks) > 0 && len(r.Laws) > 0 {
		blocks = append(blocks, doc.Note(doc.Textf("The test takes %s into account.", count(len(r.Laws), "conservation law"))))
	}
	return blocks
}

// point lists the values of the variables and parameters, folded away if they are very many.
func (m *model) point(exact map[string]rat.Rat, near map[string]float64) doc.Block {
	const mostShown = 60
	if list := m.longValues(exact); list != nil && len(near) == 0 {
		return doc.Paragraph(doc.Join(", ", list...))
	}
	nearTexts := map[string]string{}
	for name, value := range near {
		nearTexts[name] = strconv.FormatFloat(value, 'g', 8, 64)
	}
	table := m.values([]string{"Value"}, exactTexts(exact))
	if len(near) > 0 {
		table = m.values([]string{"Exactly", "About"}, exactTexts(exact), nearTexts)
	}
	if len(table.Rows) > mostShown {
		return doc.Details{Summary: "The steady state", Blocks: []doc.Block{table}}
	}
	return table
}

// longValues returns "name = value" for a small point with long fractions, whose
// table would be too wide to stand abreast and so be folded away. Otherwise it returns nil.
func (m *model) longValues(point map[string]rat.Rat) (list []doc.Text) {
	const mostValues, shortNumber = 40, 12
	long := false
	add := func(name string) {
		if value, ok := point[name]; ok {
			list, long = append(list, m.Equation(name, value.String())), long || len(value.String()) > shortNumber
		}
	}
	for _, v := range m.System.Variables {
		add(v.Name)
	}
	for _, p := range m.System.Parameters {
		add(p.Name)
	}
	if !long || len(list) > mostValues {
		return nil
	}
	return list
}

func exactTexts(values map[string]rat.Rat) map[string]string {
	texts := make(map[string]string, len(values))
	for name, value := range values {
		texts[name] = value.String()
	}
	return texts
}

func (m *model) growth(g *complete.Growth) doc.Block {
	var sum doc.Text
	for _, v := range m.System.Variables {
		multiplier, err := expr.Parse(g.Multipliers[v.Name])
		if err != nil {
			continue
		}
		sign, first := " + ", ""
		if coefficient, _ := multiplier.Factors(); coefficient.Sign() < 0 {
			sign, first, multiplier = " − ", "−", expr.Neg(multiplier)
		}
		if sum == nil {
			sign = first
		}
		term := doc.Textf("%s′", m.Formula(v.Name))
		if multiplier.Kind() == expr.KindSum || strings.Contains(multiplier.String(), "/") {
			term = doc.Textf("(%s)·%s", m.Formula(multiplier.String()), term)
		} else if !multiplier.IsOne() {
			term = doc.Textf("%s·%s", m.Formula(multiplier.String()), term)
		}
		sum = slices.Concat(sum, doc.Plain(sign), term)
	}
	return doc.Formulas{doc.Textf("%s = %s", sum, m.Formula(g.Equals))}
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
		conditions := pipeline.Conditions{Zero: c.Zero, Doubtful: c.Doubtful}
		for _, p := range c.NonZero {
			conditions.Except = append(conditions.Except, []string{p})
		}
		where := doc.Plain("everywhere")
		if len(cases) > 1 {
			where = m.conditions(conditions)
		}
		table.Add(where, doc.Plain(strconv.Itoa(c.Rank)))
	}
	return table
}
