package reports

import (
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Linear, "Linear conservation laws", "Linear laws", presentLinear) }

func presentLinear(m *model, r *pipeline.LawsResult) finding {
	f := m.lawFinding(r.Laws, "linear conservation law", "Each total is fixed by the initial state, and each law makes one variable redundant.")
	if len(r.Laws) == 0 {
		f.Headline, f.Meaning = "no linear conservation law", doc.Plain("No weighted sum of the variables stays constant.")
	}
	return f
}
