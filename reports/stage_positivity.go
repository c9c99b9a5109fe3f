package reports

import (
	"maps"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Positivity, "Species that can go negative", "Non-negative", presentPositivity)
}

func presentPositivity(m *model, r *pipeline.PositivityResult) finding {
	noun := "species"
	if r.AllVariables {
		noun = "variable"
	}
	var f finding
	switch {
	case len(r.Escapes) > 0:
		f = m.escapeFinding(r, noun)
	case r.Verdict == "yes":
		f = finding{Named: true, Tone: doc.Good, Headline: "no " + noun + " can fall below zero"}
		if len(r.Signed) > 0 {
			f.Headline = "no other " + noun + " can fall below zero"
		}
		if len(r.Events) > 0 {
			f.Headline += " between events"
		}
		if r.AtValues {
			f.Headline += ", at the values and totals in use"
		}
		if slices.ContainsFunc(m.System.Parameters, func(p pipeline.Parameter) bool { return p.Input }) {
			f.Headline += ", while no input is negative"
		}
	default:
		f = finding{Tone: doc.Unknown, Headline: "whether every " + noun + " stays non-negative is unknown"}
	}
	f.Cell, f.Step = r.Verdict, m.positivityStep(r)
	if len(r.Open) > 0 {
		f.Caveats = append(f.Caveats, doc.Textf("Neither a proof nor a state from which it falls below 0 was found for %s.", m.someNames(r.Open)))
	}
	if len(r.Events) > 0 {
		f.Caveats = append(f.Caveats, doc.Textf("A negative value is not ruled out after the events %s.", doc.Shorten(strings.Join(r.Events, ", "), 200)))
	}
	if len(r.Signed) > 0 {
		f.Caveats = append(f.Caveats, doc.Textf("Negative from the start: %s.", m.someNames(r.Signed)))
	}
	return f
}

func (m *model) positivityStep(r *pipeline.PositivityResult) doc.Text {
	switch {
	case len(r.Escapes) > 0 && r.AllVariables:
		return nil
	case len(r.Escapes) > 0:
		return doc.Textf("Look at what drains %s: it should stop when none is left.", m.Formula(r.Escapes[0].Variable))
	case len(r.Open) > 0:
		return doc.Textf("No flag is known to help. Look at what uses up %s: it should stop when none is left.", m.Formula(r.Open[0]))
	case len(r.Events) > 0:
		return doc.Plain("Look at the values that those events assign.")
	case m.Outcome(pipeline.Leaks).Status == "" && m.Outcome(pipeline.Persistence).Status == "" && len(m.System.Reactions) > 0:
		return withFlags("To look for further mistakes, try --stages leaks,persistence.")
	}
	return nil
}

func (m *model) escapeFinding(r *pipeline.PositivityResult, noun string) finding {
	first := r.Escapes[0]
	f := finding{Tone: doc.Warning, Headline: count(len(r.Escapes), noun) + " can go negative"}
	if len(r.Escapes) == 1 {
		f.Headline = m.name(first.Variable) + " can go negative"
	}
	f.Meaning = doc.Textf("At 0, %s is still drained by %s.", m.Formula(first.Variable), m.drains(first))
	matters := verdictOf(pipeline.Positivity.Name(), r.Verdict).matters
	if r.AllVariables {
		f.Tone, f.PagesOnly = doc.Neutral, len(r.Escapes) == 1
		matters = "That is a mistake if it is an amount, and none if it is a voltage or the like."
	}
	f.Meaning = doc.Join(" ", f.Meaning, doc.Plain(matters))
	table := doc.Table{Columns: []string{capital(noun), "Drained at 0 by", "Where", "Rate of change"}}
	exact, isRounded := doc.Table{Columns: []string{capital(noun), "Where"}}, false
	for _, e := range r.Escapes {
		table.AddLit([]string{e.Variable}, m.Formula(e.Variable), m.drains(e), m.escapeState(e), doc.Plain(figure(e.Rate)))
		state := exactPoint(e.State)
		table.Rows[len(table.Rows)-1].Copy = m.copyPoint("this state", state)
		var values []doc.Text
		for _, name := range slices.Sorted(maps.Keys(state)) {
			isRounded = isRounded || state[name].text != digits(state[name].value, escapeDigits)
			values = append(values, doc.Textf("%s = %s", m.Formula(name), state[name].text))
		}
		exact.Add(m.Formula(e.Variable), doc.Join(", ", values...))
	}
	f.Blocks = []doc.Block{table, doc.Note(doc.Plain("Each state is at the values in use, and keeps the totals that the initial state gives. " +
		"Whether the initial state leads there is not decided."))}
	if isRounded {
		f.Blocks = append(f.Blocks, doc.Details{Summary: "The exact values", Blocks: []doc.Block{exact}})
	}
	return f
}

func (m *model) drains(e pipeline.Escape) doc.Text {
	if len(e.Reactions) == 0 {
		return doc.Plain("its own equation")
	}
	changes := make([]pipeline.Change, len(e.Reactions))
	for i, name := range e.Reactions {
		changes[i] = pipeline.Change{Cause: "reaction", Name: name}
	}
	return m.causes(changes)
}

const escapeDigits = 6

// escapeState shows what the species' equation needs of the state, rounded.
func (m *model) escapeState(e pipeline.Escape) doc.Text {
	var needed []string
	for _, i := range m.reach[e.Variable] {
		needed = m.species(m.System.Variables[i].RHS)
	}
	var values []doc.Text
	for _, name := range slices.Sorted(maps.Keys(e.State)) {
		if name != e.Variable && (len(m.reach[name]) == 0 || slices.Contains(needed, name)) {
			values = append(values, doc.Textf("%s = %s", m.Formula(name), digits(e.State[name].Float64(), escapeDigits)))
		}
	}
	if len(values) == 0 {
		return doc.Plain("anywhere")
	}
	return doc.Join(", ", values...)
}
