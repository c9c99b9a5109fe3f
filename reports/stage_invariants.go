package reports

import (
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Invariants, "Steady-state invariants", "Invariants", presentInvariants) }

func presentInvariants(m *model, r *pipeline.InvariantsResult) finding {
	measured, contradictory := doc.Join(", ", m.Formulas(r.Measured)...), []string{"1"}
	f := finding{Tone: doc.Good, Headline: count(len(r.Positive), "steady-state invariant"), Cell: strconv.Itoa(len(r.Positive))}
	list := func(lead string, invariants []string) {
		if len(invariants) > 0 && !slices.Equal(invariants, contradictory) {
			f.Blocks = append(f.Blocks, doc.Paragraph(doc.Plain(lead)), m.vanishing(invariants, "invariant"))
		}
	}
	if !slices.Equal(r.Positive, r.Invariants) {
		list("At every positive steady state:", r.Positive)
	}
	list("At every steady state, also where some species are zero:", r.Invariants)
	switch {
	case len(r.Positive) == 0:
		f.Tone = doc.Neutral
		f.Meaning = doc.Textf("No polynomial in %s vanishes at all positive steady states. Measure more species to test the model. %s", measured, sampledBriefly)
	case slices.Equal(r.Positive, contradictory):
		f.Tone, f.Headline, f.Cell = doc.Warning, "nothing to measure: no positive steady state", "no state"
		f.Meaning = doc.Textf("%s, every steady state of %s has some variable that is not positive.", capital(m.over("almost all")), m.subject())
		f.Meaning = doc.Join(" ", f.Meaning, m.whyOwnStatesDiffer(true, false))
	default:
		f.Meaning = doc.Textf("%s, positive steady-state values of %s satisfy the equations below, whatever the totals. "+
			"Data that cannot be made to fit them rule %s out.", capital(m.over("almost all")), measured, m.subject())
	}
	f.PagesOnly = len(f.Blocks) == 0
	method := "Method: exact elimination."
	if r.Removed > 0 {
		method = "Method: exact elimination, in the core that is left without " + count(r.Removed, "intermediate") + "."
	}
	if len(r.Positive) == 0 {
		method = sampledTwice
	}
	f.Blocks = append(append(f.Blocks, m.abbreviations(r.Definitions)...), doc.Note(doc.Plain(method)))
	return f
}
