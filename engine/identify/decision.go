package identify

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// A decision is the work on the global question. All its attempts have the first
// sample, and each starts from what those before have proved.
type decision struct {
	local    *Local
	result   *Global
	known    *deduction
	entrants [][]int
	bytes    int64
	// system is the last truncation, which can take longer to build than a turn does.
	system *truncation
	built  systemKey
}

// A systemKey has all that differs between the truncations of a decision.
type systemKey struct {
	depth, fixed int
	consequences *consequences
}

func (d *decision) isSettled() bool {
	return !slices.ContainsFunc(d.local.Identifiable, func(name string) bool { return !d.known.isUnique(d.local.problem.formulaOf(name)) })
}

// withElimination turns to input-output equations if the truncated system is not easy.
// The turns are measured in work, so that every run takes the same way.
func (d *decision) withElimination(ctx context.Context) error {
	if err := d.within(ctx, quickBasisWork); !errors.Is(err, limit.ErrTooLarge) {
		return err
	}
	e, err := d.local.eliminate(ctx)
	if err != nil {
		return err
	}
	// Long equations are worth their cost only if no ordering is done in a tenth of it.
	if share := e.cost() / 10; share > 2*quickBasisWork {
		if err := d.within(ctx, share); !errors.Is(err, limit.ErrTooLarge) {
			return err
		}
	}
	if err := d.use(ctx, e); err != nil && !errors.Is(err, limit.ErrTooLarge) && !errors.Is(err, errUnluckyRelation) {
		return err
	}
	return d.within(ctx, 0)
}

// use draws the consequences of an elimination, for all further attempts.
func (d *decision) use(ctx context.Context, e *elimination) error {
	c, err := d.local.consequencesOf(ctx, e, 0)
	if c == nil {
		return err
	}
	d.result.InputOutputEquations, d.result.elimination, d.result.consequences = len(e.relations), e, c
	return c.solve(ctx, d.local, d.known, &search{bytes: d.bytes, work: thoroughBasisWork})
}

// within computes bases of the truncated system, each within some work, or with no limit for 0.
func (d *decision) within(ctx context.Context, work int64) error {
	l, targets := d.local, d.local.targets()
	suffices := func(unique []bool) bool {
		d.known.learnAll(targets, unique)
		return d.isSettled()
	}
	for depth := 1; !d.isSettled(); {
		key := systemKey{depth: depth, fixed: d.known.count(), consequences: d.result.consequences}
		if key != d.built {
			system, err := l.truncated(ctx, 0, depth, targets, d.known, key.consequences)
			if err != nil {
				return err
			}
			d.system, d.built = system, key
		}
		s := &search{system: d.system, bytes: d.bytes, work: work, suffices: suffices}
		err := s.run(ctx, d.entrants)
		d.result.work.pairs += s.spent.pairs
		d.result.work.zeroReductions += s.spent.zeroReductions
		if suffices(s.unique) || err != nil {
			return err
		}
		switch {
		case s.system.relaxed && d.known.count() > key.fixed:
			continue // functions of what is now fixed are no unknowns any more
		case s.system.relaxed:
			d.result.Reason = relaxedReason
		case !l.problem.generic && depth == 1:
			depth++ // from a special start, higher derivatives may yet tell several values apart
			continue
		}
		break
	}
	return nil
}
