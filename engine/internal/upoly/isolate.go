package upoly

import (
	"math"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// By Descartes' rule, a polynomial has as many positive roots as changes of sign
// in its coefficients, less an even number. So none and one are exact. Otherwise
// the positive axis is cut at a power of two, and each part is mapped onto the
// whole axis again. By Vincent's theorem that ends, if no root is multiple.
// Cutting midway between the logarithms of the bounds on the roots takes few
// steps where they differ by many orders of magnitude. All arithmetic is exact.

// A segment is the image of y > 0 under x = (a·y + b)/(c·y + d).
type segment struct {
	p          IntPoly // in y, and not 0 at 0; its roots y > 0 are those sought
	a, b, c, d *big.Int
}

// RealRoots returns the real roots of a square-free p in rising order, or only
// the positive ones.
func RealRoots(meter *limit.Meter, p IntPoly, onlyPositive bool) ([]*Real, error) {
	nonzero := p
	if p[0].Sign() == 0 {
		nonzero = p[1:]
	}
	positive, err := positiveRoots(meter, nonzero)
	if err != nil || onlyPositive {
		return positive, err
	}
	roots, err := positiveRoots(meter, nonzero.reflect())
	slices.Reverse(roots)
	for _, r := range roots {
		r.negative = true
	}
	if len(nonzero) < len(p) {
		roots = append(roots, &Real{exact: new(big.Rat)})
	}
	return append(roots, positive...), err
}

func positiveRoots(meter *limit.Meter, p IntPoly) ([]*Real, error) {
	zero, one := new(big.Int), big.NewInt(1)
	var roots []*Real
	for stack := []segment{{p: p, a: one, b: zero, c: zero, d: one}}; len(stack) > 0; {
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		changes := s.p.signChanges()
		if changes == 1 {
			roots = append(roots, s.root(p))
		}
		if changes <= 1 {
			continue
		}
		low, high := s.p.positiveBounds()
		s = s.scaled(int(math.Round((low + high) / 2)))
		if err := meter.Reserve(s.p.shiftWork()); err != nil {
			return nil, err
		}
		above, below := s.shifted(), s.inverted()
		cutIsRoot := above.p[0].Sign() == 0
		if cutIsRoot {
			roots = append(roots, &Real{exact: new(big.Rat).SetFrac(above.b, above.d)})
			above.p = above.p[1:]
			changes--
		}
		stack = append(stack, above)
		// By Budan's theorem, the changes that the shift lost bound the roots below the cut.
		switch lost := changes - above.p.signChanges(); {
		case lost == 1:
			below.p = nil
			roots = append(roots, below.shifted().root(p))
		case lost > 1:
			if err := meter.Reserve(s.p.shiftWork()); err != nil {
				return nil, err
			}
			below = below.shifted()
			if cutIsRoot {
				below.p = below.p[1:]
			}
			stack = append(stack, below)
		}
	}
	slices.SortFunc(roots, (*Real).compareIsolated)
	return roots, nil
}

func (a IntPoly) signChanges() (changes int) {
	last := 0
	for _, c := range a {
		if sign := c.Sign(); sign != 0 {
			if sign == -last {
				changes++
			}
			last = sign
		}
	}
	return changes
}

// positiveBounds returns the binary logarithms of Hong's bounds on the positive
// roots ("Bounds for absolute positiveness of multivariate polynomials"), but for
// a factor of 4 either way. The coefficients must change sign.
func (a IntPoly) positiveBounds() (low, high float64) {
	upper := func(a IntPoly) float64 {
		bound, lead := math.Inf(-1), a[len(a)-1].Sign()
		for i, c := range a {
			if c.Sign() != -lead {
				continue
			}
			least := math.Inf(1)
			for j := i + 1; j < len(a) && least > bound; j++ {
				if a[j].Sign() == lead {
					least = min(least, float64(c.BitLen()-a[j].BitLen())/float64(j-i))
				}
			}
			bound = max(bound, least)
		}
		return bound
	}
	return -upper(a.reversed()), upper(a)
}

func (a IntPoly) reversed() IntPoly {
	b := slices.Clone(a)
	slices.Reverse(b)
	return b
}

func (a IntPoly) shiftWork() float64 {
	n, bits := float64(len(a)), 0
	for _, c := range a {
		bits += c.BitLen()
	}
	return 200 + 50*n + n*n*(3+(float64(bits)/n+n)/1000)
}

// scaled substitutes 2^k·y for y.
func (s segment) scaled(k int) segment {
	common := math.MaxInt
	for i, c := range s.p {
		if c.Sign() != 0 {
			common = min(common, int(c.TrailingZeroBits())+i*k)
		}
	}
	p := zeros(len(s.p))
	for i, c := range s.p {
		if shift := i*k - common; shift >= 0 {
			p[i].Lsh(c, uint(shift))
		} else {
			p[i].Rsh(c, uint(-shift))
		}
	}
	up := func(x *big.Int, k int) *big.Int { return new(big.Int).Lsh(x, uint(max(0, k))) }
	return segment{p: p, a: up(s.a, k), b: up(s.b, -k), c: up(s.c, k), d: up(s.d, -k)}
}

// shifted substitutes y + 1 for y.
func (s segment) shifted() segment {
	p := s.p.clone()
	for i := range p {
		for j := len(p) - 2; j >= i; j-- {
			p[j].Add(p[j], p[j+1])
		}
	}
	return segment{p: p, a: s.a, b: new(big.Int).Add(s.a, s.b), c: s.c, d: new(big.Int).Add(s.c, s.d)}
}

// inverted substitutes 1/y for y.
func (s segment) inverted() segment {
	return segment{p: s.p.reversed(), a: s.b, b: s.a, c: s.d, d: s.c}
}

// root returns the one root of p in s.
func (s segment) root(p IntPoly) *Real {
	low, high := p.positiveBounds()
	power := func(exponent float64) *big.Rat {
		x, _ := new(big.Float).SetMantExp(big.NewFloat(1), int(exponent)).Rat(nil)
		return x
	}
	end := func(num, den *big.Int) *big.Rat {
		switch {
		case den.Sign() == 0:
			return power(math.Ceil(high) + 3)
		case num.Sign() == 0:
			return power(math.Floor(low) - 3)
		}
		return new(big.Rat).SetFrac(num, den)
	}
	r := &Real{p: p, from: end(s.a, s.c), to: end(s.b, s.d)}
	if r.from.Cmp(r.to) > 0 {
		r.from, r.to = r.to, r.from
	}
	return r
}
