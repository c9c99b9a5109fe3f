package ode

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func parsed(t testing.TB, text string) *System {
	t.Helper()
	s, err := Parse("m.ode", text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// outlineOf writes the equations and parameters on one line.
func outlineOf(s *System) string {
	var parts []string
	for _, v := range s.Variables {
		parts = append(parts, fmt.Sprintf("%s' = %s", v.Name, v.RHS))
		if v.Initial != nil {
			parts = append(parts, fmt.Sprintf("%s(0) = %s", v.Name, v.Initial))
		}
	}
	for _, p := range s.Parameters {
		if p.Value == nil {
			parts = append(parts, p.Name)
		} else {
			parts = append(parts, fmt.Sprintf("%s = %s", p.Name, p.Value))
		}
	}
	return strings.Join(parts, "; ")
}

var goodTexts = map[string]string{
	"y' = k*x # grows\nx' = -k*x\nx(0) = 1/2\nk = 0.3": "y' = k*x; x' = -k*x; x(0) = 1/2; k = 3/10",
	"species P, S\nS <-> P [a, b]\n0 -> 2 S":           "P' = a*S - b*P; S' = -(a*S - b*P) + 2*k3; a; b; k3",
	"2E1 → ∅ [κ]":                                      "E1' = -2*κ*E1^2; κ",
	"A -> B <- C [a, c]":                               "A' = -a*A; B' = a*A + c*C; C' = -c*C; a; c",
	"A + E -> B + E\nB -> 0 [k1]":                      "A' = -k1_2*A*E; E' = 0; B' = k1_2*A*E - k1*B; k1; k1_2",
	"parameter F\nF + A -> 0.5*B [k]\nF = 2":           "A' = -k*F*A; B' = k*F*A/2; F = 2; k",
	"dx/dt = −γ·x**2;\ny′ = x":                         "x' = -γ*x^2; y' = x; γ",
	"x' = -v\nv = k*x\nlet w = 2*k\ny' = w":            "x' = -k*x; y' = 2*k; k",
	"x' = total - x\ntotal = 2*x(0)":                   "x' = total - x; total = 2*x",
	"input' = -time*input\ntime = 2":                   "input' = -time*input; time = 2",
	"e\u0301ʹ = -\u00e9\u200bˆ2":                       "é' = -é^2",
	"time s\nfunction f\nx' = f(s) + atan(x)":          "x' = f(s) + arctan(x)",
}

func TestParseGivesEquations(t *testing.T) {
	for text, want := range goodTexts {
		if got := outlineOf(parsed(t, text)); got != want {
			t.Errorf("%q\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestParseGivesInputsOutputsReactionsAndEvents(t *testing.T) {
	s := parsed(t, "input u\nbind: A + B ⇌ C [t*u, off]\noutput y = A + C\nevent dose when gt(C, 1) after 3: A = A + 1, off = 2")
	r, e := s.Reactions[0], s.Events[0]
	got := fmt.Sprintln(s.Time, s.Inputs, s.Outputs, r.Name, r.Reversible, r.Reactants, r.Rate, e.Name, e.Trigger, e.Delay, e.Assignments)
	if want := "t_2 [u] [{y A + C}] bind true [{A 1} {B 1}] t*u*A*B - off*C dose gt(C, 1) 3 [{A A + 1} {off 2}]\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

var badTexts = map[string]string{
	"# nothing":                   "m.ode: there is no equation",
	"x' = 1\ny' =  2 x":           "m.ode:2:9: an operator is missing",
	"x' = 0,5*x":                  "m.ode:1:7: a decimal comma",
	"A -> B [0,5]":                "decimal comma",
	"A <-> B [0,5]":               "decimal comma",
	"0,5 A -> B":                  "decimal comma",
	"A <-> B [k]":                 "expected 2 rate constants",
	"A + -> B":                    "m.ode:1:4: a name is missing",
	"x' = 1\nx' = 2":              "m.ode:2:1: x is already given on line 1",
	"x' = 1\nx = 2":               "write x(0) =",
	"A = 1\nA -> B":               "m.ode:1: A is a species",
	"prey' = 1\npray(0) = 2":      "m.ode:2: pray has an initial value but is no variable; did you mean prey?",
	"x' = a\na = b\nb = a":        "defined in terms of itself",
	"x' = 1\nx(0) = k\nk = x(0)":  "cycle: x needs k needs x",
	"x' = x(0)":                   "only in a value",
	"x' = k(x + 1)":               "k is no known function",
	"x' = epx(x)":                 "did you mean exp?",
	"x' = log(x)":                 "ambiguous",
	"x' = exp(x, 2)":              "exp cannot take 2 arguments",
	"x' = x/0":                    "divides by zero",
	"ẋ = -x\ny' = x":              "m.ode:1:1: ẋ may be a name or a derivative; write x'",
	"x' = -k₁*x\nk1 = 2":          "m.ode:2: k1 (\"k1\") and k₁ (\"k\\u2081\") look alike",
	"\u03bc' = 1\ny' = \u00b5":    "look alike",
	"x' = a\n  - b*x":             "m.ode:2:3: a formula stands on one line",
	"x'' = -x":                    "only first derivatives",
	"speceis A, B":                "did you mean species?",
	"A -> B\nA' = 1":              "m.ode:2: A has an equation and also",
	"x' = 1\nevent e: z = 1":      "sets z, which is no variable",
	"x' = 1e999999999":            "limit",
	"x' = (a + b + c)^100000":     "m.ode:1: the exponent of (a + b + c)^100000 is beyond the limit",
	"x' = 9^9^9^9":                "limit",
	"independent t, x\nu_t = u_x": "use moiety pde",
}

func TestParseNamesPlaceAndCause(t *testing.T) {
	for text, want := range badTexts {
		if _, err := Parse("m.ode", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestParseRefusesDoublingFormulas(t *testing.T) {
	text := "x' = f60\nlet f0 = x\n"
	for i := range 60 {
		text += fmt.Sprintf("let f%d = f%d*(1 + f%[2]d)\n", i+1, i)
	}
	if _, err := Parse("m.ode", text); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

func FuzzText(f *testing.F) {
	for text := range goodTexts {
		f.Add(text)
	}
	for text := range badTexts {
		f.Add(text)
	}
	f.Add("time t\ninput u\nx' = u\nsize x = V\noutput y = x\nevent e when gt(t, 1) after 2: x = 1, V = 2")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse("m.ode", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "m.ode:") {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		written, err := s.Text()
		if err != nil {
			return
		}
		again, err := Parse("again.ode", written)
		if err != nil && strings.Contains(err.Error(), "limit") {
			return
		}
		if err != nil || !slices.Equal(again.VariableNames(), s.VariableNames()) || !slices.Equal(again.ParameterNames(), s.ParameterNames()) {
			t.Fatalf("written as\n%s\nit reads differently: %v", written, err)
		}
	})
}
