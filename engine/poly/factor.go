package poly

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zippel"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// maxLiftedDegree bounds the total degree of what is factored by lifting. It
// bounds the size of the series, not the time: a dense polynomial of this degree
// can outlast a stage, and then only the context ends it.
const maxLiftedDegree = 500

// A Divisor is an irreducible factor and its multiplicity.
type Divisor struct {
	Poly Poly
	Exp  int
}

// SquareFree returns the product of the distinct irreducible factors of p,
// scaled as by GCD. It is 0 for 0.
func SquareFree(ctx context.Context, p Poly) (Poly, error) {
	if p.IsZero() {
		return p, nil
	}
	common, rest := p.SplitMonomial()
	repeated := rest
	for _, v := range rest.Vars() {
		if repeated.IsConstant() {
			break
		}
		var err error
		if repeated, err = GCD(ctx, repeated, rest.Derivative(v)); err != nil {
			return Poly{}, err
		}
	}
	variables := slices.Clone(common)
	for i := range variables {
		variables[i].Exp = 1
	}
	rest, err := exactQuotient(ctx, rest, repeated)
	return primitive(rest).MulTerm(Term{rat.Int(1), variables}), err
}

// Factor writes p as unit times powers of distinct polynomials that are
// irreducible over Q, each scaled as by GCD, the shortest first. The result is
// exact. The error is that of ctx, or ErrTooLarge for degrees of many hundreds.
func Factor(ctx context.Context, p Poly) (unit rat.Rat, divisors []Divisor, err error) {
	unit, p = p.Primitive()
	common, rest := p.SplitMonomial()
	for _, power := range common {
		divisors = append(divisors, Divisor{Var(int(power.Var)), int(power.Exp)})
	}
	factors, err := irreducibles(ctx, rest)
	if err != nil {
		return rat.Rat{}, nil, err
	}
	missing := rest.Degree()
	for _, factor := range factors {
		missing -= factor.Degree()
	}
	slices.SortFunc(factors, func(a, b Poly) int { return cmp.Or(cmp.Compare(a.Len(), b.Len()), a.Compare(b)) })
	for _, factor := range factors {
		d := Divisor{factor, 1}
		if missing > 0 {
			rest, _ = exactQuotient(ctx, rest, factor)
		}
		for ; missing > 0; missing -= factor.Degree() {
			quotient, ok, _ := rest.Quotient(ctx, factor)
			if !ok {
				break
			}
			rest, d.Exp = quotient, d.Exp+1
		}
		divisors = append(divisors, d)
	}
	return unit, divisors, ctx.Err()
}

// irreducibles returns the distinct factors of a primitive p that no variable divides.
func irreducibles(ctx context.Context, p Poly) ([]Poly, error) {
	if p.IsConstant() {
		return nil, nil
	}
	least := slices.MinFunc(outline(p).degrees, func(a, b Power) int { return cmp.Compare(a.Exp, b.Exp) })
	if least.Exp > maxDenseDegree {
		return nil, ErrTooLarge
	}
	main := int(least.Var)
	content, err := GCD(ctx, p.Coefficients(main)...)
	if err != nil {
		return nil, err
	}
	factors, err := irreducibles(ctx, content)
	if err == nil {
		p, err = exactQuotient(ctx, p, content)
	}
	if err != nil || least.Exp == 1 {
		return append(factors, p), err
	}
	repeated, err := GCD(ctx, p, p.Derivative(main))
	if err != nil {
		return nil, err
	}
	for factor := repeated; ; factors = append(factors, factor) {
		if p, err = exactQuotient(ctx, p, factor); err != nil || p.IsConstant() {
			return factors, err
		}
		if factor, err = oneFactor(ctx, p, main); err != nil {
			return nil, err
		}
	}
}

// oneFactor returns an irreducible factor of p, which is square-free and
// primitive in variable main. It fixes the other variables at whole numbers: by
// Hilbert's theorem the image nearly always factors just as p does.
func oneFactor(ctx context.Context, p Poly, main int) (Poly, error) {
	s, coefficients := outline(p), p.Coefficients(main)
	if len(coefficients) == 2 {
		return p, nil
	}
	if p.Degree() > maxLiftedDegree {
		return Poly{}, ErrTooLarge
	}
	anchor := make([]rat.Rat, s.degrees[len(s.degrees)-1].Var+1)
	for seed := 0; ctx.Err() == nil; seed++ {
		source := rand.New(rand.NewPCG(uint64(seed), 2))
		for _, d := range s.degrees {
			anchor[d.Var] = rat.Int(2 + source.Int64N(1000*int64(seed+1)))
		}
		image := make(upoly.IntPoly, len(coefficients))
		for i, c := range coefficients {
			image[i] = c.Eval(anchor).Num()
		}
		if ring := (upoly.Ring{F: zp.Prime(seed)}); len(ring.Image(image)) < len(image) || !ring.SquareFree(ring.Image(image)) {
			continue
		}
		smallest, err := upoly.SmallestFactor(ctx, image)
		if err != nil || len(smallest) == len(image) {
			return p, err
		}
		factor, err := interpolateDivisor(ctx, seed, main, s.degrees, s.factorBox(ctx, main, anchor, smallest), p)
		if !errors.Is(err, zippel.ErrUnlucky) {
			return factor, err
		}
	}
	return Poly{}, ctx.Err()
}

// factorBox evaluates the factor of p that has a given image at the anchor, by
// Hensel lifting along the line from there (Kaltofen and Trager, "Computing with
// polynomials given by black boxes for their evaluations").
func (p outlined) factorBox(ctx context.Context, main int, anchor []rat.Rat, factor upoly.IntPoly) zippel.Box {
	nodes := make([]uint64, p.degreeWithout(main)+1)
	for i := range nodes {
		nodes[i] = uint64(i)
	}
	return func(f zp.Field, start, ratio []uint64) func() ([]uint64, error) {
		ring := upoly.Ring{F: f}
		basis, image, target := ring.Lagrange(nodes), ring.Monic(ring.Image(factor)), slices.Clone(start)
		return func() ([]uint64, error) {
			series, point := make([]upoly.Poly, len(nodes)), make([]uint64, len(target))
			for i, t := range nodes {
				for j, d := range p.degrees {
					from, _ := f.Rat(anchor[d.Var])
					point[j] = f.Add(from, f.Mul(t, f.Sub(target[j], from)))
				}
				value := p.walk(f, main, p.degrees, point, point)()
				for k, c := range basis[i] {
					series[k] = ring.AddScaled(series[k], c, value)
				}
				if err := ctx.Err(); err != nil {
					return nil, err
				}
			}
			for j := range target {
				target[j] = f.Mul(target[j], ratio[j])
			}
			if series[0].Degree() == p.degrees.Exp(main) {
				if lifted, ok := ring.LiftFactor(series, image); ok && len(lifted) == len(factor) {
					return lifted, nil
				}
			}
			return nil, zippel.ErrUnlucky
		}
	}
}

// degreeWithout returns the total degree in the variables other than v.
func (p Poly) degreeWithout(v int) int {
	degree := 0
	for _, t := range p.terms {
		degree = max(degree, t.Mono.Degree()-t.Mono.Exp(v))
	}
	return degree
}
