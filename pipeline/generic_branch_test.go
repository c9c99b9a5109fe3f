package pipeline

import (
	"context"
	"testing"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// refutedOnceStored stores a report, reads it again and reports whether Verify refutes any of it.
func refutedOnceStored(t *testing.T, report *Report) (again *Report, refuted bool) {
	t.Helper()
	again, err := ReadReport("report.json", stored(t, report))
	if err != nil {
		t.Fatal(err)
	}
	findings, err := Verify(t.Context(), again, testenv.Patience)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range findings {
		refuted = refuted || f.Standing == Refuted
	}
	return again, refuted
}

func TestGenericLawsOutliveTheSearchForExceptions(t *testing.T) {
	const model = "x' = a*x*y - b*z\ny' = c*x*y - d*z\nz' = (a + c)*x*y - (b + d)*z"
	options := Options{Stages: []string{"parametric"}, Domain: Complex, Degree: 2, Solvers: []string{"none"}}
	report := checkText(t, "sum.ode", model, options)
	system, _ := Load("sum.ode", []byte(model))
	solvers, _ := openBackEnds(options)
	defer solvers.close()
	for polls := 1; ; polls += 1 + polls/16 {
		r, err := runParametric(testenv.Countdown(t.Context(), polls), &pass{System: system, Whole: system, Options: options, backEnds: solvers})
		if err == nil {
			t.Fatal("no deadline left the generic laws alone")
		}
		if r == nil || r.Generic == nil {
			continue
		}
		report.setOutcome(Parametric, outcomeOf(r, err, 0))
		if again, refuted := refutedOnceStored(t, report); refuted || len(Parametric.Result(again).Generic.Laws) != 2 {
			t.Errorf("got %+v, refuted: %v", r.Generic, refuted)
		}
		r.Generic.Laws = r.Generic.Laws[:1]
		if _, refuted := refutedOnceStored(t, report); !refuted {
			t.Error("generic laws that are no basis are accepted")
		}
		return
	}
}

// pollsOf returns about the least number of polls of its context with which work succeeds.
func pollsOf(t *testing.T, work func(context.Context) error) (polls int) {
	for polls = 1; work(testenv.Countdown(t.Context(), polls)) != nil; polls += 1 + polls/8 {
		if polls > 1<<24 {
			t.Fatal("the work never succeeds")
		}
	}
	return polls
}

// With little more work than the generic answer takes by itself, every deadline keeps it.
func TestTheGenericAnswerComesFirst(t *testing.T) {
	const model = "x' = a*x*y - b*x\ny' = c*x - d*y\nz' = b*x - a*x*y + e*w\nw' = -e*w"
	system, _ := Load("chain.ode", []byte(model))
	for _, method := range []PolynomialMethod{Ansatz, Syzygies, ""} {
		options := Options{Domain: Complex, Degree: 2, Solvers: []string{"none"}, Polynomial: PolynomialOptions{Method: method}}
		solvers, _ := openBackEnds(options)
		defer solvers.close()
		p := &pass{System: system, Whole: system, Options: options, backEnds: solvers}
		alone := func(ctx context.Context) error {
			_, err := laws.Polynomial(ctx, system, laws.PolynomialOptions{Degree: 2})
			return err
		}
		keeps := func(ctx context.Context) (bool, error) {
			r, err := runParametric(ctx, p)
			return r.Generic != nil && len(r.Generic.Laws) == 2 || len(r.Branches) > 0 && len(r.Branches[0].Zero) == 0, err
		}
		if method == "" {
			alone = func(ctx context.Context) error {
				_, err := findBasis(ctx, p)
				return err
			}
			keeps = func(ctx context.Context) (bool, error) {
				r, err := findBranches(ctx, p)
				return r != nil && (r.Generic != nil || len(r.Branches) > 0 && len(r.Branches[0].Zero) == 0), err
			}
		}
		cuts := 0
		for polls := pollsOf(t, alone) + 60; ; polls, cuts = polls+polls/8, cuts+1 {
			kept, err := keeps(testenv.Countdown(t.Context(), polls))
			if !kept {
				t.Fatalf("method %q loses the generic answer after %d polls: %v", method, polls, err)
			}
			if err == nil {
				break
			}
		}
		if cuts < 5 {
			t.Errorf("method %q was cut short only %d times", method, cuts)
		}
	}
}

func TestASkipForSizeKeepsWhatWasFound(t *testing.T) {
	const model = "x' = a*b*x - c\ny' = d*e*y - f*x"
	options := Options{Stages: []string{"branches"}, Domain: Complex, Solvers: []string{"none"}}
	report := checkText(t, "chain.ode", model, options)
	system, _ := Load("chain.ode", []byte(model))
	generic := basisInReserve(t.Context(), &pass{System: system, Options: options})
	first, almostAll := *Branches.Result(report), *Branches.Result(report)
	first.Partial, first.Branches = true, first.Branches[:1]
	almostAll.Partial, almostAll.Branches, almostAll.Generic = true, []Branch{}, generic
	for _, r := range []*BranchesResult{&first, &almostAll} {
		report.setOutcome(Branches, outcomeOf(r, groebner.ErrTooLarge, 0))
		again, refuted := refutedOnceStored(t, report)
		if refuted || again.Outcome(Branches).Status != Skipped || Branches.Result(again) == nil {
			t.Errorf("%+v is stored as %+v, refuted: %v", r, again.Outcome(Branches), refuted)
		}
	}
	almostAll.Generic.Basis[0] = "x"
	if _, refuted := refutedOnceStored(t, report); !refuted {
		t.Error("a false generic basis is accepted")
	}
}
