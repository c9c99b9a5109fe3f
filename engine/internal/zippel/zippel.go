// Package zippel recovers sparse polynomials over Q from their values modulo
// primes (Zippel, "Probabilistic algorithms for sparse polynomials").
//
// Variables are freed one at a time. A monomial that is absent while the later
// variables sit at a random point is taken to be absent for good, so each step
// solves only for the coefficients of known monomials. At the powers of one
// point, that system has Vandermonde form and takes quadratic time.
package zippel

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrUnlucky says that a prime or a point was special, or that the values are
// those of no polynomials within the degrees. Another seed may do.
var ErrUnlucky = errors.New("unlucky evaluation point")

// A Box starts a walk over the points start, start*ratio, start*ratio^2, ...
// (entry by entry). Each call of next returns the values of all the
// polynomials at one point.
type Box func(f zp.Field, start, ratio []uint64) (next func() ([]uint64, error))

// A Term belongs to polynomial number Poly.
type Term struct {
	Poly      int
	Exponents []int
	Coef      rat.Rat
}

// Interpolate guesses the polynomials in the box, whose degree in variable v is
// at most degrees[v], until accept is content with a guess.
func Interpolate(ctx context.Context, seed int, degrees []int, box Box, accept func([]Term) (bool, error)) error {
	w := work{ctx: ctx, f: zp.Prime(seed), source: rand.New(rand.NewPCG(uint64(seed), 5)), box: box, variables: len(degrees)}
	if err := w.discover(degrees); err != nil {
		return err
	}
	var lifter zp.Lifter
	var previous []rat.Rat
	for prime := seed + 1; ; prime++ {
		lifter.Add(w.f, slices.Concat(w.coefs...))
		if coefs, ok := lifter.Rats(); ok {
			if previous != nil && slices.EqualFunc(coefs, previous, rat.Rat.Equal) {
				return ErrUnlucky
			}
			if done, err := accept(w.terms(coefs)); done || err != nil {
				return err
			}
			previous = coefs
		}
		w.f = zp.Prime(prime)
		var err error
		if w.coefs, err = w.solve(w.point(), w.variables); err != nil {
			return err
		}
	}
}

type work struct {
	ctx       context.Context
	f         zp.Field
	source    *rand.Rand
	box       Box
	variables int
	monomials [][][]int  // by polynomial and term: exponents of the variables freed so far
	coefs     [][]uint64 // by polynomial and term
}

func (w *work) point() []uint64 {
	point := make([]uint64, w.variables)
	for v := range point {
		point[v] = w.f.Random(w.source)
	}
	return point
}

func (w *work) terms(coefs []rat.Rat) []Term {
	var terms []Term
	for i, monomials := range w.monomials {
		for _, m := range monomials {
			terms = append(terms, Term{i, m, coefs[len(terms)]})
		}
	}
	return terms
}

func (w *work) discover(degrees []int) error {
	anchor := w.point()
	values, err := w.box(w.f, anchor, anchor)()
	if err != nil {
		return err
	}
	w.monomials, w.coefs = make([][][]int, len(values)), make([][]uint64, len(values))
	for i, value := range values {
		if value != 0 {
			w.monomials[i], w.coefs[i] = [][]int{make([]int, w.variables)}, []uint64{value}
		}
	}
	for v, degree := range degrees {
		if degree == 0 {
			continue
		}
		nodes, images := []uint64{anchor[v]}, [][][]uint64{w.coefs}
		for range degree {
			anchor[v] = w.f.Random(w.source)
			image, err := w.solve(anchor, v)
			if err != nil {
				return err
			}
			nodes, images = append(nodes, anchor[v]), append(images, image)
		}
		w.free(v, nodes, images)
	}
	return nil
}

// free brings in variable v, given the coefficients at several of its values.
func (w *work) free(v int, nodes []uint64, images [][][]uint64) {
	ring := upoly.Ring{F: w.f}
	basis := ring.Lagrange(nodes)
	coefs := make([][]uint64, len(w.monomials))
	for i, old := range w.monomials {
		w.monomials[i] = nil
		for j, m := range old {
			var inV upoly.Poly
			for k, image := range images {
				inV = ring.AddScaled(inV, image[i][j], basis[k])
			}
			for exponent, c := range inV {
				if c == 0 {
					continue
				}
				if exponent > 0 {
					m = slices.Clone(m)
					m[v] = exponent
				}
				w.monomials[i], coefs[i] = append(w.monomials[i], m), append(coefs[i], c)
			}
		}
	}
	w.coefs = coefs
}

// solve returns the coefficients of the known monomials in the variables
// before freed, with the other variables at the anchor.
func (w *work) solve(anchor []uint64, freed int) ([][]uint64, error) {
	start, ratio := slices.Clone(anchor), w.point()
	copy(start, ratio[:freed])
	for v := freed; v < len(ratio); v++ {
		ratio[v] = 1
	}
	longest := 0
	for _, monomials := range w.monomials {
		longest = max(longest, len(monomials))
	}
	values := make([][]uint64, len(w.monomials))
	next := w.box(w.f, start, ratio)
	for range longest + 1 {
		row, err := next()
		if err == nil {
			err = w.ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		for i, monomials := range w.monomials {
			if len(values[i]) <= len(monomials) {
				values[i] = append(values[i], row[i])
			}
		}
	}
	for i, monomials := range w.monomials {
		nodes := make([]uint64, len(monomials))
		for j, m := range monomials {
			nodes[j] = 1
			for v, exponent := range m[:freed] {
				nodes[j] = w.f.Mul(nodes[j], w.f.Pow(ratio[v], uint64(exponent)))
			}
		}
		var err error
		if values[i], err = w.vandermonde(nodes, values[i]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// vandermonde finds c with sum_j c[j]*nodes[j]^(k+1) = values[k]. There is one
// value more than needed, which exposes a missing monomial.
func (w *work) vandermonde(nodes, values []uint64) ([]uint64, error) {
	f := w.f
	all := upoly.Ring{F: f}.FromRoots(nodes)
	var miss uint64
	for k, c := range all {
		miss = f.Add(miss, f.Mul(c, values[k]))
	}
	if miss != 0 {
		return nil, ErrUnlucky
	}
	coefs := make([]uint64, len(nodes))
	for j, node := range nodes {
		// others runs through the coefficients of all/(x - node).
		var others, atNode, sum uint64
		for k := len(nodes) - 1; k >= 0; k-- {
			others = f.Add(f.Mul(others, node), all[k+1])
			atNode = f.Add(f.Mul(atNode, node), others)
			sum = f.Add(sum, f.Mul(others, values[k]))
		}
		if atNode == 0 {
			return nil, ErrUnlucky
		}
		coefs[j] = f.Mul(sum, f.Inv(f.Mul(atNode, node)))
		if err := w.ctx.Err(); err != nil {
			return nil, err
		}
	}
	return coefs, nil
}
