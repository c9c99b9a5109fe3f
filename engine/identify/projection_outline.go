package identify

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zippel"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

var errUnluckyRelation = errors.New("a random point was special for an input-output equation")

// outline returns the leading coefficient of a projection's relation, but for a factor
// in the constants, and the monomials below its two highest powers of w. It works at
// random constants modulo a prime of 62 bits, where none of those is missing.
func (p *projection) outline() (leading poly.Poly, others []poly.Monomial, err error) {
	n := &numericProjection{projection: p, ring: upoly.Ring{F: zp.Prime(0)}}
	parts := slices.Concat(p.root, p.terms, []poly.Poly{p.divisor})
	vars := slices.Concat(indices.Map(parts, poly.Poly.Vars)...)
	n.values = make([]uint64, max(slices.Max(vars)+1, p.moving))
	for v := range n.values {
		n.values[v] = n.draw()
	}
	n.parts = indices.Map(parts, n.specialise)
	leading, total, err := n.leading()
	if err != nil || p.degree() < 2 {
		return leading, nil, err
	}
	degrees := make([]int, p.moving)
	for _, v := range vars {
		if v < p.moving {
			degrees[v] = total
		}
	}
	n.parts = append(n.parts, n.specialise(leading))
	supports, err := zippel.Support(p.ctx, n.ring.F, degrees, n.walk, maxMonomials)
	for power, support := range supports {
		for _, exponents := range support {
			others = append(others, poly.FromExponents(exponents).Mul(poly.VarPower(p.spare+1, power)))
		}
	}
	return leading, others, err
}

// A numericProjection is a projection at random constants.
type numericProjection struct {
	*projection
	ring   upoly.Ring
	values []uint64  // of the constants, by variable
	parts  []modPoly // root, terms and divisor, and at last the leading coefficient
	draws  uint64
}

func (n *numericProjection) draw() uint64 {
	n.draws++
	return sample.Value(n.ring.F, n.draws, 0)
}

func (n *numericProjection) specialise(p poly.Poly) modPoly {
	return indices.Map(p.Collect(n.moving), func(g poly.Group) modTerm {
		coefficient, _ := sample.Poly(n.ring.F, g.Coef, n.values)
		return modTerm{coefficient: coefficient, monomial: g.Mono}
	})
}

func (p modPoly) at(f zp.Field, point []uint64) (sum uint64) {
	for _, term := range p {
		sum = f.Add(sum, f.Mul(term.coefficient, sample.Monomial(f, term.monomial, point)))
	}
	return sum
}

func (p modPoly) degree() (highest int) {
	for _, term := range p {
		highest = max(highest, term.monomial.Degree())
	}
	return highest
}

// characteristic returns the characteristic polynomial of w, given the values of the parts.
func (n *numericProjection) characteristic(parts []uint64) (upoly.Poly, error) {
	r, f, d := n.ring, n.ring.F, n.degree()
	root, w := upoly.Poly(parts[:d+1]), upoly.Trim(parts[d+1:][:len(n.terms)])
	below := append(make(upoly.Poly, n.shift), parts[d+1+len(n.terms)])
	if root[d] == 0 || below[n.shift] == 0 {
		return nil, errUnluckyRelation
	}
	root = r.Monic(root)
	inverse, ok := r.InvMod(below, root)
	if !ok {
		return nil, errUnluckyRelation
	}
	// The trace of u is the highest coefficient of u·root′ modulo root (Euler).
	w = r.MulMod(w, inverse, root)
	power, sums, result := r.Derivative(root), make([]uint64, d+1), make(upoly.Poly, d+1)
	result[d] = 1
	for k := 1; k <= d; k++ {
		if power = r.MulMod(power, w, root); len(power) == d {
			sums[k] = power[d-1]
		}
		result[d-k] = f.Neg(f.Mul(f.Dot(sums[1:k+1], result[d-k+1:]), f.Inv(uint64(k))))
	}
	return result, nil
}

// leading returns the least common denominator of the characteristic polynomial, and
// the total degree of the relation in all but w. A multiple of the relation is the
// resultant, which shows on a random line how often each factor divides it.
func (n *numericProjection) leading() (leading poly.Poly, total int, err error) {
	r, f, d := n.ring, n.ring.F, n.degree()
	highest, divisor := max(0, len(n.terms)-1-n.shift), len(n.parts)-1
	bound := d*slices.Max(indices.Map(n.parts[d+1:], modPoly.degree)) + (highest+n.shift)*slices.Max(indices.Map(n.parts[:d+1], modPoly.degree))
	const maxBound = 400
	if bound > maxBound {
		return leading, 0, ErrTooLarge
	}
	nodes, points := make([]uint64, bound+1), make([][]uint64, bound+1)
	point, direction := make([]uint64, n.moving), make([]uint64, n.moving)
	for v := range point {
		point[v], direction[v] = n.draw(), n.draw()
	}
	for i := range points {
		f.AddMultiple(point, direction, 1)
		nodes[i], points[i] = uint64(i), slices.Clone(point)
	}
	basis := r.Lagrange(nodes)
	var resultant, multiple upoly.Poly
	w := n.draw()
	for i, point := range points {
		parts := indices.Map(n.parts, func(p modPoly) uint64 { return p.at(f, point) })
		characteristic, err := n.characteristic(parts)
		if err != nil {
			return leading, 0, err
		}
		scale := f.Mul(f.Mul(f.Pow(parts[d], uint64(highest)), f.Pow(parts[0], uint64(n.shift))), f.Pow(parts[divisor], uint64(d)))
		resultant, multiple = r.AddScaled(resultant, f.Mul(scale, r.Eval(characteristic, w)), basis[i]), r.AddScaled(multiple, scale, basis[i])
	}
	content := r.GCD(resultant, multiple)
	rest, _ := r.QuoRem(multiple, content)
	var factors []poly.Poly
	for _, p := range []poly.Poly{n.root[d], n.root[0], n.divisor} {
		if factors, err = withFactors(n.ctx, factors, p); err != nil {
			return leading, 0, err
		}
	}
	leading = poly.Int(1)
	for _, factor := range factors {
		var onLine upoly.Poly
		specialised := n.specialise(factor)
		for i, point := range points {
			onLine = r.AddScaled(onLine, specialised.at(f, point), basis[i])
		}
		for onLine.Degree() > 0 {
			quotient, remainder := r.QuoRem(rest, onLine)
			if len(remainder) > 0 {
				break
			}
			rest, leading = quotient, n.mul(leading.Fraction(), factor.Fraction()).Num
		}
	}
	if rest.Degree() > 0 {
		return leading, 0, errUnluckyRelation
	}
	return leading, resultant.Degree() - content.Degree(), n.err
}

// walk is the zippel.Box of the relation's coefficients below the two highest.
func (n *numericProjection) walk(f zp.Field, start, ratio []uint64) func() ([]uint64, error) {
	terms := indices.Map(n.parts, func(p modPoly) []uint64 {
		return indices.Map(p, func(t modTerm) uint64 { return f.Mul(t.coefficient, sample.Monomial(f, t.monomial, start)) })
	})
	ratios := indices.Map(n.parts, func(p modPoly) []uint64 {
		return indices.Map(p, func(t modTerm) uint64 { return sample.Monomial(f, t.monomial, ratio) })
	})
	return func() ([]uint64, error) {
		parts := make([]uint64, len(terms))
		for i := range terms {
			for k, term := range terms[i] {
				parts[i], terms[i][k] = f.Add(parts[i], term), f.Mul(term, ratios[i][k])
			}
		}
		characteristic, err := n.characteristic(parts)
		if err != nil {
			return nil, err
		}
		return n.ring.Scale(characteristic, parts[len(parts)-1])[:n.degree()-1], nil
	}
}
