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
	for {
		l := lifting{ring: ring, generators: generators, primes: primes, threads: max(threads, 1)}
		err := l.learn(ctx)
		for err == nil && slices.ContainsFunc(l.elements, func(e liftedElement) bool { return !e.done() }) {
			err = l.extend(ctx)
		}
		if errors.Is(err, errUnluckyPrime) {
			continue
		}
		if err != nil {
			return nil, err
		}
		polys := withCoefs(l.first.System, func(i, j int) rat.Rat { return l.elements[i].coefs[j] })
		return &Basis{Ring: ring, Polys: polys, Stats: statsOf("F4 modulo primes, lifted to Q", l.images+1, l.first)}, nil
	}
}

type lifting struct {
	ring       Ring
	generators []poly.Poly
	primes     *primeSource
	threads    int
	first      *f4.Result
	trace      *f4.Trace
	judge      zp.Field // the prime held back
	elements   []liftedElement
	images     int
}

type liftedElement struct {
	lifter      zp.Lifter
	expected    []uint32  // modulo the judge
	coefs       []rat.Rat // those accepted so far
	denominator *big.Int  // their least common one
	rejected    rat.Rat   // the last guess at the next
}

func (e *liftedElement) done() bool { return len(e.coefs) == len(e.expected) }

func (l *lifting) learn(ctx context.Context) error {
	prime, judge := l.primes.next(), l.primes.next()
	input, err := reduceModulo(prime, l.generators)
	if err != nil {
		return err
	}
	if l.first, l.trace, err = f4.Learn(ctx, l.ring.modulo(prime), input, f4.Options{Threads: l.threads}); err != nil {
		return err
	}
	second, err := runF4(ctx, l.ring, judge, l.generators, Options{Threads: l.threads})
	if err != nil {
		return err
	}
	if !slices.EqualFunc(l.first.Monomials, second.Monomials, slices.Equal) ||
		!slices.EqualFunc(l.first.Polys, second.Polys, func(p, q f4.Poly) bool { return slices.Equal(p.Terms, q.Terms) }) {
		return errUnluckyPrime
	}
	l.judge, l.images, l.elements = zp.Field{P: uint64(judge)}, 1, make([]liftedElement, len(second.Polys))
	for i, p := range second.Polys {
		l.elements[i] = liftedElement{expected: p.Coeffs, denominator: big.NewInt(1)}
		l.elements[i].add(prime, l.first.Polys[i].Coeffs)
	}
	return nil
}

// extend takes in an eighth more primes, and tries to reconstruct.
func (l *lifting) extend(ctx context.Context) error {
	primes := make([]uint32, 2+min(l.images/16, 15)*2)
	for i := range primes {
		primes[i] = l.primes.next()
	}
	images := make([][][]uint32, len(primes))
	err := l.forEach(len(primes), func(i int) (err error) {
		images[i], err = l.replay(ctx, primes[i])
		return err
	})
	if err != nil {
		return err
	}
	before := l.images
	for _, image := range images {
		if image != nil {
			l.images++
		}
	}
	if l.images == before {
		return errUnluckyPrime
	}
	return l.forEach(len(l.elements), func(i int) error {
		e := &l.elements[i]
		for k := 0; k < len(images) && !e.done() && ctx.Err() == nil; k++ {
			if images[k] != nil {
				e.add(primes[k], images[k][i])
			}
		}
		return e.reconstruct(ctx, l.judge)
	})
}

// replay returns nil for a prime that leaves the learned path.
func (l *lifting) replay(ctx context.Context, prime uint32) ([][]uint32, error) {
	input, err := reduceModulo(prime, l.generators)
	if err != nil {
		return nil, err
	}
	coefs := make([][]uint32, len(input.Polys))
	for i, p := range input.Polys {
		coefs[i] = p.Coeffs
	}
	image, err := l.trace.Apply(ctx, prime, coefs)
	if _, unlucky := errors.AsType[*f4.UnluckyError](err); unlucky {
		return nil, nil
	}
	return image, err
}

func (l *lifting) forEach(n int, do func(int) error) error {
	var group errgroup.Group
	group.SetLimit(l.threads)
	for i := range n {
		group.Go(func() error { return do(i) })
	}
	return group.Wait()
}

func (e *liftedElement) add(prime uint32, image []uint32) {
	wide := make([]uint64, len(image))
	for i, c := range image {
		wide[i] = uint64(c)
	}
	e.lifter.Add(zp.Field{P: uint64(prime)}, wide)
}

// reconstruct accepts coefficients up to the first that the judge rejects.
func (e *liftedElement) reconstruct(ctx context.Context, judge zp.Field) error {
	for !e.done() && ctx.Err() == nil {
		i := len(e.coefs)
		agrees := func(c rat.Rat) bool { image, ok := judge.Rat(c); return ok && image == uint64(e.expected[i]) }
		if num, ok := e.lifter.Numerator(i, e.denominator); ok {
			if c := rat.FromBig(new(big.Rat).SetFrac(num, e.denominator)); agrees(c) {
				e.coefs = append(e.coefs, c)
				continue
			}
		}
		c, ok := e.lifter.Rat(i)
		if !ok || !agrees(c) {
			// A value that more primes do not change shows that the judge and the replays differ.
			if ok && !c.IsZero() && c.Equal(e.rejected) {
				return errUnluckyPrime
			}
			e.rejected = c
			return nil
		}
		e.coefs = append(e.coefs, c)
		e.denominator.Mul(e.denominator, c.Mul(rat.FromBigInt(e.denominator)).Denom())
	}
	e.lifter = zp.Lifter{}
	return ctx.Err()
}
