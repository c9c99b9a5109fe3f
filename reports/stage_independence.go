package reports

import (
	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Independence, "Independence", "Independence", presentIndependence)
}

func presentIndependence(m *model, whole *pipeline.RankResult) finding {
	v := m.rankVerdict(whole)
	f := v.finding("the Jacobian of the laws")
	switch v.result.Verdict {
	case complete.Independent:
		f.Tone, f.Headline = doc.Good, "the laws are independent"
		f.Meaning = doc.Textf("Near every %s, each law removes one degree of freedom.", v.state)
	case complete.Dependent:
		f.Tone, f.Headline = doc.Warning, "the laws are dependent at some "+v.state
		f.Meaning = doc.Textf("That is so %s. There, the laws cannot all serve to eliminate variables.", m.over("some"))
	case complete.Vacuous:
		f.Tone, f.Headline = doc.Neutral, "there is no "+v.state+" at which the laws could be dependent"
		f.Meaning = doc.Textf("That is so %s.", m.over("all"))
	default:
		f.Tone, f.Headline, f.Meaning = doc.Unknown, "independence is unknown", doc.Plain(sentence(v.result.Why))
	}
	if v.laws == 0 {
		return finding{Cell: f.Cell, Tone: doc.Neutral}
	}
	f.Meaning = doc.Join(" ", append([]doc.Text{f.Meaning}, v.caveats()...)...)
	return f
}
