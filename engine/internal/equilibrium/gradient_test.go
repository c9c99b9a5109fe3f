package equilibrium

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

func TestGradientAgainstDerivatives(t *testing.T) {
	columns := map[string]int{"x": 0, "y": 1, "z": 2}
	values := map[string]rat.Rat{"x": rat.New(3, 2), "y": rat.Int(-2), "z": rat.Int(0), "k": rat.Int(5)}
	for text, rational := range map[string]bool{
		"x*(k - x - 3*y)^3/(1 + y^2)": true, "z*x*y + z^2": true, "(x + y)*(x - y) - x^2": true, "k/x^2": true,
		"x/z": false, "exp(z)*x": false, "x^k": false, "x*unknown": false,
	} {
		formula, err := expr.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		g := rationalGradient(columns, values)(formula)
		if (g != nil) != rational {
			t.Fatalf("%s: %v", text, g)
		}
		for name, column := range columns {
			if !rational {
				break
			}
			derivative, _ := expr.Derivative(formula, name)
			want, err := expr.Exact(derivative, values)
			if got, has := g.slopes.At(column); err != nil || !got.Equal(want) || has == want.IsZero() {
				t.Errorf("%s by %s: %v, want %v (%v)", text, name, got, want, err)
			}
		}
	}
}
