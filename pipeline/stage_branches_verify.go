package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/comprehensive"
	"github.com/moiety-crn/moiety/engine/poly"
)

func verifyBranches(ctx context.Context, a *audit, r *BranchesResult) error {
	if err := oneOf("domain", string(r.Domain), string(Positive), string(Complex)); err != nil {
		return err
	}
	if r.Partial != (a.Report.Outcome(a.stage).Status != OK) {
		return errors.New("the mark partial contradicts the status")
	}
	ideal, err := newSteadyIdeal(ctx, a.System)
	if err != nil {
		return err
	}
	if len(r.Denominators) != len(ideal.denominators) || len(r.Opaque) != len(ideal.opaque()) {
		return errors.New("the denominators or the opaque functions are not those of the equations")
	}
	if r.Generic != nil {
		if !r.Partial || len(r.Branches) > 0 {
			return errors.New("a generic basis stands in only where no branch was finished")
		}
		return cmp.Or(verifyProofOfBasis(r.Generic), verifyBasis(ctx, a, r.Generic))
	}
	audit := branchAudit{audit: a, ideal: ideal, whole: ideal.whole(domainOf(a.System, r.Domain)), polys: map[string]poly.Poly{}}
	conditions, err := audit.checkEach(ctx, r.Branches)
	if err == nil {
		err = audit.checkPartition(ctx, conditions, r.Partial)
	}
	return err
}

type branchAudit struct {
	*audit
	ideal *steadyIdeal
	whole *cases.Region
	polys map[string]poly.Poly // by their text
}

// checkEach notes what it has confirmed even if it does not get to the end.
func (a branchAudit) checkEach(ctx context.Context, branches []Branch) (conditions []cases.Conditions, err error) {
	sampled, proved := 0, 0
	defer func() {
		if sampled > 0 {
			a.confirmed("F4 gives a branch's basis at a random point of it (%d of %d)", sampled, len(branches))
		}
		if proved > 0 {
			a.confirmed("computed afresh within a branch, its basis and verdict hold at every point (%d of %d)", proved, len(branches))
		}
		if open := len(conditions) - proved; open > 0 {
			a.trusted("a branch is right only if a part of it has no real point (%d of %d)", open, len(branches))
		}
	}()
	for i, stored := range branches {
		c, err := a.read(ctx, stored)
		var evidence comprehensive.Evidence
		if err == nil {
			evidence, err = comprehensive.Check(ctx, a.ideal.parametric(), a.whole, c)
		}
		if err != nil {
			return conditions, fmt.Errorf("branch %d: %w", i+1, err)
		}
		if conditions = append(conditions, c.Conditions); evidence.Sampled {
			sampled++
		}
		if evidence.Proved {
			proved++
		}
	}
	return conditions, nil
}

func (a branchAudit) read(ctx context.Context, stored Branch) (c comprehensive.Case, err error) {
	switch c.Undefined = stored.Undefined; {
	case stored.Strict && !stored.Binomial:
		return c, errors.New("it is strict but not binomial")
	case stored.Strict:
		c.Verdict = comprehensive.Strict
	case stored.Binomial:
		c.Verdict = comprehensive.Binomial
	}
	for _, text := range stored.Basis {
		if _, ok := a.polys[text]; !ok {
			e, err := a.parse(text)
			if err == nil {
				a.polys[text], err = a.ideal.names.Poly(ctx, e)
			}
			if err != nil {
				return c, err
			}
		}
		c.Basis = append(c.Basis, a.polys[text])
	}
	c.Conditions, err = a.readConditions(ctx, a.ideal.names, stored.Conditions)
	return c, err
}

func (a branchAudit) checkPartition(ctx context.Context, conditions []cases.Conditions, partial bool) error {
	for i, c := range conditions {
		regions, err := a.whole.Where(ctx, c)
		if err != nil {
			return err
		}
		if len(regions) == 0 && !c.Doubtful {
			return fmt.Errorf("branch %d has no point", i+1)
		}
		for _, region := range slices.DeleteFunc(regions, func(r *cases.Region) bool { return !r.IsFree() || r.Doubtful() }) {
			homes, err := region.Homes(ctx, conditions)
			if err != nil {
				return err
			}
			if len(homes) > 1 {
				return fmt.Errorf("branches %d and %d overlap", homes[0]+1, homes[1]+1)
			}
		}
	}
	if partial {
		return nil
	}
	covered, err := a.whole.CoveredBy(ctx, conditions)
	if covered {
		a.confirmed("the branches cover the domain")
	} else if err == nil {
		a.unchecked("that the branches cover the domain rests on sets being empty, or on their components")
	}
	return err
}
