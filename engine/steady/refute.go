package steady

import (
	"context"
	"math/rand/v2"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// The effort of refute. None of these changes a verdict, only which method
// reaches it and when; they were not tuned.
const (
	firstWork    = 50_000  // for the first Gröbner basis, as f4 counts work
	lastWork     = 1 << 36 // beyond which the ideal is too large
	zerosPerFace = 400
	mostFaces    = 16 // in one round
)

// refute returns the method by which the ideal is not binomial, or "" if the
// whole basis modulo the prime gives no reason to think so. It takes turns
// between that basis, single zeros and specialisations, with ever more work
// allowed. The seed is that of the image.
func refute(ctx context.Context, sys *ode.System, im *image, seed int) (Method, error) {
	random := rand.New(rand.NewPCG(1, 2))
	var problem *equilibrium.Problem // expanded only if the first basis is too hard
	for work, tried := int64(firstWork), 1; work < lastWork; work, tried = 4*work, min(4*tried, mostFaces) {
		switch result, err := im.test(ctx, nil, work); {
		case err != nil || result == passed:
			return "", err
		case result == refuted:
			return ByModularBasis, confirm(ctx, sys, nil, seed+1)
		}
		if problem == nil {
			var err error
			problem, err = equilibrium.New(ctx, equilibrium.InAmounts(sys))
			if err != nil {
				return "", err
			}
		}
		if refuted, err := (faces{problem}).refuteLocally(ctx, random, tried, zerosWithin(problem, work)); err != nil || refuted {
			return ByLocalStructure, err
		}
		if fixed, err := im.specialise(ctx, random, work/4); err != nil {
			return "", err
		} else if fixed != nil {
			return BySpecialisation, confirm(ctx, sys, fixed, seed+1)
		}
	}
	return "", groebner.ErrTooLarge
}

// zerosWithin is zerosPerFace in any round for up to 2,500 terms. A zero costs a Jacobian and its rank.
func zerosWithin(p *equilibrium.Problem, work int64) int {
	const fewest, termsPerWork = 8, 20
	terms := 1
	for _, row := range p.Terms {
		terms += len(row)
	}
	return int(max(fewest, min(zerosPerFace, termsPerWork*work/int64(terms))))
}

// confirm repeats a refutation with another prime and other parameter values.
func confirm(ctx context.Context, sys *ode.System, fixed map[int32]uint64, seed int) error {
	r, binomials, err := reduceSystem(ctx, sys, lazy.NewField(seed, false))
	if err != nil {
		return err
	}
	result, err := newImage(ctx, r, binomials).test(ctx, fixed, 0)
	if err == nil && result != refuted {
		return lazy.ErrUnlucky
	}
	return err
}
