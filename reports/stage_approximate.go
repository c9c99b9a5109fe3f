package reports

import (
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Approximate, "Exact and approximate laws", "Approximate laws", presentApproximate)
}

func presentApproximate(m *model, r *pipeline.ApproximateResult) finding {
	laws, approximate := doc.Table{Columns: []string{"Quantity", "Conserved", "Rate of change in the whole model"}}, 0
	for _, law := range r.Laws {
		how := "exactly"
		if !law.Exact {
			how = "approximately"
			approximate++
		}
		laws.AddLit(m.species(law.Expr), m.Formula(law.Expr), doc.Plain(how), m.Formula(law.Rate))
	}
	neglected := doc.Table{Columns: []string{"Equation of", "Neglected terms"}}
	for _, q := range r.Neglected {
		neglected.Add(m.Formula(q.Name), m.Formula(q.Expr))
	}
	f := finding{
		Headline: count(approximate, "approximate law") + ", beside " + count(len(r.Laws)-approximate, "exact law"),
		Meaning: doc.Plain("An approximate law is constant on the fast time scale, and then drifts: it is a slow variable. " +
			"The other laws and the verdicts on steady states are those of the fast part alone."),
		Tone: doc.Good, Cell: strconv.Itoa(approximate),
	}
	if len(r.Laws) > 0 {
		f.Blocks = append(f.Blocks, laws)
	}
	if len(r.Neglected) > 0 {
		f.Blocks = append(f.Blocks, neglected)
	} else {
		f.Tone, f.Meaning = doc.Unknown, doc.Plain("The truncation neglects no term.")
		f.Step = withFlags("Name a parameter with --small, or a reaction with --slow, that makes some terms of an equation smaller than its others.")
	}
	return f
}
