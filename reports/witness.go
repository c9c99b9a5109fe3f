package reports

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A number is a value of a witness. Unless it is exact, it is near one that is proved to exist.
type number struct {
	text  string // in full, as --set reads it
	value float64
	exact bool
}

// A point gives values to variables and parameters.
type point map[string]number

func exactPoint(values map[string]rat.Rat) point {
	p := point{}
	for name, value := range values {
		n := number{text: value.String(), value: value.Float64(), exact: true}
		// A decimal is easier to read than its fraction.
		if back, err := rat.Parse(shortest(n.value)); err == nil && back.Equal(value) {
			n.text = shortest(n.value)
		}
		p[name] = n
	}
	return p
}

func nearPoint(values map[string]float64) point {
	p := point{}
	for name, value := range values {
		p[name] = number{text: shortest(value), value: value}
	}
	return p
}

func shortest(x float64) string { return tidyExponent(strconv.FormatFloat(x, 'g', -1, 64)) }

func (p point) with(other point) point {
	both := maps.Clone(p)
	maps.Copy(both, other)
	return both
}

// witness shows one or two steady states that share their parameter values: as
// decimals, then in full but folded, and as flags to copy.
func (m *model) witness(states ...point) []doc.Block {
	const shownDigits, mostShown = 5, 60
	headings, labels := []string{"Value"}, []string{"this example"}
	if len(states) == 2 {
		headings, labels = []string{"First state", "Second state"}, []string{"the first state", "the second state"}
	}
	isRounded, isNear := false, false
	rounded := func(n number) doc.Text {
		text := digits(n.value, shownDigits)
		isRounded, isNear = isRounded || text != n.text, isNear || !n.exact
		return doc.Plain(text)
	}
	changed, own, kept := m.changedParameters(states[0])
	variables := m.valueTable("Variable", headings, rounded, m.variablesOf(states...)...)
	parameters := m.valueTable("Parameter", []string{"Value"}, rounded, changed)
	if len(own) > 0 {
		ownRounded := func(n number) doc.Text { return doc.Plain(digits(n.value, shownDigits)) }
		parameters = m.valueTable("Parameter", []string{"Value", "Model's own"}, ownRounded, changed, own)
	}
	blocks := []doc.Block{variables}
	if len(parameters.Rows) > 0 {
		blocks = append(blocks, parameters)
	}
	if len(variables.Rows)+len(parameters.Rows) > mostShown {
		blocks = []doc.Block{doc.Details{Summary: "The values, as decimals", Blocks: blocks}}
	}
	var note doc.Text
	if isRounded {
		note = doc.Textf("Rounded to %d digits.", shownDigits)
	}
	if kept > 0 {
		note = doc.Join(" ", note, doc.Textf("Not listed: %s with the model's own value.", count(kept, "parameter")))
	}
	blocks = append(blocks, doc.Note(note))
	if isRounded {
		summary := "The exact values"
		if isNear {
			summary = "The values with all known digits"
		}
		blocks = append(blocks, doc.Details{Summary: summary, Blocks: []doc.Block{
			m.valueTable("Variable", headings, inFull, m.variablesOf(states...)...), m.valueTable("Parameter", []string{"Value"}, inFull, changed),
		}})
	}
	for i, state := range m.variablesOf(states...) {
		blocks = append(blocks, m.copyPoint(labels[min(i, len(labels)-1)], state.with(changed)))
	}
	return blocks
}

func inFull(n number) doc.Text {
	if !n.exact {
		return doc.Plain("≈ " + n.text)
	}
	return doc.Plain(n.text)
}

// symbols lists the variables and then the parameters.
func (m *model) symbols() (names []string) {
	for _, v := range m.System.Variables {
		names = append(names, v.Name)
	}
	for _, p := range m.System.Parameters {
		names = append(names, p.Name)
	}
	return names
}

// valueTable has a column for each point, and a row for each name that one of them has, in the model's order.
func (m *model) valueTable(noun string, headings []string, write func(number) doc.Text, points ...point) doc.Table {
	table := doc.Table{Abreast: true, Columns: append([]string{noun}, headings...)}
	for _, name := range m.symbols() {
		cells := make([]doc.Text, len(points))
		for i, p := range points {
			if n, given := p[name]; given {
				cells[i] = write(n)
			}
		}
		if slices.ContainsFunc(cells, func(cell doc.Text) bool { return cell != nil }) {
			table.Add(append([]doc.Text{m.Formula(name)}, cells...)...)
		}
	}
	return table
}

func (m *model) variablesOf(points ...point) []point {
	states := make([]point, len(points))
	for i, p := range points {
		states[i] = point{}
		for _, v := range m.System.Variables {
			if n, given := p[v.Name]; given {
				states[i][v.Name] = n
			}
		}
	}
	return states
}

// changedParameters returns those of a point that do not have the model's own value,
// with that value where it is a number, and counts the others.
func (m *model) changedParameters(p point) (changed, own point, kept int) {
	changed, own = point{}, point{}
	for _, parameter := range m.System.Parameters {
		n, given := p[parameter.Name]
		if !given {
			continue
		}
		if value, hasOwn := numericValue(parameter); hasOwn {
			usual := exactPoint(map[string]rat.Rat{"": value})[""]
			if usual.text == n.text {
				kept++
				continue
			}
			own[parameter.Name] = usual
		}
		changed[parameter.Name] = n
	}
	return changed, own, kept
}

func numericValue(p pipeline.Parameter) (rat.Rat, bool) {
	if p.Value == nil {
		return rat.Rat{}, false
	}
	value, err := rat.Parse(*p.Value)
	return value, err == nil
}

// copyPoint offers the flag that starts the model at a point. It offers nothing
// if the point has what no flag can set: the time, or an input.
func (m *model) copyPoint(label string, p point) doc.Copy {
	offer := doc.Copy{Label: label}
	var assignments []string
	add := func(name, suffix string) {
		if n, given := p[name]; given {
			assignments, offer.TeX = append(assignments, name+suffix+"="+n.text), append(offer.TeX, m.Equation(name, n.text))
		}
	}
	for _, v := range m.System.Variables {
		add(v.Name, "(0)")
	}
	for _, parameter := range m.System.Parameters {
		if !parameter.Input {
			add(parameter.Name, "")
		}
	}
	if len(p) == 0 || len(assignments) < len(p) {
		return doc.Copy{}
	}
	offer.Text = setFlag(assignments)
	return offer
}

// setFlag has spaces at which a terminal can break it: --set reads across lines.
func setFlag(assignments []string) string { return "--set '" + strings.Join(assignments, ", ") + "'" }
