package plugins

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

// ownAnswer stands for the solver where a formula is plain true or false.
const ownAnswer = "moiety"

var _ logic.Solver = (*Host)(nil)

// Decide races the back ends that can decide; see [logic.Solver].
func (h *Host) Decide(ctx context.Context, f logic.Formula) (logic.Decision, error) {
	if value, ok := f.Constant(); ok && value {
		return logic.Decision{Verdict: logic.Sat, Model: []rat.Rat{}, Solver: ownAnswer}, nil
	} else if ok {
		return logic.Decision{Verdict: logic.Unsat, Solver: ownAnswer}, nil
	}
	question := standard(f, true)
	message := wire.EncodeFormula(question)
	answers, reason := ask(ctx, h, (*wire.Description).GetDecide, func(ctx context.Context, s *session) (logic.Decision, error) {
		reply, err := s.Decide(ctx, message)
		if err != nil {
			return logic.Decision{}, err
		}
		return checkDecision(question, reply)
	})
	if len(answers) == 0 {
		return logic.Decision{Reason: reason}, nil
	}
	best := answers[0]
	for _, a := range answers[1:] {
		if a.value.Verdict != best.value.Verdict {
			err := fmt.Errorf("%w: %s says %v, but %s says %v", logic.ErrDisagreement, best.solver, best.value.Verdict, a.solver, a.value.Verdict)
			return logic.Decision{Reason: err.Error()}, err
		}
		if best.value.Model == nil && a.value.Model != nil {
			best = a
		}
	}
	return logic.Decision{Verdict: best.value.Verdict, Solver: best.solver, Model: spread(best.value.Model, f.Vars())}, nil
}

// checkDecision returns a verdict with no unchecked model, or why there is none.
func checkDecision(question logic.Formula, reply *wire.Decision) (logic.Decision, error) {
	d, err := reply.Decode(len(question.Vars()))
	switch {
	case err != nil:
		return d, refuse(err.Error())
	case d.Verdict == logic.Unknown:
		return d, errors.New(cmp.Or(program.Excerpt(d.Reason), "gave up"))
	case question.Quantified():
		d.Model = nil
	case d.Model != nil && !question.Holds(d.Model):
		return d, refuse("the model does not satisfy the formula")
	}
	return d, nil
}

func refuse(fault string) error { return errors.New(wire.Refused + fault) }

// spread gives the first values of a model back to the variables they belong to.
func spread(model []rat.Rat, vars []int) []rat.Rat {
	if model == nil || len(vars) == 0 {
		return model[:0]
	}
	point := make([]rat.Rat, vars[len(vars)-1]+1)
	for i, v := range vars {
		point[v] = model[i]
	}
	return point
}
