package reports

import "github.com/moiety-crn/moiety/pipeline"

func init() {
	present(pipeline.LogLinear, "Log-linear conservation laws", "Log-linear laws", presentLogLinear)
}

func presentLogLinear(m *model, r *pipeline.LawsResult) finding {
	return m.lawFinding(r.Laws, "log-linear conservation law", "A sum of variables and their logarithms keeps its initial value, while those variables are positive.")
}
