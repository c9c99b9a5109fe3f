package steady

import (
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
)

func TestAStoredBorderIsComparedAsAFunction(t *testing.T) {
	border, err := expr.Parse("1 - x/(k*(1 + y))")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{"1 - x/((y + 1)*k)": true, "1 - x/(k + y)": false, "x/(k*(1 + y)) - 1": false, "1 -": false} {
		if got := areWrittenAs([]*expr.Expr{border, expr.Sym("y")}, []string{"y", text}); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}
