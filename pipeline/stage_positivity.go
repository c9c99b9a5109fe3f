package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/positive"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Positivity decides whether the species stay non-negative.
var Positivity = define(stageSpec[PositivityResult]{
	Name:       "positivity",
	Doc:        "prove that no species can go negative, or name the reaction that drains one at zero",
	Default:    always,
	Run:        decidePositivity,
	Verify:     verifyPositivity,
	Properties: map[string]func(*PositivityResult) bool{"nonnegative": (*PositivityResult).holds},
})

// A PositivityResult is a stored positive.Result.
type PositivityResult struct {
	Verdict string   `json:"verdict"` // yes, no or unknown
	Escapes []Escape `json:"escapes"`
	// Open are the species that are neither proved to stay nor shown to escape,
	// and Events those that are not proved to leave them non-negative.
	Open   []string `json:"open,omitempty"`
	Events []string `json:"events,omitempty"`
	// AtValues says that the verdict is for the model's values and totals, and not
	// for all parameter values with their signs.
	AtValues bool `json:"at_values"`
	// AllVariables says that the model has no species, so that each variable was asked.
	AllVariables bool `json:"all_variables,omitempty"`
	// Signed are left out, because they start negative.
	Signed []string `json:"signed,omitempty"`
}

// An Escape is a stored positive.Escape.
type Escape struct {
	Variable  string             `json:"variable"`
	Reactions []string           `json:"reactions"`
	State     map[string]rat.Rat `json:"state"`
	Rate      float64            `json:"rate"`
}

func (r *PositivityResult) holds() bool { return r.Verdict == verdictYes && len(r.Signed) == 0 }

// needWholeFlow is needWholeModel for a stage that can take delays.
func (p *pass) needWholeFlow() error {
	undelayed := *p.System
	undelayed.Notes = slices.DeleteFunc(slices.Clone(undelayed.Notes), func(n ode.Note) bool { return strings.HasPrefix(n.Text, "the model has delays") })
	return (&pass{System: &undelayed}).needWholeModel()
}

func decidePositivity(ctx context.Context, p *pass) (*PositivityResult, error) {
	if err := p.needWholeFlow(); err != nil {
		return nil, err
	}
	return positivityOf(ctx, p.System)
}

func positivityOf(ctx context.Context, s *ode.System) (*PositivityResult, error) {
	found, err := positive.Check(ctx, s)
	if err != nil {
		return nil, err
	}
	r := &PositivityResult{
		Verdict: verdictYes, Escapes: []Escape{}, Open: found.Open, Events: found.Events,
		AtValues: found.AtValues, AllVariables: !s.Species()[found.Species[0]], Signed: found.Signed,
	}
	if len(found.Open) > 0 {
		r.Verdict = verdictUnknown
	}
	for _, e := range found.Escapes {
		r.Verdict = verdictNo
		r.Escapes = append(r.Escapes, Escape{Variable: e.Variable, Reactions: listed(e.Reactions), State: e.State, Rate: e.Rate})
	}
	return r, nil
}

func verifyPositivity(ctx context.Context, a *audit, r *PositivityResult) error {
	if !slices.Contains([]string{verdictYes, verdictNo, verdictUnknown}, r.Verdict) || (r.Verdict == verdictNo) != (len(r.Escapes) > 0) {
		return fmt.Errorf("the verdict %.40q does not go with %d escapes", r.Verdict, len(r.Escapes))
	}
	switch r.Verdict {
	case verdictUnknown:
		a.unchecked("there is no verdict to check")
	case verdictNo:
		escapes := make([]positive.Escape, len(r.Escapes))
		for i, e := range r.Escapes {
			escapes[i] = positive.Escape(e)
		}
		if err := positive.CheckEscapes(ctx, a.System, escapes); err != nil {
			return err
		}
		a.confirmed("no: at each state its species is 0 and falls, drained by the reactions named")
	default:
		again, err := positivityOf(ctx, a.System)
		if err != nil {
			return err
		}
		if again.Verdict != verdictYes || again.AtValues && !r.AtValues || !slices.Equal(again.Signed, r.Signed) {
			return fmt.Errorf("a new proof does not show as much: its verdict is %q", again.Verdict)
		}
		a.confirmed("yes: proved again, no species falls where it is 0")
	}
	return nil
}
