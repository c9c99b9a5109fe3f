package groebner

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/syzygy"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Eliminate returns the basis of those members of the generators' ideal that
// have none of the given variables.
func Eliminate(ctx context.Context, ring Ring, generators []poly.Poly, variables []int, opts Options) (*Basis, error) {
	if at := slices.IndexFunc(variables, func(v int) bool { return v < 0 || v >= ring.Variables }); at >= 0 {
		return nil, fmt.Errorf("cannot eliminate variable %d of %d", variables[at], ring.Variables)
	}
	n := len(variables)
	larger, _ := ring.withFirst(n)
	moved := renamed(generators, func(v int) int {
		if at := slices.Index(variables, v); at >= 0 {
			return at
		}
		return v + n
	})
	return contract(ctx, ring, larger, moved, opts)
}

// contract returns the basis of the part in ring of an ideal of ring.withFirst.
func contract(ctx context.Context, ring, larger Ring, generators []poly.Poly, opts Options) (*Basis, error) {
	if err := ring.check(nil); err != nil {
		return nil, err
	}
	n := larger.Variables - ring.Variables
	basis, err := compute(ctx, larger, generators, opts, n)
	if err != nil {
		return nil, err
	}
	if n > 0 {
		basis.Polys = renamed(basis.Polys, func(v int) int { return v - n })
	}
	basis.Ring = ring
	return basis, nil
}

// withInverses adjoins an inverse of each of units, as the first variables.
func withInverses(ring Ring, generators, units []poly.Poly) (Ring, []poly.Poly) {
	larger, into := ring.withFirst(len(units))
	generators = into(generators...)
	for v, unit := range into(units...) {
		generators = append(generators, unit.Mul(poly.Var(v)).Sub(poly.Int(1)))
	}
	return larger, generators
}

// Saturate returns the basis of the polynomials that some product of powers of
// by takes into the generators' ideal. This removes the components on which one
// of by vanishes.
func Saturate(ctx context.Context, ring Ring, generators, by []poly.Poly, opts Options) (*Basis, error) {
	if len(by) == 0 {
		return Compute(ctx, ring, generators, opts)
	}
	larger, generators := withInverses(ring, generators, by)
	return contract(ctx, ring, larger, generators, opts)
}

// InRadical reports whether p vanishes at all common zeros of the generators,
// over an algebraically closed field. With opts.Certify the answer is proved.
func InRadical(ctx context.Context, ring Ring, generators []poly.Poly, p poly.Poly, opts Options) (bool, error) {
	larger, generators := withInverses(ring, generators, []poly.Poly{p})
	larger.Order = nil
	// Only the element 1 would have none of the variables.
	basis, err := compute(ctx, larger, generators, opts, larger.Variables)
	return err == nil && basis.IsOne(), err
}

// Syzygies returns generators of the vectors s with s[0]*polys[0] + s[1]*polys[1]
// + ... = 0. They form a Gröbner basis of that module, for grevlex whatever the
// ring's order, term over position. With opts.Certify they are proved.
func Syzygies(ctx context.Context, ring Ring, polys []poly.Poly, opts Options) ([][]poly.Poly, error) {
	n, m := ring.Variables, len(polys)
	layout := syzygy.Layout{Tags: 1, Variables: n, Vectors: m}
	larger := Ring{1 + n + m, []Block{{Size: 1}, {Size: n + m}}, ring.Characteristic}
	basis, err := compute(ctx, larger, layout.Ideal(slices.Collect(slices.Chunk(polys, 1))), opts, 1)
	if err != nil {
		return nil, err
	}
	var syzygies [][]poly.Poly
	for _, p := range basis.Polys {
		_, rest := larger.Lead(p).Split(1 + n)
		if rest.Degree() > 1 {
			continue
		}
		vector := make([]poly.Poly, m)
		for i := range vector {
			vector[i] = p.Derivative(1 + n + i)
		}
		syzygies = append(syzygies, renamed(vector, layout.Outward))
	}
	return syzygies, nil
}
