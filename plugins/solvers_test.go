package plugins

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func randomFormula(rng *rand.Rand, depth int) logic.Formula {
	if depth == 0 {
		p := poly.Const(rat.New(rng.Int64N(7)-3, 2))
		for _, m := range []poly.Poly{poly.Var(3), poly.Var(8), poly.Var(3).Mul(poly.Var(8)), poly.Var(3).Pow(2)} {
			p = p.Add(m.Scale(rat.Int(rng.Int64N(3) - 1)))
		}
		return logic.Compare(p, []logic.Relation{logic.Lt, logic.Le, logic.Eq, logic.Ne, logic.Ge, logic.Gt}[rng.IntN(6)])
	}
	f, g := randomFormula(rng, depth-1), randomFormula(rng, depth-1)
	if rng.IntN(4) == 0 {
		return logic.Or(f, g)
	}
	return logic.And(f, g)
}

// z3 proves each of QEPCAD's eliminations equivalent to its question, which
// tests the writing and reading of both.
func TestZ3ConfirmsQEPCAD(t *testing.T) {
	testenv.Program(t, "z3")
	testenv.Program(t, "qepcad")
	z3, qepcad := open(t, "z3"), open(t, "qepcad")
	rng := rand.New(rand.NewPCG(3, 4))
	for range 12 {
		f := logic.Exists([]int{3}, randomFormula(rng, 2))
		e, err := qepcad.Eliminate(within(t, time.Minute), f)
		if err != nil || !e.Known {
			t.Fatalf("%v: %+v, %v", f, e, err)
		}
		differ := logic.Or(logic.And(f, logic.Not(e.Formula)), logic.And(logic.Not(f), e.Formula))
		if d, err := z3.Decide(within(t, time.Minute), differ); d.Verdict != logic.Unsat {
			t.Errorf("%v became %v: %+v, %v", f, e.Formula, d, err)
		}
	}
}

func BenchmarkSmallQuestion(b *testing.B) {
	testenv.Program(b, "z3")
	for name, after := range map[string]func(*Host){"first": (*Host).Close, "later": func(*Host) {}} {
		b.Run(name, func(b *testing.B) {
			host := open(b, "z3")
			for b.Loop() {
				if d, err := host.Decide(b.Context(), aboveOne); d.Model == nil {
					b.Fatal(d, err)
				}
				after(host)
			}
		})
	}
}

func TestZ3AnswersDoNotDependOnEarlierQuestions(t *testing.T) {
	testenv.Program(t, "z3")
	rng := rand.New(rand.NewPCG(5, 6))
	var questions []logic.Formula
	for range 20 {
		questions = append(questions, randomFormula(rng, 2))
	}
	z3, first := open(t, "z3"), map[int]string{}
	for _, i := range append(rng.Perm(len(questions)), rng.Perm(len(questions))...) {
		d, err := z3.Decide(within(t, time.Minute), questions[i])
		answer := fmt.Sprint(d)
		if before, ok := first[i]; err != nil || d.Verdict == logic.Unknown || ok && answer != before {
			t.Errorf("%v: %s, %v; before: %s", questions[i], answer, err, before)
		}
		first[i] = answer
	}
}
