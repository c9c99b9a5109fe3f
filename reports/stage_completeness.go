package reports

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Completeness, "Completeness", "Completeness", presentCompleteness)
}

func presentCompleteness(m *model, whole *pipeline.RankResult) finding {
	v := m.rankVerdict(pipeline.Completeness, whole)
	f := v.finding("the Jacobian of the right-hand sides and the laws")
	switch v.result.Verdict {
	case complete.Complete:
		f.Tone, f.Headline = doc.Good, "for given totals, each "+v.state+" is isolated and moves smoothly"
		f.Meaning = m.proved("all")
		if len(v.result.Kinks) > 0 {
			f.Caveats = slices.Insert(f.Caveats, 0, doc.Plain("One that lies exactly where a rate switches, or has no derivative, is not tested."))
		}
	case complete.Incomplete:
		f.Tone, f.Headline = doc.Warning, "a "+v.state+" can be neutral to a small push"
		f.Meaning = doc.Textf("%s, a steady state neither resists nor amplifies some push that keeps the totals.", capital(m.overSome()))
	case complete.Vacuous:
		f.Meaning = v.noState()
	}
	return f
}
