package identify

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

func eliminationOf(t *testing.T, l *Local) *elimination {
	t.Helper()
	e, err := l.eliminate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// byElimination returns the unique quantities, first by the relations alone and then
// with the truncated system. Unlike Global, it takes the relations however easy the model is.
func byElimination(t *testing.T, l *Local) (alone, all string) {
	t.Helper()
	d := &decision{local: l, result: &Global{}, known: l.problem.newDeduction(), entrants: l.entrants(ByLevel), bytes: maxBytes}
	unique := func(err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return joined(slices.DeleteFunc(slices.Clone(l.Identifiable), func(name string) bool { return !d.known.isUnique(l.problem.formulaOf(name)) }))
	}
	if alone = unique(d.use(t.Context(), eliminationOf(t, l))); d.result.consequences == nil {
		alone = "no relation"
	}
	return alone, unique(d.within(t.Context(), 0))
}

func TestRelationsShowWhatOneRunShows(t *testing.T) {
	for _, c := range []struct {
		why, model string
		experiment Experiment
		alone, all string
	}{
		{"the sign of c is lost", "x' = a*x + c^2; output y = x", Experiment{}, "a,x", "a,x"},
		{"two decays can be swapped", "x' = -a*x; z' = -b*z; output y = x + z", Experiment{}, "", ""},
		{"the start is in no relation", "x' = -a*x; z' = -b*z; output y = x + z", Experiment{Known: []string{"x"}}, "z", "a,b,z"},
		{"an input", "x' = u*z - a*x; z' = u - b*z; output y = g*x", Experiment{Inputs: []string{"u"}}, "a,b,g,x", "a,b,g,x,z"},
		{"the time", "time t; x' = -a*t*x + z; z' = -b*z; output y = x", Experiment{}, "a,b,x", "a,b,x,z"},
		{"a root is eliminated", "x' = a + b*x; output y = x^3 + c*x^2 + x", Experiment{}, "b", "a,b,c,x"},
		{"cube roots of 1 are lost", "x' = a + b*x; output y = x^3 + c*x", Experiment{}, "b", "b"},
		{"two coefficients do not show all", "x' = a - b*x; output y = x + c/x", Experiment{}, "a,c", "a,b,c,x"},
		{"a sum becomes a constant", "x' = (a + b)*z; z' = x^2 + b*z; output y = x", Experiment{}, "a,b,x", "a,b,x,z"},
		// In the rest, the coefficients of the relation would claim that a has one value.
		{"x·w is constant, and can be swapped with a", "x' = x; w' = -w; output y = x; output v = a + x*w; output p = a*x*w", Experiment{}, "x", "x"},
		{"a known start makes the run constant", "x(0) = 1; x' = a*(x - 1); output y = x + a^2", Experiment{Known: []string{"x"}}, "", ""},
		{"the start leaves out one decay", "z(0) = 0; x' = -b*x; z' = -a*z; output y = x + a*a*z + a^2", Experiment{Known: []string{"z"}}, "b", "b,x"},
	} {
		l := localOf(t, c.model, c.experiment)
		if alone, all := byElimination(t, l); alone != c.alone || all != c.all {
			t.Errorf("%s: %q and then %q, want %q and %q", c.why, alone, all, c.alone, c.all)
		}
		if want, _, _ := strings.Cut(verdicts(t, l, ByLevel), " /"); want != c.all {
			t.Errorf("%s: the truncated system alone gives %q", c.why, want)
		}
	}
}

func randomModel(source *rand.Rand) (string, Experiment) {
	pick := func(from ...string) string { return from[source.IntN(len(from))] }
	states := []string{"x", "z", "w"}[:2+source.IntN(2)]
	term := func() string {
		return pick("a", "b", "c", "-a", "-b", "c^2", "a*b", "(a + c)", "1") + "*" + pick(states...) + pick("", "", "", "", "*"+pick(states...), "/(a + x)", "*u", "*t")
	}
	var text strings.Builder
	text.WriteString("time t; ")
	for _, state := range states {
		fmt.Fprintf(&text, "%s' = %s + %s; ", state, term(), pick(term(), "0", "a"))
	}
	fmt.Fprintf(&text, "output y = %s", pick("x", "x + z", "c*z", "x*z", "x + z^2"))
	if len(states) > 2 {
		fmt.Fprintf(&text, "; output v = %s", pick("w", "w + z", "b*w + x"))
	}
	var e Experiment
	if strings.Contains(text.String(), "*u") {
		e.Inputs = []string{"u"}
	}
	if source.IntN(4) == 0 {
		e.Known = []string{"z"}
		fmt.Fprintf(&text, "; z(0) = %s", pick("0", "1"))
	}
	return text.String(), e
}

func TestRelationsChangeNoVerdictOfRandomModels(t *testing.T) {
	const models = 90
	source := rand.New(rand.NewPCG(1, 2))
	var related, projected, several int
	for range models {
		text, experiment := randomModel(source)
		l := localOf(t, text, experiment)
		plain := &decision{local: l, result: &Global{}, known: l.problem.newDeduction(), entrants: l.entrants(ByLevel), bytes: maxBytes}
		e := eliminationOf(t, l)
		if e.cost() > quickBasisWork || plain.within(t.Context(), quickBasisWork) != nil {
			continue
		}
		want := slices.DeleteFunc(slices.Clone(l.Identifiable), func(name string) bool { return !plain.known.isUnique(l.problem.formulaOf(name)) })
		alone, all := byElimination(t, l)
		if all != joined(want) {
			t.Errorf("%s: unique are %s, want %s", text, all, joined(want))
		}
		if alone == "no relation" {
			continue
		}
		related++
		if slices.ContainsFunc(e.relations, func(r relation) bool { return len(r.others) > 0 }) {
			projected++
		}
		if len(want) < len(l.Identifiable) {
			several++
		}
	}
	if related < models/2 || projected < models/15 || several < models/15 {
		t.Errorf("%d models have relations, %d by a projection, and %d have several values", related, projected, several)
	}
}

// With x′ = a·x and y = x² + c·x, the resultant is y′² − a·(4·y + c²)·y′ + a²·y·(4·y + c²).
func TestAProjectionGivesTheResultant(t *testing.T) {
	l := localOf(t, "x' = a*x; output y = x^2 + c*x", Experiment{})
	e := eliminationOf(t, l)
	if len(e.relations) != 1 {
		t.Fatalf("%d relations", len(e.relations))
	}
	moving, constants := poly.NewRing("x", "t", "y", "dy"), poly.NewRing(l.problem.constantSymbols()...)
	var known []string
	for _, g := range e.relations[0].known {
		known = append(known, fmt.Sprint(moving.MonomialExpr(g.Mono), ": ", constants.Format(g.Coef)))
	}
	others := indices.Map(e.relations[0].others, func(m poly.Monomial) string { return moving.MonomialExpr(m).String() })
	if got, want := joined(known)+" / "+joined(others), "dy: -a*c^2,dy^2: 1,y*dy: -4*a / y,y^2"; got != want {
		t.Errorf("%s, want %s", got, want)
	}
}

func TestAWrongRelationIsNotUsed(t *testing.T) {
	l := localOf(t, "x' = a*x; output y = x^2 + c*x", Experiment{})
	e := eliminationOf(t, l)
	e.relations[0].others = e.relations[0].others[1:]
	if c, err := l.consequencesOf(t.Context(), e, 0); c != nil || !errors.Is(err, errUnluckyRelation) {
		t.Errorf("%v, %v", c, err)
	}
}

// Along y = exp(2·t), the columns y, y′ and y² give the form c₀ + 2·c₁, and c₂ alone.
func TestTheWronskianHasTheLinearRelationsOfTheSeries(t *testing.T) {
	l := localOf(t, "x' = 2*x; output y = x", Experiment{})
	w, err := l.smallWorld(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	series, err := w.series(w.legs[0])
	if err != nil {
		t.Fatal(err)
	}
	y := derivative{of: w.legs[0].outputRefs[0]}
	r := relation{
		known:    []poly.Group{{Mono: poly.VarPower(0, 1)}, {Mono: poly.VarPower(1, 1)}, {Mono: poly.VarPower(0, 2)}},
		measured: map[int]derivative{0: y, 1: y.higher()},
	}
	check := func(want ...sparse.Vector[uint64]) {
		if got, err := wronskian(t.Context(), w.field, series, r); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%v, %v; want %v", got, err, want)
		}
	}
	sum := sparse.Vector[uint64]{{Index: 0, Value: 1}, {Index: 1, Value: 2}}
	check(sparse.Vector[uint64]{{Index: 2, Value: 1}}, sum)
	// An unknown coefficient of y·y′ can make up for any of y².
	r.others = []poly.Monomial{poly.FromExponents([]int{1, 1})}
	check(sum)
}

// No ordering settles this epidemic within the first turn.
func TestAHardModelTurnsToRelations(t *testing.T) {
	l := localOf(t, "s' = -b*s*i; e' = b*s*i - k*e; i' = k*e - (g + d)*i; r' = g*i - m*r; output y = i + r", Experiment{})
	g, err := l.Global(t.Context(), Race)
	if err != nil || g.InputOutputEquations != 1 {
		t.Fatalf("%+v, %v", g, err)
	}
	if got, want := joined(g.Unique)+" / "+joined(g.Several)+" / ", verdicts(t, l, ByLevel); got != want {
		t.Errorf("%s, want %s", got, want)
	}
}
