package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Equilibria lists the steady states at the model's own values.
var Equilibria = define(stageSpec[EquilibriaResult]{
	Name:    "equilibria",
	Doc:     "list the steady states at the model's own values, with their stability",
	Default: always,
	Run:     findEquilibria,
	Verify:  verifyEquilibria,
	Properties: map[string]func(*EquilibriaResult) bool{
		"unique-steady-state": func(r *EquilibriaResult) bool {
			return r.Exhaustive && len(r.States) == 1 && len(r.Families)+len(r.Doubtful) == 0
		},
		"multistable":      func(r *EquilibriaResult) bool { return r.Stable() > 1 },
		"has-stable-state": func(r *EquilibriaResult) bool { return r.Stable() > 0 },
	},
})

// An EquilibriaResult has the steady states in the region with the totals of the initial state.
type EquilibriaResult struct {
	// States are isolated. Doubtful ones are steady too, but may lie on a continuum.
	States   []SteadyState `json:"states"`
	Doubtful []SteadyState `json:"doubtful,omitempty"`
	Families []Family      `json:"families"`
	// Exhaustive says that there is proved to be no other steady state. If not, Why says why.
	Exhaustive      bool   `json:"exhaustive"`
	Why             string `json:"why,omitempty"`
	MoreTimeMayHelp bool   `json:"more_time_may_help,omitempty"`
	// Modular says that Exhaustive rests on Gröbner bases modulo primes.
	Modular bool `json:"modular,omitempty"`

	SetAside []string `json:"set_aside"`
	Held     []string `json:"held,omitempty"`     // variables that cannot leave their initial values
	Real     []string `json:"real,omitempty"`     // variables that may be negative
	Positive []string `json:"positive,omitempty"` // denominators that bound the region
	Settled  bool     `json:"settled,omitempty"`  // the equations were taken at their limit in time
	Events   []string `json:"events,omitempty"`   // that could change the result, and were left out
	// Shifted are the totals that were taken as they start, though time or delays may change them.
	Shifted []string `json:"shifted,omitempty"`

	Course *Course `json:"course,omitempty"`
}

// A SteadyState is proved to exist.
type SteadyState struct {
	Values    map[string]float64 `json:"values"`
	Stability string             `json:"stability"` // stable, unstable or unknown
	// UnstableDirections counts the eigenvalues with a positive real part, where that is known.
	UnstableDirections *int   `json:"unstable_directions"`
	Doubt              string `json:"doubt,omitempty"` // why the stability is unknown
	// Eigenvalues are those with the largest real parts, computed numerically, one of each pair.
	Eigenvalues []Eigenvalue `json:"eigenvalues,omitempty"`
	// Growth has the rates of change of the variables set aside, where the state determines them.
	Growth map[string]float64 `json:"growth,omitempty"`
}

// An Eigenvalue is Re ± Im·i.
type Eigenvalue struct {
	Re float64 `json:"re"`
	Im float64 `json:"im"`
}

// A Family is a continuum of steady states.
type Family struct {
	Dimension int                `json:"dimension"`
	Example   map[string]float64 `json:"example"`
	// Equations are zero on it, as are the variables that are 0 in the example. Long ones are left out, all or none.
	Equations []string `json:"equations,omitempty"`
}

// Stable counts the stable states.
func (r *EquilibriaResult) Stable() (n int) {
	for _, state := range r.States {
		if state.Stability == string(dynamics.Stable) {
			n++
		}
	}
	return n
}

// work scales an amount of work that suits the default timeout to the one given.
func (p *pass) work(usual int64) int64 {
	const most = 1 << 60
	return max(1, int64(min(float64(usual)*p.Options.Timeout.Seconds()/defaultTimeout.Seconds(), most)))
}

// courseWork follows nine in ten BioModels to their end, in at most a sixth of a second.
const courseWork = 50_000_000

func findEquilibria(ctx context.Context, p *pass) (*EquilibriaResult, error) {
	e, err := dynamics.FindEquilibria(ctx, p.System, p.work(dynamics.DefaultWork))
	if e == nil {
		return nil, err
	}
	r := storeEquilibria(e)
	if err != nil {
		return r, err
	}
	var states []map[string]float64
	for _, state := range slices.Concat(e.States, e.Doubtful) {
		states = append(states, state.Values)
	}
	course, err := dynamics.Follow(ctx, p.System.AtOwnValues(), states, p.work(courseWork))
	if err == nil {
		r.Course = storeCourse(course)
	} else if !errors.Is(err, ode.ErrNotApplicable) {
		return r, err
	}
	return r, nil
}

func storeEquilibria(e *dynamics.Equilibria) *EquilibriaResult {
	const longestEquations = 120 // parts of formulas, in all
	r := &EquilibriaResult{
		States: storeStates(e.States), Doubtful: storeStates(e.Doubtful), Families: []Family{},
		Exhaustive: e.Exhaustive, Why: e.Reason, MoreTimeMayHelp: e.MoreWorkMayHelp, Modular: e.Modular,
		SetAside: setAsideIn(e.Reading), Held: e.Held, Real: e.Reading.Region.Real, Settled: e.Reading.Settled, Events: e.Reading.Events,
		Shifted: shiftedIn(e.Reading),
	}
	for _, border := range e.Reading.Region.Positive {
		if border.Size() <= longestEquations {
			r.Positive = append(r.Positive, border.String())
		}
	}
	for _, f := range e.Families {
		stored, size := Family{Dimension: f.Dimension, Example: rounded(f.Example, valueDigits)}, 0
		for _, equation := range f.Equations {
			if size += equation.Size(); size > longestEquations {
				stored.Equations = nil
				break
			}
			stored.Equations = append(stored.Equations, equation.String())
		}
		r.Families = append(r.Families, stored)
	}
	return r
}

func setAsideIn(reading *ode.Reading) []string {
	return (&ode.System{Variables: reading.SetAside}).VariableNames()
}

func shiftedIn(reading *ode.Reading) (totals []string) {
	for _, law := range reading.Shifted {
		totals = append(totals, law.String())
	}
	return totals
}

const valueDigits = 13

func storeStates(states []dynamics.State) []SteadyState {
	const mostEigenvalues, eigenvalueDigits = 3, 5
	stored := make([]SteadyState, len(states))
	for i, state := range states {
		s := SteadyState{Values: rounded(state.Values, valueDigits), Stability: string(state.Stability), Doubt: state.Doubt, Growth: rounded(state.Growth, 9)}
		if state.UnstableDirections >= 0 {
			s.UnstableDirections = new(state.UnstableDirections)
		}
		for _, z := range state.Eigenvalues {
			if imag(z) >= 0 && len(s.Eigenvalues) < mostEigenvalues {
				s.Eigenvalues = append(s.Eigenvalues, Eigenvalue{Re: significant(real(z), eigenvalueDigits), Im: significant(imag(z), eigenvalueDigits)})
			}
		}
		stored[i] = s
	}
	return stored
}

func rounded(values map[string]float64, digits int) map[string]float64 {
	short := make(map[string]float64, len(values))
	for name, value := range values {
		short[name] = significant(value, digits)
	}
	return short
}

func verifyEquilibria(ctx context.Context, a *audit, r *EquilibriaResult) error {
	claims := &dynamics.Equilibria{}
	for i, s := range slices.Concat(r.States, r.Doubtful) {
		state := dynamics.State{Values: s.Values, Stability: dynamics.Stability(s.Stability), UnstableDirections: *cmp.Or(s.UnstableDirections, new(-1))}
		if !slices.Contains([]dynamics.Stability{dynamics.Stable, dynamics.Unstable, dynamics.Unknown}, state.Stability) {
			return fmt.Errorf("state %d has the stability %q", i+1, s.Stability)
		}
		claims.States = append(claims.States, state)
	}
	for _, f := range r.Families {
		claims.Families = append(claims.Families, dynamics.Family{Example: f.Example})
	}
	checked, err := dynamics.CheckEquilibria(ctx, a.System, claims)
	if err != nil {
		return err
	}
	if aside := setAsideIn(checked.Reading); !slices.Equal(slices.Sorted(slices.Values(aside)), slices.Sorted(slices.Values(r.SetAside))) {
		return fmt.Errorf("the variables set aside are %v, not %v", aside, r.SetAside)
	}
	if checked.States > 0 {
		a.confirmed("%d of %d steady states are proved again, with the totals of the initial state", checked.States, len(claims.States))
	}
	if checked.States < len(claims.States) {
		a.unchecked("%d states fit the equations to 12 digits, but are degenerate, and only the search proves them", len(claims.States)-checked.States)
	}
	if checked.Stabilities < checked.States {
		a.unchecked("the stability of %d states could not be proved again", checked.States-checked.Stabilities)
	} else if checked.States > 0 {
		a.confirmed("their stability is as claimed")
	}
	if len(r.Families) > 0 {
		a.unchecked("the example of each continuum fits the equations to 12 digits; its dimension and equations are not checked")
	}
	if r.Exhaustive {
		a.unchecked("that there is no other steady state rests on the search, which is not repeated")
	} else if len(claims.States)+len(r.Families) == 0 {
		a.unchecked("there is no steady state to check")
	}
	return nil
}
