package lazy

import (
	"errors"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
)

// falseZeros returns formulas that are not zero, but vanish at the point of f.
func falseZeros(f *Field) []*expr.Expr {
	k := expr.Sym("k")
	return []*expr.Expr{
		expr.Mul(expr.Int(int64(f.Mod.P)), k),
		expr.Sub(k, expr.Int(int64(f.Of(k).Image))),
	}
}

func TestProveRejectsFalseZeros(t *testing.T) {
	a, x := expr.Sym("a"), poly.VarPower(0, 1)
	// Each way is given two numbers with the same image, and takes them to be equal.
	ways := map[string]func(f *Field, u, v Number) bool{
		"Of":    func(f *Field, u, v Number) bool { return f.Of(expr.Sub(u.Formula, v.Formula)).IsZero() },
		"Add":   func(f *Field, u, v Number) bool { return f.Add(u, f.Neg(v)).IsZero() },
		"Equal": func(f *Field, u, v Number) bool { return f.Equal(u, v) },
		"Collect": func(f *Field, u, v Number) bool {
			return len(f.Collect([]Term{{Coef: u, Mono: x}, {Coef: f.Neg(v), Mono: x}})) == 0
		},
		"Cancel": func(f *Field, u, v Number) bool {
			lead := Term{Coef: f.One(), Mono: x}
			return len(f.Cancel(Poly{lead, {Coef: u}}, 0, Poly{lead, {Coef: v}}, 0)) == 0
		},
		"Proportional": func(f *Field, u, v Number) bool {
			lead := Term{Coef: f.One(), Mono: x}
			_, ok := f.Proportional(Poly{lead, {Coef: u}}, Poly{lead, {Coef: v}})
			return ok
		},
	}
	trueZero := expr.Sub(expr.Pow(expr.Add(a, expr.Int(1)), expr.Int(2)), expr.Add(expr.Mul(a, a), expr.Mul(expr.Int(2), a), expr.Int(1)))
	for name, takesAsEqual := range ways {
		for _, difference := range append(falseZeros(NewField(0, true)), trueZero) {
			f := NewField(0, true)
			if !takesAsEqual(f, f.Of(expr.Add(a, difference)), f.Of(a)) {
				t.Fatalf("%s tells apart numbers that differ by %s", name, difference)
			}
			want := ErrUnlucky
			if difference == trueZero {
				want = nil
			}
			if err := f.Prove(t.Context(), poly.NewRing("a", "k")); !errors.Is(err, want) {
				t.Errorf("%s, with the difference %s: Prove gives %v, want %v", name, difference, err, want)
			}
		}
	}
}

func TestDivisorsAreRecorded(t *testing.T) {
	f, difference := NewField(0, true), expr.Sub(expr.Sym("a"), expr.Sym("b"))
	f.Pow(f.Of(expr.Sym("c")), 2)
	f.Quo(f.One(), f.Of(difference))
	if got := f.Divisors(); len(got) != 1 || !expr.Equal(got[0], difference) {
		t.Errorf("the divisors are %v", got)
	}
}
