package reports

import (
	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Independence, "Independence", "Independence", presentIndependence)
}

func presentIndependence(m *model, r *pipeline.RankResult) finding {
	f := finding{Cell: string(r.Verdict), PagesOnly: isOnlyJargon(r), Blocks: m.rankEvidence(r, "the Jacobian of the laws")}
	switch r.Verdict {
	case complete.Independent:
		f.Tone, f.Headline = doc.Good, "the laws are independent"
		f.Meaning = doc.Plain("Near every positive steady state, each law removes one degree of freedom.")
	case complete.Dependent:
		f.Tone, f.Headline = doc.Warning, "the laws are dependent at some positive steady state"
		f.Meaning = doc.Plain("There, the laws cannot all serve to eliminate variables.")
	case complete.Vacuous:
		f.Tone, f.Headline = doc.Neutral, "there is no positive steady state at which the laws could be dependent"
	default:
		f.Tone, f.Headline, f.Meaning = doc.Unknown, "independence is unknown", doc.Plain(sentence(r.Why))
	}
	if len(r.Laws) == 0 {
		return finding{Cell: f.Cell, Tone: doc.Neutral}
	}
	return f
}
