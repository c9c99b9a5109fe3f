package reports

import (
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// differences says how the model as written differs from the papers' reading of it.
func (m *model) differences(setAside, real, positive []string) (sentences []doc.Text) {
	if len(setAside) > 0 {
		sentences = append(sentences, doc.Textf("Set aside, as nothing else that is counted depends on them: %s.", m.someNames(setAside)))
	}
	if len(real) > 0 {
		sentences = append(sentences, doc.Textf("Of either sign: %s.", m.someNames(real)))
	}
	if len(positive) > 0 {
		sentences = append(sentences, doc.Plain("Each denominator keeps the sign that it has at the initial state."))
	}
	return sentences
}

func inThePapersSense(verdict string) doc.Block {
	return doc.Note(doc.Textf("In the papers' sense, with every variable positive, every equation binding "+
		"and no regard to poles, the verdict is %q.", verdict))
}

// leftOut puts caveats into words, for an example or for a verdict on all parameter values.
func (m *model) leftOut(c *ode.Caveats, forAllValues bool) (sentences []doc.Text) {
	if c == nil {
		return nil
	}
	say := func(format string, args ...any) { sentences = append(sentences, doc.Textf(format, args...)) }
	if c.Settled {
		say("The equations are taken at their limit as time goes on.")
	}
	if c.Delayed {
		say("Delays are left out, as they move no steady state.")
	}
	if len(c.Events) > 0 {
		say("Events are left out: %s.", someOf(c.Events))
	}
	if len(c.ZeroParameters) > 0 && forAllValues {
		say("This need not hold at the model's own values, since it takes as positive what is 0 there: %s.", m.someNames(c.ZeroParameters))
	}
	return sentences
}
