package program

import (
	"math"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/rat"
)

func parsed(t testing.TB, text string) *expr.Expr {
	t.Helper()
	e, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// everyFunction returns formulas in x and y that call each function of the table.
func everyFunction() []string {
	formulas := []string{"x^y", "x^-3/(1 + y^2)", "sqrt(x)*y", "piecewise(x^2, gt(x, 1), -x*y, lt(y, x, 0), 7)"}
	for _, name := range function.Names() {
		f, _ := function.Lookup(name)
		for n := range 4 {
			if f.Takes(n) && name != "factorial" && name != "inf" {
				formulas = append(formulas, name+"("+strings.Join([]string{"x", "y", "x*y"}[:n], ", ")+")")
			}
		}
	}
	return formulas
}

func TestEveryKindOfNumberAgreesWithTheFormula(t *testing.T) {
	for _, text := range everyFunction() {
		e, p := parsed(t, text), New([]string{"x", "y"})
		refs := p.Add(e)
		gradient := p.Jacobian(refs, 2)[0]
		outputs := append(Refs([]Gradient{gradient}), refs...)
		floats, boxes, precise := p.Floats(outputs), Enclose(p, interval.Float{}, outputs), Enclose(p, interval.WithBits(100), outputs)
		at := func(x []float64) float64 { return expr.Float(e, map[string]float64{"x": x[0], "y": x[1]}) }
		for _, x := range [][]float64{{-1.7, 0.3}, {-0.4, -2.1}, {0.4, 0.9}, {1.7, -0.6}} {
			floats.Run(x)
			boxes.Run([]interval.Float{interval.Point(x[0]), interval.Point(x[1])})
			precise.Run([]interval.Big{interval.WithBits(100).From(interval.Point(x[0])), interval.WithBits(100).From(interval.Point(x[1]))})
			check := func(what string, ref Ref, want, tolerance float64) {
				for _, got := range []float64{floats.Value(ref), boxes.Value(ref).Lo, boxes.Value(ref).Hi, precise.Value(ref).Float().Hi} {
					if !(math.Abs(got-want) < tolerance*(1+math.Abs(want))) {
						t.Errorf("the %s of %s at %v is %v, want %v", what, text, x, got, want)
					}
				}
			}
			if math.IsNaN(at(x)) {
				if boxes.Regularity(refs) != Doubtful || precise.Regularity(refs) != Doubtful {
					t.Errorf("%s is called defined at %v", text, x)
				}
				continue
			}
			check("value", refs[0], at(x), 1e-12)
			slopes := []Ref{p.zero, p.zero}
			for _, partial := range gradient {
				slopes[partial.Input] = partial.Ref
			}
			for j, ref := range slopes {
				left, right := []float64{x[0], x[1]}, []float64{x[0], x[1]}
				left[j], right[j] = x[j]-1e-6, x[j]+1e-6
				if want := (at(right) - at(left)) / 2e-6; ref != p.zero || want != 0 {
					check("slope", ref, want, 1e-5)
				}
			}
		}
	}
}

func TestRegularityOnABox(t *testing.T) {
	for text, want := range map[string]Regularity{
		"x^(5/2) + abs(x - 1) + min(x, 1)":          Continuous,
		"piecewise(1/x, lt(x, -1), x)":              Continuous,
		"piecewise(1, and(leq(x, 3), gt(x, 5)), x)": Continuous,
		"floor(x/3 + 1/4)":                          Continuous,
		"floor(x/3)":                                Defined,
		"piecewise(1, gt(x, 1), 2)":                 Defined,
		"piecewise(1, gt(x, 0), 2)":                 Defined,
		"piecewise(1, leq(x, 2), 2)":                Defined,
		"piecewise(1, gt(x, 1))":                    Doubtful,
		"1/(1 + 1/x)":                               Doubtful,
		"arctan(ln(x))":                             Doubtful,
		"sqrt(x - 1)":                               Doubtful,
		"x^(-1/2)":                                  Doubtful,
		"delay(x, 1)":                               Doubtful,
		"y":                                         Doubtful,
	} {
		p := New([]string{"x"})
		refs := p.Add(parsed(t, text))
		m := Enclose(p, interval.Float{}, refs)
		m.Run([]interval.Float{{Lo: 0, Hi: 2}})
		if got := m.Regularity(refs); got != want {
			t.Errorf("%s on [0, 2] has regularity %d, want %d", text, got, want)
		}
	}
}

func TestConstantIsRightOrRefuses(t *testing.T) {
	const bits = 300
	values := map[string]*expr.Expr{"a": expr.Num(rat.New(1, 10)), "b": expr.Int(-7)}
	narrowly := func(text string) (interval.Big, bool) {
		value, defined := Constant(expr.Substitute(parsed(t, text), values), interval.WithBits(bits+200))
		return value, defined && value.IsNarrow(bits)
	}
	for _, one := range []string{
		"exp(ln(a))/a", "ln(exp(b))/b", "2^(1/2)*8^(1/2)/4", "tanh(a)*cosh(a)/sinh(a)", "piecewise(1, eq(10*a, 1), 3)",
		"piecewise(2, gt(a, 1), 1, or(gt(b, a), leq(a, 1/10)))", "piecewise(1, and(lt(b, 0), not(gt(exp(a), 2))), 3)",
	} {
		if got, ok := narrowly(one); !ok || interval.Sign(got.Sub(got.Rat(rat.Int(1)))) != 0 {
			t.Errorf("%s is %v, not 1", one, got.Float())
		}
	}
	for _, text := range []string{
		"ln(b)", "b^a", "ln(10*a)", "ln(4) - 2*ln(2)", "1/(10*a - 1)", "exp(exp(exp(-b)))", "c",
		"piecewise(1, gt(b, 0))", "piecewise(1, eq(ln(4), 2*ln(2)), 2)",
	} {
		if got, ok := narrowly(text); ok {
			t.Errorf("%s = %v, want no value", text, got.Float())
		}
	}
}

func kinetics(t testing.TB) (*Program, []Ref) {
	p := New([]string{"x", "y"})
	refs := p.Add(parsed(t, "3*x*y/(1/10 + x + y^2) - x/7 + (1 - y)*x^3"), parsed(t, "x^2/(2 + x^2) - 3*x*y/(1/10 + x + y^2)"))
	return p, append(refs, Refs(p.Jacobian(refs, 2))...)
}

func TestRunsDoNotAllocate(t *testing.T) {
	p, refs := kinetics(t)
	floats, boxes := p.Floats(refs), Enclose(p, interval.Float{}, refs)
	x, box := []float64{0.3, 1.7}, []interval.Float{interval.NonNegative, interval.Around(0, 1)}
	if n := testing.AllocsPerRun(5, func() { floats.Run(x); boxes.Run(box) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkRun(b *testing.B) {
	p, refs := kinetics(b)
	like := interval.WithBits(192)
	floats, boxes, precise := p.Floats(refs), Enclose(p, interval.Float{}, refs), Enclose(p, like, refs)
	x, box := []float64{0.3, 1.7}, []interval.Float{interval.Around(0.3, 0.01), interval.Around(1.7, 0.01)}
	for name, run := range map[string]func(){
		"floats":    func() { floats.Run(x) },
		"intervals": func() { boxes.Run(box) },
		"precise":   func() { precise.Run([]interval.Big{like.From(box[0]), like.From(box[1])}) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*floats.Cost()), "ns/step")
		})
	}
}
