package program

import (
	"errors"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

var (
	modularNames = []string{"x", "y", "a", "n"}
	squares      = []uint64{1234567 * 1234567, 7654321 * 7654321, 192837465 * 192837465, 564738291 * 564738291}
)

func parsedAll(t testing.TB, texts ...string) (formulas []*expr.Expr) {
	t.Helper()
	for _, text := range texts {
		e, err := expr.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		formulas = append(formulas, e)
	}
	return formulas
}

func runModular(t testing.TB, point []uint64, formulas ...*expr.Expr) (*Modular, []Ref) {
	t.Helper()
	p := New(modularNames)
	refs := p.Add(formulas...)
	m, err := p.Modular(zp.SafePrime(0), refs)
	if err == nil {
		err = m.Run(point)
	}
	if err != nil {
		t.Fatal(err)
	}
	return m, refs
}

func TestIdentitiesHoldModuloAPrime(t *testing.T) {
	for text, holds := range map[string]bool{
		"exp(x + y) - exp(x)*exp(y)": true, "(x*y)^n - x^n*y^n": true, "x^(n + 1) - x*x^n": true, "(x^(1/n))^n - x": true,
		"sqrt(x)^2 - x": true, "sqrt(a^2*x) - a*sqrt(x)": true, "sin(x)^2 + cos(x)^2 - 1": true, "sin(x) + sin(-x)": true,
		"cosh(x)^2 - sinh(x)^2 - 1": true, "ln(1) + exp(0) - 1": true, "0^n": true,
		"ln(x*y^n/a) - ln(x) - n*ln(y) + ln(a)": true, "ln(exp(x)) - x": true,
		"exp(x*y) - exp(x)*exp(y)": false, "x^n - x^a": false, "ln(x) - ln(y)": false, "sin(x) - cos(x)": false,
	} {
		if m, refs := runModular(t, squares, parsedAll(t, text)...); (m.Value(refs[0]) == 0) != holds {
			t.Errorf("%s is %d", text, m.Value(refs[0]))
		}
	}
}

// The k-th coefficient is the k-th Lie derivative over k!, which expr finds by itself.
func TestSeriesAndGradientsAreThoseOfLieDerivatives(t *testing.T) {
	f := zp.SafePrime(0)
	for _, texts := range [][]string{
		{"a*x - x*y^3", "x/(n + y)", "x + y"},
		{"exp(-a*y) - x", "x^n", "ln(y)*a"},
		{"sin(y)", "arctan(a*x) + cos(x)", "x^y"},
	} {
		formulas := parsedAll(t, texts...)
		m, refs := runModular(t, squares, formulas...)
		series, derivative, factorial := m.Series(refs[:2], 0, nil), formulas[2], uint64(1)
		for order := range 5 {
			wanted := []*expr.Expr{derivative}
			for _, name := range modularNames {
				partial, _ := expr.Derivative(derivative, name)
				wanted = append(wanted, partial)
			}
			got := make([]uint64, len(wanted))
			if err := errors.Join(series.Extend(order), series.Gradient(t.Context(), refs[2], order, got[1:])); err != nil {
				t.Fatal(err)
			}
			got[0] = series.Coefficient(refs[2], order)
			direct, at := runModular(t, squares, wanted...)
			direct.Push([][]uint64{{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}, len(modularNames))
			for i := range wanted {
				if want := direct.Value(at[i]); f.Mul(got[i], factorial) != want || i > 0 && direct.Tangent(at[0])[i-1] != want {
					t.Errorf("%v: entry %d of order %d differs", texts, i, order)
				}
			}
			derivative, _ = expr.Along(derivative, map[string]*expr.Expr{"x": formulas[0], "y": formulas[1]})
			factorial *= uint64(order + 1)
		}
	}
}

func TestModularObstacles(t *testing.T) {
	m, refs := runModular(t, []uint64{0, 1, 1, 1}, parsedAll(t, "1", "x^n", "1/y")...)
	if err := m.Series(refs[:2], 0, nil).Extend(2); !errors.Is(err, ErrNoSeries) {
		t.Errorf("t^n: %v", err)
	}
	if err := m.Run([]uint64{1, 0, 1, 1}); !errors.Is(err, ErrPole) {
		t.Errorf("1/0: %v", err)
	}
	p := New(modularNames)
	if _, err := p.Modular(zp.Prime(0), p.Add(parsedAll(t, "abs(x)")...)); !errors.Is(err, ErrNotSmooth) {
		t.Errorf("abs(x): %v", err)
	}
}

func TestModularRunsDoNotAllocate(t *testing.T) {
	m, refs := runModular(t, squares, parsedAll(t, "exp(-a*y) - x", "x^n/(1 + y)")...)
	series, row, rows := m.Series(refs, 0, nil), make([]uint64, 4), [][]uint64{{1}}
	allocations := testing.AllocsPerRun(3, func() {
		if err := errors.Join(m.Run(squares), series.Extend(6), series.Gradient(t.Context(), refs[1], 6, row)); err != nil {
			t.Error(err)
		}
		m.Push(rows, 1)
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// BenchmarkOnce shows why a formula that is evaluated at just one point is not compiled.
func BenchmarkOnce(b *testing.B) {
	f, formulas := zp.Prime(0), parsedAll(b, "a*x*y/(n + x) - n*x^2 + a*y/(1 + x + y^2) - 2*a*n*x", "x*y - a*y^3/(n^3 + y^3)")
	b.Run("walked", func(b *testing.B) {
		for b.Loop() {
			point := sample.Random(f, 1)
			point.Expr(formulas[0])
			point.Expr(formulas[1])
		}
	})
	b.Run("compiled", func(b *testing.B) {
		for b.Loop() {
			runModular(b, squares, formulas...)
		}
	})
}
