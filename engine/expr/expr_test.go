package expr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/rat"
)

func mustParse(t *testing.T, text string) *Expr {
	t.Helper()
	e, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return e
}

func TestParseAndPrint(t *testing.T) {
	for text, want := range map[string]string{
		"cyt*(k*A)/cyt":       "k*A",
		"-x^2 - 11*x*y/128":   "-x^2 - 11*x*y/128",
		"a - (b - c)":         "a - (b - c)",
		"0.1*V*s/(K + s)/c^2": "V*s/(10*(K + s)*c^2)",
		"α**2 − 2×β":          "α^2 - 2*β",
		"xˆ2*kₘ":              "x^2*kₘ",
		"2^3^2":               "512",
		"(-2)^x + x^-0.5":     "(-2)^x + x^(-1/2)",
		"(x^a)^b":             "(x^a)^b",
		"log(10, x)":          "ln(x)/ln(10)",
		"1e−2 + pi()":         "1/100 + pi()",
		"0/0":                 "1/0",
		"10^1000000":          "10^1000000",
	} {
		if got := mustParse(t, text).String(); got != want {
			t.Errorf("%s prints as %s, want %s", text, got, want)
		}
	}
}

func TestSyntaxErrorsNamePlaceAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"2 x":                     "column 3: an operator is missing",
		"α*0,5":                   "column 4: a decimal comma",
		"a*(b + c":                "column 3: this bracket is never closed",
		"k*xⁿ":                    "column 4: unexpected 'ⁿ'; write a power with ^",
		"a +":                     "column 4: the formula ends too early",
		"1e999999999":             "column 1: the exponent",
		strings.Repeat("(", 6000): "nested deeper",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %s", text, err, want)
		}
	}
}

// randomFormula returns a formula and its value at x = 2/3, y = -5, or false at a pole.
func randomFormula(source *rand.Rand, depth int) (string, rat.Rat, bool) {
	if depth == 0 {
		i := source.IntN(4)
		return []string{"x", "y", "1.5", "1"}[i], []rat.Rat{rat.New(2, 3), rat.Int(-5), rat.New(3, 2), rat.Int(1)}[i], true
	}
	left, a, okLeft := randomFormula(source, depth-1)
	right, b, okRight := randomFormula(source, source.IntN(depth))
	op := source.IntN(5)
	if !okLeft || !okRight || op >= 3 && b.IsZero() {
		return "", rat.Rat{}, false
	}
	if op == 4 {
		return "(" + right + ")^-2", b.Pow(-2), true
	}
	apply := []func(a, b rat.Rat) rat.Rat{rat.Rat.Add, rat.Rat.Sub, rat.Rat.Mul, rat.Rat.Quo}[op]
	return fmt.Sprintf("(%s)%c(%s)", left, "+-*/"[op], right), apply(a, b), true
}

func TestSimplifyingAndPrintingKeepTheValue(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	point := map[string]rat.Rat{"x": rat.New(2, 3), "y": rat.Int(-5)}
	for range 3000 {
		text, want, ok := randomFormula(source, 5)
		if !ok {
			continue
		}
		printed := mustParse(t, text).String()
		if got, err := Exact(mustParse(t, printed), point); err != nil || !got.Equal(want) {
			t.Fatalf("%s prints as %s, which is %v (%v), want %v", text, printed, got, err, want)
		}
	}
}

func TestDerivativesAgreeWithDifferences(t *testing.T) {
	formulas := []string{"x^x", "x^3/(1 + x)", "piecewise(x^2, gt(x, 1), -x)", "sqrt(x)"}
	for _, name := range function.Names() {
		f, _ := function.Lookup(name)
		if f.Derivative != "" {
			formulas = append(formulas, name+"(x)")
		}
	}
	for _, text := range formulas {
		e := mustParse(t, text)
		derivative, err := Derivative(e, "x")
		if err != nil {
			t.Fatal(err)
		}
		at := func(e *Expr, x float64) float64 { return Float(e, map[string]float64{"x": x}) }
		for _, x := range []float64{-1.7, -0.4, 0.4, 1.7} {
			want := (at(e, x+1e-6) - at(e, x-1e-6)) / 2e-6
			if got := at(derivative, x); !math.IsNaN(want) && !(math.Abs(got-want) < 1e-5) {
				t.Errorf("the derivative of %s at %v is %v, want %v", text, x, got, want)
			}
		}
	}
}

func TestExactNamesItsObstacle(t *testing.T) {
	for text, want := range map[string]string{
		"1 + y": "y has no value", "1/(x - 2)": "divides by zero", "x^0.5": "no exact value", "x^-9223372036854775807": "too large",
	} {
		if _, err := Exact(mustParse(t, text), map[string]rat.Rat{"x": rat.Int(2)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestDerivativeOfALongProduct(t *testing.T) {
	const n = 1000
	factors := make([]*Expr, n)
	for i := range factors {
		factors[i] = Add(Sym("x"), Int(int64(i)))
	}
	derivative, err := Derivative(Mul(factors...), "x")
	if err != nil {
		t.Fatal(err)
	}
	// At x = 0 only the term without the factor x is left, which is (n-1)!.
	want := rat.Int(1)
	for i := range int64(n - 1) {
		want = want.Mul(rat.Int(i + 1))
	}
	if got := Substitute(derivative, map[string]*Expr{"x": Int(0)}); !got.Value().Equal(want) || derivative.Size() > 300*n {
		t.Errorf("got %s from %d parts", got.Brief(40), derivative.Size())
	}
}

func TestAbbreviateKeepsSharedGraphsSmall(t *testing.T) {
	e := Sym("x")
	for range 200 {
		e = Div(Sub(Int(1), e), Add(Int(2), e))
	}
	count := 0
	texts, definitions := Abbreviate([]*Expr{e}, func() string { count++; return fmt.Sprint("d", count) })
	values := map[string]rat.Rat{"x": rat.Int(3)}
	want, _ := Exact(e, values)
	for _, d := range definitions {
		values[d.Name], _ = Exact(mustParse(t, d.Expr), values)
	}
	if got, err := Exact(mustParse(t, texts[0]), values); err != nil || !got.Equal(want) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
	if brief := e.Brief(30); len(brief) != 33 {
		t.Errorf("Brief gives %q", brief)
	}
}

func TestDidYouMean(t *testing.T) {
	known := []string{"linear", "loglinear", "completeness"}
	for typed, want := range map[string]string{"liner": "linear", "complete": "completeness", "LINAER": "linear"} {
		if got := DidYouMean(typed, known); got != "; did you mean "+want+"?" {
			t.Errorf("%s: got %q", typed, got)
		}
	}
	if got := DidYouMean("zzz", known); got != "" {
		t.Errorf("zzz: got %q", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("-k1*x*y + k2*z/(K + z)^-2 + piecewise(1e3, lt(t, .5))")
	f.Fuzz(func(t *testing.T, text string) {
		e, err := Parse(text)
		if err != nil {
			return
		}
		if _, err := Parse(e.String()); err != nil && !strings.Contains(err.Error(), "limit") {
			t.Fatalf("%q prints as %q: %v", text, e, err)
		}
	})
}
