package reports

import (
	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Completeness, "Completeness", "Completeness", presentCompleteness)
}

func presentCompleteness(m *model, whole *pipeline.RankResult) finding {
	v := m.rankVerdict(whole)
	f := v.finding("the Jacobian of the right-hand sides and the laws")
	switch v.result.Verdict {
	case complete.Complete:
		f.Tone, f.Headline = doc.Good, "the laws are complete"
		f.Meaning = doc.Textf("%s, every %s is non-degenerate once the totals are fixed: it is isolated, and moves smoothly with the parameters.",
			capital(m.over("all")), v.state)
		if v.laws == 0 {
			f.Headline = "no " + v.state + " is degenerate"
		}
		if len(v.result.Kinks) > 0 {
			f.Meaning = doc.Join(" ", f.Meaning, doc.Plain("One that lies exactly where a rate switches, or has no derivative, is not tested."))
		}
	case complete.Incomplete:
		where := capital(m.over("some"))
		if m.isSymbolic() {
			where += ", which need not be the model's own"
		}
		f.Tone, f.Headline = doc.Warning, "some "+v.state+" is degenerate"
		f.Meaning = doc.Textf("%s, fixing the totals leaves a steady state degenerate. "+
			"That can mark a switch between several steady states, or a continuum of them.", where)
	case complete.Vacuous:
		f.Tone, f.Headline = doc.Neutral, "no "+v.state
		what := "no steady state with every variable above zero"
		if v.hasRealVariables() {
			what = "no steady state at which the variables that cannot be negative are above zero"
		}
		f.Meaning = doc.Textf("%s, %s has %s.", capital(m.over("all")), m.subject(), what)
	default:
		f.Tone, f.Headline, f.Meaning = doc.Unknown, "completeness is unknown", doc.Plain(sentence(v.result.Why))
	}
	f.Meaning = doc.Join(" ", append([]doc.Text{f.Meaning}, v.caveats()...)...)
	return f
}
