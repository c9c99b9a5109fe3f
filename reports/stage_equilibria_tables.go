package reports

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func (m *model) equilibriaBlocks(r *pipeline.EquilibriaResult) (blocks []doc.Block) {
	const mostAbreast = 5
	states := slices.Concat(r.States, r.Doubtful)
	order := m.byDifference(states)
	for first := 0; first < len(states); first += mostAbreast {
		tables := m.stateTables(r, states[first:min(len(states), first+mostAbreast)], first, order)
		if first >= 2*mostAbreast || first >= len(r.States) && len(r.Families) > 0 {
			tables = []doc.Block{doc.Details{Summary: fmt.Sprint("The values, from state ", first+1, " on"), Blocks: tables}}
		}
		blocks = append(blocks, tables...)
	}
	for i, s := range states[:min(len(states), mostAbreast)] {
		blocks = append(blocks, m.copyPoint(fmt.Sprint("state ", i+1), nearPoint(s.Values)))
	}
	for i, s := range states {
		if s.Doubt != "" && (i < len(r.States) || len(r.Families) == 0) && !slices.ContainsFunc(states[:i], func(t pipeline.SteadyState) bool { return t.Doubt == s.Doubt }) {
			blocks = append(blocks, doc.Paragraph(doc.Textf("The stability of state %d is unknown: %s.", i+1, s.Doubt)))
		}
	}
	if len(r.Doubtful) > 0 {
		blocks = append(blocks, doc.Paragraph(doc.Textf("From state %d on, a state is not proved to be isolated: it may be part of a continuum.", len(r.States)+1)))
	}
	blocks = append(blocks, m.familyBlocks(r.Families)...)
	if r.Course != nil {
		blocks = append(blocks, m.coursePlot(r.Course)...)
	}
	return append(blocks, doc.Note(m.equilibriaMethod(r)))
}

func (m *model) familyBlocks(families []pipeline.Family) (blocks []doc.Block) {
	const mostShown = 3
	for i, f := range families {
		var zeros []string
		for _, v := range m.System.Variables {
			if value, listed := f.Example[v.Name]; listed && value == 0 {
				zeros = append(zeros, v.Name)
			}
		}
		parts := []doc.Text{doc.Textf("A continuum of dimension %d%s.", f.Dimension, map[int]string{1: ", a curve of steady states", 2: ", a surface of steady states"}[f.Dimension])}
		if len(zeros) > 0 {
			parts = append(parts, doc.Textf("Zero throughout: %s.", m.someNames(zeros)))
		}
		var equations doc.Formulas
		for _, equation := range f.Equations {
			equations = append(equations, doc.Textf("%s = 0", m.Formula(equation)))
		}
		own := []doc.Block{doc.Paragraph(doc.Join(" ", parts...))}
		if len(equations) > 0 {
			own = []doc.Block{doc.Paragraph(doc.Join(" ", append(parts, doc.Plain("On it:"))...)), equations}
		}
		own = append(own, doc.Details{Summary: "One of its steady states", Blocks: m.witness(nearPoint(f.Example))})
		if i >= mostShown {
			own = []doc.Block{doc.Details{Summary: fmt.Sprint("Continuum ", i+1), Blocks: own}}
		}
		blocks = append(blocks, own...)
	}
	return blocks
}

func (m *model) equilibriaMethod(r *pipeline.EquilibriaResult) doc.Text {
	region := doc.Plain("Steady states were sought where no variable is negative")
	if len(r.Real) > 0 {
		region = doc.Textf("Steady states were sought where no variable but %s is negative", m.someNames(r.Real))
	}
	if len(r.Positive) > 0 {
		region = doc.Textf("%s, denominators keep the sign that they have at the start,", region)
	}
	parts := []doc.Text{doc.Textf("%s and every rate has a value.", region)}
	if len(r.States)+len(r.Doubtful) > 0 {
		parts = append(parts, doc.Plain("Each state, and each stability that is given, is proved. "+
			"The leading eigenvalue is numerical: it is the rate at which a small push dies away (below 0) or grows, and an imaginary part means swings."))
	}
	if r.Exhaustive && len(r.Families) > 0 {
		parts = append(parts, doc.Plain("There is no steady state beside these."))
	}
	if r.Modular {
		parts = append(parts, doc.Plain("That there is no other rests on a computation modulo large primes, which is wrong with a tiny chance."))
	}
	if len(r.Held) > 0 {
		parts = append(parts, doc.Textf("Held at their initial values by a conservation law: %s.", m.someNames(r.Held)))
	}
	return doc.Join(" ", parts...)
}

// byDifference returns the variables of the states, those that differ most between them first.
func (m *model) byDifference(states []pipeline.SteadyState) (names []string) {
	spread := map[string]float64{}
	for _, v := range m.System.Variables {
		var values []float64
		for _, s := range states {
			if value, listed := s.Values[v.Name]; listed {
				values = append(values, value)
			}
		}
		if len(values) == 0 {
			continue
		}
		low, high := slices.Min(values), slices.Max(values)
		if names = append(names, v.Name); low != high {
			spread[v.Name] = (high - low) / max(high, -low)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(spread[b], spread[a]) })
	return names
}

// stateTables set states side by side, and fold away the rows beyond the first few.
func (m *model) stateTables(r *pipeline.EquilibriaResult, states []pipeline.SteadyState, first int, order []string) []doc.Block {
	const mostRows = 12
	table := doc.Table{Columns: []string{"Variable"}}
	add := func(name doc.Text, lit []string, cell func(pipeline.SteadyState) doc.Text) {
		cells := []doc.Text{name}
		for _, s := range states {
			cells = append(cells, cell(s))
		}
		table.AddLit(lit, cells...)
	}
	for i, s := range states {
		table.Columns = append(table.Columns, fmt.Sprintf("State %d: %s", first+i+1, s.Stability))
	}
	for _, name := range order {
		add(m.Formula(name), []string{name}, func(s pipeline.SteadyState) doc.Text { return doc.Plain(decimal(s.Values[name])) })
	}
	for _, name := range r.SetAside {
		add(doc.Textf("rate of change of %s", m.Formula(name)), []string{name}, func(s pipeline.SteadyState) doc.Text {
			if rate, known := s.Growth[name]; known {
				return doc.Plain(decimal(rate))
			}
			return doc.Plain("not fixed")
		})
	}
	rest := doc.Table{Columns: table.Columns}
	if len(table.Rows) > mostRows+2 {
		table.Rows, rest.Rows = slices.Clip(table.Rows[:mostRows]), table.Rows[mostRows:]
	}
	if slices.ContainsFunc(states, func(s pipeline.SteadyState) bool { return len(s.Eigenvalues) > 0 }) {
		add(doc.Plain("leading eigenvalue"), nil, leadingEigenvalue)
	}
	if len(rest.Rows) == 0 {
		return []doc.Block{table}
	}
	return []doc.Block{table, doc.Details{Summary: count(len(rest.Rows), "more variable"), Blocks: []doc.Block{rest}}}
}

func leadingEigenvalue(s pipeline.SteadyState) doc.Text {
	switch {
	case len(s.Eigenvalues) == 0:
		return nil
	case s.Eigenvalues[0].Im == 0:
		return doc.Plain(figure(s.Eigenvalues[0].Re))
	}
	return doc.Plain(figure(s.Eigenvalues[0].Re) + " ± " + figure(s.Eigenvalues[0].Im) + "i")
}
