package laws_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
)

func TestCheckParametricRefusesFalseBranches(t *testing.T) {
	// The generic branch has no law, and where a = b there is x*y.
	s, branches := parametricBranches(t, "x' = a*x\ny' = -b*y", 2, true)
	if len(branches) != 2 || len(branches[1].Basis) != 1 {
		t.Fatalf("the branches are %v", branches)
	}
	domain := cases.Domain{Real: true, Signs: []int{0, 0, 1, 1}}
	square := laws.ParametricLaw{Expr: expr.Pow(expr.Sym("x"), expr.Int(2)), Degree: 2}
	type list = []laws.ParametricBranch
	for want, forge := range map[string]func(list) list{
		"not conserved":  func(b list) list { b[1].Basis = []laws.ParametricLaw{square}; return b },
		"span a space":   func(b list) list { b[1].Basis = nil; return b },
		"its 2 laws":     func(b list) list { b[1].Basis = slices.Repeat(b[1].Basis, 2); return b },
		"overlap":        func(b list) list { b[0].Conditions = cases.Conditions{}; return b },
		"mark undefined": func(b list) list { b[0].Undefined = true; return b },
		"in no branch":   func(b list) list { return b[:1] },
	} {
		_, err := laws.CheckParametric(t.Context(), s, 2, domain, forge(slices.Clone(branches)), false)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
