package steady

import (
	"context"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/multistationarity"
)

// Multistationarity says whether, for some values of the parameters, two positive
// steady states agree on all linear conservation laws. A no holds for all values
// of the signs that ode.System.Signs gives, not only for generic ones.
type Multistationarity struct {
	Verdict Verdict `json:"verdict"`
	Method  Method  `json:"method,omitempty"`
	// Why says what stood in the way of a verdict, if that is Unknown.
	Why     string   `json:"why,omitempty"`
	Witness *Witness `json:"witness,omitempty"`
	// Solver names the solver on whose word a no rests.
	Solver string `json:"solver,omitempty"`
}

// A Verdict answers whether a system is multistationary.
type Verdict string

// The verdicts.
const (
	Yes     = Verdict(multistationarity.Yes)
	No      = Verdict(multistationarity.No)
	Unknown = Verdict(multistationarity.Unknown)
)

// The methods of DecideMultistationarity.
const (
	ByWitness        = Method(multistationarity.ByWitness)
	ByGrowth         = Method(multistationarity.ByGrowth)
	ByDeficiencyZero = Method(multistationarity.ByDeficiencyZero)
	ByDeficiencyOne  = Method(multistationarity.ByDeficiencyOne)
	ByInjectivity    = Method(multistationarity.ByInjectivity)
	ByBalances       = Method(multistationarity.ByBalances)
	BySolver         = Method(multistationarity.BySolver)
)

// A Witness is two positive steady states, for the same parameter values, that
// agree on every linear conservation law.
type Witness struct {
	Parameters map[string]rat.Rat   `json:"parameters"`
	States     []map[string]rat.Rat `json:"states"`
	// Isolated says that the Jacobian of the equations and the laws is proved to
	// have full rank at both, so that they outlast small changes of the parameters.
	// Otherwise they may be part of a continuum.
	Isolated bool `json:"isolated"`
}

// DecideMultistationarity tries criteria for a no and searches for a witness,
// each with a fixed amount of work, and then asks the solver, which may be nil.
// Inputs count as positive constants.
func DecideMultistationarity(ctx context.Context, sys *ode.System, solver logic.Solver) (*Multistationarity, error) {
	r, err := multistationarity.Decide(ctx, sys, solver)
	if err != nil {
		return nil, typed(err)
	}
	return &Multistationarity{Verdict: Verdict(r.Verdict), Method: Method(r.Method), Why: r.Why, Witness: (*Witness)(r.Witness), Solver: r.Solver}, nil
}

// Check tests the witness of a yes exactly, or the criterion of a no afresh. An
// Unknown claims nothing, and a no BySolver has only the solver's name to show.
func (m *Multistationarity) Check(ctx context.Context, sys *ode.System) error {
	return typed(multistationarity.Check(ctx, sys, &multistationarity.Result{
		Verdict: multistationarity.Verdict(m.Verdict),
		Method:  multistationarity.Method(m.Method),
		Witness: (*multistationarity.Witness)(m.Witness),
		Solver:  m.Solver,
	}))
}
