package reports

import (
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Invariants, "Steady-state invariants", "Invariants", presentInvariants) }

func presentInvariants(m *model, r *pipeline.InvariantsResult) finding {
	measured := doc.Join(", ", m.Formulas(r.Measured)...)
	f := finding{Headline: count(len(r.Invariants), "steady-state invariant"), Cell: strconv.Itoa(len(r.Invariants))}
	switch {
	case len(r.Invariants) == 0:
		f.Meaning = doc.Textf("No polynomial in %s vanishes at all steady states. Measure more species to test the model. %s", measured, sampledBriefly)
		f.PagesOnly = true
		f.Blocks = []doc.Block{doc.Note(doc.Plain(sampledTwice))}
		return f
	case r.Invariants[0] == "1":
		f.Tone, f.Headline, f.Cell = doc.Warning, "no steady state to measure", "no steady state"
		f.Meaning = doc.Plain("For generic parameters the steady-state equations contradict one another.")
		return f
	}
	f.Tone = doc.Good
	f.Meaning = doc.Textf("For generic parameters, steady-state values of %s satisfy the equations below, whatever the totals. "+
		"Data that fit them for no values of the constants rule the model out.", measured)
	method := "The proof is exact, by elimination."
	if r.Removed > 0 {
		method = "The proof is exact, by elimination in the core that is left without " + count(r.Removed, "intermediate") + "."
	}
	f.Blocks = append([]doc.Block{m.vanishing(r.Invariants, "invariant")}, m.abbreviations(r.Definitions)...)
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain(method)))
	return f
}
