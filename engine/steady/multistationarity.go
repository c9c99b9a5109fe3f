package steady

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/internal/limit"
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
	// Nearby is a second witness, with boxes for states, where that is nearer to the
	// model's own values than one in fractions, or has shorter numbers.
	Nearby *Witness `json:"nearby,omitempty"`
	// AnyExponent says that a no rests on the signs of the rates' derivatives alone,
	// and so holds for all exponents, and all other kinetics, that keep those signs.
	AnyExponent bool `json:"any_exponent,omitempty"`
	// AsWritten is nil unless the model as written differs from the positive states of all variables.
	AsWritten *WrittenMultistationarity `json:"as_written,omitempty"`
	// Caveats is nil if there are none.
	Caveats *ode.Caveats `json:"caveats,omitempty"`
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
	ByWitness         = Method(multistationarity.ByWitness)
	ByGrowth          = Method(multistationarity.ByGrowth)
	ByDeficiencyZero  = Method(multistationarity.ByDeficiencyZero)
	ByDeficiencyOne   = Method(multistationarity.ByDeficiencyOne)
	ByDetailedBalance = Method(multistationarity.ByDetailedBalance)
	ByComponents      = Method(multistationarity.ByComponents)
	ByInjectivity     = Method(multistationarity.ByInjectivity)
	ByBalances        = Method(multistationarity.ByBalances)
	ByEnumeration     = Method(multistationarity.ByEnumeration)
	BySolver          = Method(multistationarity.BySolver)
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
	// Radius is 0 if the states are exact. Otherwise they are the centres of boxes of
	// that relative radius. Each box is proved to hold a steady state with the totals
	// of the first centre. The parameters are always exact.
	Radius float64 `json:"radius,omitempty"`
	// OwnValues says that the parameters are the model's own, to 12 digits. The totals need not be.
	OwnValues bool `json:"own_values,omitempty"`
	// Oddities are the signs that the model's author takes for granted, and the witness does not keep.
	Oddities []complete.Oddity `json:"oddities,omitempty"`
	// Unavoidable says that no pair of steady states keeps all such signs.
	Unavoidable bool `json:"unavoidable,omitempty"`
}

// DecideMultistationarity tries criteria for a no and searches for a witness,
// each with a fixed amount of work, and then asks the solver, which may be nil.
// Inputs count as positive constants. Delays are dropped, and equations that have
// the time are taken at their limit. If the context ends after the model as
// written is decided, that much is returned with its error.
func DecideMultistationarity(ctx context.Context, sys *ode.System, solver logic.Solver) (*Multistationarity, error) {
	return MultistationarityOptions{Solver: solver}.Decide(ctx, sys)
}

// MultistationarityOptions say what a decision may use.
type MultistationarityOptions struct {
	Solver logic.Solver // may be nil
	// Brief leaves out the long searches, the large determinants and the solver.
	Brief bool
	// OwnStates, unless nil, are the steady states at the model's own values, in
	// floating point. They spare a search, and are not taken on trust.
	OwnStates []map[string]float64
	// MostVariables, unless 0, leaves a connected part that has more only the methods of
	// about linear cost. If those do not decide, the error matches poly.ErrTooLarge.
	MostVariables int
}

// Decide is DecideMultistationarity with options.
func (o MultistationarityOptions) Decide(ctx context.Context, sys *ode.System) (*Multistationarity, error) {
	means := multistationarity.Means(o)
	s, err := readScopes(ctx, sys)
	if err != nil {
		return nil, typed(err)
	}
	if len(s.written.System.Variables) <= o.MostVariables {
		means.MostVariables = 0 // variables that are set aside do not count
	}
	if !s.differ() {
		r, err := multistationarity.Decide(ctx, s.positive, means)
		if err != nil {
			return nil, typed(err)
		}
		m := exported(r)
		m.Caveats = s.caveats
		return m, nil
	}
	written, err := s.decideWritten(ctx, means)
	if err != nil {
		return nil, typed(err)
	}
	r := written
	if written.Verdict != multistationarity.Yes || multistationarity.Check(ctx, s.positive, written) != nil {
		r, err = multistationarity.Decide(ctx, s.positive, means)
	}
	if err != nil {
		r = &multistationarity.Result{Verdict: multistationarity.Unknown, Why: err.Error()}
	}
	if written.Verdict == multistationarity.Unknown {
		written = cmp.Or(s.carriedOver(ctx, r), written)
	}
	m := exported(r)
	m.AsWritten, m.Caveats = s.describe(exported(written)), s.caveats
	if errors.Is(err, limit.ErrNotApplicable) || errors.Is(err, limit.ErrTooLarge) {
		return m, nil
	}
	return m, err
}

func exported(r *multistationarity.Result) *Multistationarity {
	return &Multistationarity{
		Verdict: Verdict(r.Verdict), Method: Method(r.Method), Why: r.Why, Solver: r.Solver,
		Witness: (*Witness)(r.Witness), Nearby: (*Witness)(r.Nearby), AnyExponent: r.AnyExponent,
	}
}

func (m *Multistationarity) result() *multistationarity.Result {
	return &multistationarity.Result{
		Verdict: multistationarity.Verdict(m.Verdict), Method: multistationarity.Method(m.Method), Solver: m.Solver,
		Witness: (*multistationarity.Witness)(m.Witness), Nearby: (*multistationarity.Witness)(m.Nearby), AnyExponent: m.AnyExponent,
	}
}

// Check tests the witness of a yes, exactly or in intervals, or the criterion of a no
// afresh. An Unknown claims nothing, and a no BySolver has only the solver's name to show.
func (m *Multistationarity) Check(ctx context.Context, sys *ode.System) error {
	s, err := readScopes(ctx, sys)
	if err != nil {
		return typed(err)
	}
	if m.Caveats != nil && !reflect.DeepEqual(m.Caveats, s.caveats) {
		return errors.New("the caveats are not those of the model")
	}
	if err := multistationarity.Check(ctx, s.positive, m.result()); err != nil || m.AsWritten == nil {
		return typed(err)
	}
	if err := s.checkWritten(ctx, m.AsWritten); err != nil {
		return typed(fmt.Errorf("as written: %w", err))
	}
	return nil
}
