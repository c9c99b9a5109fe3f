package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

const settledInTime = "The equations are taken as they are once their dependence on time has died away."

// differences says how the model as written differs from the papers' reading of it.
func (m *model) differences(setAside, real, positive []string) (sentences []doc.Text) {
	sentences = append(sentences, m.setAside(setAside))
	if len(real) > 0 {
		sentences = append(sentences, doc.Textf("These may be negative: %s.", m.someNames(real)))
	}
	if len(positive) > 0 {
		sentences = append(sentences, doc.Plain("Each denominator keeps the sign that it has at the initial state."))
	}
	return sentences
}

// setAside names the variables that a steady state need not bring to rest, unless they never move.
func (m *model) setAside(names []string) doc.Text {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return slices.ContainsFunc(m.System.Variables, func(v pipeline.Variable) bool { return v.Name == name && v.RHS == "0" })
	})
	if len(names) == 0 {
		return nil
	}
	return doc.Textf("Set aside, and free to go on changing, since the rest does not depend on them: %s.", m.someNames(names))
}

func (m *model) shiftedTotals(totals []string) doc.Text {
	if len(totals) == 0 {
		return nil
	}
	return doc.Textf("Some totals are taken as they start, but timed inputs or delays may change them first: %s. "+
		"The model may then come to rest elsewhere. For the steady states of other totals, give other initial values with --set; "+
		"any simulation still applies the inputs to those.", m.someNames(totals))
}

func eventsLeftOut(events []string) doc.Text {
	const most = 6
	switch {
	case len(events) == 0:
		return nil
	case len(events) > most:
		events = append(events[:most:most], fmt.Sprint(len(events)-most, " more"))
	}
	return doc.Textf("Events are left out, and could change this: %s.", strings.Join(events, ", "))
}

func (m *model) eventNames() (names []string) {
	for _, e := range m.System.Events {
		names = append(names, e.Name)
	}
	return names
}

// inThePapersSense gives the verdict of the JSON's top level, where the headline has another.
func inThePapersSense(column, stored string) doc.Block {
	return doc.Note(doc.Textf("The verdict is %q if the equations are read as in the mathematical papers: "+
		"every variable is positive and must come to rest, and a denominator may have either sign.", verdictOf(column, stored).name))
}

// leftOut puts caveats into words, for an example or for a verdict on all parameter values.
func (m *model) leftOut(c *ode.Caveats, forAllValues bool) (sentences []doc.Text) {
	if c == nil {
		return nil
	}
	say := func(format string, args ...any) { sentences = append(sentences, doc.Textf(format, args...)) }
	if c.Settled {
		sentences = append(sentences, doc.Plain(settledInTime))
	}
	if c.Delayed {
		say("Delays are left out, as they move no steady state.")
	}
	sentences = append(sentences, eventsLeftOut(c.Events))
	if len(c.ZeroParameters) > 0 && forAllValues {
		say("This need not hold at the model's own values, since it takes as positive what is 0 there: %s.", m.someNames(c.ZeroParameters))
	}
	return sentences
}

// whyOwnStatesDiffer goes with a generic verdict that there is no steady state, or
// no positive one. It is empty unless the report lists such a state all the same.
// It names the parameters that are 0, unless the verdict has explained what is needed.
func (m *model) whyOwnStatesDiffer(positive, explained bool) doc.Text {
	own := pipeline.Equilibria.Result(m.Report)
	if own == nil {
		return nil
	}
	states := slices.Concat(own.States, own.Doubtful)
	for _, family := range own.Families {
		states = append(states, pipeline.SteadyState{Values: family.Example})
	}
	states = slices.DeleteFunc(states, func(s pipeline.SteadyState) bool {
		return positive && slices.ContainsFunc(slices.Collect(maps.Values(s.Values)), func(value float64) bool { return value <= 0 })
	})
	atRest := func(s pipeline.SteadyState) bool {
		return !slices.ContainsFunc(own.SetAside, func(name string) bool { rate, known := s.Growth[name]; return !known || rate != 0 })
	}
	switch {
	case len(states) == 0:
		return nil
	case !slices.ContainsFunc(states, atRest):
		return doc.Textf("Unlike the list of the model's own steady states, this asks that %s come to rest too.", m.someNames(own.SetAside))
	}
	var zero []string
	occurs := m.namesInEquations()
	for _, p := range m.System.Parameters {
		if value, given := numericValue(p); given && value.IsZero() && occurs[p.Name] {
			zero = append(zero, p.Name)
		}
	}
	why := doc.Plain("The model's own values have such a state, as they are among the exceptions.")
	if len(zero) > 0 && !explained {
		why = doc.Join(" ", why, doc.Textf("Some are 0: %s.", m.someNames(zero)))
	}
	return why
}

// namesInEquations returns the words of the right-hand sides and the definitions.
func (m *model) namesInEquations() map[string]bool {
	names := map[string]bool{}
	add := func(formula string) {
		for word := range words(formula) {
			names[word] = true
		}
	}
	for _, v := range m.System.Variables {
		add(v.RHS)
	}
	for _, d := range m.System.Definitions {
		add(d.Expr)
	}
	return names
}
