package reports

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Identifiability, "Identifiability", "Identifiable", presentIdentifiability)
}

func presentIdentifiability(m *model, r *pipeline.IdentifiabilityResult) finding {
	f := m.identifiabilityVerdict(r)
	verdicts := doc.Table{Columns: []string{"Values that fit", "Parameters and initial values"}}
	for _, row := range []struct {
		label doc.Text
		names []string
	}{
		{doc.Badge(doc.Good, "one"), r.Global},
		{doc.Badge(doc.Neutral, "several"), r.Local},
		{doc.Badge(doc.Unknown, "one or several"), r.Open},
		{doc.Badge(doc.Warning, "infinitely many"), r.None},
		{doc.Badge(doc.Unknown, "unknown"), r.Undecided},
	} {
		if len(row.names) > 0 {
			verdicts.AddLit(m.species(row.names...), row.label, m.unknowns(row.names))
		}
	}
	f.Blocks = []doc.Block{m.experiment(r)}
	if len(verdicts.Rows) > 0 {
		f.Blocks = append(f.Blocks, verdicts)
	}
	if len(r.Open) > 0 && r.Reason != "" {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("Whether one or several is left open: %s.", r.Reason)))
	}
	if r.UndecidedReason != "" {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("Some are not decided: %s.", r.UndecidedReason)))
	}
	if len(r.Noise) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("Of the noise alone, and not judged: %s.", m.unknowns(r.Noise))))
	}
	f.Blocks = slices.Concat(f.Blocks, m.groups(r), m.identifiableFunctions(r), m.identifiabilityAdvice(r), m.idealisations(r))
	if r.ErrorBound > 0 {
		f.Blocks = append(f.Blocks, m.identifiabilityMethod(r))
	}
	return f
}

func (m *model) identifiabilityVerdict(r *pipeline.IdentifiabilityResult) finding {
	total := len(r.Global) + len(r.Local) + len(r.Open) + len(r.None) + len(r.Undecided)
	f := finding{Named: true, Tone: doc.Good, Cell: "locally", Headline: "the outputs determine every unknown up to finitely many values"}
	switch {
	case len(r.None) > 0:
		f.Tone, f.Cell = doc.Warning, "no"
		f.Headline = fmt.Sprintf("the outputs do not determine %d of %s", len(r.None), count(total, "unknown"))
		f.Step = withFlags("Measure more (--observe), or take some values from elsewhere (--known).")
	case len(r.Undecided) > 0:
		f.Named, f.Tone, f.Cell = false, doc.Unknown, "unknown"
		f.Step = withFlags("A further output (--observe) or fewer unknowns (--known) may decide it.")
		f.Headline = fmt.Sprintf("it is unknown whether the outputs determine %d of %s", len(r.Undecided), count(total, "unknown"))
	case len(r.Local) > 0:
		f.Meaning = doc.Plain("More than one set of values matches the data exactly.")
	case len(r.Open) > 0:
		f.Meaning = doc.Plain("Whether more than one set of values matches the data is unknown.")
		f.Step = doc.Plain("Fit from several starts, and see whether different values match equally well.")
		if m.Options.Identify.LocalOnly {
			f.Step = withFlags("To decide that, leave out --local-only.")
		}
	case total == 0:
		f.Named, f.Tone, f.Cell, f.Headline = false, doc.Neutral, "globally", "the experiment has no unknowns"
	default:
		f.Cell, f.Headline = "globally", "the outputs determine every unknown uniquely"
		f.Meaning = doc.Plain("Exact data over time fit just one set of parameters and initial values.")
	}
	return f
}

// groups sets apart those that no output depends on.
func (m *model) groups(r *pipeline.IdentifiabilityResult) (blocks []doc.Block) {
	var unseen []string
	table := doc.Table{Columns: []string{"Cannot be told apart", "How many to know, for the rest to follow"}}
	for _, group := range r.Groups {
		idle := 0
		for _, name := range group.Names {
			if slices.Contains(r.NoEffect, name) {
				idle++
			}
		}
		if len(group.Names) == 1 || idle == group.Freedom {
			unseen = append(unseen, group.Names...)
		} else {
			table.AddLit(m.species(group.Names...), m.unknowns(group.Names), doc.Plain(strconv.Itoa(group.Freedom)))
		}
	}
	if len(table.Rows) > 0 {
		blocks = append(blocks, table)
	}
	if len(unseen) > 0 {
		blocks = append(blocks, doc.Paragraph(doc.Textf("Without effect on the outputs: %s.", m.unknowns(unseen))))
	}
	return blocks
}

// unknowns lists names, with a variable written as its initial value.
func (m *model) unknowns(names []string) doc.Text {
	texts := m.Formulas(names)
	for i, name := range names {
		if len(m.reach[name]) > 0 {
			texts[i] = doc.Textf("%s(0)", texts[i])
		}
	}
	return doc.Join(", ", texts...)
}

func (m *model) experiment(r *pipeline.IdentifiabilityResult) doc.Block {
	var parts, outputs []doc.Text
	if s := r.Study; s != nil {
		observables, rested := map[string]bool{}, 0
		for _, run := range s.Runs {
			for _, output := range run.Outputs {
				observables[output.Name] = true
			}
			rested += min(len(run.Before), 1)
		}
		text := fmt.Sprintf("A PEtab problem: %s in %s", count(len(observables), "observable"), count(len(s.Runs), "run"))
		if rested > 0 {
			text += fmt.Sprintf(", %d of them from a steady state", rested)
		}
		parts = append(parts, doc.Plain(text+". What is not estimated has its value."))
	}
	for _, output := range r.Outputs {
		outputs = append(outputs, m.Formula(output.Expr))
	}
	if len(outputs) > 0 && r.Study != nil {
		parts = append(parts, doc.Textf("Measured too, in every run: %s.", doc.Join(", ", outputs...)))
	} else if len(outputs) > 0 {
		parts = append(parts, doc.Textf("Measured: %s.", doc.Join(", ", outputs...)))
	}
	if len(r.Inputs) > 0 {
		parts = append(parts, doc.Textf("Varied at will: %s.", doc.Join(", ", m.Formulas(r.Inputs)...)))
	}
	var known []doc.Text
	for _, name := range slices.Concat(r.Known, slices.DeleteFunc(slices.Clone(r.Exact), func(name string) bool { return slices.Contains(r.Known, name) })) {
		text := m.unknowns([]string{name})
		if start := m.initialValue(name); start != "" && r.FollowsStart && r.Study == nil {
			text = doc.Textf("%s = %s", text, m.value(start))
		}
		known = append(known, text)
	}
	if len(known) > 0 {
		parts = append(parts, doc.Textf("Known: %s.", doc.Join(", ", known...)))
	}
	return doc.Paragraph(doc.Join(" ", parts...))
}

// initialValue returns the formula for the start of a variable, or nothing.
func (m *model) initialValue(name string) string {
	for _, v := range m.System.Variables {
		if v.Name == name && v.Initial != nil {
			return *v.Initial
		}
	}
	return ""
}

// idealisations says where the question that was answered differs from the real experiment.
func (m *model) idealisations(r *pipeline.IdentifiabilityResult) []doc.Block {
	var list doc.List
	if s := r.Study; s != nil {
		if slices.ContainsFunc(s.Runs, func(run pipeline.StudyRun) bool {
			return slices.ContainsFunc(run.Outputs, func(o pipeline.StudyOutput) bool { return !o.AtRest })
		}) {
			list = append(list, doc.Plain("A time course counts as known exactly, at all times up to its last measurement. The real data may determine less."))
		}
		if len(s.Snapshots) > 0 {
			list = append(list, doc.Textf("That is so even where a run measures at one time only, as for %s.", doc.Join(", ", m.Formulas(s.Snapshots)...)))
		}
	}
	for _, text := range r.Assumptions {
		list = append(list, doc.Textf("It is assumed that %s.", text))
	}
	if r.Model != nil {
		list = append(list, doc.Plain("Exponents that are unknown, or differ between conditions, are not fixed at their values here."))
	}
	if len(r.EventsLeftOut) > 0 {
		list = append(list, doc.Textf("This is for a stretch of time in which these events do not act: %s. Data across them may determine more.",
			doc.Join(", ", m.Formulas(r.EventsLeftOut)...)))
	} else if len(m.System.Events) > 0 && !r.FollowsStart {
		list = append(list, doc.Plain("This is for a stretch of time with no event. Data across an event may determine more."))
	}
	if len(list) == 0 {
		return nil
	}
	return []doc.Block{doc.Heading("Where this idealises"), list}
}

func (m *model) identifiabilityMethod(r *pipeline.IdentifiabilityResult) doc.Block {
	limit := "at most"
	if r.BoundIsEstimate {
		limit = "about"
	}
	note := doc.Textf("For almost all values, counting complex ones. The chance of error for \"infinitely many\" is %s %.0e "+
		"(a rank at a random point).", limit, r.ErrorBound)
	if len(r.Global)+len(r.Local) == len(r.Direct) {
		return doc.Note(note)
	}
	var weights []doc.Text
	for _, name := range slices.Sorted(maps.Keys(r.Weights)) {
		weights = append(weights, m.Equation(name, strconv.Itoa(r.Weights[name])))
	}
	const mostWeights = 40
	weighing := doc.Plain("All weights are 1")
	if len(weights) > mostWeights {
		weighing = doc.Textf("%d weights are above 1", len(weights))
	} else if len(weights) > 0 {
		weighing = doc.Textf("Weights above 1: %s", doc.Join(", ", weights...))
	}
	if r.Ordering == identify.Race {
		weighing = doc.Textf("%s, raced against others", weighing)
	}
	basis := "a Gröbner basis"
	if r.InputOutputEquations > 0 {
		basis += ", helped by " + count(r.InputOutputEquations, "input-output equation") + ","
	}
	return doc.Note(doc.Textf("%s For \"one\" or \"several\" it is about %.0e (%s at a random point modulo a 31-bit prime, "+
		"assuming at most 10,000 exceptional hypersurfaces). %s.", note, r.ErrorEstimate, basis, weighing))
}
