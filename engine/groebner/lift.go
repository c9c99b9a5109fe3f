package groebner

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

var errUnluckyPrime = errors.New("unlucky prime")

// lift finds the basis over Q from its images. One run of F4 is learned and
// replayed modulo further primes until every coefficient, as reconstructed,
// agrees with a full run modulo a prime that took no part.
func lift(ctx context.Context, ring Ring, generators []poly.Poly, primes *primeSource, threads int) (*Basis, error) {
	l, err := liftElements(ctx, ring, generators, primes, threads)
	if err != nil {
		return nil, err
	}
	coefs := make([][]rat.Rat, len(l.elements))
	for i := 0; i < len(coefs) && ctx.Err() == nil; i++ {
		var x big.Rat
		l.elements[i].coefs.inLowestTerms(func(_ int, num, den *big.Int) {
			x.SetInt(num).Denom().Set(den) // SetFrac would take the gcd again
			coefs[i] = append(coefs[i], rat.FromBig(&x))
		})
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	polys := withCoefs(l.first.System, func(i, j int) rat.Rat { return coefs[i][j] })
	return &Basis{Ring: ring, Polys: polys, Stats: l.stats()}, nil
}

func liftElements(ctx context.Context, ring Ring, generators []poly.Poly, primes *primeSource, threads int) (*lifting, error) {
	for {
		l := &lifting{ring: ring, generators: generators, source: primes, threads: max(threads, 1)}
		err := l.learn(ctx)
		for err == nil && slices.ContainsFunc(l.elements, func(e liftedElement) bool { return e.coefs == nil }) {
			if err = l.extend(ctx); err == nil {
				err = l.reconstruct(ctx)
			}
		}
		if !errors.Is(err, errUnluckyPrime) {
			l.trace = nil
			return l, err
		}
	}
}

type lifting struct {
	ring       Ring
	generators []poly.Poly
	source     *primeSource
	threads    int
	first      *f4.Result
	trace      *f4.Trace
	judge      zp.Field // the prime held back
	primes     []zp.Field
	elements   []liftedElement
}

func (l *lifting) stats() Stats {
	return statsOf("F4 modulo primes, lifted to Q", len(l.primes)+1, l.first)
}

func (l *lifting) learn(ctx context.Context) error {
	prime, judge := l.source.next(), l.source.next()
	input, err := reduceModulo(prime, l.generators)
	if err != nil {
		return err
	}
	check, err := l.coefficientsModulo(judge)
	if err != nil {
		return err
	}
	learned, err := f4.Learn(ctx, l.ring.modulo(prime), input, f4.Image{Prime: judge, Coeffs: check}, f4.Options{Threads: l.threads})
	if _, unlucky := errors.AsType[*f4.UnluckyError](err); unlucky {
		return errUnluckyPrime
	}
	if err != nil {
		return err
	}
	first := learned.Result
	l.first, l.trace = &first, learned.Trace
	l.judge, l.elements = zp.Field{P: uint64(judge)}, make([]liftedElement, len(first.Polys))
	image := make([][]uint32, len(first.Polys))
	for i, p := range first.Polys {
		l.elements[i].expected, image[i] = learned.Check.Coeffs[i], p.Coeffs
	}
	l.add(prime, image)
	return nil
}

// coefficientsModulo returns the images of the generators' coefficients.
func (l *lifting) coefficientsModulo(prime uint32) ([][]uint32, error) {
	input, err := reduceModulo(prime, l.generators)
	coefs := make([][]uint32, len(input.Polys))
	for i, p := range input.Polys {
		coefs[i] = p.Coeffs
	}
	return coefs, err
}

// add takes in an image of the basis.
func (l *lifting) add(prime uint32, image [][]uint32) {
	f := zp.Field{P: uint64(prime)}
	l.primes = append(l.primes, f)
	for i := range l.elements {
		if e := &l.elements[i]; e.coefs == nil {
			e.images, e.probes = append(e.images, image[i]), append(e.probes, zp.ProbesOf(f, image[i]))
		}
	}
}

// extend takes in a sixteenth more primes.
func (l *lifting) extend(ctx context.Context) error {
	primes := make([]uint32, 2+min(len(l.primes)/32, 15)*2)
	for i := range primes {
		primes[i] = l.source.next()
	}
	images := make([][][]uint32, len(primes))
	var group errgroup.Group
	group.SetLimit(l.threads)
	for i := range primes {
		group.Go(func() (err error) {
			images[i], err = l.replay(ctx, primes[i])
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	before := len(l.primes)
	for i, image := range images {
		if image != nil {
			l.add(primes[i], image)
		}
	}
	if len(l.primes) == before {
		return errUnluckyPrime
	}
	return nil
}

// reconstruct finishes the elements for which the primes suffice. Those after a
// failure are likely to fail too, and get less effort.
func (l *lifting) reconstruct(ctx context.Context) error {
	const mostFailures = 8
	r := reconstructor{primes: l.primes, judge: l.judge, remainders: zp.NewRemainders(l.primes), column: make([]uint64, len(l.primes))}
	hint, failures := big.NewInt(1), 0
	for i := 0; i < len(l.elements) && failures < mostFailures && ctx.Err() == nil; i++ {
		e := &l.elements[i]
		if e.coefs == nil {
			den, ok := r.denominatorNear(e, hint)
			if !ok && hint.BitLen() > 1 {
				den, ok = r.denominatorNear(e, big.NewInt(1))
			}
			if !ok && failures == 0 {
				den, ok = r.denominatorByLattice(e)
			}
			if ok {
				if err := r.finish(e, den); err != nil {
					return err
				}
			}
		}
		if e.coefs == nil {
			failures++
		} else {
			hint = e.coefs.denominator
		}
	}
	return ctx.Err()
}

// replay returns nil for a prime that leaves the learned path.
func (l *lifting) replay(ctx context.Context, prime uint32) ([][]uint32, error) {
	coefs, err := l.coefficientsModulo(prime)
	if err != nil {
		return nil, err
	}
	image, err := l.trace.Apply(ctx, prime, coefs)
	if _, unlucky := errors.AsType[*f4.UnluckyError](err); unlucky {
		return nil, nil
	}
	return image, err
}
