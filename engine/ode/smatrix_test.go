package ode

import (
	"fmt"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

func TestSmatrix(t *testing.T) {
	for _, c := range []struct{ x, y, terms, rows string }{
		{"-k*x*(1 + y)", "2*y*x*k + k*x", "[k*x k*x*y]", "[[{0 -1} {1 -1}] [{0 1} {1 2}]]"},
		{"-k*x/(K + x)", "k*x/K/(x/K + 1) + exp(y)", "[k*x/(K + x) exp(y)]", "[[{0 -1}] [{0 1} {1 1}]]"},
		{"1.5*x*y", "y + 3*x*y", "[3*x*y/2 y]", "[[{0 1}] [{0 2} {1 1}]]"}, // Remark 2
		{"-0.3*x", "0.2*x + k*x/2", "[x/5 3*x/10 k*x]", "[[{1 -1}] [{0 1} {2 1/2}]]"},
	} {
		s := &System{Time: "t", Parameters: []Parameter{{Name: "k"}, {Name: "K"}}}
		for i, text := range []string{c.x, c.y} {
			rhs, err := expr.Parse(text)
			if err != nil {
				t.Fatal(err)
			}
			s.Variables = append(s.Variables, Variable{Name: "xy"[i : i+1], RHS: rhs})
		}
		m, err := s.Smatrix(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		m = m.SplitNumbers()
		var terms []*expr.Expr
		for j := range m.Terms {
			terms = append(terms, m.TermExpr(j))
		}
		if fmt.Sprint(terms) != c.terms || fmt.Sprint(m.Rows) != c.rows {
			t.Errorf("%s, %s: got %v and %v, want %s and %s", c.x, c.y, terms, m.Rows, c.terms, c.rows)
		}
	}
}
