package reports

import (
	"maps"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Linear, "Linear conservation laws", "Linear laws", presentLinear) }

func presentLinear(m *model, r *pipeline.LawsResult) finding {
	laws, constants := m.withoutConstants(r.Laws)
	f := m.linearFinding(laws, len(constants) > 0)
	f.Meaning = doc.Join(" ", m.firstLaws(laws), f.Meaning, m.constants(constants))
	f.Cell = strconv.Itoa(len(r.Laws)) // a survey wants the dimension
	return f
}

// firstLaws says what is conserved, in a line or two.
func (m *model) firstLaws(laws []pipeline.Law) doc.Text {
	const shown, longest, named = 3, 40, 2
	var parts []doc.Text
	formulas := differencesFirst(lawFormulas(laws))
	for i, law := range laws[:min(len(laws), shown)] {
		part := m.Formula(formulas[i])
		if e, err := expr.Parse(formulas[i]); err == nil && e.Kind() == expr.KindSum && len(e.Args()) > named+1 && len(part.String()) > longest {
			part = doc.Textf("%s + … (%d terms)", m.Formula(expr.Add(e.Args()[:named]...).String()), len(e.Args()))
		}
		if law.BrokenByEvents {
			part = doc.Textf("%s (between events)", part)
		}
		parts = append(parts, part)
	}
	if len(laws) > shown {
		parts = append(parts, doc.Plain("and "+count(len(laws)-shown, "other")))
	}
	if len(parts) == 0 {
		return nil
	}
	return doc.Textf("Constant: %s.", doc.Join("; ", parts...))
}

func (m *model) linearFinding(laws []pipeline.Law, hasConstants bool) finding {
	const kind = "linear conservation law"
	if len(laws) == 0 {
		meaning := "no weighted sum of the variables stays constant."
		if hasConstants {
			meaning = "no weighted sum of the variables that change stays constant."
		}
		if m.isSymbolic() {
			meaning = m.over("almost all") + ", " + meaning
		}
		return finding{Headline: "no " + kind, Meaning: doc.Plain(capital(meaning))}
	}
	moieties := m.lawSet(pipeline.Semipositive)
	f := m.lawFinding(laws, kind, "The initial state fixes each total.")
	if maps.Equal(moieties, m.lawSet(pipeline.Linear)) {
		f.Meaning = lawMeaning(laws, "A moiety is a pool of species whose total is fixed by the initial state.")
		if len(laws) == 1 {
			f.Headline += ", a moiety"
		} else {
			f.Headline += ", all moieties"
		}
		return f
	}
	table := m.lawTable(laws)
	for i, law := range laws {
		if note := &table.Rows[i].Cells[noteColumn]; moieties[law.Expr] {
			*note = doc.Join("; ", doc.Plain("moiety"), *note)
		}
	}
	f.Blocks = []doc.Block{table}
	return f
}
