package reports

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Polynomial, "Polynomial conservation laws", "Non-linear laws", presentPolynomial)
}

func presentPolynomial(m *model, r *pipeline.PolynomialResult) finding {
	var linear, others []pipeline.Law
	for _, law := range r.Laws {
		if law.New {
			others = append(others, law.Law)
		} else {
			linear = append(linear, law.Law)
		}
	}
	degree, which := len(r.Dimensions), "Every polynomial law"
	if r.Unconditional {
		which = "Every parameter-free polynomial law"
	} else if m.isSymbolic() {
		which = capital(m.over("almost all")) + ", every polynomial law"
	}
	f := finding{Cell: strconv.Itoa(len(others))}
	switch {
	case len(others) > 0:
		f.Tone, f.Headline = doc.Good, fmt.Sprintf("%s up to degree %d", count(len(others), "non-linear polynomial law"), degree)
		f.Meaning = doc.Plain(fmt.Sprintf("%s up to that degree is a sum of products of these and of linear laws.", which))
		f.Blocks = append(f.Blocks, m.lawTable(others))
	case len(linear) > 0:
		f.Headline = fmt.Sprintf("no polynomial law up to degree %d beyond the linear ones", degree)
		f.Meaning = doc.Plain(fmt.Sprintf("%s up to that degree is a sum of products of linear laws.", which))
	case r.Unconditional:
		f.Headline = fmt.Sprintf("no polynomial law up to degree %d that is free of parameters", degree)
	default:
		f.Headline = fmt.Sprintf("no polynomial law up to degree %d", degree)
		if m.Outcome(pipeline.Parametric).Status == "" && m.isSymbolic() {
			f.Step = withFlags("Special parameter values may still have one: --stages parametric looks for them.")
		}
	}
	// The stage linear shows the same laws.
	if shown := pipeline.Linear.Result(m.Report) != nil && !r.Unconditional; len(linear) > 0 && !shown {
		f.Blocks = append(f.Blocks, doc.Heading("Linear laws"), m.lawTable(linear))
	}
	note := fmt.Sprintf("The list is proved complete up to degree %d. Method: %s.", degree, r.Method)
	if len(r.Laws) > 0 {
		dimensions := make([]string, degree)
		for i, dimension := range r.Dimensions {
			dimensions[i] = strconv.Itoa(dimension)
		}
		note += " With their products, the laws up to each degree have the dimensions " + strings.Join(dimensions, ", ") + "."
	}
	f.PagesOnly = len(f.Blocks) == 0 && degree == r.Degree
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain(note)))
	return f
}
