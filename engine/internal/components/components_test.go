package components

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

func read(t *testing.T, lines string) *ode.System {
	t.Helper()
	sys, err := ode.Parse("model", strings.ReplaceAll(lines, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func names(s *Split) string {
	var list [][]string
	for c := range s.Len() {
		list = append(list, s.Model(c).System.VariableNames())
	}
	return fmt.Sprint(list)
}

func TestWhatTiesVariables(t *testing.T) {
	x, y, z := expr.Sym("x"), expr.Sym("y"), expr.Sym("z")
	apart := read(t, "x' = k - x; y' = k - y; z' = k - z")
	for want, m := range map[string]Model{
		"[[x] [y] [z]]": {System: apart},
		"[[x z] [y]]":   {System: apart, Laws: []*expr.Expr{expr.Sub(z, x)}},
		"[[x] [y z]]":   {System: apart, Region: ode.Region{Positive: []*expr.Expr{expr.Sub(y, z)}}},
		"[[a c d] [b]]": {System: read(t, "a' = 1; b' = b; c' = exp(d); d' = a")},
		"[[A B] [C]]":   {System: read(t, "0 -> A + B; C -> 0")},
	} {
		if got := names(Find(m)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestValuesAndSignsAreThoseOfTheWhole(t *testing.T) {
	sys := read(t, "x' = a - x; y' = b + c*y; x(0) = 3; a = 5; c = -d")
	sys.Parameters[slices.Index(sys.ParameterNames(), "b")].Value = expr.Add(expr.Mul(expr.Int(2), expr.Sym("x")), expr.Sym("a"))
	part := Find(Model{System: sys}).Model(1).System
	if got := part.Values()["b"]; got != 11 {
		t.Errorf("b = %v", got)
	}
	if sign := part.Signs()[slices.Index(part.ParameterNames(), "c")]; sign != -1 {
		t.Errorf("c has the sign %d", sign)
	}
}

func TestExtendKeepsSharedConstants(t *testing.T) {
	for lines, exists := range map[string]bool{
		"x' = a - x; y' = a - b*y; z' = b - z^2*c; unused = -1": true,
		"x' = a - x; y' = 1 - a - y":                            false,
		"x' = a - x; y' = 5 - a - y":                            true,
	} {
		sys := read(t, lines)
		values, err := Find(Model{System: sys}).Extend(t.Context(), 0, map[string]rat.Rat{"x": rat.Int(3), "a": rat.Int(3)})
		switch {
		case err != nil || exists != (values != nil):
			t.Errorf("%s: %v, %v", lines, values, err)
		case exists && (!values["a"].Equal(rat.Int(3)) || equilibrium.Of(sys).CheckSteady(t.Context(), values) != nil):
			t.Errorf("%s: %v is no such steady state", lines, values)
		}
	}
}
