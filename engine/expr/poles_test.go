package expr

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/rat"
)

func TestAWrittenPoleDoesNotCancel(t *testing.T) {
	for _, text := range []string{"(x - 1)^2/(x - 1)", "1/(x - 1)*(x - 1)^2", "(x - 1)^3/((x - 1)^2*(x - 2))", "(x - 1)*((x - 1)/(x - 1))"} {
		e, err := Parse(text)
		if err == nil {
			e, err = Parse(Mul(Sym("one"), e).String())
		}
		if err != nil {
			t.Fatal(err)
		}
		_, errAtPole := Exact(e, map[string]rat.Rat{"x": rat.Int(1), "one": rat.Int(1)})
		elsewhere, err := Exact(e, map[string]rat.Rat{"x": rat.Int(3), "one": rat.Int(1)})
		if errAtPole == nil || err != nil || !elsewhere.Equal(rat.Int(2)) {
			t.Errorf("%s is read as %s", text, e)
		}
	}
}
