package expr

import "testing"

func TestSubstitutionIsSimultaneousWhereAFormulaCollapses(t *testing.T) {
	values := map[string]*Expr{"x": Neg(Sym("x")), "k": Int(1), "a": Sym("b"), "b": Sym("a")}
	for text, want := range map[string]string{"-x": "x", "k*a": "b", "a + k - 1": "b", "a^k*b": "b*a"} {
		if got := Substitute(mustParse(t, text), values).String(); got != want {
			t.Errorf("%s becomes %s, want %s", text, got, want)
		}
	}
}
