package multistationarity

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
)

// Each model has the two steady states given, and would meet a criterion that
// forgot one of its hypotheses.
func TestNearMissesOfCriteria(t *testing.T) {
	prime := lazy.NewField(0, false).Mod.P
	for _, c := range []struct{ trap, model, parameters, first, second string }{
		{trap: "a pole between the states", model: "x' = 3/(x - 2) - 2*x + 5 ", first: "x=1", second: "x=7/2"},
		{trap: "a coefficient of either sign", model: "x' = ln(k)*x^2 - 3*x + 2"},
		{trap: "a coefficient of either sign", model: "x' = -ln(k)*x^2 + 3*x - 2"},
		{trap: "a denominator of both signs", model: "x' = x^2/(x - 2) - 9", first: "x=3", second: "x=6"},
		{trap: "a rate that rises and falls", model: "x' = 5*x/(4 + x^2) - 1", first: "x=1", second: "x=4"},
		{trap: "a divisor that can vanish", model: "x' = (a - b)*(x - c)", parameters: "a=1 b=1 c=1", first: "x=1", second: "x=2"},
		{trap: "a term that the first sample hides", model: fmt.Sprintf("x' = %d*x^2 - %d*x + 2", prime, 2*prime+1), first: fmt.Sprintf("x=1/%d", prime), second: "x=2"},
		{trap: "deficiency one in two linkage classes", model: "0 <-> X [a, b]; 2 X <-> 3 X [c, d]", parameters: "a=6 b=11 c=6 d=1", first: "X=1", second: "X=2"},
		{trap: "two terminal classes", model: "X -> 0 [a]; X -> 2 X [b]", parameters: "a=1 b=1", first: "X=1", second: "X=2"},
		{trap: "a law whose coefficient has either sign", model: "x' = (a - b)*(y - x); y' = x - y", parameters: "a=1 b=2", first: "x=1 y=1", second: "x=2 y=2"},
	} {
		m := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, c.model)}))
		if c.first != "" { // otherwise k = e has the states 1 and 2
			w := &Witness{Parameters: values(c.parameters), States: []map[string]rat.Rat{values(c.first), values(c.second)}}
			if _, err := m.examine(t.Context(), w); err != nil {
				t.Fatalf("%s: %v", c.trap, err)
			}
		}
		for _, method := range criteria {
			if must(m.rulesOut(t.Context(), method, earnest)) {
				t.Errorf("%s: %q holds for %s", c.trap, method, c.model)
			}
		}
	}
}

// values reads "a=1 b=2/3".
func values(text string) map[string]rat.Rat {
	result := map[string]rat.Rat{}
	for _, field := range strings.Fields(text) {
		name, value, _ := strings.Cut(field, "=")
		result[name] = must(expr.Exact(must(expr.Parse(value)), nil))
	}
	return result
}

func TestNearMissesOfWitnesses(t *testing.T) {
	for _, c := range []struct{ flaw, model, parameters, first, second string }{
		{flaw: "almost steady", model: "x' = (x - 1)*(x - 2)", first: "x=1", second: "x=2+1/10^40"},
		{flaw: "negative", model: "x' = (x - 1)*(x + 2)", first: "x=1", second: "x=-2"},
		{flaw: "on a pole", model: "x' = (x^2 - 2*x + 1)*(x - 2)/(x - 1)", first: "x=1", second: "x=2"},
		{flaw: "a parameter in a state", model: "x' = a - x", parameters: "a=1", first: "x=1", second: "x=1 a=1"},
		{flaw: "laws that collapse", model: "x' = (a - b)*(z - x); y' = (a - c)*(z - x); z' = (a - d)*(x - z)", parameters: "a=1 b=1 c=1 d=1", first: "x=1 y=1 z=1", second: "x=2 y=2 z=2"},
	} {
		m := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, c.model)}))
		w := &Witness{Parameters: values(c.parameters), States: []map[string]rat.Rat{values(c.first), values(c.second)}}
		if _, err := m.examine(t.Context(), w); err == nil {
			t.Errorf("a witness passes that is %s", c.flaw)
		}
	}
}

func TestDoubleRootIsNotIsolated(t *testing.T) {
	m := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, "x' = (x - 1)*(x - 2)^2")}))
	if must(m.examine(t.Context(), &Witness{States: []map[string]rat.Rat{values("x=1"), values("x=2")}})) {
		t.Error("the states are called isolated")
	}
}

// A stubborn solver gives one answer to every question.
type stubborn struct {
	logic.Solver
	answer logic.Decision
}

func (s stubborn) Decide(context.Context, logic.Formula) (logic.Decision, error) {
	return s.answer, nil
}

func TestOnlyUnsatIsTakenOnTrust(t *testing.T) {
	m := must(newModel(t.Context(), Scope{System: testmodels.Parse(t, "x' = (x - 1)*(x - 2)")}))
	for _, answer := range []logic.Decision{{Verdict: logic.Unknown}, {Verdict: logic.Sat}, {Verdict: logic.Sat, Model: []rat.Rat{one, rat.Int(3)}}} {
		if r := must(m.ask(t.Context(), stubborn{answer: answer})); r != nil {
			t.Errorf("the answer %+v gives %+v", answer, r)
		}
	}
}
