package equilibrium

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
)

// FluxRows returns the balances, each times a monomial in the constants, such
// that one flux is one term: v/cyt in one row and v/nuc in another become v.
func (p *Problem) FluxRows() []newton.Sum {
	rows := make([]newton.Sum, p.Balances)
	for i, m := range p.fluxMultiples() {
		rows[i] = m.of(p.Rows)
	}
	return rows
}

// ScaledLaws returns the laws, each times a monomial in the constants, such that
// they share as many terms as they can.
func (p *Problem) ScaledLaws() []newton.Sum {
	laws := make([]newton.Sum, len(p.Laws))
	for i, scale := range p.scales(p.Laws, -1) {
		laws[i] = p.Laws[i].Times(Unit(scale))
	}
	return laws
}

// A link proposes to scale row b by ratio times the scale of row a.
type link struct {
	a, b   int
	ratio  poly.Monomial
	weight float64
}

// scales returns for each row a monomial in the constants, chosen so that the
// scaled rows share many terms. Any choice is sound. This one follows a heaviest
// spanning forest of the links whose weight is above least.
func (p *Problem) scales(rows []newton.Sum, least float64) []poly.Monomial {
	scale, group := make([]poly.Monomial, len(rows)), indices.Below(len(rows))
	for _, l := range p.links(rows) {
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

// links pairs terms that differ in constants only. A pair weighs more the rarer
// the constants that it shares, and most if the terms are equal.
func (p *Problem) links(rows []newton.Sum) []*link {
	// A term is paired with so many earlier ones at most, which keeps the pairs linear in the terms.
	const neighbours = 24
	type place struct {
		row  int
		mono poly.Monomial
	}
	type linkKey struct {
		a, b  int
		ratio string
	}
	var links []*link
	uses, alike, known := p.Uses(rows), map[string][]place{}, map[linkKey]*link{}
	for b, row := range rows {
		for _, t := range row {
			shape := slices.DeleteFunc(slices.Clone(t.Mono), func(power poly.Power) bool {
				return !p.Symbols[power.Var].Varies && p.Signs[power.Var] != 0
			}).Key()
			for _, other := range alike[shape][max(0, len(alike[shape])-neighbours):] {
				ratio := other.mono.Quo(t.Mono)
				key := linkKey{a: other.row, b: b, ratio: ratio.Key()}
				if known[key] == nil {
					known[key] = &link{a: other.row, b: b, ratio: ratio}
					links = append(links, known[key])
				}
				known[key].weight += p.likeness(t.Mono, ratio, uses)
			}
			alike[shape] = append(alike[shape], place{row: b, mono: t.Mono})
		}
	}
	slices.SortStableFunc(links, func(x, y *link) int { return cmp.Compare(y.weight, x.weight) })
	return links
}

func (p *Problem) likeness(m, ratio poly.Monomial, uses []int) (weight float64) {
	if len(ratio) == 0 {
		weight = 1
	}
	for _, power := range m {
		if !p.Symbols[power.Var].Varies && ratio.Exp(int(power.Var)) == 0 {
			weight += 1 / float64(uses[power.Var])
		}
	}
	return weight
}
