package reports

import (
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// testConditions is the step where it is unknown whether any values meet some conditions.
var testConditions = withFlags("Look at the conditions below. To test values that you think meet them, give those with --set.")

// conditions says where a branch lies: "k1 = 2*k2, k3 ≠ 0, (k4 ≠ 0 or k5 ≠ 0)".
func (m *model) conditions(c pipeline.Conditions) doc.Text {
	var parts []doc.Text
	for _, formula := range c.Zero {
		parts = append(parts, m.comparison(formula, doc.Equal))
	}
	except := c.Except
	if len(except) == 0 && len(c.NotAllZero) > 0 {
		except = [][]string{c.NotAllZero}
	}
	for _, clause := range except {
		var choices []doc.Text
		for _, formula := range clause {
			choices = append(choices, m.comparison(formula, doc.NotEqual))
		}
		either := doc.Join(" or ", choices...)
		if len(clause) > 1 && len(c.Zero)+len(except) > 1 {
			either = doc.Textf("(%s)", either)
		}
		parts = append(parts, either)
	}
	if len(parts) == 0 {
		return doc.Plain(strings.TrimPrefix(m.over("all"), "for "))
	}
	if c.Doubtful {
		parts = append(parts, doc.Badge(doc.Unknown, "may be empty"))
	}
	return doc.Join(", ", parts...)
}

// comparison relates a formula to zero, with the negative terms of a sum moved to the right.
func (m *model) comparison(formula string, sign doc.Sign) doc.Text {
	e, err := expr.Parse(formula)
	if err != nil || e.Kind() != expr.KindSum {
		return m.Relation(formula, sign, "0")
	}
	var left, right []*expr.Expr
	for _, term := range e.Args() {
		if coefficient, _ := term.Factors(); coefficient.Sign() < 0 {
			right = append(right, expr.Neg(term))
		} else {
			left = append(left, term)
		}
	}
	return m.Relation(expr.Add(left...).String(), sign, expr.Add(right...).String())
}
