package reports

import "github.com/moiety-crn/moiety/pipeline"

func init() {
	present(pipeline.Monomial, "Monomial conservation laws", "Monomial laws", presentMonomial)
}

func presentMonomial(m *model, r *pipeline.LawsResult) finding {
	return m.lawFinding(r.Laws, "monomial conservation law", "A product of powers of the variables keeps its initial value.")
}
