package typeset

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

func parse(t testing.TB, text string) *expr.Expr {
	t.Helper()
	e, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestTeXAndText(t *testing.T) {
	names := Names{"s1": "MAPK-P", "s2": "ERK", "s3": `a}\b$`}
	for _, c := range []struct{ in, tex, text string }{
		{"-k1*x^2/(K + x) + k_1", `-\frac{k_1\,x^2}{K + x} + \mathrm{k\_1}`, "-k1*x^2/(K + x) + k_1"},
		{"u_xx - 27/10000*alpha2", `u_{xx} - 0.0027\,\alpha _2`, "u_xx - 0.0027*alpha2"},
		{"1/2 - 15/10000000*y", `\frac{1}{2} - 1.5\times 10^{-6}\,y`, "1/2 - 1.5e-6*y"},
		{"s1 + 2*s2", `\text{[MAPK-P]} + 2\,\mathrm{ERK}`, "[MAPK-P] + 2*ERK"},
		{"s3", `\mathrm{[a\}\backslash b\$]}`, `[a}\b$]`},
		{"a - (b - c)", `a - \left(b - c\right)`, "a - (b - c)"},
		{"(-2)^n*(a + b)^(1/2)", `\left(-2\right)^n\,\sqrt{a + b}`, "(-2)^n*(a + b)^(1/2)"},
		{"piecewise(1, lt(t, 2), 0)", `\begin{cases}1 & \text{if } \left(t < 2\right) \\ 0 & \text{otherwise}\end{cases}`, "piecewise(1, lt(t, 2), 0)"},
	} {
		e := parse(t, c.in)
		if got := names.TeX(e); got != c.tex {
			t.Errorf("TeX(%s) = %s, want %s", c.in, got, c.tex)
		}
		if got := names.Text(e); got != c.text {
			t.Errorf("Text(%s) = %s, want %s", c.in, got, c.text)
		}
	}
}

func TestWordsDoNotRunTogether(t *testing.T) {
	for text, want := range map[string]int{"kon*ERK^2*x": 2, "2*ATP": 1, "2*k1*u_xx^2*alpha": 0, "x*exp(y)": 1} {
		if markup := Names(nil).MathML(parse(t, text)); strings.Count(markup, "⋅") != want {
			t.Errorf("%s needs %d dots: %s", text, want, markup)
		}
	}
}

func TestRenameTakesWholeNames(t *testing.T) {
	if got := (Names{"s1": "A-P", "e5": "E"}).Rename("1e5*s1 + s10/(s1_2 - e5"); got != "1e5*[A-P] + s10/(s1_2 - E" {
		t.Error(got)
	}
}

func TestLongSumsCanBreak(t *testing.T) {
	markup := Names(nil).MathML(parse(t, "(a*b*c + d*e*f + g*h*i + j*k*l + m*n*o + p*q*r - s*t*u)/V"))
	if n := strings.Count(markup, "<math>"); n != 8 {
		t.Errorf("%d elements, want one for 1/V and one for each term: %s", n, markup)
	}
}

// FuzzMathML checks that markup is well formed whatever the names, and that an
// element with two operands has exactly two.
func FuzzMathML(f *testing.F) {
	f.Add("-k1*x^2/(K + x) + abs(u_xx)^0.00001 - piecewise(1, and(lt(t, x), y), pi())", "</mi><script>&")
	f.Add("(1/0)^x*f(x, 2)^2*3^x/(x + 1)^2", "\x00")
	f.Fuzz(func(t *testing.T, text, name string) {
		e, err := expr.Parse(text)
		if err != nil {
			return
		}
		decoder := xml.NewDecoder(strings.NewReader(Names{"x": name}.MathML(e)))
		children := []int{0}
		for {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				return
			} else if err != nil {
				t.Fatal(err)
			}
			switch token := token.(type) {
			case xml.StartElement:
				if token.Name.Local[0] != 'm' {
					t.Fatalf("a name became the element %s", token.Name.Local)
				}
				children[len(children)-1]++
				children = append(children, 0)
			case xml.EndElement:
				tag, n := token.Name.Local, children[len(children)-1]
				if (tag == "mfrac" || tag == "msup" || tag == "msub") && n != 2 || tag == "msubsup" && n != 3 {
					t.Fatalf("%s has %d children", tag, n)
				}
				children = children[:len(children)-1]
			}
		}
	})
}
