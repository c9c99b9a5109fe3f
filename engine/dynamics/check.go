package dynamics

import (
	"context"
	"errors"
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
	c, err := readClass(ctx, sys)
	if err != nil {
		return Checked{}, err
	}
	parts, err := c.parts()
	if err != nil {
		return Checked{}, err
	}
	checked, provers := Checked{Reading: c.reading}, make([]*prover, len(parts))
	for k, part := range parts {
		provers[k] = &prover{problem: part.problem(), linearisation: part.linearise(), proofs: map[string]proof{}}
	}
	for i, f := range e.Families {
		if err := c.checkPoint(provers, f.Example); err != nil {
			return checked, fmt.Errorf("the example of continuum %d %w", i+1, err)
		}
	}
	states := slices.Concat(e.States, e.Doubtful)
	for i, claim := range states {
		if err := c.checkPoint(provers, claim.Values); err != nil {
			return checked, fmt.Errorf("state %d %w", i+1, err)
		}
		mayBeMultiple := func(p *prover) bool { return !roots.IsSimple(ctx, p.problem, p.point(claim.Values), 4*checkTolerance) }
		twin := slices.IndexFunc(states[:i], func(s State) bool { return maps.EqualFunc(s.Values, claim.Values, isClose) })
		if twin >= 0 && !slices.ContainsFunc(provers, mayBeMultiple) {
			return checked, fmt.Errorf("states %d and %d are the same", twin+1, i+1)
		}
		proved, ok := proveAll(ctx, provers, claim.Values)
		if !ok {
			continue
		}
		c.addHeld(proved.Values)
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

// A prover checks points of one part of a model, each only once.
type prover struct {
	problem       roots.Problem
	linearisation *linearisation
	proofs        map[string]proof // by the point, as text, for those that are not excluded
}

type proof struct {
	tried bool
	state *State // nil if none is proved
}

func (p *prover) point(values map[string]float64) []float64 {
	x := make([]float64, len(p.problem.Unknowns))
	for j, name := range p.problem.Unknowns {
		x[j] = values[name]
	}
	return x
}

func (p *prover) excludes(values map[string]float64) bool {
	x := p.point(values)
	key := fmt.Sprint(x)
	if _, known := p.proofs[key]; !known {
		if roots.Excludes(p.problem, x, checkTolerance) {
			return true
		}
		p.proofs[key] = proof{}
	}
	return false
}

func proveAll(ctx context.Context, provers []*prover, values map[string]float64) (whole State, ok bool) {
	states := make([]State, len(provers))
	for k, p := range provers {
		x := p.point(values)
		key := fmt.Sprint(x)
		if !p.proofs[key].tried {
			result := proof{tried: true}
			if root := roots.Prove(ctx, p.problem, x); root != nil {
				result.state = new(p.linearisation.state(ctx, root, 4*DefaultWork))
			}
			p.proofs[key] = result
		}
		if p.proofs[key].state == nil {
			return State{}, false
		}
		states[k] = *p.proofs[key].state
	}
	return joined(states), true
}

func isClose(x, y float64) bool { return math.Abs(x-y) <= checkTolerance*math.Abs(x) }

// checkPoint returns an error if claimed values are plainly no steady state of the class.
func (c *class) checkPoint(provers []*prover, values map[string]float64) error {
	variables := c.reading.System.Variables
	x := make([]float64, len(variables))
	for j, v := range variables {
		x[j] = values[v.Name]
	}
	if !maps.EqualFunc(c.named(x), values, isClose) {
		return fmt.Errorf("does not have the %d variables of the model, with those that never change at their values", len(x)+len(c.held))
	}
	if slices.ContainsFunc(provers, func(p *prover) bool { return p.excludes(values) }) {
		return errors.New("is no steady state in the region with the totals of the initial state")
	}
	return nil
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
