package groebner

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/internal/tape"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Unless a proof is demanded, it may take this much work more than the basis did.
const freeProofWork = 300_000

type parametricRing struct {
	exactRing[tape.Ref]
	tape *tape.Tape
}

// onTape runs a computation over Q(parameters), at another point if need be.
func onTape[T any](ring Ring, indices int, run func(parametricRing) (T, error)) (T, error) {
	for seed := 0; ; seed++ {
		t := tape.New(indices, seed)
		r := newExactRing(ring, t, func(p poly.Poly, add func(poly.Monomial, tape.Ref)) {
			for _, g := range p.Collect(ring.Variables) {
				add(g.Mono, t.Input(g.Coef))
			}
		})
		if result, err := run(parametricRing{r, t}); !errors.Is(err, tape.ErrUnlucky) {
			return result, err
		}
	}
}

func (r parametricRing) exact(ctx context.Context, p buchberger.Poly[tape.Ref]) (poly.Fraction, error) {
	numerators, denominator, err := r.tape.Exact(ctx, p.Coefs)
	if err != nil {
		return poly.Fraction{}, err
	}
	for i, m := range p.Monomials {
		numerators[i] = numerators[i].Mul(poly.New(poly.Term{Coef: one, Mono: r.monomial(m)}))
	}
	return poly.Fraction{Num: poly.Sum(numerators...), Den: denominator}, nil
}

func overParameters(ctx context.Context, ring Ring, generators []poly.Poly, opts Options, skip int) (*Basis, error) {
	return onTape(ring, ring.indices(generators), func(r parametricRing) (*Basis, error) {
		loaded := r.load(generators)
		elements, err := r.Basis(ctx, loaded)
		if err != nil {
			return nil, err
		}
		basis := &Basis{Ring: ring, Stats: Stats{Method: "Buchberger over Q(parameters), guided by one point"}}
		for _, p := range elements {
			if hasVariableBelow(r.monomial(p.Monomials[0]), skip) {
				continue
			}
			element, err := r.exact(ctx, p)
			if err != nil {
				return nil, err
			}
			basis.Polys = append(basis.Polys, element.Num)
		}
		budget := freeProofWork + r.tape.Work()/2
		if opts.Certify {
			budget = 0
		}
		err = r.prove(ctx, elements, loaded, budget)
		if basis.Proved = err == nil; !opts.Certify && !errors.Is(err, tape.ErrUnlucky) && ctx.Err() == nil {
			err = nil
		}
		return basis, err
	})
}

// prove confirms the zeros that the tape assumed on its way to the elements,
// which puts them in the ideal, and those that show them to be a basis of all of it.
func (r parametricRing) prove(ctx context.Context, elements, generators []buchberger.Poly[tape.Ref], budget int64) error {
	spans, err := r.Spans(ctx, elements, generators)
	if err != nil {
		return err
	}
	if !spans {
		return tape.ErrUnlucky
	}
	return r.tape.Confirm(ctx, budget)
}

func (b *Basis) parametricForms(ctx context.Context, polys []poly.Poly) ([]poly.Fraction, error) {
	return onTape(b.Ring, max(b.Ring.indices(b.Polys), b.Ring.indices(polys)), func(r parametricRing) ([]poly.Fraction, error) {
		forms, err := r.normalForms(ctx, b.Polys, polys)
		fractions := make([]poly.Fraction, len(forms))
		for i := 0; i < len(forms) && err == nil; i++ {
			fractions[i], err = r.exact(ctx, forms[i])
		}
		if err != nil {
			return nil, err
		}
		return fractions, r.tape.Confirm(ctx, 0)
	})
}
