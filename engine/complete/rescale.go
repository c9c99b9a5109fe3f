package complete

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A link proposes to scale row b by ratio times the scale of row a.
type link struct {
	a, b   int
	ratio  poly.Monomial
	weight float64
}

// scales returns for each row a monomial in the parameters, chosen so that the
// scaled rows share many terms: v/cyt in one row and v/nuc in another should be
// one flux. Any choice is sound. This one follows a heaviest spanning forest of
// the links whose weight is above least.
func (f *form) scales(rows []newton.Sum, least float64) []poly.Monomial {
	scale, group := make([]poly.Monomial, len(rows)), indices(len(rows))
	for _, l := range f.links(rows) {
		from, to := group[l.b], group[l.a]
		if from == to || l.weight <= least {
			continue
		}
		factor := scale[l.a].Mul(l.ratio).Quo(scale[l.b])
		for i := range rows {
			if group[i] == from {
				group[i], scale[i] = to, scale[i].Mul(factor)
			}
		}
	}
	return scale
}

// links pairs terms that differ in parameters only. A pair weighs more the
// rarer the parameters that it shares, and most if the terms are equal.
func (f *form) links(rows []newton.Sum) []*link {
	type place struct {
		row  int
		mono poly.Monomial
	}
	const neighbours = 24 // bounds the pairs where very many terms are alike
	uses, alike := f.uses(rows), map[string][]place{}
	type linkKey struct {
		a, b  int
		ratio string
	}
	var links []*link
	known := map[linkKey]*link{}
	for b, row := range rows {
		for _, t := range row {
			shape := slices.DeleteFunc(slices.Clone(t.Mono), func(p poly.Power) bool {
				return !f.symbols[p.Var].varies && f.signs[p.Var] != 0
			}).Key()
			for _, other := range alike[shape][max(0, len(alike[shape])-neighbours):] {
				ratio := other.mono.Quo(t.Mono)
				key := linkKey{other.row, b, ratio.Key()}
				if known[key] == nil {
					known[key] = &link{a: other.row, b: b, ratio: ratio}
					links = append(links, known[key])
				}
				known[key].weight += f.likeness(t.Mono, ratio, uses)
			}
			alike[shape] = append(alike[shape], place{b, t.Mono})
		}
	}
	slices.SortStableFunc(links, func(x, y *link) int { return cmp.Compare(y.weight, x.weight) })
	return links
}

func (f *form) likeness(m, ratio poly.Monomial, uses []int) (weight float64) {
	if len(ratio) == 0 {
		weight = 1
	}
	for _, p := range m {
		if !f.symbols[p.Var].varies && ratio.Exp(int(p.Var)) == 0 {
			weight += 1 / float64(uses[p.Var])
		}
	}
	return weight
}

// uses counts the terms in which each symbol occurs.
func (f *form) uses(rows []newton.Sum) []int {
	uses := make([]int, len(f.symbols))
	for _, row := range rows {
		for _, t := range row {
			for _, p := range t.Mono {
				uses[p.Var]++
			}
		}
	}
	return uses
}

func scaled(rows []newton.Sum, scales []poly.Monomial) []newton.Sum {
	out := make([]newton.Sum, len(rows))
	for i, row := range rows {
		out[i] = row.Times(poly.Term{Coef: rat.Int(1), Mono: scales[i]})
	}
	return out
}

// stoichiometry writes rows as S·v, for distinct monomials v.
func stoichiometry(rows []newton.Sum) (s []lp.Vector, v []poly.Monomial) {
	s = make([]lp.Vector, len(rows))
	numbers := map[string]int{}
	for i, row := range rows {
		for _, t := range row {
			key := t.Mono.Key()
			j, ok := numbers[key]
			if !ok {
				j, numbers[key], v = len(v), len(v), append(v, t.Mono)
			}
			s[i] = append(s[i], lp.Entry{Index: j, Value: t.Coef})
		}
		s[i] = sparse.Collect(s[i])
	}
	return s, v
}

func indices(n int) []int { return span(0, n) }

func span(from, to int) []int {
	out := make([]int, to-from)
	for k := range out {
		out[k] = from + k
	}
	return out
}

func pick[T any](all []T, chosen []int) []T {
	out := make([]T, len(chosen))
	for k, i := range chosen {
		out[k] = all[i]
	}
	return out
}
