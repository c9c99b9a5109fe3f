package laws

import (
	"context"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// kernel returns the relations modulo the prime, as far as sampling can tell.
//
// A shape that is independent of all others must cancel by itself, which is one
// sparse condition. Shapes with brackets may be dependent, as x/(K+x), 1/(K+x)
// and 1 are; their conditions come from values at random points.
func (s *search) kernel(ctx context.Context) ([]sparse.Vector[uint64], error) {
	if err := s.table.Err(); err != nil {
		return nil, err
	}
	rows := sparse.Transpose(s.images, s.table.Len())
	tangled := s.tangledShapes(rows)
	for _, t := range tangled {
		rows[t.shape] = nil
	}
	rows = slices.DeleteFunc(rows, func(row sparse.Vector[uint64]) bool { return len(row) == 0 })
	kernel, err := sparse.KernelMod(ctx, s.Field, rows, len(s.functions))
	if err != nil || len(kernel) == 0 || len(tangled) == 0 {
		return kernel, err
	}
	used := sparse.Transpose(kernel, len(s.functions))
	for i := range tangled {
		tangled[i].row = slices.DeleteFunc(tangled[i].row, func(e sparse.Entry[uint64]) bool { return len(used[e.Index]) == 0 })
	}
	sampled, err := s.sample(ctx, slices.DeleteFunc(tangled, func(t tangledShape) bool { return len(t.row) == 0 }))
	if err != nil {
		return nil, err
	}
	return sparse.KernelMod(ctx, s.Field, append(rows, sampled...), len(s.functions))
}

// A tangledShape may be a combination of others.
type tangledShape struct {
	shape   int
	symbols []int32               // those outside the field that it depends on, in order
	row     sparse.Vector[uint64] // its coefficient in each function
}

// tangledShapes returns the shapes that have a bracket, and those whose symbols
// all occur in one such shape. Any other is a monomial, which a difference in
// each of its symbols sets apart from these.
func (s *search) tangledShapes(rows []sparse.Vector[uint64]) []tangledShape {
	factors, inside := s.table.Factors(), map[int32][]int32{}
	isBracket := func(p poly.Power) bool { return factors[p.Var].Value != nil }
	var tangled []tangledShape
	having := map[int32][]int{}
	for shape, row := range rows {
		if len(row) > 0 && slices.ContainsFunc(s.table.Term(shape), isBracket) {
			symbols := s.symbols(s.table.Term(shape), inside)
			for _, symbol := range symbols {
				having[symbol] = append(having[symbol], len(tangled))
			}
			tangled = append(tangled, tangledShape{shape, symbols, row})
		}
	}
	if len(tangled) == 0 {
		return nil
	}
	for shape, row := range rows {
		term := s.table.Term(shape)
		if len(row) == 0 || slices.ContainsFunc(term, isBracket) {
			continue
		}
		covers := func(i int) bool {
			return !slices.ContainsFunc(term, func(p poly.Power) bool { return !slices.Contains(tangled[i].symbols, p.Var) })
		}
		rarity := func(a, b poly.Power) int { return len(having[a.Var]) - len(having[b.Var]) }
		if len(term) == 0 || slices.ContainsFunc(having[slices.MinFunc(term, rarity).Var], covers) {
			tangled = append(tangled, tangledShape{shape, s.symbols(term, inside), row})
		}
	}
	return tangled
}

// symbols returns the symbols and calls outside the field that a monomial
// depends on. It keeps those of each bracket in inside.
func (s *search) symbols(m poly.Monomial, inside map[int32][]int32) []int32 {
	var all []int32
	for _, p := range m {
		switch factor := s.table.Factors()[p.Var]; {
		case s.over.has(factor):
		case factor.Value == nil:
			all = append(all, p.Var)
		default:
			if inside[p.Var] == nil {
				var powers poly.Monomial
				for _, e := range factor.Value {
					powers = append(powers, s.table.Term(e.Index)...)
				}
				inside[p.Var] = s.symbols(powers, inside)
			}
			all = append(all, inside[p.Var]...)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// denseSamples is the number of shapes up to which plain values are the cheapest conditions.
const denseSamples = 200

// sample returns conditions that make the tangled shapes cancel. Values at
// random points would do, until one adds nothing. For many shapes it first takes
// differences in one symbol at a time, as those rows are sparse.
func (s *search) sample(ctx context.Context, tangled []tangledShape) ([]sparse.Vector[uint64], error) {
	having := map[int32][]tangledShape{}
	for _, t := range tangled {
		for _, symbol := range t.symbols {
			if len(tangled) > denseSamples && s.table.Factors()[symbol].Varies {
				having[symbol] = append(having[symbol], t)
			}
		}
	}
	symbols := slices.Sorted(maps.Keys(having))
	slices.SortStableFunc(symbols, func(a, b int32) int { return len(having[a]) - len(having[b]) })
	const none = -1
	having[none] = tangled
	var rows []sparse.Vector[uint64]
	space, sums := sparse.NewEchelon(s.Field), make([]uint64, len(s.functions))
	for _, symbol := range append(symbols, none) {
		for ctx.Err() == nil {
			s.redraw()
			s.addValues(sums, having[symbol], s.Add)
			if symbol != none {
				s.move(int(symbol))
				s.addValues(sums, having[symbol], s.Sub)
			}
			row := sparse.FromDenseMod(sums)
			if clear(sums); !space.Add(row) {
				break
			}
			rows = append(rows, row)
		}
	}
	return rows, ctx.Err()
}

// addValues joins to each function's sum what the shapes contribute at the point.
func (s *search) addValues(sums []uint64, shapes []tangledShape, join func(sum, value uint64) uint64) {
	for _, t := range shapes {
		value := s.monomial(s.table.Term(t.shape))
		for _, e := range t.row {
			sums[e.Index] = join(sums[e.Index], s.Mul(value, e.Value))
		}
	}
}
