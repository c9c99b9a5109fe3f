package reports

import (
	"maps"
	"math"
	"strconv"

	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// steadyPair shows the two states of a witness, and its parameters.
func (m *model) steadyPair(w *steady.Witness) []doc.Block {
	lead, texts := "Two exact steady states that agree on every linear conservation law:", plainTexts
	if w.Radius > 0 {
		lead, texts = "Two steady states that agree on every linear conservation law. They are proved to exist, and shown rounded:", decimalTexts(5)
	}
	states := m.values([]string{"First state", "Second state"}, texts(w.States[0]), texts(w.States[1]))
	blocks := []doc.Block{doc.Paragraph(doc.Plain(lead)), foldPair(w, states, "Variable", "The two states", 16, w.States...)}
	if len(w.Parameters) == 0 || w.OwnValues {
		return blocks
	}
	changed, own := m.changedParameters(w.Parameters)
	if w.Radius > 0 {
		texts = decimalTexts(15)
	}
	table := m.values([]string{"Value"}, texts(changed))
	if len(own) > 0 {
		table = m.values([]string{"Value", "In the model"}, texts(changed), decimalTexts(15)(own))
	}
	if len(changed) < len(w.Parameters) {
		blocks = append(blocks, doc.Paragraph(doc.Textf("All but %s have the model's own values.", count(len(changed), "parameter"))))
	}
	return append(blocks, foldPair(w, table, "Parameter", "The parameter values", 8, changed))
}

// foldPair is foldValues for a witness, whose boxes are shown with few digits.
func foldPair(w *steady.Witness, table doc.Table, heading, summary string, mostRows int, points ...map[string]rat.Rat) doc.Block {
	if w.Radius > 0 {
		points = nil
	}
	return foldValues(table, heading, summary, mostRows, points...)
}

// changedParameters leaves out those at the model's own value, and returns that for the others.
func (m *model) changedParameters(values map[string]rat.Rat) (changed, own map[string]rat.Rat) {
	changed, own = maps.Clone(values), map[string]rat.Rat{}
	for _, p := range m.System.Parameters {
		value, given := values[p.Name]
		switch usual, hasOwn := numericValue(p); {
		case !given || !hasOwn:
		case math.Abs(usual.Float64()/value.Float64()-1) < 1e-12:
			delete(changed, p.Name)
		default:
			own[p.Name] = usual
		}
	}
	return changed, own
}

// plainTexts writes a fraction as a decimal where that is exact and short.
func plainTexts(values map[string]rat.Rat) map[string]string {
	const digits = 6
	texts := exactTexts(values)
	for name, value := range values {
		if text, exact := shortNumber(value, digits); exact {
			texts[name] = text
		}
	}
	return texts
}

func decimalTexts(digits int) func(map[string]rat.Rat) map[string]string {
	return func(values map[string]rat.Rat) map[string]string {
		texts := map[string]string{}
		for name, value := range values {
			texts[name] = strconv.FormatFloat(value.Float64(), 'g', digits, 64)
		}
		return texts
	}
}

// foldValues folds away a table with many rows or long numbers.
func foldValues(table doc.Table, heading, summary string, mostRows int, points ...map[string]rat.Rat) doc.Block {
	const mostBits = 64
	table.Columns[0] = heading
	folded := len(table.Rows) > mostRows
	for _, point := range points {
		for _, value := range point {
			folded = folded || value.BitLen() > mostBits
		}
	}
	if folded {
		return doc.Details{Summary: summary, Blocks: []doc.Block{table}}
	}
	return table
}
