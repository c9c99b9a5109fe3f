package reports

import (
	"slices"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Semipositive, "Conserved moieties", "Moieties", presentSemipositive) }

func presentSemipositive(m *model, r *pipeline.LawsResult) finding {
	f := m.lawFinding(r.Laws, "conserved moiety", "A moiety is a smallest pool of species whose total is constant, so none of them can grow without bound.")
	linear := pipeline.Linear.Result(m.Report)
	if len(r.Laws) == 0 || linear == nil {
		return f
	}
	isNew := func(law pipeline.Law) bool {
		return !slices.ContainsFunc(linear.Laws, func(other pipeline.Law) bool { return other.Expr == law.Expr })
	}
	if !slices.ContainsFunc(r.Laws, isNew) {
		// The linear laws show them all already.
		f.PagesOnly = true
	}
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain("These are all minimal semi-positive laws. They need not be independent.")))
	return f
}
