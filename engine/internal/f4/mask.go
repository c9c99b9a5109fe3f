package f4

import (
	"cmp"
	"slices"
)

// maskDepth is the largest exponent that a mask can tell from the one below.
const maskDepth = 8

// masker makes divisor masks. Each statement "the exponent of v is at least
// e" has one of 64 bits, and a monomial's mask holds those that are true of
// it. So if a divides b, a's bits are among b's; the mask of an lcm is the
// union; and monomials with disjoint masks are coprime.
type masker [][maskDepth]uint64 // by variable and exponent less one

func newMasker(vars int) masker {
	k := make(masker, vars)
	for v := range k {
		var mask uint64
		for e := range min(maskDepth, max(1, 64/vars)) {
			mask |= 1 << ((e*vars + v) % 64)
			for deeper := e; deeper < maskDepth; deeper++ {
				k[v][deeper] = mask
			}
		}
	}
	return k
}

func (k masker) of(m Monomial) uint64 {
	var mask uint64
	for _, p := range m {
		mask |= k[p.Var][min(p.Exp, maskDepth)-1]
	}
	return mask
}

// fit deals out the bits again, so that each is set about as often as any
// other in the given monomials. Frequent statements get a bit to themselves.
func (k masker) fit(t *table, sample []uint32) {
	counts := make([]int, len(k)*maskDepth)
	for _, id := range sample {
		for _, p := range t.at(id) {
			for e := range min(p.Exp, maskDepth) {
				counts[p.Var*maskDepth+e]++
			}
		}
	}
	var statements []int
	for s, count := range counts {
		if count > 0 || s%maskDepth == 0 {
			statements = append(statements, s)
		}
	}
	slices.SortStableFunc(statements, func(a, b int) int { return cmp.Compare(counts[b], counts[a]) })
	clear(k)
	var loads [64]int
	for _, s := range statements {
		bit := slices.Index(loads[:], slices.Min(loads[:]))
		loads[bit] += counts[s] + 1
		for e := s % maskDepth; e < maskDepth; e++ {
			k[s/maskDepth][e] |= 1 << bit
		}
	}
}

// refitMasks fits the masks to the leading monomials whenever the basis has
// grown by half.
func (e *engine) refitMasks() {
	if len(e.basis) < max(100, e.fitted*3/2) {
		return
	}
	e.fitted = len(e.basis)
	e.table.masker.fit(e.table, e.leads.leads)
	for i, lead := range e.leads.leads {
		e.leads.masks[i] = e.table.mask(lead)
	}
	for i, p := range e.pairs {
		e.pairs[i].mask = e.table.mask(p.lcm)
		e.pairMasks[i] = e.pairs[i].mask
	}
}
