package reports

import (
	"maps"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Linear, "Linear conservation laws", "Linear laws", presentLinear) }

func presentLinear(m *model, r *pipeline.LawsResult) finding {
	const kind = "linear conservation law"
	if len(r.Laws) == 0 {
		return finding{Headline: "no " + kind, Meaning: doc.Plain("No weighted sum of the variables stays constant."), Cell: "0"}
	}
	moieties := m.lawSet(pipeline.Semipositive)
	f := m.lawFinding(r.Laws, kind, "Each total is fixed by the initial state, and each law makes one variable redundant.")
	if maps.Equal(moieties, m.lawSet(pipeline.Linear)) {
		f.Meaning = lawMeaning(r.Laws, "A moiety is a pool of species whose total is fixed by the initial state. Each makes one variable redundant.")
		if len(r.Laws) == 1 {
			f.Headline += ", a moiety"
		} else {
			f.Headline += ", all moieties"
		}
		return f
	}
	table := m.lawTable(r.Laws)
	for i, law := range r.Laws {
		if note := &table.Rows[i].Cells[noteColumn]; moieties[law.Expr] {
			*note = doc.Join("; ", doc.Plain("moiety"), *note)
		}
	}
	f.Blocks = []doc.Block{table}
	return f
}
