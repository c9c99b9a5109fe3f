package identify

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// byLieDerivatives is the definition: the ideal of all values that give the
// outputs' derivatives of one point. It has no series, no jets and no weights.
func byLieDerivatives(t *testing.T, p *Problem, random *rand.Rand) string {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	names, only := p.listing, p.runs[0].stretches[0]
	formulas, err := poly.NewRing(names...).Fractions(t.Context(), append(only.rates[:p.variables:p.variables], only.outputs...)...)
	must(err)
	point := make([]rat.Rat, len(names))
	for q := range point {
		point[q] = rat.Int(1 + random.Int64N(1<<20))
	}
	var fibre []poly.Poly
	for derivative := formulas[p.variables].Num; len(fibre) <= len(names); {
		fibre = append(fibre, derivative.Sub(poly.Const(derivative.Eval(point))))
		var next poly.Poly
		for i, rate := range formulas[:p.variables] {
			next = next.Add(derivative.Derivative(i).Mul(rate.Num))
		}
		derivative = next
	}
	basisWith := func(more ...poly.Poly) *groebner.Basis {
		basis, err := groebner.Compute(t.Context(), groebner.Ring{Variables: len(names), Characteristic: 2147483647}, append(more, fibre...), groebner.Options{})
		must(err)
		return basis
	}
	var global, local, none []string
	basis := basisWith()
	for q, name := range names {
		unique, err := basis.Contains(t.Context(), poly.Var(q).Sub(poly.Const(point[q])))
		must(err)
		switch {
		case unique:
			global = append(global, name)
		case basisWith(poly.Var(q).Sub(poly.Int(random.Int64N(1 << 30)))).IsOne():
			local = append(local, name)
		default:
			none = append(none, name)
		}
	}
	return joined(global) + " / " + joined(local) + " / " + joined(none)
}

func TestRandomModelsAgreeWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 1))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	term := func() string {
		return pick("a", "b", "c", "a", "b", "2", "a*b", "c^2") + "*" + pick("1", "x", "z", "x", "z", "x*z")
	}
	kinds := map[int]int{}
	for range 60 {
		model := fmt.Sprintf("x' = %s - %s; z' = %s - %s; output y = %s", term(), term(), term(), term(), pick("x", "x", "x + z"))
		l := localOf(t, model, Experiment{})
		got := verdicts(t, l, Race)
		if want := byLieDerivatives(t, l.problem, random); got != want {
			t.Errorf("%s: %q, want %q", model, got, want)
		}
		for kind, list := range strings.Split(got, " / ") {
			kinds[kind] += min(len(list), 1)
		}
	}
	if min(kinds[0], kinds[1], kinds[2]) < 5 {
		t.Errorf("the models have too few of some verdict: %v", kinds)
	}
}
