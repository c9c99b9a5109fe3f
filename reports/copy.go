package reports

import (
	"strings"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// copyValues offers a state or a witness as lines of a text model, in the
// model's order: x(0) = 1/2 for a variable, and k = 3 for a parameter.
func (m *model) copyValues(label string, points ...map[string]string) doc.Copy {
	offer := doc.Copy{Label: label}
	var lines []string
	add := func(name, suffix string) {
		for _, point := range points {
			if value := point[name]; value != "" {
				lines = append(lines, name+suffix+" = "+value)
				offer.TeX = append(offer.TeX, m.Equation(name, value))
				return
			}
		}
	}
	for _, v := range m.System.Variables {
		add(v.Name, "(0)")
	}
	for _, p := range m.System.Parameters {
		add(p.Name, "")
	}
	offer.Text = strings.Join(lines, "\n")
	return offer
}

// copyFormulas offers formulas, one on each line, as --conserved and a text model read them.
func (m *model) copyFormulas(label string, formulas ...string) doc.Copy {
	return doc.Copy{Label: label, Text: strings.Join(formulas, "\n"), TeX: m.Formulas(formulas)}
}
