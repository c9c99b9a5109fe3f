package reduce

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func TestRateConstantsThatAreRulesAreNotMultipliedOut(t *testing.T) {
	// Each step loses a share, so that the laws have products of the constants.
	model := "A -> B [p]\nA -> W [q]\nB -> C [r]\nB -> 0 [s]\nC -> D [u]\nC -> W [v]\nA(0) = 1\nB(0) = 2\nC(0) = 3\nD(0) = 4\nW(0) = 5\n"
	for i, name := range strings.Fields("p q r s u v") {
		model += fmt.Sprintf("let %[1]s = a*%[1]s1 + b*%[1]s2 + c*%[1]s3\n%[1]s1 = 1\n%[1]s2 = 3\n%[1]s3 = %d\n", name, i+2)
	}
	s, err := ode.Parse("m.crn", model+"a = 1\nb = 2\nc = 5")
	if err != nil {
		t.Fatal(err)
	}
	reduced, err := Eliminate(t.Context(), s, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if text, _ := reduced.Text(); len(reduced.Variables) != 3 || len(text) > 3000 {
		t.Errorf("%d variables in %d bytes", len(reduced.Variables), len(text))
	}
	// Each rule gives its variable's initial value, and has its rate of change.
	rates, values := map[string]*expr.Expr{}, reduced.Values()
	for _, v := range reduced.Variables {
		rates[v.Name] = v.RHS
	}
	for _, rule := range reduced.Derived[len(s.Derived):] {
		rate, _ := expr.Along(rule.Expr, rates)
		want := expr.Float(s.Variables[slices.Index(s.VariableNames(), rule.Name)].RHS, s.Values())
		if miss := math.Abs(expr.Float(rate, values)-want) + math.Abs(expr.Float(rule.Expr, values)-s.Values()[rule.Name]); !(miss < 1e-9) {
			t.Errorf("%s is off by %g", rule.Name, miss)
		}
	}
}
