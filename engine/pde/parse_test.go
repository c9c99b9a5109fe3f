package pde

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestParseSpellsDerivativesOneWay(t *testing.T) {
	s := must(Parse("\ufeff# a comment\r\nindependent x1 x2\r\nconstants rho_0\r\n\r\nv_x2x1 = rho_0*w_x2x1x2 + p # more\r\ndependent p"))
	if e := s.Equations[0]; e.Left.String() != "v_x1x2" || e.Right.String() != "rho_0*w_x1x2x2 + p" || e.Line != 5 {
		t.Errorf("got %v", e)
	}
	if !slices.Equal(s.Dependent, []string{"p", "v", "w"}) {
		t.Errorf("the dependent variables are %v", s.Dependent)
	}
}

var badInputs = map[string]string{
	"":                                    "no line names the independent",
	tx:                                    "no equation",
	"indepndent t, x\nu_t = u":            "line 1: this is neither a declaration nor an equation with \"=\"; did you mean independent?",
	"independent x, xi\nu_x = u":          "line 1: x and xi cannot be told apart",
	tx + "constant a = 1":                 "line 2: \"constant\" takes names only",
	tx + "constant t":                     "t is declared twice",
	tx + "u_t = u u_x":                    "line 2, column 9: an operator is missing",
	tx + "u_t = c*u_x":                    `line 2: c is unknown; declare it with "constant c"`,
	tx + "u_t = u_y":                      "u_y is no derivative: what follows _ must be made of t, x",
	tx + "u_tt = u_xx - sin(u)":           "sin(u) is not polynomial; use auxiliary variables",
	tx + "u_t = u_x/u":                    "for w = 1/u",
	tx + "u_t = sqrt(2)*u_x":              `"constant a"`,
	tx + "u_t = u_x/0":                    "line 2: there is a division by zero",
	tx + "u_t = u_x\nt = x":               "line 3: this equation has no dependent variable",
	tx + "u_t = u_txx + u*u_x":            "line 2: the rules rewrite in a circle: no ranking puts u_t above u_txx",
	tx + "u_t = v_x\nv_x = u*u_t":         "u_t above v_x (line 2) and v_x above u_t (line 3)",
	tx + "u_t = u_x\nu_t = u_x + 1":       "line 3: this contradicts line 2",
	tx + "u_t = diff(u, x)":               "write a derivative as u_x",
	tx + "u_t = (u^2)_x":                  "line 2: write a derivative as u_x",
	tx + "u_t = u^4000000000":             "the exponent of u^4000000000 is too large",
	tx + "u_t = (u + u_x + x + t + 1)^25": "line 2: this equation is too large",
	"<sbml/>":                             "this is XML",
	tx + "u_x^2 = 1\nu_x^2 = 2":           "contradict",
	tx + "u_t = (u + u_x + 1)^1000000":    "too large",
}

func TestBadInput(t *testing.T) {
	for text, want := range badInputs {
		s, err := Parse(text)
		if err == nil {
			_, err = Laws(t.Context(), s, Ansatz{Order: 1, Degree: 2})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestBadAnsatz(t *testing.T) {
	s := must(Parse("independent t, x, y, z, a, b\nu_t = u_x"))
	for _, c := range []struct {
		ansatz Ansatz
		want   string
	}{
		{named("u,w", 2), `names "w"`}, {named("u", 0), "degree of at least 1"}, {Ansatz{Order: -1, Degree: 1}, "no variable"},
		{named("u", 1<<62), "too large"}, {Ansatz{Order: 150, Degree: 1}, "too large"}, {Ansatz{Order: 1 << 62, Degree: 1}, "too large"},
	} {
		if _, err := Laws(t.Context(), s, c.ansatz); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %s", c.ansatz, err, c.want)
		}
	}
}

// FuzzParse also solves what parses, and checks that no law is empty.
func FuzzParse(f *testing.F) {
	for _, text := range []string{kdv, boussinesq, sineGordon, eikonal, tx + "constant a\na*u_t + u_x/(a + 1) = x"} {
		f.Add(text)
	}
	for text := range badInputs {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		result, err := Laws(ctx, s, Ansatz{Order: 1, Degree: 2})
		if err != nil {
			return
		}
		for _, law := range result.Laws {
			zeros := 0
			for _, flux := range law.Fluxes {
				if flux.IsZero() {
					zeros++
				}
			}
			if len(law.Fluxes) != len(s.Independent) || zeros == len(law.Fluxes) {
				t.Errorf("the law %v", law.Fluxes)
			}
		}
	})
}
