package identify

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Constants that give the sampled outputs make a relation vanish along them. So
// its coefficients lie in the kernel of the matrix that has the Taylor series of
// its monomials for columns: their Wronskian at time 0.
//
// If that kernel is a line, the ratios of the coefficients are identifiable.
// It is larger if the run keeps some function of the states
// constant, or starts from a special point, and then one run shows less. Nothing
// here assumes either case: only what holds on the whole kernel is used.

// maxMonomials bounds the side of the matrix. Its cube is the cost.
const maxMonomials = 5000

// wronskian returns independent linear forms in the known coefficients of a relation,
// which are 0 for all constants that give the outputs of a series. Each form has
// one coefficient that no other has, and besides it only later ones.
func wronskian(ctx context.Context, f zp.Field, series *program.Series, r relation) ([]sparse.Vector[uint64], error) {
	columns := append(slices.Clone(r.others), indices.Map(r.known, func(g poly.Group) poly.Monomial { return g.Mono })...)
	products, err := newSeriesProducts(ctx, f, series, r.measured, len(columns)/lanes+2)
	if err != nil {
		return nil, err
	}
	// With xⁿ⁻ʲ·yʲ for column j, the first round of F4 is the reduced echelon form.
	matrix, terms, n := f4.System{Polys: make([]f4.Poly, products.blocks*lanes)}, make([]uint32, len(columns)), len(columns)+1
	for k := range matrix.Polys {
		matrix.Polys[k] = f4.Poly{Terms: terms, Coeffs: make([]uint32, len(columns))}
	}
	for j, m := range columns {
		terms[j] = uint32(j)
		matrix.Monomials = append(matrix.Monomials, f4.Monomial{{Var: 0, Exp: int32(n - j)}, {Var: 1, Exp: int32(j + 1)}})
		product := products.of(m)
		for k, row := range matrix.Polys {
			row.Coeffs[j] = product[k/lanes][k%lanes]
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	echelon, err := f4.Basis(ctx, f4.Ring{Prime: uint32(f.P), Vars: 2}, matrix, f4.Options{MaxDegree: n + 1})
	if err != nil {
		return nil, err
	}
	var forms []sparse.Vector[uint64]
	for _, row := range echelon.Polys {
		form := make(sparse.Vector[uint64], len(row.Terms))
		for k, term := range row.Terms {
			form[k] = sparse.Entry[uint64]{Index: int(echelon.Monomials[term][1].Exp) - 1 - len(r.others), Value: uint64(row.Coeffs[k])}
		}
		if form[0].Index >= 0 {
			forms = append(forms, form)
		}
	}
	return forms, nil
}

const lanes = f4.PrimesAtOnce

// seriesProducts multiplies the series of measured derivatives, in the lanes of vector instructions.
type seriesProducts struct {
	field  zp.Field
	primes *f4.Primes
	blocks int
	// reversed has each variable's series backwards, once for each alignment.
	reversed map[int32]*[lanes][]f4.Residues
	found    map[string][]f4.Residues
}

func newSeriesProducts(ctx context.Context, f zp.Field, series *program.Series, measured map[int]derivative, blocks int) (*seriesProducts, error) {
	primes, err := f4.NewPrimes(f4.Residues(slices.Repeat([]uint32{uint32(f.P)}, lanes)))
	if err != nil {
		return nil, err
	}
	s := &seriesProducts{field: f, primes: primes, blocks: blocks, reversed: map[int32]*[lanes][]f4.Residues{}, found: map[string][]f4.Residues{}}
	one := make([]f4.Residues, blocks)
	one[0][0], s.found[poly.Monomial(nil).Key()] = 1, one
	last := blocks*lanes - 1
	for v, d := range measured {
		var reversed [lanes][]f4.Residues
		for shift := range reversed {
			reversed[shift] = make([]f4.Residues, blocks)
		}
		for k := range last + 1 {
			if err := cmp.Or(ctx.Err(), series.Extend(k+d.order)); err != nil {
				return nil, err
			}
			coefficient := series.Coefficient(d.of, k+d.order)
			for i := range d.order {
				coefficient = f.Mul(coefficient, uint64(k+i+1))
			}
			for shift := range min(lanes, last-k+1) {
				at := last - k - shift
				reversed[shift][at/lanes][at%lanes] = uint32(coefficient)
			}
		}
		s.reversed[int32(v)] = &reversed
	}
	return s, nil
}

// of returns the series of a monomial, if it can with one product.
func (s *seriesProducts) of(m poly.Monomial) []f4.Residues {
	if product, ok := s.found[m.Key()]; ok {
		return product
	}
	without := func(p poly.Power) poly.Monomial { return m.Quo(poly.VarPower(int(p.Var), 1)) }
	factor := m[max(0, slices.IndexFunc(m, func(p poly.Power) bool { return s.found[without(p).Key()] != nil }))]
	rest, product := s.of(without(factor)), make([]f4.Residues, s.blocks)
	for k := range s.blocks * lanes {
		at := s.blocks*lanes - 1 - k
		var sums f4.Residues
		s.primes.Dot(&sums, rest[:k/lanes+1], s.reversed[factor.Var][at%lanes][at/lanes:])
		var sum uint64
		for _, part := range sums {
			sum += uint64(part)
		}
		product[k/lanes][k%lanes] = uint32(sum % s.field.P)
	}
	s.found[m.Key()] = product
	return product
}
