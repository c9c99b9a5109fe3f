package complete

import (
	"encoding/json"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/rat"
)

// stored returns the result for a model as it comes back from JSON.
func stored(t *testing.T, m model) *Result {
	t.Helper()
	sys, laws := m.read(t)
	r, err := IsComplete(t.Context(), sys, laws, nil)
	if err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal(r)
	if r = new(Result); err != nil || json.Unmarshal(data, r) != nil {
		t.Fatalf("%s: %v", data, err)
	}
	if err := VerifyComplete(t.Context(), sys, laws, r); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestGrowthMayHaveTheSquareOfADenominator(t *testing.T) {
	sys, _ := with("x' = 1/(x - 2)").read(t)
	growth := &Growth{Multipliers: map[string]string{"x": "(x - 2)^3"}, Equals: "(x - 2)^2"}
	if err := VerifyComplete(t.Context(), sys, nil, &Result{Verdict: Vacuous, Method: ByFarkas, Evidence: Evidence{Growth: growth}}); err != nil {
		t.Error(err)
	}
}

func TestTamperedResultsAreRejected(t *testing.T) {
	one := rat.Int(1)
	growth := func(multiplier, equals string) func(*Result) {
		return func(r *Result) {
			*r = Result{Verdict: Vacuous, Method: ByFarkas, Evidence: Evidence{Growth: &Growth{map[string]string{"x": multiplier}, equals}}}
		}
	}
	for name, c := range map[string]struct {
		model
		tamper func(*Result)
	}{
		"the opposite verdict":   {quadratic, func(r *Result) { r.Verdict = Complete }},
		"another question's":     {example21, func(r *Result) { r.Verdict = Independent }},
		"a nameless solver":      {quadratic, func(r *Result) { *r = Result{Verdict: Complete, Method: BySolver} }},
		"evidence left over":     {quadratic, func(r *Result) { r.Verdict, r.Method, r.Solver = Complete, BySolver, "z3" }},
		"a witness that moves":   {quadratic, func(r *Result) { r.Witness["a"] = r.Witness["a"].Add(one) }},
		"a regular steady state": {quadratic, func(r *Result) { r.Witness = map[string]rat.Rat{"x": one, "a": rat.Int(2), "b": rat.Int(3)} }},
		"a negative witness":     {quadratic, func(r *Result) { r.Witness = map[string]rat.Rat{"x": one.Neg(), "a": one, "b": rat.Int(-2)} }},
		"a witness with a gap":   {example22, func(r *Result) { delete(r.Witness, "x1") }},
		"a box elsewhere":        {irrational, func(r *Result) { r.Box.Near["k"] *= 1.001 }},
		"a box said to be exact": {irrational, func(r *Result) {
			r.Box.Exact["k"] = equilibrium.RoundFloat(r.Box.Near["k"], 15)
			delete(r.Box.Near, "k")
		}},
		"an equation left out":      {irrational, func(r *Result) { r.Box.Implied = []string{"x"} }},
		"another argument":          {withCalls, func(r *Result) { r.Box.Exact["k"] = r.Box.Exact["k"].Add(one) }},
		"another multiplier":        {example27, func(r *Result) { r.Growth.Multipliers["x2"] = "77" }},
		"growth of either sign":     {quadratic, growth("1", "a - b*x + x^2")},
		"growth with a pole":        {with("x' = 1 - x"), growth("1/(1 - x)", "1")},
		"growth with a hidden pole": {with("x' = ln(k)"), growth("1/ln(k)", "1")},
		"growth that can be zero":   {with("x' = ln(k)"), growth("ln(k)", "ln(k)^2")},
		"a square that can be zero": {with("x' = x - 2"), growth("x - 2", "(x - 2)^2")},
		"no growth":                 {quadratic, growth("0", "0")},
		"another determinant":       {example21, func(r *Result) { r.Determinant.Blocks[0].Expr = "k1 + k2" }},
		"a determinant that vanishes": {quadratic, func(r *Result) {
			*r = Result{Verdict: Complete, Method: ByDeterminant, Evidence: Evidence{Determinant: &Determinant{}}}
		}},
		"a rank said to be full":  {quadratic, func(r *Result) { *r = Result{Verdict: Complete, Method: ByRank} }},
		"another rank":            {quadratic, func(r *Result) { r.Ranks[1].Rank = 1 }},
		"failure though complete": {example21, func(r *Result) { r.FailsWhere = &Region{"k1 = k2", "qepcad"} }},
	} {
		t.Run(name, func(t *testing.T) {
			r := stored(t, c.model)
			c.tamper(r)
			if sys, laws := c.read(t); VerifyComplete(t.Context(), sys, laws, r) == nil {
				t.Errorf("%+v is accepted", r)
			}
		})
	}
}
