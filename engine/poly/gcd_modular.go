package poly

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zippel"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// maxDenseDegree bounds the images in one variable, whose gcd takes quadratic
// time: 40 ms for each image of this degree (BenchmarkAtTheLimits).
const maxDenseDegree = 1 << 13

// An outlined polynomial has whole coefficients, and comes with its degree in
// each variable that it has.
type outlined struct {
	Poly
	degrees Monomial
}

func outline(p Poly) outlined {
	var degrees Monomial
	for _, t := range p.terms {
		if !t.Mono.Divides(degrees) {
			degrees = degrees.LCM(t.Mono)
		}
	}
	return outlined{p, degrees}
}

// position returns where m has variable v, or -1.
func position(m Monomial, v int32) int {
	if at, ok := slices.BinarySearchFunc(m, v, func(p Power, v int32) int { return cmp.Compare(p.Var, v) }); ok {
		return at
	}
	return -1
}

// valueAt returns the value of m, given that of each variable in frame.
func valueAt(f zp.Field, m, frame Monomial, point []uint64) uint64 {
	value, at := uint64(1), 0
	for _, power := range m {
		for frame[at].Var != power.Var {
			at++
		}
		x := point[at]
		if power.Exp > 1 {
			x = f.Pow(x, uint64(power.Exp))
		}
		value = f.Mul(value, x)
	}
	return value
}

// commonDegrees returns proved upper bounds on the degrees of the gcd of p and
// q: a common divisor keeps its degree in every image that keeps that of p.
func commonDegrees(ctx context.Context, seed int, p, q outlined) (bounds Monomial, err error) {
	shared, frame := p.degrees.GCD(q.degrees), p.degrees.LCM(q.degrees)
	if len(shared) == 0 {
		return nil, nil
	}
	if slices.ContainsFunc(shared, func(s Power) bool { return frame.Exp(int(s.Var)) > maxDenseDegree }) {
		return nil, ErrTooLarge
	}
	ring, source := upoly.Ring{F: zp.Prime(seed)}, rand.New(rand.NewPCG(uint64(seed), 1))
	point := make([]uint64, len(frame))
	for i := range point {
		point[i] = ring.F.Random(source)
	}
	a, b := p.axisImages(ring.F, shared, frame, point), q.axisImages(ring.F, shared, frame, point)
	for i, s := range shared {
		if a[i][len(a[i])-1] == 0 || b[i][len(b[i])-1] == 0 {
			return nil, zippel.ErrUnlucky
		}
		if degree := ring.GCD(a[i], b[i]).Degree(); degree > 0 {
			bounds = append(bounds, Power{s.Var, int32(degree)})
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return bounds, nil
}

// axisImages returns for each variable in axes the polynomial in t that results
// from scaling that entry of point by t. One pass over the terms serves all.
func (p outlined) axisImages(f zp.Field, axes, frame Monomial, point []uint64) [][]uint64 {
	images := make([][]uint64, len(axes))
	for i, axis := range axes {
		images[i] = make([]uint64, p.degrees.Exp(int(axis.Var))+1)
	}
	var total uint64
	for _, t := range p.terms {
		c, _ := f.Rat(t.Coef)
		value, at := f.Mul(c, valueAt(f, t.Mono, frame, point)), 0
		total = f.Add(total, value)
		for _, power := range t.Mono {
			for at < len(axes) && axes[at].Var < power.Var {
				at++
			}
			if at < len(axes) && axes[at].Var == power.Var {
				image := images[at]
				image[0], image[power.Exp] = f.Sub(image[0], value), f.Add(image[power.Exp], value)
			}
		}
	}
	for _, image := range images {
		image[0] = f.Add(image[0], total)
	}
	return images
}

// walk returns a function that gives p as a polynomial in variable main, at one
// point after another of a geometric sequence, with one product for each term.
func (p Poly) walk(f zp.Field, main int, frame Monomial, start, ratio []uint64) func() upoly.Poly {
	start, ratio = slices.Clone(start), slices.Clone(ratio)
	at := position(frame, int32(main))
	start[at], ratio[at] = 1, 1
	values, steps, exponents := make([]uint64, p.Len()), make([]uint64, p.Len()), make([]int, p.Len())
	for i, t := range p.terms {
		c, _ := f.Rat(t.Coef)
		values[i], steps[i], exponents[i] = f.Mul(c, valueAt(f, t.Mono, frame, start)), valueAt(f, t.Mono, frame, ratio), t.Mono.Exp(main)
	}
	degree := slices.Max(exponents)
	return func() upoly.Poly {
		image := make(upoly.Poly, degree+1)
		for i, n := range exponents {
			image[n], values[i] = f.Add(image[n], values[i]), f.Mul(values[i], steps[i])
		}
		return upoly.Trim(image)
	}
}

// interpolateGCD returns the part of the gcd that is primitive in variable main.
// The images, which are known only up to scale, are given a multiple of the true
// leading coefficient. p, q and bounds must have the same variables.
func interpolateGCD(ctx context.Context, seed, main int, bounds Monomial, p, q outlined) (Poly, error) {
	lead, err := GCD(ctx, p.Coefficients(main)[p.degrees.Exp(main)], q.Coefficients(main)[q.degrees.Exp(main)])
	if err != nil {
		return Poly{}, err
	}
	box := func(f zp.Field, start, ratio []uint64) func() ([]uint64, error) {
		ring := upoly.Ring{F: f}
		a, b, c := p.walk(f, main, bounds, start, ratio), q.walk(f, main, bounds, start, ratio), lead.walk(f, main, bounds, start, ratio)
		return func() ([]uint64, error) {
			g, scale := ring.GCD(a(), b()), c()
			if g.Degree() != bounds.Exp(main) || len(scale) == 0 {
				return nil, zippel.ErrUnlucky
			}
			return ring.Scale(g, scale[0]), nil
		}
	}
	degrees := bounds.Mul(outline(lead).degrees).GCD(p.degrees).GCD(q.degrees)
	return interpolateDivisor(ctx, seed, main, degrees, box, p.Poly, q.Poly)
}

// interpolateDivisor recovers a polynomial from a box of its coefficients in
// variable main, and returns its primitive part if that divides the multiples.
func interpolateDivisor(ctx context.Context, seed, main int, degrees Monomial, box zippel.Box, multiples ...Poly) (divisor Poly, err error) {
	limits := make([]int, len(degrees))
	for i, d := range degrees {
		if int(d.Var) != main {
			limits[i] = int(d.Exp)
		}
	}
	err = zippel.Interpolate(ctx, seed, limits, box, func(found []zippel.Term) (bool, error) {
		terms := make([]Term, len(found))
		for i, t := range found {
			m := FromExponents(t.Exponents)
			for j := range m {
				m[j].Var = degrees[m[j].Var].Var
			}
			terms[i] = Term{t.Coef, m.Mul(VarPower(main, t.Poly))}
		}
		var err error
		if divisor, err = primitiveIn(ctx, New(terms...), main); err != nil {
			return false, err
		}
		// A wrong guess can make a division run long, which the bounds rule out.
		for _, p := range multiples {
			d := outline(divisor)
			if bounds, err := commonDegrees(ctx, seed, d, outline(p)); err != nil || !bounds.Equal(d.degrees) || !divides(ctx, divisor, p) {
				return false, err
			}
		}
		return true, nil
	})
	return divisor, err
}
