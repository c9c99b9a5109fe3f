package laws

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A sum of fractions with coprime denominators is zero just if each numerator
// leaves no remainder and the quotients add up to zero. That spares rational
// kinetics one huge common denominator. Here the denominators must be coprime,
// and division must be possible, for every value of the parameters.

// A rateBlock is a part of the right-hand sides with one denominator.
type rateBlock struct {
	denominator poly.Poly
	numerators  sparse.Vector[poly.Poly] // by variable
}

// byDenominator returns blocks that add up to the right-hand sides.
func (m *caseMatrix) byDenominator(ctx context.Context) ([]rateBlock, error) {
	source := newModel(ctx, m.System)
	var formulas []*expr.Expr
	var owners []int
	for i, sum := range source.flow() {
		var parts []terms.Sum
		place := map[string]int{}
		for _, e := range sum {
			key := slices.DeleteFunc(slices.Clone(source.table.Term(e.Index)), func(p poly.Power) bool { return p.Exp > 0 }).Key()
			if _, ok := place[key]; !ok {
				place[key], parts = len(parts), append(parts, nil)
			}
			parts[place[key]] = append(parts[place[key]], e)
		}
		for _, part := range parts {
			formulas, owners = append(formulas, source.table.Expr(part)), append(owners, i)
		}
	}
	if err := source.table.Err(); err != nil {
		return nil, err
	}
	fractions, err := m.ring.Fractions(ctx, formulas...)
	if err != nil {
		return nil, err
	}
	var blocks []rateBlock
	place := map[string]int{}
	for k, f := range fractions {
		if f.IsZero() {
			continue
		}
		if _, ok := place[f.Den.Key()]; !ok {
			place[f.Den.Key()], blocks = len(blocks), append(blocks, rateBlock{denominator: f.Den})
		}
		b := &blocks[place[f.Den.Key()]]
		b.numerators = sparse.Collect(append(b.numerators, sparse.Entry[poly.Poly]{Index: owners[k], Value: f.Num}))
	}
	return blocks, nil
}

// coprimeBlocks returns blocks whose sum has the same laws as that of the given
// ones. At every point of the region their denominators are coprime, and have
// leading coefficients that do not vanish.
func (m *caseMatrix) coprimeBlocks(ctx context.Context, region *cases.Region, blocks []rateBlock) ([]rateBlock, error) {
	var classes [][]rateBlock
	for _, b := range blocks {
		joined := []rateBlock{b}
		classes = slices.DeleteFunc(classes, func(class []rateBlock) bool {
			mayShare := ctx.Err() == nil && slices.ContainsFunc(class, func(other rateBlock) bool {
				return !m.staysCoprime(region, b.denominator, other.denominator) && !m.staysCoprime(region, other.denominator, b.denominator)
			})
			if mayShare {
				joined = append(joined, class...)
			}
			return mayShare
		})
		classes = append(classes, joined)
	}
	var coprime, undividable []rateBlock
	for _, class := range classes {
		b, err := joinBlocks(ctx, class)
		if err != nil {
			return nil, err
		}
		if region.IsUnit(m.byShape(b.denominator)[0].Coef) {
			coprime = append(coprime, b)
		} else {
			undividable = append(undividable, b)
		}
	}
	// A denominator that allows no division multiplies the whole system.
	rest, err := joinBlocks(ctx, undividable)
	for _, b := range coprime {
		for i := 0; i < len(b.numerators) && err == nil; i++ {
			b.numerators[i].Value, err = poly.Product(ctx, b.numerators[i].Value, rest.denominator)
		}
	}
	return append(coprime, rateBlock{poly.Int(1), rest.numerators}), cmp.Or(err, ctx.Err())
}

// staysCoprime is a sufficient test that p and q are coprime at every point of a
// region. A common factor divides each coefficient of p as a polynomial in the
// symbols that q lacks; it looks for a coefficient that is a monomial.
func (m *caseMatrix) staysCoprime(region *cases.Region, p, q poly.Poly) bool {
	first, second := m.byShape(p), m.byShape(q)
	shared := func(power poly.Power) bool { return q.DegreeIn(int(power.Var)) > 0 }
	outside := func(g poly.Group) poly.Monomial { return slices.DeleteFunc(slices.Clone(g.Mono), shared) }
	mayDivideBoth := func(power poly.Power) bool {
		return shared(power) && !slices.ContainsFunc(slices.Concat(first, second), func(g poly.Group) bool {
			return g.Mono.Exp(int(power.Var)) == 0 && region.IsUnit(g.Coef)
		})
	}
	if !slices.ContainsFunc(first, func(g poly.Group) bool { return slices.ContainsFunc(g.Mono, shared) }) {
		return true
	}
	sizes := map[string]int{}
	for _, g := range first {
		sizes[outside(g).Key()]++
	}
	return slices.ContainsFunc(first, func(g poly.Group) bool {
		return sizes[outside(g).Key()] == 1 && region.IsUnit(g.Coef) && !slices.ContainsFunc(g.Mono, mayDivideBoth)
	})
}

// joinBlocks adds blocks up over their least common denominator.
func joinBlocks(ctx context.Context, blocks []rateBlock) (rateBlock, error) {
	inverses := sparse.Vector[poly.Fraction]{{Index: 0, Value: poly.Int(1).Fraction()}}
	for k, b := range blocks {
		inverses = append(inverses, sparse.Entry[poly.Fraction]{Index: k + 1, Value: poly.Fraction{Num: poly.Int(1), Den: b.denominator}})
	}
	cofactors, err := sparse.ClearDenominators(ctx, inverses)
	if err != nil {
		return rateBlock{}, err
	}
	var entries []sparse.Entry[poly.Poly]
	size := 0
	for k, b := range blocks {
		for _, e := range b.numerators {
			if size += e.Value.Len() * cofactors[k+1].Value.Len(); size > maxCaseEntries {
				return rateBlock{}, errCaseMatrixTooLarge
			}
			if e.Value, err = poly.Product(ctx, e.Value, cofactors[k+1].Value); err != nil {
				return rateBlock{}, err
			}
			entries = append(entries, e)
		}
	}
	return rateBlock{cofactors[0].Value, sparse.Collect(entries)}, nil
}

// A quotientTerm is a term of a quotient, or of a remainder.
type quotientTerm struct {
	shape       poly.Monomial
	inRemainder bool
	value       poly.Fraction
}

// A caseDivider divides by one denominator, over the field of the parameters.
type caseDivider struct {
	denominator []poly.Group // descending
	symbols     poly.Monomial
	results     map[string][]quotientTerm
	size        *int // the terms made so far
}

// appendDivided appends the quotient and the remainder of a multiple of a monomial.
func (d *caseDivider) appendDivided(ctx context.Context, sum []quotientTerm, m poly.Monomial, scale poly.Fraction) ([]quotientTerm, error) {
	inside := slices.DeleteFunc(slices.Clone(m), func(p poly.Power) bool { return d.symbols.Exp(int(p.Var)) == 0 })
	result, ok := d.results[inside.Key()]
	var err error
	if !ok {
		if result, err = d.divide(ctx, inside); err != nil {
			return nil, err
		}
		d.results[inside.Key()] = result
	}
	for _, t := range result {
		if t.value.Num.IsOne() && t.value.Den.IsOne() {
			t.value = scale
		} else if t.value, err = t.value.Mul(ctx, scale); err != nil {
			return nil, err
		}
		if *d.size += t.value.Num.Len(); *d.size > 2*maxCaseEntries {
			return nil, errCaseMatrixTooLarge
		}
		t.shape = t.shape.Mul(m.Quo(inside))
		sum = append(sum, t)
	}
	return sum, ctx.Err()
}

func (d *caseDivider) divide(ctx context.Context, m poly.Monomial) ([]quotientTerm, error) {
	lead := d.denominator[0]
	if !lead.Mono.Divides(m) {
		return []quotientTerm{{m, true, poly.Int(1).Fraction()}}, nil
	}
	if m.Degree() > maxDividedDegree {
		return nil, errCaseMatrixTooLarge
	}
	inverse, err := poly.NewFraction(ctx, poly.Int(1), lead.Coef)
	quotient := m.Quo(lead.Mono)
	sum := []quotientTerm{{quotient, false, inverse}}
	for _, g := range d.denominator[1:] {
		var scale poly.Fraction
		if err == nil {
			scale, err = inverse.Mul(ctx, g.Coef.Neg().Fraction())
		}
		if err == nil {
			sum, err = d.appendDivided(ctx, sum, quotient.Mul(g.Mono), scale)
		}
	}
	var result []quotientTerm
	place := map[caseRow]int{}
	for _, t := range sum {
		if at, ok := place[t.row(1)]; !ok {
			place[t.row(1)], result = len(result), append(result, t)
		} else if err == nil {
			result[at].value, err = result[at].value.Add(ctx, t.value)
		}
	}
	return slices.DeleteFunc(result, func(t quotientTerm) bool { return t.value.IsZero() }), err
}

// A caseRow is a monomial in the remainder of a block, from 1, or in the sum of the quotients.
type caseRow struct {
	block int
	shape string
}

func (t quotientTerm) row(block int) caseRow {
	if !t.inRemainder {
		block = 0
	}
	return caseRow{block, t.shape.Key()}
}
