package steady

import (
	"context"
	"math/rand/v2"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// refute returns the method by which the ideal is not binomial, or "" if the
// whole basis modulo the prime gives no reason to think so. It takes turns
// between that basis, single zeros and specialisations, with ever more work
// allowed. The seed is that of the image.
func refute(ctx context.Context, sys *ode.System, im *image, seed int) (Method, error) {
	const firstWork, lastWork, zeros, mostFaces = 50_000, 1 << 36, 400, 16
	random := rand.New(rand.NewPCG(1, 2))
	var equations *termSystem
	for work, faces := int64(firstWork), 1; work < lastWork; work, faces = 4*work, min(4*faces, mostFaces) {
		switch result, err := im.test(ctx, nil, work); {
		case err != nil || result == passed:
			return "", err
		case result == refuted:
			return ByModularBasis, confirm(ctx, sys, nil, seed+1)
		}
		if equations == nil {
			var err error
			if equations, err = newTermSystem(ctx, sys); err != nil {
				return "", err
			}
		}
		if refuted, err := equations.refuteLocally(ctx, random, faces, zeros); err != nil || refuted {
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
