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
	degree, which := len(r.Dimensions), "For almost all parameter values, every polynomial law"
	if r.Scope == pipeline.UnconditionalLaws {
		which = "Every polynomial law that is free of parameters,"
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
	case r.Scope == pipeline.UnconditionalLaws:
		f.Headline = fmt.Sprintf("no polynomial law up to degree %d that is free of parameters", degree)
	default:
		f.Headline = fmt.Sprintf("no polynomial law up to degree %d", degree)
		f.Meaning = doc.Plain("Special parameter values may still have one; the stage parametric finds them.")
	}
	// The stage linear shows the same laws.
	if shown := pipeline.Linear.Result(m.Report) != nil && r.Scope != pipeline.UnconditionalLaws; len(linear) > 0 && !shown {
		f.Blocks = append(f.Blocks, doc.Heading("Linear laws"), m.lawTable(linear))
	}
	dimensions := make([]string, degree)
	for i, dimension := range r.Dimensions {
		dimensions[i] = strconv.Itoa(dimension)
	}
	f.Blocks = append(f.Blocks, doc.Note(doc.Plain(fmt.Sprintf(
		"With their products, the laws up to each degree from 1 to %d form spaces of dimension %s. That there are no more is proved. Method: %s.",
		degree, strings.Join(dimensions, ", "), r.Method))))
	return f
}
