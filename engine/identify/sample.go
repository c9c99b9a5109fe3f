package identify

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

const (
	// A steady state exists modulo a prime at about every second point, so this many
	// attempts serve some eight conditions that each need a root.
	maxAttempts = 1000
	// Roots in a start are tried for less long: one that is missing changes only a sign.
	maxAttemptsAtRoots = 40
	primesTried        = 8
)

// fields returns the primes of the problem's sample. Steady states and Gröbner
// bases need small ones.
func (p *Problem) fields(small bool) func(attempt int) zp.Field {
	small = small || p.rests
	return func(attempt int) zp.Field {
		i := p.sample + 2*(attempt%primesTried)
		switch {
		case p.rational && small:
			return zp.Prime31(i)
		case p.rational:
			return zp.Prime(i)
		case small:
			return zp.SafePrime31(i)
		}
		return zp.SafePrime(i)
	}
}

func (p *Problem) newWorld(f zp.Field, seed uint64) *world {
	w := &world{Problem: p, field: f, seed: seed, rested: map[*run]*state{}, extras: map[string]uint64{}}
	w.values = indices.Map(p.constants, func(constant) uint64 { return w.positive() })
	return w
}

// sampleWorld looks for a point at which all roots and steady states exist, and
// otherwise takes the one that leaves the fewest runs without.
func (p *Problem) sampleWorld(ctx context.Context, field func(attempt int) zp.Field, seed uint64) (*world, error) {
	best, fewest := 0, len(p.runs)+1
	at := func(attempt int) *world {
		return p.newWorld(field(attempt), (seed*maxAttempts+uint64(attempt))<<8+uint64(p.sample))
	}
	for attempt := 0; attempt < maxAttempts && fewest > 0 && (p.rests || !p.rational); attempt++ {
		w := at(attempt)
		rootless, err := w.scout(ctx, fewest)
		if err != nil {
			return nil, err
		}
		if rootless < fewest && (!w.inexact || attempt >= maxAttemptsAtRoots) {
			best, fewest = attempt, rootless
		}
	}
	w := at(best)
	return w, w.followAll(ctx)
}

// scout counts, up to enough, the runs whose steady states have no roots at this point.
func (w *world) scout(ctx context.Context, enough int) (rootless int, err error) {
	failed := map[*run]error{}
	for i, r := range w.runs {
		if r.before == nil && !r.stretches[len(r.stretches)-1].atRest && i > 0 {
			continue
		}
		switch {
		case r.stretches[len(r.stretches)-1].atRest:
			_, err = w.follow(ctx, r, failed)
		case r.before != nil:
			_, err = w.origin(ctx, r, failed)
		default:
			_, err = w.follow(ctx, &run{stretches: r.stretches[:1]}, failed)
		}
		if errors.Is(err, errNoRoot) {
			rootless++
		} else if err != nil && !errors.As(err, new(*unsettledError)) {
			return 0, err
		}
		if rootless >= enough {
			break
		}
	}
	return rootless, nil
}
