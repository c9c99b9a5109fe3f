package plugins

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

// Eliminate races the back ends that can eliminate quantifiers; see [logic.Solver].
func (h *Host) Eliminate(ctx context.Context, f logic.Formula) (logic.Elimination, error) {
	if _, ok := f.Constant(); ok {
		return logic.Elimination{Known: true, Formula: f, Solver: ownAnswer}, nil
	}
	question, vars := standard(f, false), f.Vars()
	message := wire.EncodeFormula(question)
	answers, reason := ask(ctx, h, (*wire.Description).GetEliminate, func(ctx context.Context, s *session) (logic.Formula, error) {
		reply, err := s.Eliminate(ctx, message)
		if err != nil {
			return logic.Formula{}, err
		}
		return checkElimination(question, reply)
	})
	if len(answers) == 0 {
		return logic.Elimination{Reason: reason}, nil
	}
	best := answers[0]
	for _, a := range answers[1:] {
		if somewhere(len(vars), func(point []rat.Rat) bool { return a.value.Holds(point) != best.value.Holds(point) }) {
			err := fmt.Errorf("%w: %s and %s give formulas that are not equivalent", logic.ErrDisagreement, best.solver, a.solver)
			return logic.Elimination{Reason: err.Error()}, err
		}
	}
	number := map[int]int{}
	for i, v := range vars {
		number[i] = v
	}
	return logic.Elimination{Known: true, Formula: new(renumbering).apply(best.value, number, false), Solver: best.solver}, nil
}

// checkElimination refuses an answer of the wrong shape, or one that a sample
// refutes. Passing proves nothing: the answer remains the solver's word.
func checkElimination(question logic.Formula, reply *wire.Formula) (logic.Formula, error) {
	answer, err := reply.Decode()
	free := len(question.Vars())
	switch {
	case err != nil:
		return answer, refuse(err.Error())
	case answer.Quantified():
		return answer, refuse("it still has quantifiers")
	case slices.ContainsFunc(answer.Vars(), func(v int) bool { return v >= free }):
		return answer, refuse("it has a variable that is not free in the question")
	case missesPoint(question, answer), missesPoint(logic.Not(question), logic.Not(answer)):
		return answer, refuse("it is wrong at a sample point")
	}
	return answer, nil
}

// missesPoint looks for a point where an existential question holds and the
// answer does not.
func missesPoint(question, answer logic.Formula) bool {
	body := standard(question, true)
	return !body.Quantified() && somewhere(len(body.Vars()), func(point []rat.Rat) bool {
		return body.Holds(point) && !answer.Holds(point)
	})
}

// somewhere tries fixed points with small coordinates, half of them positive
// throughout, as rate constants are.
func somewhere(variables int, found func(point []rat.Rat) bool) bool {
	const samples = 200
	rng := rand.New(rand.NewPCG(1, 1))
	point := make([]rat.Rat, variables)
	for i := range int64(samples) {
		for v := range point {
			point[v] = rat.New(1+rng.Int64N(7)-4*(i%2), 1+rng.Int64N(2))
		}
		if found(point) {
			return true
		}
	}
	return false
}
