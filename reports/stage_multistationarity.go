package reports

import (
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Multistationarity, "Multistationarity", "Multistationary", presentMultistationarity)
}

var monostationaryBecause = map[steady.Method]string{
	steady.ByGrowth:         "A combination of the variables only grows, so there is no positive steady state at all.",
	steady.ByDeficiencyZero: "The network has deficiency zero.",
	steady.ByDeficiencyOne:  "The network meets the hypotheses of the Deficiency One Theorem.",
	steady.ByInjectivity:    "The system is injective: two positive states with the same totals never have the same rates of change.",
	steady.ByBalances:       "By the signs in the equations alone, gains cannot equal losses in two positive states with the same totals.",
}

func presentMultistationarity(m *model, r *steady.Multistationarity) finding {
	f := finding{Cell: string(r.Verdict)}
	switch {
	case r.Verdict == steady.No:
		f.Tone, f.Headline = doc.Good, "at most one positive steady state for given totals"
		f.Meaning = doc.Plain("This holds for all parameter values, so the model is no switch between positive steady states. " +
			"Steady states in which a variable is zero are not counted.")
		because := doc.Plain(monostationaryBecause[r.Method])
		if r.Method == steady.BySolver {
			because = doc.Textf("This verdict rests on the word of %s.", r.Solver)
		}
		f.Blocks = []doc.Block{doc.Paragraph(because)}
	case r.Verdict == steady.Yes && r.Witness != nil && len(r.Witness.States) == 2:
		f.Tone, f.Headline = doc.Warning, "the same totals can have several positive steady states"
		nature := "The two states below are isolated, and outlast small changes of the parameters. Their stability is not examined."
		if !r.Witness.Isolated {
			nature = "One of the two states below is degenerate, so they may be part of a continuum rather than of a switch. " +
				"The totals are those of the linear laws: another kind of law may tell the states apart."
		}
		f.Meaning = doc.Textf("That is so for some parameter values, which need not be the model's own. %s", nature)
		f.Blocks = m.steadyPair(r.Witness)
	default:
		f.Tone, f.Headline, f.Meaning = doc.Unknown, "multistationarity is unknown", doc.Plain(sentence(r.Why))
	}
	return f
}

func (m *model) steadyPair(w *steady.Witness) []doc.Block {
	blocks := []doc.Block{
		doc.Paragraph(doc.Plain("Two exact steady states that agree on every linear conservation law:")),
		foldValues(m.values([]string{"First state", "Second state"}, exactTexts(w.States[0]), exactTexts(w.States[1])), "Variable", "The two states", 16, w.States...),
	}
	if len(w.Parameters) > 0 {
		blocks = append(blocks, foldValues(m.values([]string{"Value"}, exactTexts(w.Parameters)), "Parameter", "The parameter values", 8, w.Parameters))
	}
	return blocks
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
