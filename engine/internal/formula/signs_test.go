package formula

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/rat"
)

func TestSignsOfKinetics(t *testing.T) {
	sign := Signer([]string{"m"}, []int{-1})
	for text, want := range map[string]int{
		"tanh(k)": 1, "tanh(m)": -1, "tanh(a - b)": 0, "exp(a - b)": 1, "K^n": 1, "m^n": 0, "m^2": 1, "m^3": -1,
		"ln(2)": 1, "ln(1/2)": -1, "ln(k)": 0, "ln(1 + k)": 1, "abs(m)": 1, "abs(a - b)": 0, "k + abs(a - b)": 1,
		"k + (a - b)^2": 1, "1/(a - b)^2": 0, "max(k, a - b)": 1, "min(k, a - b)": 0, "min(m, a - b)": -1,
		"piecewise(a, lt(a, b), b)": 1, "piecewise(a, lt(a, b), 0)": 0, "piecewise(a, lt(a, b))": 0, "sin(k)": 0, "f(k)": 0,
	} {
		e, err := expr.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := sign(e); got != want {
			t.Errorf("%s has the sign %d, want %d", text, got, want)
		}
	}
}

func randomFormula(random *rand.Rand, depth int) *expr.Expr {
	if depth == 0 {
		leaves := []*expr.Expr{expr.Sym("p"), expr.Sym("n"), expr.Sym("z"), expr.Sym("r"), expr.Int(2), expr.Int(-1)}
		return leaves[random.IntN(len(leaves))]
	}
	a, b := randomFormula(random, depth-1), randomFormula(random, random.IntN(depth))
	names := function.Names()
	name := names[random.IntN(len(names))]
	f, _ := function.Lookup(name)
	choices := []*expr.Expr{
		expr.Add(a, b), expr.Mul(a, b), expr.Div(a, b), expr.Pow(a, b), expr.Pow(a, expr.Num(rat.New(random.Int64N(7)-3, 2))),
		expr.Call("max", a, b), expr.Call(name, []*expr.Expr{a, b}[:f.Least]...), expr.Call(name, []*expr.Expr{a, b}[:f.Least]...),
	}
	return choices[random.IntN(len(choices))]
}

// moderate reports whether no part of e is undefined, or near enough to a limit for rounding to matter.
func moderate(e *expr.Expr, values map[string]float64) bool {
	for _, arg := range e.Args() {
		if !moderate(arg, values) {
			return false
		}
	}
	size := math.Abs(expr.Float(e, values))
	return size == 0 || 1e-6 < size && size < 15
}

func TestRandomFormulasKeepToTheirSigns(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	ranges := map[string]function.Signs{"p": function.Positive, "n": function.Negative, "z": function.NonNegative, "r": function.Any}
	oracle, decided := Oracle(func(name string) function.Signs { return ranges[name] }), 0
	for range 5000 {
		e := randomFormula(random, 1+random.IntN(3))
		values := map[string]float64{
			"p": 0.1 + 3*random.Float64(), "n": -0.1 - 3*random.Float64(), "z": float64(random.IntN(3)) / 2, "r": float64(random.IntN(7)-3) / 2,
		}
		if !moderate(e, values) {
			continue
		}
		signs, value := oracle(e), expr.Float(e, values)
		if !signs.Has(function.SignsOf(cmp.Compare(value, 0))) {
			t.Errorf("%v is %v at %v, but has the signs %04b", e, value, values, signs)
		}
		decided += signs.Strict() * signs.Strict()
	}
	if decided < 1000 {
		t.Errorf("only %d formulas have a strict sign", decided)
	}
}
