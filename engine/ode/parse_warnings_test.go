package ode

import (
	"strings"
	"testing"
)

func TestDoubtfulTextIsReadWithAWarningWhoseAdviceWorks(t *testing.T) {
	for _, c := range []struct{ text, read, warning, advised string }{
		{"S -> P [V*S/(K + S)]", "S' = -V*S^2/(K + S)", "times S once more", "S -> P; V*S/(K + S)"},
		{"S -> P [v]\nv = V*hill(S, K, n)", "", "times S once more", "S -> P [V/(K + S)]"},
		{"A -> B [a*A - b*B]", "", "times A once more", "A -> B [a*(1 - A/K)]"},
		{"A <-> B [a, b*B]", "", "times B once more", "A <-> B [a*B, b]"},
		{"A -> B; k", "A' = -k;", "whole rate", "0 -> B; k"},
		{"x' = -k_-1*x", "x' = -k_ - x", "k_-1 is read as k_ - 1", "x' = -k_m1*x + k_ - 1"},
		{"A <-> B [k1, k−1]", "", "km1", "x' = k-2*x"},
		{"3PG -> 2PG", "PG' = -k1*PG^3", "3 molecules of PG", "PG3 -> PG2\n2X + Y -> 3X\n2 ADP -> ATP\n2NO -> NO + B"},
		{"E + S -> C\nE:S -> P", "", "line 2: E: is read as the reaction's name", "E + S -> E_S\nR2:E_S -> P"},
		{"Ras:GTP -> 0", "GTP' =", "Ras:", "decay: GTP -> 0"},
		{"A -> ø", "A' = -k1*A; k1", "ø is read as nothing", "species ø\nA -> ø"},
		{"A -> null", "null' =", "write 0 for nothing", "species null\nA -> null"},
		{"x' = sin(2*PI*x)", "", "pi()", "x' = sin(2*pi()*x) + Pi"},
		{"x' = pi", "", "pi()", "parameter pi\nx' = pi"},
		{"x' = e^x", "", "exp(x)", "x' = exp(x) - e*x"},
		{"x' = t", "", "'time t'", "parameter t\nx' = t"},
		{"x' = k\nk = 1.5×10−3", "k = 12", "1.5e-3", "x' = k\nk = 1.5e-3 + 1.5×10^-3 + 2*10 - 3"},
		{"x' = k\nk = 10-3", "k = 7", "1e-3", "x' = k\nk = 110-3"},
		{"x' = k\nk = 2 × 104", "k = 208", "2e4", "x' = k\nk = 2 × 100"},
		{"x' = k*NAD+ - x", "", "NAD_plus", "x' = k*NAD+x"},
		{"A <-> B\nk2 = 3", "B' = k1*A - k2*B; k2 = 3", "k2 is taken as the constant of B -> A", "A <-> B [k1, k2]\nk2 = 3"},
		{"A <-> B [k_on, k_off]\nkon = 1\nspare = 3", "", "did you mean k_on?", "A <-> B [k_on, k_off]\nk_on = 1\nspare = 3"},
	} {
		s := parsed(t, c.text)
		if got := outlineOf(s); !strings.Contains(got, c.read) {
			t.Errorf("%q is read as %s, want %s", c.text, got, c.read)
		}
		if len(s.Notes) != 1 || s.Notes[0].Kind != Warning || !strings.Contains(s.Notes[0].Text, c.warning) {
			t.Errorf("%q has the notes %v, want a warning with %q", c.text, s.Notes, c.warning)
		}
		if notes := parsed(t, c.advised).Notes; len(notes) > 0 {
			t.Errorf("%q has the notes %v", c.advised, notes)
		}
	}
}

func TestWholeRatesAndHill(t *testing.T) {
	for text, want := range map[string]string{
		"r: 2 S <-> P; a*S - b*P;":    "S' = -2*(a*S - b*P); P' = a*S - b*P; a; b",
		"A -> B; v*A\nB -> 0":         "A' = -v*A; B' = v*A - k2*B; v; k2",
		"x' = hill(x, K, 2)":          "x' = x^2/(K^2 + x^2); K",
		"function hill\nx' = hill(x)": "x' = hill(x)",
		"x' = hill*hill(x, 1, 1)":     "x' = hill*x/(1 + x); hill",
	} {
		if got := outlineOf(parsed(t, text)); got != want {
			t.Errorf("%q is read as %s, want %s", text, got, want)
		}
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		"Ca2+ + B -> CaB":              "Ca2+ cannot be a name",
		"NADH -> NAD+":                 "write NAD or NAD_plus",
		"Cl- + A -> B":                 "Cl_minus",
		"NAD+' = 1":                    "NAD+ cannot be a name",
		"x' = k*NAD+*x":                "NAD+ cannot be a name",
		"Ca²⁺ -> 0":                    "Ca²⁺ cannot be a name",
		"A + B + -> C":                 "a name is missing",
		"A -> E:S":                     "E_S",
		"par a=1, b=2":                 "XPPAUT",
		"init x=1":                     "x(0) = 1",
		"x' = 1\ndone":                 "XPPAUT",
		"A -> B -> C; v":               "one reaction",
		"A -> B [k]; v":                "not both",
		"A -> B; k*A; k = 1":           "one statement",
		"x' = hill(x, K)":              "hill(x, K, n)",
		"hill = 2\nx' = hill(x, K, n)": "hill is a parameter",
	} {
		if _, err := Parse("m.ode", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
