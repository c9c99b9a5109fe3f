package reports

import (
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Semipositive, "Conserved moieties", "Moieties", presentSemipositive) }

func presentSemipositive(m *model, r *pipeline.LawsResult) finding {
	f := m.lawFinding(r.Laws, "conserved moiety", "A moiety is a smallest pool of species whose total is constant, so none of them can grow without bound.")
	shown := m.moietiesAmongLinear()
	if len(r.Laws) == 0 || shown > 0 && shown == len(pipeline.Linear.Result(m.Report).Laws) {
		return finding{Cell: f.Cell} // the verdict on linear laws says it all
	}
	f.PagesOnly = shown > 0
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain("These are all minimal semi-positive laws. They need not be independent.")))
	return f
}

// moietiesAmongLinear counts the moieties if the basis of linear laws shows
// every one of them, and is 0 otherwise.
func (m *model) moietiesAmongLinear() int {
	if m.Outcome(pipeline.Linear).Status != pipeline.OK || m.Outcome(pipeline.Semipositive).Status != pipeline.OK {
		return 0
	}
	linear := map[string]bool{}
	for _, law := range pipeline.Linear.Result(m.Report).Laws {
		linear[law.Expr] = true
	}
	moieties := pipeline.Semipositive.Result(m.Report).Laws
	for _, law := range moieties {
		if !linear[law.Expr] {
			return 0
		}
	}
	return len(moieties)
}
