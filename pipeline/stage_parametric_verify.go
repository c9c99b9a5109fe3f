package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
)

func verifyParametric(ctx context.Context, a *audit, r *ParametricResult) error {
	if err := oneOf("domain", string(r.Domain), string(Positive), string(Complex)); err != nil {
		return err
	}
	if r.Partial != (a.Report.Outcome(a.stage).Status != OK) {
		return errors.New("the mark partial contradicts the status")
	}
	ring, branches := a.System.Ring(), make([]laws.ParametricBranch, len(r.Branches))
	for i, stored := range r.Branches {
		conditions, err := a.readConditions(ctx, ring, stored.Conditions)
		if err != nil {
			return err
		}
		branches[i] = laws.ParametricBranch{Conditions: conditions, Ring: ring, Undefined: stored.Undefined}
	}
	basisOf := func(i int) ([]laws.ParametricLaw, error) { return readParametricLaws(ctx, a, r.Branches[i].Laws) }
	if r.Generic != nil {
		if !r.Partial || len(branches) > 0 {
			return errors.New("generic laws stand in only where no branch was finished")
		}
		basis, err := readParametricLaws(ctx, a, r.Generic.Laws)
		if err != nil {
			return err
		}
		// The check of a branch may be too large where the generic laws were not.
		var generators []*expr.Expr
		for i, law := range basis {
			if r.Generic.Laws[i].Generator {
				generators = append(generators, law.Expr)
			}
		}
		if err := laws.Check(ctx, a.System, generators); err != nil {
			return err
		}
		a.confirmed("the generators of the generic laws are exactly conserved")
		branches, basisOf = []laws.ParametricBranch{{Ring: ring}}, func(int) ([]laws.ParametricLaw, error) { return basis, nil }
	}
	check, err := laws.CheckParametricFrom(ctx, a.System, r.Degree, domainOf(a.System, r.Domain), branches, r.Partial, basisOf)
	if err != nil || len(branches) == 0 {
		return err
	}
	a.confirmed("each law is exactly conserved on all of its branch")
	if check.Sampled > 0 {
		a.confirmed("at a random point of a branch its laws are a basis, and no other branch holds (%d of %d)", check.Sampled, len(branches))
	}
	if r.Generic != nil {
		return nil
	}
	if check.Covered {
		a.confirmed("the branches cover the domain")
	} else if !r.Partial {
		a.unchecked("that the branches cover the domain rests on sets being empty, or on their components")
	}
	a.unchecked("that no special values within a branch have more laws rests on an elimination, which the report does not store")
	return nil
}

// readParametricLaws also checks that no law lacks its mark for events.
func readParametricLaws(ctx context.Context, a *audit, stored []ParametricLaw) ([]laws.ParametricLaw, error) {
	basis := make([]laws.ParametricLaw, len(stored))
	var unmarked []*expr.Expr
	for i, law := range stored {
		// Laws name no definitions, and the audit's own reader would keep them all.
		e, err := expr.Parse(law.Expr)
		if err != nil {
			return nil, fmt.Errorf("%.60q: %w", law.Expr, err)
		}
		if basis[i] = (laws.ParametricLaw{Expr: e, Degree: law.Degree}); !law.BrokenByEvents {
			unmarked = append(unmarked, e)
		}
	}
	broken, err := laws.BrokenBy(ctx, a.System, unmarked)
	if at := slices.IndexFunc(broken, func(events []int) bool { return len(events) > 0 }); at >= 0 {
		return nil, fmt.Errorf("the mark broken_by_events of %s is wrong", unmarked[at].Brief(80))
	}
	return basis, cmp.Or(err, ctx.Err())
}
