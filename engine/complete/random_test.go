package complete

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/plugins"
)

var networks = flag.Uint64("networks", 60, "the number of random networks in each test")

// randomNetwork returns a small network with its linear and monomial laws. By
// turns its constants are distinct, shared or numbers.
func randomNetwork(t *testing.T, seed uint64, rational bool) model {
	rng := rand.New(rand.NewPCG(seed, 3))
	species := []string{"x", "y", "z"}[:1+rng.IntN(3)]
	one := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	equations := make([]string, len(species))
	for i, name := range species {
		equations[i] = name + "' = 0"
	}
	react := func(number int, from, to []string) {
		rate := []string{fmt.Sprint("k", number), one("a", "b", "a", "b", "a*b", "(a - b)"), one("1", "2", "3", "1/2", "a")}[seed%3]
		rate = strings.Join(append([]string{rate}, from...), "*")
		if rational && rng.IntN(3) == 0 {
			rate += "/" + strings.ReplaceAll(one("(K + s)", "(K + s)", "(1 + s^2)", "(2 - s)", "(K + 1 - s)"), "s", one(species...))
		}
		for _, name := range from {
			equations[slices.Index(species, name)] += " - " + rate
		}
		for _, name := range to {
			equations[slices.Index(species, name)] += " + " + rate
		}
	}
	side := func() (names []string) {
		for range []int{0, 1, 1, 2, 2, 3}[rng.IntN(6)] {
			names = append(names, one(species...))
		}
		return names
	}
	for number := range 2 + rng.IntN(2) {
		from, to := side(), side()
		if react(2*number, from, to); rng.IntN(2) == 0 {
			react(2*number+1, to, from)
		}
	}
	m := model{equations: strings.Join(equations, "; ")}
	sys, _ := m.read(t)
	linear, errLinear := laws.Linear(t.Context(), sys)
	monomial, errMonomial := laws.Monomial(t.Context(), sys)
	if errLinear != nil || errMonomial != nil {
		t.Fatal(errLinear, errMonomial)
	}
	for _, law := range slices.Concat(linear, monomial) {
		m.laws = append(m.laws, law.Expr.String())
	}
	return m
}

// definition spells out, with none of the ladder's code, that a point is a
// steady state in the region, and that the Jacobian has a kernel vector there.
func definition(t *testing.T, m Model) (steady, degenerate logic.Formula) {
	sys, tested := m.System, m.Laws
	ring := sys.Ring()
	numerator := func(e *expr.Expr) poly.Poly {
		fraction, err := ring.Fraction(t.Context(), e)
		if err != nil {
			t.Fatal(err)
		}
		return fraction.Num
	}
	for v := range ring.Len() {
		if !slices.Contains(m.Region.Real, ring.Atom(v).Name()) {
			steady = logic.And(steady, logic.Compare(poly.Var(v), logic.Gt))
		}
	}
	for _, e := range m.Region.Positive {
		steady = logic.And(steady, logic.Compare(numerator(e), logic.Gt))
	}
	denominators := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) logic.Formula) (defined logic.Formula) {
		if base, n, _ := e.WholePower(); n < 0 {
			defined = logic.Compare(numerator(base), logic.Ne)
		}
		for _, arg := range e.Args() {
			defined = logic.And(defined, recur(arg))
		}
		return defined
	})
	direction, scale := map[string]*expr.Expr{}, logic.Bool(false)
	for _, v := range sys.Variables {
		steady = logic.And(steady, denominators(v.RHS), logic.Compare(numerator(v.RHS), logic.Eq))
		direction[v.Name] = expr.Sym("w" + v.Name)
		scale = logic.Or(scale, logic.Compare(numerator(direction[v.Name]).Sub(poly.Int(1)), logic.Eq))
	}
	degenerate = logic.And(steady, scale)
	for _, e := range slices.Concat(sys.RHS(), tested) {
		change, err := expr.Along(e, direction)
		if err != nil {
			t.Fatal(err)
		}
		degenerate = logic.And(degenerate, logic.Compare(numerator(change), logic.Eq))
	}
	return steady, degenerate
}

func openZ3(t *testing.T) logic.Solver {
	testenv.Program(t, "z3")
	z3, err := plugins.Open("z3")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(z3.Close)
	return z3
}

func decideBriefly(t *testing.T, solver logic.Solver, question logic.Formula) logic.Verdict {
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	decision, err := solver.Decide(ctx, question)
	if err != nil {
		t.Fatal(err)
	}
	return decision.Verdict
}

func TestTheLadderAgreesWithZ3(t *testing.T) {
	z3 := openZ3(t)
	agreed := map[Verdict]int{}
	for seed := range *networks {
		m := randomNetwork(t, seed, seed%4 == 0)
		sys, tested := m.read(t)
		r, err := IsComplete(t.Context(), sys, tested, nil)
		if err != nil {
			t.Fatalf("seed %d: %v: %v", seed, m, err)
		}
		if r.Verdict == Unknown {
			continue
		}
		steady, question := definition(t, Model{System: sys, Laws: tested})
		if r.Verdict == Vacuous {
			question = steady
		}
		switch answer := decideBriefly(t, z3, question); {
		case answer == logic.Unknown:
		case (answer == logic.Sat) == (r.Verdict == Incomplete):
			agreed[r.Verdict]++
		default:
			t.Errorf("seed %d: %v is %s by %s, but z3 says %v", seed, m, r.Verdict, r.Method, answer)
		}
	}
	if t.Log(agreed); min(agreed[Complete], agreed[Incomplete], agreed[Vacuous]) < 3 {
		t.Errorf("too few verdicts were compared: %v", agreed)
	}
}

// Few models get as far as a solver, so each form of the question is tried on all.
func TestEveryQuestionToASolverHasTheLaddersAnswer(t *testing.T) {
	z3, compared := openZ3(t), map[logic.Verdict]int{}
	for seed := range *networks {
		m := randomNetwork(t, seed, seed%4 == 1)
		sys, tested := m.read(t)
		compare := func(name string, question logic.Formula, r *Result, err error) {
			if err != nil {
				t.Fatal(err)
			}
			answer := decideBriefly(t, z3, question)
			if answer == logic.Unknown || r.Verdict == Unknown {
				return
			}
			if compared[answer]++; (answer == logic.Sat) != (r.Verdict == Incomplete || r.Verdict == Dependent) {
				t.Errorf("seed %d: %v is %s, but the question by %s is %v", seed, m, r.Verdict, name, answer)
			}
		}
		l := ladderOf(t, m)
		r, err := IsComplete(t.Context(), sys, tested, nil)
		compare("kernel", l.form.kernelQuery(), r, err)
		if _, _ = l.rankIsFull(t.Context()); l.shortRank != nil {
			compare("rank", l.form.steadyAnd(*l.shortRank), r, nil)
		}
		if question, exact, _, err := l.minorQuery(t.Context()); exact {
			compare("minor", question, r, err)
		}
		r, err = IsIndependent(t.Context(), sys, tested, nil)
		compare("dependence", l.form.dependenceQuery(), r, err)
	}
	if t.Log(compared); min(compared[logic.Sat], compared[logic.Unsat]) < 3 {
		t.Errorf("too few answers were compared: %v", compared)
	}
}

// The ladder stops at the first rung that decides. Here every rung has its say.
func TestRungsNeverContradictEachOther(t *testing.T) {
	decided := map[Method]int{}
	for seed := range *networks {
		m := randomNetwork(t, seed, seed%2 == 0)
		sys, tested := m.read(t)
		l := ladderOf(t, m)
		said := map[Verdict]Method{}
		work := glance
		if seed%5 == 0 {
			work = earnest
		}
		for _, try := range []rung{l.byFarkas, l.byWiderFarkas, l.byDeterminant(work), l.byRank, l.byBalance, l.byEnumeration, l.byFactors, l.bySearch(2, 2)} {
			r, err := try(t.Context())
			if r != nil && err == nil {
				said[r.Verdict], err = r.Method, VerifyComplete(t.Context(), sys, tested, r)
				decided[r.Method]++
			}
			if err != nil {
				t.Fatalf("seed %d: %v: %v", seed, m, err)
			}
		}
		if said[Incomplete] != "" && len(said) > 1 {
			t.Errorf("seed %d: %v is %v", seed, m, said)
		}
	}
	if t.Log(decided); min(decided[ByFarkas], decided[ByDeterminant], decided[ByRank], decided[ByWitness]) < 3 {
		t.Errorf("too few verdicts were compared: %v", decided)
	}
}
