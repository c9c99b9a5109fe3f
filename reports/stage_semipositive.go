package reports

import (
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Semipositive, "Conserved moieties", "Moieties", presentSemipositive) }

func presentSemipositive(m *model, r *pipeline.LawsResult) finding {
	moieties, constants := m.withoutConstants(r.Laws)
	f := m.lawFinding(moieties, "conserved moiety", "A moiety is a smallest pool of species whose total is constant, which bounds each of them while none is negative.")
	if m.Outcome(pipeline.Linear).Status != pipeline.OK {
		f.Headline, f.Meaning = count(len(moieties), "conserved moiety"), doc.Join(" ", f.Meaning, m.constants(constants))
		if len(moieties) == 0 {
			return f
		}
	}
	linear := m.lawSet(pipeline.Linear)
	if len(moieties) == 0 || maps.Equal(linear, m.lawSet(pipeline.Semipositive)) {
		return finding{Cell: f.Cell} // the verdict on linear laws says it all
	}
	others := slices.DeleteFunc(slices.Clone(moieties), func(law pipeline.Law) bool { return linear[law.Expr] })
	switch {
	case len(others) == 0:
		f.Meaning, f.Blocks = doc.Textf("%s Each is marked among the linear laws.", f.Meaning), nil
		return f
	case len(others) < len(moieties):
		f.Blocks = []doc.Block{doc.Paragraph(doc.Textf("Beside the %d marked among the linear laws:", len(moieties)-len(others))), m.lawTable(others)}
	}
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain("The moieties are all minimal semi-positive laws. They need not be independent.")))
	return f
}
