package laws

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A modPoly is a polynomial modulo a prime in the symbols that vary. Its
// indices are the numbers of terms.
type modPoly = sparse.Vector[uint64]

var modOne = modPoly{{Index: terms.One, Value: 1}}

// maxModProducts bounds the work on one product of polynomials.
const maxModProducts = 1 << 21

var errFlowTooLarge = fmt.Errorf("over their common denominators the equations are %w", poly.ErrTooLarge)

// A modFlow is a rational system at a point: its parameters are numbers modulo
// a prime. It is a sum of blocks whose denominators are pairwise coprime.
type modFlow struct {
	*point
	flow      []terms.Sum
	variables []int // those that have not been replaced
	blocks    []*block
	images    map[int32]modPoly // of the factors that vary
	tooLarge  bool
}

// A block is the part of the system that lies over one denominator.
type block struct {
	factors     poly.Monomial // the denominator, in the table's factors
	denominator modPoly
	numerators  map[int]modPoly // by variable
}

// newModFlow specialises a system. Given linear laws, it also fixes their
// totals at random, and replaces one variable for each.
func newModFlow(ctx context.Context, p *point, flow []terms.Sum, linear []form) (*modFlow, error) {
	f := &modFlow{point: p, flow: flow, images: map[int32]modPoly{}}
	if err := f.replace(ctx, flow, linear); err != nil {
		return nil, err
	}
	for i := range flow {
		if _, replaced := f.images[int32(i)]; !replaced {
			f.variables = append(f.variables, i)
		}
	}
	blockOf := f.findBlocks(flow)
	for _, i := range f.variables {
		for _, e := range flow[i] {
			b := blockOf(f.denominatorOf(e.Index))
			numerator := f.expand(f.table.Term(e.Index).Mul(b.factors), f.number(e.Value))
			b.numerators[i] = append(b.numerators[i], numerator...)
			f.tooLarge = f.tooLarge || len(b.numerators[i]) > maxModProducts
		}
	}
	for _, b := range f.blocks {
		b.denominator = f.expand(b.factors, 1)
		f.pole = f.pole || len(b.denominator) == 0
		for i, entries := range b.numerators {
			b.numerators[i] = sparse.CollectMod(f.Field, entries)
		}
	}
	if err := f.table.Err(); err != nil || !f.tooLarge {
		return f, err
	}
	return nil, errFlowTooLarge
}

// replace solves linear laws for the variables that the fewest terms have.
func (f *modFlow) replace(ctx context.Context, flow []terms.Sum, linear []form) error {
	uses, order, place := make([]int, len(f.table.Factors())), make([]int, len(flow)), make([]int, len(flow))
	for i, rate := range flow {
		order[i] = i
		for _, e := range rate {
			for _, p := range f.table.Term(e.Index) {
				uses[p.Var] += len(f.table.Term(e.Index))
			}
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return uses[i] - uses[j] })
	for at, i := range order {
		place[i] = at
	}
	rows := make([]sparse.Vector[uint64], len(linear))
	for i, law := range linear {
		row := mapValues(law, f.sum)
		for j := range row {
			row[j].Index = place[row[j].Index]
		}
		rows[i] = sparse.CollectMod(f.Field, row)
	}
	solved, err := sparse.ReduceMod(ctx, f.Field, rows, len(flow))
	f.pole = f.pole || len(solved) < len(linear)
	for _, row := range solved {
		variable := order[row[0].Index]
		image := modPoly{{Index: terms.One, Value: sample.Value(f.Field, uint64(variable), ^f.seed)}}
		for _, e := range row[1:] {
			image = append(image, sparse.Entry[uint64]{Index: f.table.Intern(poly.VarPower(order[e.Index], 1)), Value: f.Neg(e.Value)})
		}
		f.images[int32(variable)] = sparse.CollectMod(f.Field, image)
	}
	return err
}

// expand returns a multiple of a monomial in the table's factors, in which
// those that vary have no negative exponent.
func (f *modFlow) expand(m poly.Monomial, scale uint64) modPoly {
	product := modOne
	for _, p := range m {
		if !f.table.Factors()[p.Var].Varies {
			scale = f.Mul(scale, f.power(p))
			continue
		}
		image := f.image(p.Var)
		if len(image) == 1 {
			product = f.times(product, modPoly{{
				Index: f.table.Intern(f.table.Term(image[0].Index).Pow(int(p.Exp))), Value: f.Pow(image[0].Value, uint64(p.Exp)),
			}})
			continue
		}
		for n := p.Exp; n > 0 && len(product) > 0; n-- {
			product = f.times(product, image)
		}
	}
	return f.times(product, modPoly{{Index: terms.One, Value: scale}})
}

func (f *modFlow) image(factor int32) modPoly {
	image, ok := f.images[factor]
	if ok {
		return image
	}
	value := f.table.Factors()[factor].Value
	if value == nil {
		return modPoly{{Index: f.table.Intern(poly.VarPower(int(factor), 1)), Value: 1}}
	}
	for _, e := range value {
		image = append(image, f.expand(f.table.Term(e.Index), f.number(e.Value))...)
	}
	f.images[factor] = sparse.CollectMod(f.Field, image)
	return f.images[factor]
}

func (f *modFlow) times(a, b modPoly) modPoly {
	if f.tooLarge = f.tooLarge || len(a)*len(b) > maxModProducts; f.tooLarge || f.table.Err() != nil {
		return nil
	}
	product := make(modPoly, 0, len(a)*len(b))
	for _, x := range a {
		for _, y := range b {
			term := f.table.Intern(f.table.Term(x.Index).Mul(f.table.Term(y.Index)))
			product = append(product, sparse.Entry[uint64]{Index: term, Value: f.Mul(x.Value, y.Value)})
		}
	}
	return sparse.CollectMod(f.Field, product)
}
