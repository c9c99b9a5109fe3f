package laws

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// monomialsUpTo returns the monomials of degrees 1 to degree in ascending
// variables, by falling grevlex order.
func monomialsUpTo(variables []int, degree int) []poly.Monomial {
	var all []poly.Monomial
	// extend appends the monomials with the given degree in the first n variables, times tail.
	var extend func(n, degree int, tail poly.Monomial)
	extend = func(n, degree int, tail poly.Monomial) {
		if degree == 0 {
			all = append(all, tail)
			return
		}
		for last := range n {
			for exponent := 1; exponent <= degree; exponent++ {
				if last > 0 || exponent == degree {
					extend(last, degree-exponent, slices.Concat(poly.VarPower(variables[last], exponent), tail))
				}
			}
		}
	}
	for d := degree; d > 0; d-- {
		extend(len(variables), d, nil)
	}
	return all
}

// lieDerivative returns the exact rate of change of a monomial in the variables.
// The function equations makes a matrix over the parameters of these.
func lieDerivative(table *terms.Table, flow []terms.Sum, m poly.Monomial) terms.Sum {
	var entries []terms.Entry
	for _, p := range m {
		slope := terms.Sum{{Index: table.Intern(m.Quo(poly.VarPower(int(p.Var), 1))), Value: rat.Int(int64(p.Exp))}}
		entries = append(entries, table.Mul(slope, flow[p.Var])...)
	}
	return sparse.Collect(entries)
}

// maxLieEntries keeps the matrix and its elimination within 2 GB.
const maxLieEntries = 24e6

// matrixSize estimates the matrix of a degree, from above for a polynomial system.
func (f *modFlow) matrixSize(degree int) (unknowns, entries float64) {
	perDerivative := 0
	for _, b := range f.blocks {
		for _, numerator := range b.numerators {
			perDerivative += len(numerator) * len(b.denominator)
		}
	}
	n := len(f.variables)
	return binomial(n+degree, degree) - 1, float64(perDerivative) * binomial(n+degree-1, degree-1)
}

func binomial(n, k int) float64 {
	result := 1.0
	for i := 1; i <= min(k, n-k) && !math.IsInf(result, 0); i++ {
		result = result * float64(n+1-i) / float64(i)
	}
	return math.Round(result)
}

// lieKernel returns the combinations of monomials whose rate of change is zero.
//
// The rate is a sum of fractions with coprime denominators, so it is zero just
// if each numerator leaves no remainder and the quotients add up to zero. A row
// of the matrix is a monomial of a remainder or of that sum, known only by a
// hash. Rows whose hashes collide are added, which cannot shrink the kernel.
func (f *modFlow) lieKernel(ctx context.Context, monomials []poly.Monomial) ([]sparse.Vector[uint64], error) {
	if len(monomials) == 0 {
		return nil, nil
	}
	if _, entries := f.matrixSize(monomials[0].Degree()); entries > maxLieEntries && len(monomials) <= maxDenseUnknowns {
		return f.kernelByValues(ctx, monomials)
	}
	parts := map[int32][]liePart{}
	for number, b := range f.blocks {
		d := newDivider(f, b.denominator, uint64(number))
		for _, i := range f.variables {
			if len(b.numerators[i]) > 0 {
				parts[int32(i)] = append(parts[int32(i)], liePart{d, b.numerators[i], map[int][]hashedTerm{}})
			}
		}
	}
	columns, rowOf, size := make([]sparse.Vector[uint64], len(monomials)), map[uint64]int32{}, 0
	var entries []sparse.Entry[uint64]
	for j, m := range monomials {
		entries = entries[:0]
		for _, p := range m {
			slope := m.Quo(poly.VarPower(int(p.Var), 1))
			for _, part := range parts[p.Var] {
				shift, product := part.times(slope)
				for _, t := range product {
					row, ok := rowOf[t.hash+shift]
					if !ok {
						row, rowOf[t.hash+shift] = int32(len(rowOf)), int32(len(rowOf))
					}
					entries = append(entries, sparse.Entry[uint64]{Index: int(row), Value: f.Mul(t.value, uint64(p.Exp))})
				}
			}
		}
		columns[j] = slices.Clone(sparse.CollectMod(f.Field, entries))
		if size += len(columns[j]); size > maxLieEntries || f.tooLarge {
			return nil, errFlowTooLarge
		}
		if err := f.table.Err(); err != nil {
			return nil, err
		}
	}
	return sparse.KernelMod(ctx, f.Field, sparse.Transpose(columns, len(rowOf)), len(monomials))
}

// A hashedTerm is a multiple of a row. The hash of a product is the sum of the hashes.
type hashedTerm struct{ hash, value uint64 }

func (f *modFlow) hash(m poly.Monomial) (sum uint64) {
	for _, p := range m {
		sum += uint64(p.Exp) * sample.Value(f.Field, uint64(p.Var), f.seed+3<<32)
	}
	return sum
}

// A liePart is one variable's rate of change within one block.
type liePart struct {
	*divider
	numerator modPoly
	products  map[int][]hashedTerm // by the part of the other factor that bears on division
}

// times returns the rows of the part times a monomial; shift must be added to their hashes.
func (p liePart) times(m poly.Monomial) (shift uint64, product []hashedTerm) {
	inside, shift := p.split(m)
	product, ok := p.products[inside]
	if !ok {
		for _, e := range p.numerator {
			product = p.appendDivided(product, p.table.Term(e.Index).Mul(p.table.Term(inside)), e.Value)
		}
		product = p.collect(product)
		p.products[inside] = product
	}
	return shift, product
}

// A divider divides monomials by one denominator.
type divider struct {
	*modFlow
	lead      poly.Monomial
	inverse   uint64  // of the leading coefficient
	tail      modPoly // the other terms
	symbols   map[int32]bool
	remainder uint64 // what marks the hashes of the remainder
	results   map[int][]hashedTerm
	size      int
}

func newDivider(f *modFlow, denominator modPoly, number uint64) *divider {
	lead := slices.MaxFunc(denominator, func(a, b sparse.Entry[uint64]) int {
		return f.table.Term(a.Index).Compare(f.table.Term(b.Index))
	})
	d := &divider{
		modFlow: f, lead: f.table.Term(lead.Index), inverse: f.Inv(lead.Value), symbols: map[int32]bool{},
		remainder: sample.Value(f.Field, number, f.seed+4<<32), results: map[int][]hashedTerm{},
	}
	for _, e := range denominator {
		if e != lead {
			d.tail = append(d.tail, e)
		}
		for _, p := range f.table.Term(e.Index) {
			d.symbols[p.Var] = true
		}
	}
	return d
}

// split returns the part of m in the denominator's symbols, and the hash of the rest.
func (d *divider) split(m poly.Monomial) (inside int, shift uint64) {
	if len(d.symbols) == 0 {
		return terms.One, d.hash(m)
	}
	part := slices.DeleteFunc(slices.Clone(m), func(p poly.Power) bool { return !d.symbols[p.Var] })
	return d.table.Intern(part), d.hash(m) - d.hash(part)
}

// maxDividedDegree bounds the depth of division's recursion.
const maxDividedDegree = 1000

// appendDivided appends the quotient and the remainder of a multiple of m.
func (d *divider) appendDivided(rows []hashedTerm, m poly.Monomial, scale uint64) []hashedTerm {
	inside, shift := d.split(m)
	result, ok := d.results[inside]
	if d.tooLarge = d.tooLarge || d.size > maxLieEntries || d.table.Term(inside).Degree() > maxDividedDegree; d.tooLarge {
		return nil
	}
	if !ok && d.table.Err() == nil {
		result = d.divide(d.table.Term(inside))
		d.results[inside], d.size = result, d.size+len(result)
	}
	for _, t := range result {
		rows = append(rows, hashedTerm{t.hash + shift, d.Mul(t.value, scale)})
	}
	return rows
}

func (d *divider) divide(m poly.Monomial) []hashedTerm {
	if !d.lead.Divides(m) {
		return []hashedTerm{{d.hash(m) + d.remainder, 1}}
	}
	quotient := m.Quo(d.lead)
	result := []hashedTerm{{d.hash(quotient), d.inverse}}
	for _, e := range d.tail {
		result = d.appendDivided(result, quotient.Mul(d.table.Term(e.Index)), d.Neg(d.Mul(e.Value, d.inverse)))
	}
	return d.collect(result)
}

// collect adds up, in place, the terms that share a hash.
func (d *divider) collect(rows []hashedTerm) []hashedTerm {
	place, sums := make(map[uint64]int, len(rows)), rows[:0]
	for _, t := range rows {
		if at, ok := place[t.hash]; ok {
			sums[at].value = d.Add(sums[at].value, t.value)
		} else {
			place[t.hash], sums = len(sums), append(sums, t)
		}
	}
	return slices.Clone(sums)
}
