// Package groebner computes reduced Gröbner bases over Z/p, Q and
// Q(parameters), and answers questions about ideals with them.
//
// Results do not depend on the number of threads, and no function modifies its
// arguments. Small computations are cheap, so that a caller may do very many.
package groebner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
)

// ErrTooLarge is wrapped by the error of a computation that outgrows its memory
// or the range of exponents.
var ErrTooLarge = limit.TooLarge("the Gröbner basis is too large to compute")

// A Backend computes bases outside this package, by an exact method.
type Backend interface {
	Name() string
	// Basis returns the reduced basis in any order and scale, with
	// denominators cleared.
	Basis(ctx context.Context, ring Ring, generators []poly.Poly) ([]poly.Poly, error)
}

// Options steer a computation. The zero value is a good default.
type Options struct {
	// Certify asks for a proof whatever it costs. Otherwise one is given
	// where it is cheap.
	Certify bool
	// Threads is the most goroutines to use. Zero means one.
	Threads int
	// Backend, if set, replaces the built-in engine.
	Backend Backend
}

// A Basis is a reduced Gröbner basis.
type Basis struct {
	Ring Ring
	// Polys ascend by leading monomial; the zero ideal has none. Each is the
	// monic element times the least common denominator of its coefficients, which
	// has coprime whole coefficients and so is 1 if there are no parameters.
	// Modulo p, coefficients lie between 1 and p - 1.
	Polys []poly.Poly
	// Proved is false if the result rests on random choices.
	Proved bool
	Stats  Stats
}

// Stats say how a basis was found.
type Stats struct {
	Method string
	Primes int     // the runs and replays of F4
	Rounds []Round // the matrices of the first run
}

// A Round describes one matrix of F4.
type Round struct {
	Degree  int // of its pairs
	Pairs   int
	Rows    int
	Columns int
	Entries int
	New     int // elements added to the basis
	Zero    int // rows that reduce to zero
	Time    time.Duration
}

// Compute returns the reduced basis of the ideal of the generators.
func Compute(ctx context.Context, ring Ring, generators []poly.Poly, opts Options) (*Basis, error) {
	return compute(ctx, ring, generators, opts, 0)
}

// compute leaves out the elements that have one of the first skip variables,
// which must be whole blocks of the order.
func compute(ctx context.Context, ring Ring, generators []poly.Poly, opts Options, skip int) (basis *Basis, err error) {
	if err := ring.check(generators); err != nil {
		return nil, err
	}
	switch {
	case opts.Backend != nil:
		basis, err = byBackend(ctx, ring, generators, opts.Backend)
	case ring.Characteristic != 0:
		basis, err = overPrimeField(ctx, ring, generators, opts)
	case ring.indices(generators) > ring.Variables:
		basis, err = overParameters(ctx, ring, generators, opts, skip)
	default:
		basis, err = overRationals(ctx, ring, generators, opts)
	}
	if err != nil {
		return nil, explain(err)
	}
	if skip > 0 {
		basis.Polys = slices.DeleteFunc(basis.Polys, func(p poly.Poly) bool { return hasVariableBelow(ring.Lead(p), skip) })
	}
	return basis, nil
}

func hasVariableBelow(m poly.Monomial, n int) bool { return len(m) > 0 && int(m[0].Var) < n }

// explain gives the limits of all methods one error.
func explain(err error) error {
	switch {
	case errors.Is(err, ErrTooLarge):
		return err
	case errors.Is(err, f4.ErrOverflow):
		return fmt.Errorf("%w: %w", ErrTooLarge, err)
	case errors.Is(err, f4.ErrTooLarge), errors.Is(err, buchberger.ErrTooLarge):
		return ErrTooLarge
	case errors.Is(err, poly.ErrTooLarge):
		return fmt.Errorf("%w: its coefficients have millions of terms or a huge degree", ErrTooLarge)
	}
	return err
}

func byBackend(ctx context.Context, ring Ring, generators []poly.Poly, backend Backend) (*Basis, error) {
	polys, err := backend.Basis(ctx, ring, generators)
	if err != nil {
		return nil, err
	}
	polys = slices.DeleteFunc(polys, poly.Poly.IsZero)
	for i := range polys {
		if polys[i], err = ring.normalise(ctx, polys[i]); err != nil {
			return nil, fmt.Errorf("the basis from %s: %w", backend.Name(), err)
		}
	}
	slices.SortFunc(polys, func(p, q poly.Poly) int { return ring.Compare(ring.Lead(p), ring.Lead(q)) })
	return &Basis{Ring: ring, Polys: polys, Proved: true, Stats: Stats{Method: backend.Name()}}, nil
}

// normalise scales p as Basis.Polys are.
func (r Ring) normalise(ctx context.Context, p poly.Poly) (poly.Poly, error) {
	if p.IsZero() {
		return p, nil
	}
	var coefs []poly.Poly
	for _, g := range r.Terms(p) {
		coefs = append(coefs, g.Coef)
	}
	content, err := poly.GCD(ctx, coefs...)
	if err != nil {
		return p, err
	}
	unit, _ := coefs[0].Primitive()
	if p, _, err = p.Quotient(ctx, content.Scale(unit)); err != nil || r.Characteristic == 0 {
		return p, err
	}
	image, err := reduceModulo(r.Characteristic, []poly.Poly{p})
	if err != nil {
		return p, err
	}
	return fromModular(image)[0], nil
}

// IsOne reports whether the ideal is the whole ring, and so has no zeros.
func (b *Basis) IsOne() bool { return len(b.Polys) == 1 && b.Polys[0].IsOne() }

// NormalForm returns the remainder of p on division by the basis, exactly. Its
// denominator has only parameters, and so is 1 where there are none.
func (b *Basis) NormalForm(ctx context.Context, p poly.Poly) (poly.Fraction, error) {
	forms, err := b.NormalForms(ctx, p)
	if err != nil {
		return poly.Fraction{}, err
	}
	return forms[0], nil
}

// NormalForms is NormalForm for many polynomials, which costs less than a call for each.
func (b *Basis) NormalForms(ctx context.Context, polys ...poly.Poly) (forms []poly.Fraction, err error) {
	all := slices.Concat(b.Polys, polys)
	if err := b.Ring.check(all); err != nil {
		return nil, err
	}
	switch {
	case b.Ring.Characteristic != 0:
		forms, err = b.modularForms(ctx, polys)
	case b.Ring.indices(all) > b.Ring.Variables:
		forms, err = b.parametricForms(ctx, polys)
	default:
		forms, err = b.rationalForms(ctx, polys)
	}
	return forms, explain(err)
}

// Contains reports whether all of polys lie in the ideal.
func (b *Basis) Contains(ctx context.Context, polys ...poly.Poly) (bool, error) {
	forms, err := b.NormalForms(ctx, polys...)
	return err == nil && !slices.ContainsFunc(forms, func(f poly.Fraction) bool { return !f.IsZero() }), err
}
