package reports

import (
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// evidence shows why a matrix has full rank at all steady states, or where it has not.
func (v rankVerdict) evidence(matrix string) (blocks []doc.Block) {
	m, r := v.model, v.result
	say := func(format string, args ...any) { blocks = append(blocks, doc.Paragraph(doc.Textf(format, args...))) }
	switch {
	case r.Growth != nil:
		say("This combination of rates of change (′) would be zero at a steady state, but it is positive while the variables are:")
		blocks = append(blocks, m.growth(r.Growth))
	case r.Determinant != nil && r.Determinant.Pieces > 0:
		say("The switches split the equations into %s. In each, one of the maximal minors of %s is never zero at a %s.",
			count(r.Determinant.Pieces, "case"), matrix, v.state)
	case r.Determinant != nil && r.Determinant.Lumped:
		say("Some sums of variables obey equations of their own. With those as variables, %s is block-triangular, and each block has full rank at every %s.",
			matrix, v.state)
	case r.Determinant != nil:
		say("At every %s %s has full rank, since one of its maximal minors is never zero there.", v.state, matrix)
		blocks = append(blocks, m.minor(r.Determinant)...)
	case r.Witness != nil:
		say("An example, which is known exactly. At this steady state %s loses rank.", matrix)
		blocks = append(blocks, m.witness(exactPoint(r.Witness))...)
	case r.Box != nil:
		say("An example, which is proved to exist next to these values. At this steady state %s loses rank.", matrix)
		blocks = append(blocks, m.witness(exactPoint(r.Box.Exact).with(nearPoint(r.Box.Near)))...)
	case r.Method == complete.ByComponents && r.Verdict == complete.Vacuous:
		say("The model falls into parts that share no variable. One of them is proved to have no %s.", v.state)
	case r.Method == complete.ByComponents:
		say("The model falls into parts that share no variable. For each, %s is proved to have full rank at every %s.", matrix, v.state)
	case r.Method == complete.ByRank:
		say("The rank of %s was taken by cases, and no case in which it is not full has a %s.", matrix, v.state)
	case r.Method == complete.ByDeficiency:
		say("The network is weakly reversible and has deficiency zero, so the Deficiency Zero Theorem applies.")
	case r.Method == complete.ByDetailedBalance:
		say("Every reaction is reversible, and the rate constants are so related that every positive steady state is in detailed balance.")
	case r.Method == complete.ByEnumeration && r.Verdict == complete.Vacuous:
		say("An exhaustive search found no %s.", v.state)
	case r.Method == complete.ByEnumeration:
		say("An exhaustive search listed the %ss, and %s has full rank at each.", v.state, matrix)
	case r.Solver != "":
		say("This verdict rests on the word of %s.", r.Solver)
	case r.Why != "":
		blocks = append(blocks, obstacles(r.Why))
	}
	if len(r.Exponents) > 0 {
		say("This holds for every exponent, whole or not: %s may have any value of the same sign.", m.someNames(r.Exponents))
	}
	if r.Unreached {
		say("No %s was found, so there may be none.", v.state)
	}
	if where := r.FailsWhere; where != nil && where.Condition == "true" {
		say("By %s, there is such a %s %s.", where.Solver, v.state, m.over("all"))
	} else if where != nil {
		say("By %s, there is such a %s exactly where %s.", where.Solver, v.state, doc.Code(where.Condition))
	}
	if len(r.Ranks) > 0 {
		blocks = append(blocks, doc.Details{Summary: "The rank by cases, at all positive points", Blocks: []doc.Block{m.rankCases(r.Ranks)}})
	}
	if len(blocks) > 0 && v.laws > 0 {
		blocks = append(blocks, doc.Note(doc.Textf("The test takes %s into account.", count(v.laws, "conservation law"))))
	}
	return blocks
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
