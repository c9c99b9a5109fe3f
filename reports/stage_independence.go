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
	v := m.rankVerdict(pipeline.Independence, whole)
	f := v.finding("the Jacobian of the laws")
	if v.laws == 0 {
		return finding{Cell: f.Cell, Tone: doc.Neutral}
	}
	switch v.result.Verdict {
	case complete.Independent:
		f.Tone, f.Headline = doc.Good, "near each "+v.state+", no law follows from the others"
		f.Meaning = m.proved("all")
	case complete.Dependent:
		f.Tone, f.Headline = doc.Warning, "at some "+v.state+", one law adds nothing to the others"
		f.Meaning = doc.Textf("That is so to first order, and %s.", m.overSome())
	case complete.Vacuous:
		f.Headline, f.Meaning = f.Headline+" at which to test independence", v.noState()
	}
	return f
}
