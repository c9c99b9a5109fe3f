package terms

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func parse(t *testing.T, text string) *expr.Expr {
	t.Helper()
	e, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func randomFormula(source *rand.Rand, depth int) *expr.Expr {
	if depth == 0 {
		return []*expr.Expr{expr.Sym("x"), expr.Sym("y"), expr.Sym("k"), expr.Int(2), expr.Int(-3)}[source.IntN(5)]
	}
	a, b := randomFormula(source, depth-1), randomFormula(source, source.IntN(depth))
	return []*expr.Expr{
		expr.Add(a, b), expr.Sub(a, b), expr.Add(b, a), expr.Mul(a, b), expr.Div(a, b), expr.Div(b, a),
		expr.Pow(a, expr.Int(source.Int64N(12)-3)), expr.Call("exp", a),
	}[source.IntN(8)]
}

func TestExpandingKeepsTheValue(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		e, table := randomFormula(source, 1+trial%7), NewTable(t.Context(), []string{"x", "y"}, nil)
		point, expanded := sample.Random(zp.Prime(0), 1), table.Expr(table.Expand(e))
		if want := point.Expr(e); table.Err() != nil || !point.Pole() && point.Expr(expanded) != want {
			t.Fatalf("%v became %v (%v)", e, expanded, table.Err())
		}
	}
}

func TestOnlyIdentitiesAreZero(t *testing.T) {
	for text, want := range map[string]bool{
		"x/(k + x) + 1/(1 + x/k) - 1":                   true,
		"x/(k + x) + 1/(1 + x*k) - 1":                   false,
		"1/(1 + 1/(1 + 1/(1 + x))) - (2+x)/(3+2*x)":     true,
		"(x + y + k)^24*(x - y)^3 - (k+y+x)^24*(y-x)^3": false,
		"(x + y + k)^24 - (k^2 + (2*k+x+y)*(x+y))^12":   true,
		"exp(k*(x + y)) - exp(y*k + k*x)":               true,
		"exp(x) - sin(x)":                               false,
		"x^k - k^x":                                     false,
	} {
		table := NewTable(t.Context(), []string{"x", "y"}, nil)
		if got := table.IsZero(table.Expand(parse(t, text))); got != want || table.Err() != nil {
			t.Errorf("%s is zero: %v, %v", text, got, table.Err())
		}
	}
}

func TestHugeFormulasStayInBrackets(t *testing.T) {
	e := parse(t, "(x + y + k)^100000 + (2*x + x)^2000000000 + 1/(x - x)")
	for range 25 {
		e = expr.Mul(expr.Add(e, expr.Sym("x")), expr.Add(e, expr.Sym("k")))
	}
	table := NewTable(t.Context(), []string{"x", "y"}, nil)
	if table.Expand(e); table.Err() != nil || table.Len() > 200_000 {
		t.Errorf("%d terms, %v", table.Len(), table.Err())
	}
}

func TestFlattenStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	table := NewTable(ctx, []string{"x", "y"}, nil)
	s := table.Expand(parse(t, "(x + y + k)^100000 - 1"))
	cancel()
	if table.IsZero(s); !errors.Is(table.Err(), context.Canceled) {
		t.Errorf("got %v", table.Err())
	}
}
