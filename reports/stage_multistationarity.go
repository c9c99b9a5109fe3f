package reports

import (
	"github.com/moiety-crn/moiety/engine/steady"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Multistationarity, "Multistationarity", "Multistationary", presentMultistationarity)
}

var monostationaryBecause = map[steady.Method]string{
	steady.ByGrowth:         "A combination of the variables only grows.",
	steady.ByDeficiencyZero: "The network has deficiency zero.",
	steady.ByDeficiencyOne:  "The network meets the hypotheses of the Deficiency One Theorem.",
	steady.ByInjectivity:    "The system is injective: two such states with the same totals never have the same rates of change.",
	steady.ByEnumeration:    "All steady states were found, with a proof that there is no other.",
	steady.ByBalances:       "By the signs in the equations alone, gains cannot equal losses in two positive states with the same totals.",
}

// presentMultistationarity follows the model as written, and then says what differs.
func presentMultistationarity(m *model, whole *steady.Multistationarity) finding {
	r, states := whole.Meant(), "positive steady state"
	var setAside []string
	if w := whole.AsWritten; w != nil {
		setAside = w.SetAside
		if len(w.Real) > 0 {
			states = "steady state"
		}
	}
	f := finding{Tone: doc.Unknown, Headline: "multistationarity is unknown", Meaning: doc.Plain(sentence(r.Why))}
	switch {
	case r.Verdict == steady.No && len(setAside) == len(m.System.Variables):
		f = finding{Headline: "no feedback that could make a switch", Meaning: doc.Plain("No rate of change depends on its own variable, directly or through others.")}
	case r.Verdict == steady.No:
		f = m.monostationary(r, states)
	case r.Verdict == steady.Yes && r.Witness != nil && len(r.Witness.States) == 2:
		f = m.multistationary(r, states)
	}
	f.Cell = string(r.Verdict)
	sentences := []doc.Text{f.Meaning}
	if w := whole.AsWritten; w != nil {
		if len(setAside) < len(m.System.Variables) {
			sentences = append(sentences, m.differences(w.SetAside, w.Real, w.Positive)...)
		}
		if whole.Verdict != w.Verdict {
			f.Blocks = append(f.Blocks, inThePapersSense(string(whole.Verdict)))
		}
	}
	if r.Verdict != steady.Unknown {
		sentences = append(sentences, m.leftOut(whole.Caveats, r.Verdict == steady.No)...)
	}
	f.Meaning = doc.Join(" ", sentences...)
	return f
}

func (m *model) monostationary(r *steady.Multistationarity, states string) finding {
	const boundary = "Steady states in which a species is zero are not counted."
	f := finding{Tone: doc.Good, Headline: "at most one " + states + " for given totals"}
	f.Meaning = doc.Textf("This holds %s, so %s is no switch between %ss. %s", m.over("all"), m.subject(), states, boundary)
	because := doc.Plain(monostationaryBecause[r.Method])
	switch {
	case r.Method == steady.ByGrowth:
		f.Tone, f.Headline = doc.Neutral, "no "+states+", and so no switch between them"
		f.Meaning = doc.Textf("This holds %s. %s", m.over("all"), boundary)
	case r.Method == steady.BySolver:
		because = doc.Textf("This verdict rests on the word of %s.", r.Solver)
	case r.AnyExponent:
		because = doc.Join(" ", because, doc.Plain("Only the signs of the rates' derivatives were used, "+
			"so it holds for every exponent, and any other kinetics, that keeps those signs."))
	}
	f.Blocks = []doc.Block{doc.Paragraph(because)}
	return f
}

func (m *model) multistationary(r *steady.Multistationarity, states string) finding {
	w := r.Witness
	if r.Nearby != nil && len(r.Nearby.States) == 2 {
		w = r.Nearby
	}
	where := "That is so " + m.over("some") + ", which need not be the model's own."
	if !m.isSymbolic() {
		where = "That is so " + m.over("some") + ". The totals, if there are any, need not be those of the initial state."
	} else if w.OwnValues {
		where = "That is so at the given parameter values. The totals, if there are any, need not be those of the initial state."
	}
	nature := "The two states below are isolated, and outlast small changes of the parameters. Their stability is not examined."
	if !w.Isolated {
		nature = "One of the two states below is degenerate, so they may be part of a continuum rather than of a switch. " +
			"The totals are those of the linear laws: another kind of law may tell the states apart."
	}
	tone, headline := doc.Warning, "the same totals can have several "+states+"s"
	if w.Unavoidable {
		tone, headline = doc.Neutral, "several "+states+"s, but only with signs that the model does not have"
	}
	return finding{
		Tone: tone, Headline: headline,
		Meaning: doc.Join(" ", doc.Plain(where), doc.Plain(nature), m.departures(w)),
		Blocks:  m.steadyPair(w),
	}
}

// departures says what a witness has that the modeller cannot have meant.
func (m *model) departures(w *steady.Witness) doc.Text {
	if len(w.Oddities) == 0 {
		return nil
	}
	others := "No better one was found."
	if w.Unavoidable {
		others = "With the model's own signs there is no such pair."
	}
	return doc.Textf("But in this example, %s, so it may have no biological meaning. %s", m.oddity(w.Oddities[0]), others)
}
