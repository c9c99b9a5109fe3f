package reports

import (
	"strings"

	"github.com/moiety-crn/moiety/engine/steady"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Multistationarity, "Multistationarity", "Multistationary", presentMultistationarity)
}

var monostationaryBecause = map[steady.Method]string{
	steady.ByGrowth:          "A combination of the variables only grows.",
	steady.ByDeficiencyZero:  "The network has deficiency zero.",
	steady.ByDeficiencyOne:   "The network meets the hypotheses of the Deficiency One Theorem.",
	steady.ByDetailedBalance: "Every reaction is reversible, and the rate constants are so related that every positive steady state is in detailed balance.",
	steady.ByComponents:      "The model falls into parts that share no variable, and it is proved of each.",
	steady.ByInjectivity:     "The system is injective: two such states with the same totals never have the same rates of change.",
	steady.ByEnumeration:     "All steady states were found, with a proof that there is no other.",
	steady.ByBalances:        "By the signs in the equations alone, gains cannot equal losses in two positive states with the same totals.",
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
	var f finding
	switch {
	case r.Verdict == steady.No && len(setAside) == len(m.System.Variables):
		f = finding{Named: true, Headline: "there is no feedback", Meaning: doc.Plain("No rate of change depends on its own variable, directly or through others.")}
	case r.Verdict == steady.No:
		f = m.monostationary(r, states)
	case r.Verdict == steady.Yes && r.Witness != nil && len(r.Witness.States) == 2:
		f = m.multistationary(r, states)
	default:
		f = m.multistationarityUnknown(r.Why, states)
	}
	f.Cell = string(r.Verdict)
	if w := whole.AsWritten; w != nil {
		if len(setAside) < len(m.System.Variables) {
			f.Caveats = append(f.Caveats, m.differences(w.SetAside, w.Real, w.Positive)...)
		}
		if whole.Verdict != w.Verdict {
			f.Blocks = append(f.Blocks, inThePapersSense(pipeline.Multistationarity.Name(), string(whole.Verdict)))
		}
	}
	if r.Verdict != steady.Unknown {
		f.Caveats = append(f.Caveats, m.leftOut(whole.Caveats, r.Verdict == steady.No)...)
	}
	if own := pipeline.Equilibria.Result(m.Report); own != nil && r.Verdict != steady.Yes && len(own.States) > 1 {
		if positive, _ := own.Inside(); positive < 2 {
			f.Caveats = append(f.Caveats, doc.Plain("The model's own steady states are no such pair, as one with a species at 0 does not count."))
		}
	}
	return f
}

func (m *model) multistationarityUnknown(why, states string) finding {
	why, _, wasBrief := strings.Cut(why, "; this was the brief search")
	f := finding{
		Tone: doc.Unknown, Headline: "multistationarity is unknown", Step: m.scanInstead("a switch"), Blocks: []doc.Block{obstacles(why)},
		Meaning: doc.Textf("No example was found of two %ss with the same totals, and no proof that there is none.", states),
	}
	if wasBrief {
		f.Step = withFlags("Try --stages multistationarity, which makes a longer search.")
	}
	return f
}

func (m *model) monostationary(r *steady.Multistationarity, states string) finding {
	const boundary = "Steady states in which a species is zero are not counted."
	f := finding{Named: true, Tone: doc.Good, Caveats: []doc.Text{doc.Plain(boundary)}, Headline: "at most one " + states + " for given totals"}
	f.Meaning = m.proved("all")
	because := doc.Plain(monostationaryBecause[r.Method])
	switch {
	case r.Method == steady.ByGrowth:
		f.Tone, f.Headline = doc.Neutral, "there is no "+states+" at all"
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
	const otherTotals = ", though any conserved totals may differ from the initial ones."
	where := "That is so " + m.overSome() + "."
	if !m.isSymbolic() {
		where = "That is so " + m.over("some") + otherTotals
	} else if w.OwnValues {
		where = "That is so at the model's own parameter values" + otherTotals
	}
	nature := "This stage does not examine their stability."
	if !w.Isolated {
		nature = "The two found are not proved to be isolated, so they may be part of a continuum rather than of a switch. " +
			"The totals are those of the linear laws: another kind of law may tell the states apart."
	}
	f := finding{
		Named: true, Tone: doc.Warning, Headline: "the same totals can have several " + states + "s",
		Meaning: doc.Plain(where), Caveats: []doc.Text{doc.Plain(nature), m.departures(w)}, Blocks: m.steadyPair(w),
	}
	if w.Unavoidable {
		f.Tone, f.Headline = doc.Neutral, "several "+states+"s, but only with signs that the model does not have"
	}
	return f
}

// steadyPair shows the two states of a witness.
func (m *model) steadyPair(w *steady.Witness) []doc.Block {
	lead := "An example, which is known exactly: two steady states with the same totals."
	if w.Radius > 0 {
		lead = "An example: two steady states with the same totals, which are proved to exist next to these values."
	}
	if w.Isolated {
		lead += " Both outlast small changes of the parameters."
	}
	var states []point
	for _, values := range w.States {
		state := exactPoint(values)
		for name, n := range state {
			n.exact = w.Radius == 0
			state[name] = n
		}
		if !w.OwnValues {
			state = state.with(exactPoint(w.Parameters))
		}
		states = append(states, state)
	}
	return append([]doc.Block{doc.Paragraph(doc.Plain(lead))}, m.witness(states...)...)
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
