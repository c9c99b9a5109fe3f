package logic

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func TestFormat(t *testing.T) {
	ring := poly.NewRing("a", "b", "x")
	is := func(text string, r Relation) Formula {
		p, err := ring.Parse(t.Context(), text)
		if err != nil {
			t.Fatal(err)
		}
		return Compare(p, r)
	}
	root := Exists([]int{2, 7, 2}, is("x^2 - a", Eq))
	for want, f := range map[string]Formula{
		"true":                          {},
		"false":                         And(is("a", Gt), is("1", Lt)),
		"a^2 >= 4*b":                    is("2*b - a^2/2", Le),
		"a <= 0 or b = 1":               Not(And(is("a", Gt), is("b - 1", Ne), Bool(true))),
		"a > 0 and (b < 0 or b > 1)":    And(is("a", Gt), Or(is("b", Lt), is("b - 1", Gt))),
		"(exists x: x^2 = a) and b = 0": And(root, is("b", Eq)),
		"for all x: x^2 != a":           Not(root),
		"a > b":                         And(is("a^2 - a*b", Gt), is("a + b", Ne), is("a - b", Gt)).AssumePositive([]int{0, 1}),
		"exists x: x < 0":               Exists([]int{2}, is("a*x", Lt)).AssumePositive([]int{0, 2}),
		"a = 0 and b = 0 and a + b = 0": All([]poly.Poly{poly.Var(0), {}, poly.Var(1), poly.Var(0).Add(poly.Var(1))}, Eq),
	} {
		if got := f.Format(ring); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if vars := And(root, is("b", Eq)).Vars(); !slices.Equal(vars, []int{0, 1}) || !root.Quantified() {
		t.Errorf("free variables %v", vars)
	}
}

// randomFormula returns a formula in x0 and x1, and the same in machine arithmetic.
func randomFormula(rng *rand.Rand, depth int) (Formula, func(x, y int64) bool) {
	if depth == 0 {
		a, b, c := rng.Int64N(3)-1, rng.Int64N(3)-1, rng.Int64N(3)-1
		p := poly.Int(a).Mul(poly.Var(1)).Add(poly.Int(b)).Mul(poly.Var(0)).Add(poly.Int(c))
		i := rng.IntN(6)
		return Compare(p, []Relation{Lt, Le, Eq, Ne, Ge, Gt}[i]), func(x, y int64) bool {
			n := (a*y+b)*x + c
			return []bool{n < 0, n <= 0, n == 0, n != 0, n >= 0, n > 0}[i]
		}
	}
	f, fTrue := randomFormula(rng, depth-1)
	g, gTrue := randomFormula(rng, depth-1)
	if rng.IntN(2) == 0 {
		return And(f, Not(g)), func(x, y int64) bool { return fTrue(x, y) && !gTrue(x, y) }
	}
	return Or(f, g), func(x, y int64) bool { return fTrue(x, y) || gTrue(x, y) }
}

func TestHoldsAgreesWithMachineArithmetic(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		f, truth := randomFormula(rng, rng.IntN(4))
		x, y := rng.Int64N(5)-2, rng.Int64N(5)-2
		point := []rat.Rat{rat.Int(x), rat.Int(y)}
		if f.Holds(point) != truth(x, y) || x > 0 && f.AssumePositive([]int{0}).Holds(point) != truth(x, y) {
			t.Fatalf("%v at %v: want %v", f, point, truth(x, y))
		}
	}
}
