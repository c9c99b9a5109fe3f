// Package syzygy writes the syzygies of vectors of polynomials as an ideal, so that
// any method for Gröbner bases of ideals finds them.
package syzygy

import "github.com/moiety-crn/moiety/engine/poly"

// A Layout numbers the variables of that ideal: first a tag for each component of
// the vectors, then the variables, then a symbol e_i for each vector, then the parameters.
type Layout struct{ Tags, Variables, Vectors int }

// Inward gives a variable or parameter its number in the ideal.
func (l Layout) Inward(symbol int) int {
	if symbol < l.Variables {
		return symbol + l.Tags
	}
	return symbol + l.Tags + l.Vectors
}

// Outward undoes Inward.
func (l Layout) Outward(index int) int {
	if index < l.Tags+l.Variables {
		return index - l.Tags
	}
	return index - l.Tags - l.Vectors
}

// Ideal returns e_i plus vector i as a linear form in the tags, and all products of two tags
// or symbols. Its members Σ g_i·e_i, without tags, are those with Σ g_i·vectors[i] = 0.
func (l Layout) Ideal(vectors [][]poly.Poly) []poly.Poly {
	var generators, markers []poly.Poly
	for tag := range l.Tags {
		markers = append(markers, poly.Var(tag))
	}
	for i, vector := range vectors {
		symbol := poly.Var(l.Tags + l.Variables + i)
		parts := []poly.Poly{symbol}
		for tag, p := range vector {
			parts = append(parts, p.Rename(l.Inward).Mul(markers[tag]))
		}
		generators, markers = append(generators, poly.Sum(parts...)), append(markers, symbol)
	}
	for i, a := range markers {
		for _, b := range markers[:i+1] {
			generators = append(generators, a.Mul(b))
		}
	}
	return generators
}
