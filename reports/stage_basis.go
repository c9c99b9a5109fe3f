package reports

import (
	"fmt"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Basis, "Gröbner basis", "Basis", presentBasis) }

func presentBasis(m *model, r *pipeline.BasisResult) finding {
	f := finding{
		Headline: "a Gröbner basis of " + count(len(r.Basis), "polynomial"),
		Meaning: doc.Plain(fmt.Sprintf("%s they vanish just at the steady states. "+
			"Counting complex ones, these form a set of dimension %d, which the positive ones need not fill.", capital(m.over("almost all")), r.Dimension)),
		Cell: strconv.Itoa(len(r.Basis)),
	}
	switch {
	case r.Dimension < 0:
		f.Tone, f.Headline = doc.Warning, "no steady state "+m.over("almost all")
		f.Meaning = doc.Plain("The Gröbner basis is 1: the equations contradict one another, even over the complex numbers.")
	case len(r.Basis) == 0:
		f.Headline, f.Meaning = "an empty Gröbner basis", doc.Plain("Every state is a steady state.")
	default:
		f.Blocks = []doc.Block{basisElements(m, r.Basis)}
	}
	f.Blocks = append(f.Blocks, m.poles(r.Denominators)...)
	if len(r.Opaque) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Textf("Taken as independent of the parameters and of one another: %s.", basisList(m, r.Opaque))))
	}
	note := fmt.Sprintf("Reduced, in grevlex order, with denominators cleared. Method: %s. Proof: %s.", r.Method, r.Proof)
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain(note)))
	return f
}

func (m *model) poles(denominators []string) []doc.Block {
	if len(denominators) == 0 {
		return nil
	}
	return []doc.Block{doc.Paragraph(doc.Textf("Solutions are left out where a denominator is zero: %s.", basisList(m, denominators)))}
}

func basisList(m *model, formulas []string) doc.Text {
	return doc.Join(", ", m.Formulas(formulas)...)
}

// basisElements folds a long basis away.
func basisElements(m *model, basis []string) doc.Block {
	const shownBytes = 1500
	length := 0
	for _, element := range basis {
		length += len(element)
	}
	elements := doc.Formulas(m.Formulas(basis))
	if length > shownBytes {
		return doc.Details{Summary: "The " + count(len(basis), "polynomial"), Blocks: []doc.Block{elements}}
	}
	return elements
}
