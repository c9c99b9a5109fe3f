package steady

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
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
	Yes     Verdict = "yes"
	No      Verdict = "no"
	Unknown Verdict = "unknown"
)

// The methods of DecideMultistationarity.
const (
	ByWitness        Method = "witness"
	ByGrowth         Method = "no steady state"
	ByDeficiencyZero Method = "deficiency zero"
	ByDeficiencyOne  Method = "deficiency one"
	ByInjectivity    Method = "injectivity"
	ByBalances       Method = "balances"
	BySolver         Method = "solver"
)

// A question holds what the criteria and the searches share.
type question struct {
	*termSystem
	sys   *ode.System
	laws  []laws.Law
	sign  func(*expr.Expr) int
	signs []int // of the variables, parameters and inputs
	// relations are the exponents of monomials that have one value at all positive
	// steady states, for generic parameters and, if universal, for all.
	relations []lp.Vector
	universal bool
	// The equations as they are written, and what is left beside the relations.
	written, reduced []balance
	completeness     *complete.Result // once asked for
	// degenerate is a witness to fall back on, whose states are not both isolated.
	degenerate *Witness
	obstacle   string // to the criteria
}

// DecideMultistationarity tries criteria for a no and searches for a witness,
// each with a fixed amount of work, and then asks the solver, which may be nil.
// Inputs count as positive constants.
func DecideMultistationarity(ctx context.Context, sys *ode.System, solver logic.Solver) (*Multistationarity, error) {
	q, err := newQuestion(ctx, sys)
	if err != nil {
		return nil, err
	}
	for _, step := range []func(context.Context) (*Multistationarity, error){
		q.byCriteria(glance, criteria...),
		q.byWitness,
		q.byCriteria(earnest, ByGrowth, ByInjectivity, ByBalances),
		func(ctx context.Context) (*Multistationarity, error) { return q.ask(ctx, solver) },
	} {
		if m, err := step(ctx); m != nil || err != nil {
			return m, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return &Multistationarity{Verdict: Unknown, Why: q.whyUnknown()}, nil
}

func (q *question) byCriteria(work int, methods ...Method) func(context.Context) (*Multistationarity, error) {
	return func(ctx context.Context) (*Multistationarity, error) {
		for _, method := range methods {
			if holds, err := q.rulesOut(ctx, method, work); err != nil {
				return nil, err
			} else if holds {
				return &Multistationarity{Verdict: No, Method: method}, nil
			}
		}
		return nil, nil
	}
}

func (q *question) whyUnknown() string {
	why := "no pair of steady states was found, and " + q.obstacle
	if call := q.call(); call != nil {
		why = fmt.Sprintf("no pair of steady states can be sought, as %s has no exact value, and %s", call.Brief(60), q.obstacle)
	}
	switch q.completeness.Verdict {
	case complete.Complete:
		return why + "; but no positive steady state is degenerate, which speaks against a switch"
	case complete.Incomplete:
		return why + "; but some positive steady state is degenerate, which speaks for a switch"
	}
	return why
}

func newQuestion(ctx context.Context, sys *ode.System) (q *question, err error) {
	if class, term := sys.Class(); class == ode.Other {
		return nil, notRational(term)
	}
	q = &question{sys: sys, sign: formula.Signer(sys.ParameterNames(), sys.Signs())}
	if q.termSystem, err = newTermSystem(ctx, sys); err != nil {
		return nil, err
	}
	q.signs = slices.Concat(slices.Repeat([]int{1}, q.n), sys.Signs(), slices.Repeat([]int{1}, len(sys.Inputs)))
	if q.laws, err = laws.Linear(ctx, sys); err != nil {
		return nil, err
	}
	if _, err := withLuck(func(seed int) (*question, error) { return q, q.findBalances(ctx, seed) }); !errors.Is(err, poly.ErrTooLarge) {
		return q, err
	}
	return q, nil
}

// byWitness settles for a degenerate one if it meets no other.
func (q *question) byWitness(ctx context.Context) (*Multistationarity, error) {
	if q.call() != nil {
		return nil, nil
	}
	for _, search := range []func(context.Context) (*Witness, error){q.searchRatios, q.searchAtFold, q.searchPairs} {
		if w, err := search(ctx); w != nil {
			return yes(w), nil
		} else if err != nil && q.degenerate == nil {
			return nil, err
		}
	}
	return yes(q.degenerate), nil
}

// yes returns nil without a witness.
func yes(w *Witness) *Multistationarity {
	if w == nil {
		return nil
	}
	return &Multistationarity{Verdict: Yes, Method: ByWitness, Witness: w}
}

// call returns a function of parameters that the equations use, or nil.
func (q *question) call() *expr.Expr {
	for v := q.named; v < len(q.Factors()); v++ {
		if q.Factors()[v].Value == nil {
			return q.FactorExpr(v)
		}
	}
	return nil
}

// Check tests the witness of a yes exactly, or the criterion of a no afresh. An
// Unknown claims nothing, and a no BySolver has only the solver's name to show.
func (m *Multistationarity) Check(ctx context.Context, sys *ode.System) error {
	q, err := newQuestion(ctx, sys)
	switch {
	case err != nil:
		return err
	case m.Verdict == Yes && m.Witness != nil:
		isolated, err := q.examine(ctx, m.Witness)
		if err == nil && isolated != m.Witness.Isolated {
			return fmt.Errorf("that the states are isolated is %t", isolated)
		}
		return err
	case m.Witness == nil && (m.Verdict == Unknown || m.Verdict == No && m.Method == BySolver && m.Solver != ""):
		return nil
	case m.Verdict != No || m.Witness != nil || !slices.Contains(criteria, m.Method):
		return fmt.Errorf("the verdict %q does not go with its evidence", m.Verdict)
	}
	for _, work := range []int{glance, earnest} {
		if holds, err := q.rulesOut(ctx, m.Method, work); err != nil || holds {
			return err
		}
	}
	return fmt.Errorf("the criterion %q does not hold", m.Method)
}
