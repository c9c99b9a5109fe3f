package reports

import (
	"maps"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Linear, "Linear conservation laws", "Linear laws", presentLinear) }

func presentLinear(m *model, r *pipeline.LawsResult) finding {
	laws, constants := m.withoutConstants(r.Laws)
	f := m.linearFinding(laws, len(constants) > 0)
	f.Meaning = doc.Join(" ", f.Meaning, m.constants(constants))
	f.Cell = strconv.Itoa(len(r.Laws)) // a survey wants the dimension
	return f
}

func (m *model) linearFinding(laws []pipeline.Law, hasConstants bool) finding {
	const kind = "linear conservation law"
	if len(laws) == 0 {
		meaning := "no weighted sum of the variables stays constant."
		if hasConstants {
			meaning = "no weighted sum of the variables that change stays constant."
		}
		if m.isSymbolic() {
			meaning = m.over("generic") + ", " + meaning
		}
		return finding{Headline: "no " + kind, Meaning: doc.Plain(capital(meaning))}
	}
	moieties := m.lawSet(pipeline.Semipositive)
	f := m.lawFinding(laws, kind, "Each total is fixed by the initial state, and each law makes one variable redundant.")
	if maps.Equal(moieties, m.lawSet(pipeline.Linear)) {
		f.Meaning = lawMeaning(laws, "A moiety is a pool of species whose total is fixed by the initial state. Each makes one variable redundant.")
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
