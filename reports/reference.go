package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
	"github.com/moiety-crn/moiety/reports/internal/draw"
)

// Equations beyond this many are folded away.
const mostOpenEquations = 30

// reference is the model as moiety read it, and what each stage took.
func (m *model) reference(stages []shownStage) []doc.Block {
	s := m.System
	var equations, outputs doc.Formulas
	variables := doc.Table{Columns: []string{"Id", "Name", "Initial value", "Compartment's size"}}
	for _, v := range s.Variables {
		equations = append(equations, m.Rate(v.Name, v.RHS))
		variables.AddLit([]string{v.Name}, doc.Code(v.Name), doc.Plain(v.Label), m.optional(v.Initial), m.Formula(v.Size))
	}
	parameters := doc.Table{Columns: []string{"Id", "Name", "Value"}}
	for _, p := range s.Parameters {
		value := m.optional(p.Value)
		if p.Input {
			value = doc.Plain("an input")
		}
		parameters.Add(doc.Code(p.Name), doc.Plain(p.Label), value)
	}
	for _, q := range s.Outputs {
		outputs = append(outputs, m.Equation(q.Name, q.Expr))
	}

	var blocks []doc.Block
	fold := func(n int, noun string, b doc.Block) {
		if n > 0 {
			blocks = append(blocks, doc.Details{Summary: count(n, noun), Blocks: []doc.Block{b}})
		}
	}
	if len(equations) <= mostOpenEquations {
		blocks = append(blocks, equations)
	} else {
		fold(len(equations), "equation", equations)
	}
	fold(len(s.Definitions), "abbreviation", m.equations(s.Definitions))
	fold(len(outputs), "output", outputs)
	fold(len(s.Reactions), "reaction", m.reactions())
	fold(len(s.Events), "event", m.events())
	if variables.Filled() > 1 {
		fold(len(s.Variables), "variable", variables)
	}
	if parameters.Filled() > 1 {
		fold(len(s.Parameters), "parameter", parameters)
	}
	for _, stage := range stages {
		if stage.Reference {
			blocks = append(blocks, stage.Blocks...)
		}
	}
	fold(len(stages), "stage", timings(stages))
	return blocks
}

func (m *model) optional(formula *string) doc.Text {
	if formula == nil {
		return nil
	}
	return m.Formula(*formula)
}

func (m *model) reactions() doc.Table {
	table := doc.Table{Columns: []string{"Name", "Reaction", "Rate"}}
	for _, r := range m.System.Reactions {
		from, to, arrow := side(r.Reactants), side(r.Products), doc.Yields
		if r.Reversible {
			arrow = doc.Equilibrium
		}
		table.AddLit(m.species(from, to), doc.Plain(doc.Shorten(cmp.Or(r.Label, r.Name), 60)), m.Relation(from, arrow, to), m.Formula(r.Rate))
	}
	return table
}

func side(participants []pipeline.Participant) string {
	terms := make([]string, len(participants))
	for i, p := range participants {
		if terms[i] = p.Species; p.Stoichiometry != "1" {
			terms[i] = "(" + p.Stoichiometry + ")*" + p.Species
		}
	}
	return cmp.Or(strings.Join(terms, " + "), "0")
}

func (m *model) events() doc.Table {
	table := doc.Table{Columns: []string{"Event", "When", "Sets"}}
	for _, e := range m.System.Events {
		var sets []doc.Text
		for _, a := range e.Assignments {
			sets = append(sets, m.Equation(a.Name, a.Expr))
		}
		table.Add(doc.Plain(e.Name), m.Formula(e.Trigger), doc.Join(", ", sets...))
	}
	return table
}

func timings(stages []shownStage) doc.Table {
	table := doc.Table{Columns: []string{"Stage", "Status", "Seconds", "Reason"}}
	for _, s := range stages {
		table.Add(doc.Code(s.name), doc.Plain(verdictOf(s.name, string(s.Status)).name), doc.Plain(fmt.Sprintf("%.3f", s.Seconds)), doc.Plain(s.Reason))
	}
	return table
}

// drawing is the reaction network, or its sparsity pattern if it is large. A
// variable that no reaction changes is drawn with those that its rate depends on.
func (m *model) drawing() *doc.Figure {
	s := m.System
	if len(s.Variables) == 0 {
		return nil
	}
	var network draw.Network
	changed := make([]bool, len(s.Variables))
	positions := func(participants []pipeline.Participant) (found []int) {
		for _, p := range participants {
			for _, i := range m.reach[p.Species] {
				found, changed[i] = append(found, i), true
			}
		}
		return found
	}
	for _, r := range s.Reactions {
		drawn := draw.Reaction{Reactants: positions(r.Reactants), Products: positions(r.Products), Modifiers: m.positions(r.Modifiers...), Reversible: r.Reversible}
		if len(drawn.Reactants)+len(drawn.Products) > 0 {
			network.Reactions = append(network.Reactions, drawn)
		}
	}
	for i, v := range s.Variables {
		network.Species = append(network.Species, draw.Species{ID: v.Name, Label: m.name(v.Name)})
		if !changed[i] && v.RHS != "0" {
			network.Reactions = append(network.Reactions, draw.Reaction{Products: []int{i}, Modifiers: m.positions(v.RHS)})
		}
	}
	network = network.Merged()

	if !network.Small() {
		return &doc.Figure{SVG: network.Sparsity, Caption: "A row for each species and a column for each reaction, marked where the one takes part in the other."}
	}
	figure := &doc.Figure{SVG: network.Graph, Caption: "Dots are reactions."}
	if len(s.Reactions) == 0 {
		figure.Caption = "Dashes join each variable's rate, a dot, to the other variables that it depends on."
	} else if slices.ContainsFunc(network.Reactions, func(r draw.Reaction) bool { return len(r.Modifiers) > 0 }) {
		figure.Caption = "Dots are reactions; dashes join what else sets their rates."
	}
	if network.Tiny() {
		figure.Mermaid = network.Mermaid
	}
	return figure
}
