package dynamics

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/roots"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Checked says how much of a list of steady states was proved again.
type Checked struct {
	// States were proved to exist, and Stabilities of them to be as claimed.
	// The others are multiple and irrational, which takes the search to prove.
	States, Stabilities int
	Reading             *ode.Reading
}

// checkTolerance is the relative error that a claimed value may have.
const checkTolerance = 2e-12

// CheckEquilibria proves each state of a list again, from its values and without
// a search, and holds the examples of its families against the equations. An
// error says that a claim is false, unless it is that of ctx. Whether the list is
// exhaustive is not checked.
func CheckEquilibria(ctx context.Context, sys *ode.System, e *Equilibria) (Checked, error) {
	c, err := newClass(ctx, sys)
	if err != nil {
		return Checked{}, err
	}
	checked, problem, l := Checked{Reading: c.reading}, c.problem(), c.linearise()
	for i, f := range e.Families {
		if _, err := c.pointOf(problem, f.Example); err != nil {
			return checked, fmt.Errorf("the example of continuum %d %w", i+1, err)
		}
	}
	states := slices.Concat(e.States, e.Doubtful)
	for i, claim := range states {
		x, err := c.pointOf(problem, claim.Values)
		if err != nil {
			return checked, fmt.Errorf("state %d %w", i+1, err)
		}
		if twin := slices.IndexFunc(states[:i], func(s State) bool { return maps.EqualFunc(s.Values, claim.Values, isClose) }); twin >= 0 && roots.IsSimple(ctx, problem, x, 4*checkTolerance) {
			return checked, fmt.Errorf("states %d and %d are the same", twin+1, i+1)
		}
		root := roots.Prove(ctx, problem, x)
		if root == nil {
			continue
		}
		proved := l.state(ctx, root, 4*DefaultWork)
		if !maps.EqualFunc(proved.Values, claim.Values, isClose) {
			return checked, fmt.Errorf("state %d is not right to 12 digits", i+1)
		}
		confirmed, err := compareStability(claim, proved)
		if err != nil {
			return checked, fmt.Errorf("state %d %w", i+1, err)
		}
		if checked.States++; confirmed {
			checked.Stabilities++
		}
	}
	return checked, ctx.Err()
}

func isClose(x, y float64) bool { return math.Abs(x-y) <= checkTolerance*math.Abs(x) }

// pointOf returns claimed values as a point of the class, unless they are plainly no steady state.
func (c *class) pointOf(problem roots.Problem, values map[string]float64) ([]float64, error) {
	x := make([]float64, len(problem.Unknowns))
	for j, name := range problem.Unknowns {
		x[j] = values[name]
	}
	if !maps.EqualFunc(c.named(x), values, isClose) {
		return nil, fmt.Errorf("does not have the %d variables of the model, with those that never change at their values", len(x)+len(c.held))
	}
	if roots.Excludes(problem, x, checkTolerance) {
		return nil, fmt.Errorf("is no steady state in the region with the totals of the initial state")
	}
	return x, nil
}

func compareStability(claim, proved State) (confirmed bool, err error) {
	switch {
	case claim.Stability != Unknown && proved.Stability != Unknown && claim.Stability != proved.Stability:
		return false, fmt.Errorf("is %s, not %s", proved.Stability, claim.Stability)
	case claim.UnstableDirections >= 0 && proved.UnstableDirections >= 0 && claim.UnstableDirections != proved.UnstableDirections:
		return false, fmt.Errorf("has %d unstable directions, not %d", proved.UnstableDirections, claim.UnstableDirections)
	}
	return claim.Stability == Unknown || claim.Stability == proved.Stability && claim.UnstableDirections <= proved.UnstableDirections, nil
}
