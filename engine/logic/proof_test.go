package logic

import (
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func TestHoldsSeesAGapBelowFloatingPoint(t *testing.T) {
	tiny := rat.New(1, 1<<60)
	for range 5 {
		tiny = tiny.Mul(tiny)
	}
	x := poly.Var(0)
	if point := []rat.Rat{tiny}; Compare(x, Eq).Holds(point) || Compare(x, Le).Holds(point) || !Compare(x, Gt).Holds(point) {
		t.Error("2^-1920 counts as 0")
	}
}

func TestAssumePositiveChangesNoValue(t *testing.T) {
	x, y := poly.Var(0), poly.Var(1)
	formulas := []Formula{Compare(x.Add(y), Gt), Compare(x.Mul(y), Gt), Compare(x.Mul(y).Mul(y), Gt), Compare(x.Mul(y).Sub(y), Le)}
	for seed := range uint64(100) {
		f, _ := randomFormula(rand.New(rand.NewPCG(seed, 1)), 3)
		formulas = append(formulas, f)
	}
	for _, f := range formulas {
		simple := f.AssumePositive([]int{0})
		for n := range int64(21) {
			if point := []rat.Rat{rat.Int(1 + n/7), rat.Int(n%7 - 3)}; simple.Holds(point) != f.Holds(point) {
				t.Fatalf("%v and %v differ at %v", f, simple, point)
			}
		}
	}
	if bound := ForAll([]int{0}, Compare(x, Gt)); !bound.AssumePositive([]int{0}).equal(bound) {
		t.Error("a bound variable was taken to be positive")
	}
}
