package groebner

import (
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Block orders Size consecutive variables: lexicographically if Lex, and
// otherwise by weighted degree and then in reverse. Nil weights are all 1.
type Block struct {
	Size    int
	Lex     bool
	Weights []int
}

// A Ring says how to read polynomials. Indices below Variables are the
// variables, of which 0 is the greatest; all others are parameters, and belong
// to the field of coefficients, Q(parameters).
type Ring struct {
	Variables int
	// Order has blocks whose sizes sum to Variables. The first in which two
	// monomials differ decides. Without blocks the order is grevlex.
	Order []Block
	// Characteristic is 0, or a prime below 2^31, which allows no parameters.
	Characteristic uint32
}

func (r Ring) blocks() []Block {
	if len(r.Order) == 0 {
		return []Block{{Size: r.Variables}}
	}
	return r.Order
}

// check says what is wrong with the ring, or with reading polys in it.
func (r Ring) check(polys []poly.Poly) error {
	size := 0
	for _, block := range r.blocks() {
		switch size += block.Size; {
		case block.Size < 0 || block.Size > r.Variables:
			return fmt.Errorf("the order has a block of %d out of %d variables", block.Size, r.Variables)
		case block.Weights != nil && len(block.Weights) != block.Size:
			return fmt.Errorf("the order has %d weights for %d variables", len(block.Weights), block.Size)
		case slices.ContainsFunc(block.Weights, func(w int) bool { return w < 1 || w > buchberger.MaxExponent }):
			return fmt.Errorf("weights must be between 1 and %d", buchberger.MaxExponent)
		}
	}
	switch p := r.Characteristic; {
	case size != r.Variables:
		return fmt.Errorf("the order's blocks hold %d variables, not %d", size, r.Variables)
	case p != 0 && !isSmallPrime(uint64(p)):
		return fmt.Errorf("the characteristic %d is neither 0 nor a prime below 2^31", p)
	case p != 0 && r.indices(polys) > r.Variables:
		return errors.New("parameters need characteristic 0")
	}
	return nil
}

func isSmallPrime(p uint64) bool { return p < 1<<31 && zp.IsPrime(p) }

// indices returns the number of variables and parameters, up to the last in polys.
func (r Ring) indices(polys []poly.Poly) int {
	n := r.Variables
	for _, p := range polys {
		for _, t := range p.Terms() {
			if len(t.Mono) > 0 {
				n = max(n, int(t.Mono[len(t.Mono)-1].Var)+1)
			}
		}
	}
	return n
}

// Compare returns the sign of a - b in the ring's order, which ignores parameters.
func (r Ring) Compare(a, b poly.Monomial) int {
	ratio, start := a.Quo(b), 0
	for _, block := range r.blocks() {
		var within poly.Monomial
		if within, ratio = ratio.Split(start + block.Size); len(within) > 0 {
			return block.sign(within, start)
		}
		start += block.Size
	}
	return 0
}

// sign compares with 1 a ratio of monomials in the block, which begins at start.
func (b Block) sign(ratio poly.Monomial, start int) int {
	var degree int64
	for _, power := range ratio {
		degree += int64(power.Exp) * int64(b.weight(int(power.Var)-start))
	}
	if b.Lex {
		degree = int64(ratio[0].Exp)
	} else if degree == 0 {
		degree = -int64(ratio[len(ratio)-1].Exp)
	}
	return int(max(-1, min(1, degree)))
}

func (b Block) weight(i int) int {
	if b.Weights == nil {
		return 1
	}
	return b.Weights[i]
}

// Terms returns the monomials of p in the variables, descending in the ring's
// order, each with its coefficient in the parameters.
func (r Ring) Terms(p poly.Poly) []poly.Group {
	groups := p.Collect(r.Variables)
	if len(r.Order) > 0 {
		slices.SortFunc(groups, func(a, b poly.Group) int { return r.Compare(b.Mono, a.Mono) })
	}
	return groups
}

// Lead returns the greatest monomial of p in the variables.
func (r Ring) Lead(p poly.Poly) (lead poly.Monomial) {
	for _, t := range p.Terms() {
		if m, _ := t.Mono.Split(r.Variables); r.Compare(m, lead) > 0 {
			lead = m
		}
	}
	return lead
}

// withFirst returns the ring with a block of n new variables in front, and the
// map that takes polynomials there.
func (r Ring) withFirst(n int) (Ring, func(...poly.Poly) []poly.Poly) {
	larger := Ring{r.Variables + n, append([]Block{{Size: n}}, r.blocks()...), r.Characteristic}
	return larger, func(polys ...poly.Poly) []poly.Poly { return renamed(polys, func(v int) int { return v + n }) }
}

func renamed(polys []poly.Poly, index func(int) int) []poly.Poly {
	result := make([]poly.Poly, len(polys))
	for i, p := range polys {
		result[i] = p.Rename(index)
	}
	return result
}
