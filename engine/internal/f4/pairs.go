package f4

import (
	"cmp"
	"slices"
)

// pair is a critical pair of basis elements, or an input that has not yet
// entered a matrix.
type pair struct {
	mask          uint64 // of lcm
	lcm           uint32 // for an input, a monomial of its degree
	first, second int32  // for an input, its position and -1
	degree        int32  // as the selection measures it
}

func (p pair) isInput() bool { return p.second < 0 }

// queueInputs makes each input wait for the round of its degree.
func (e *engine) queueInputs() {
	for i, f := range e.inputs {
		lead := f.lead
		if lead == none && len(f.tail) == 0 {
			continue
		}
		if lead == none {
			lead = slices.MaxFunc(f.tail, e.table.compare)
		}
		e.pairs = append(e.pairs, pair{lcm: lead, first: int32(i), second: -1, degree: e.measure(lead, e.excess(lead, f.tail, 0))})
	}
}

// excess returns how far the sugar of a polynomial, which is at least floor,
// exceeds the degree of its leading monomial.
func (e *engine) excess(lead uint32, tail []uint32, floor int32) int32 {
	if e.opts.Selection != BySugar {
		return 0
	}
	for _, m := range tail {
		floor = max(floor, e.table.entries[m].degree)
	}
	return max(0, floor-e.table.entries[lead].degree)
}

func (e *engine) measure(lcm uint32, excess int32) int32 {
	if e.opts.Selection == ByPlainDegree {
		return plainDegree(e.table.at(lcm))
	}
	return min(e.table.entries[lcm].degree+excess, maxDegree)
}

// insertBatch is the most elements whose partners are sought at once.
const insertBatch = 32

// insert adds elements to the basis and updates the pairs (Gebauer and Möller,
// "On an installation of Buchberger's algorithm"), as if one at a time. No
// leading monomial in use or earlier in the batch may divide one of theirs.
func (e *engine) insert(batch []polynomial) {
	leads, start := &e.leads, len(e.leads.leads)
	e.retired = resized(e.retired, start+len(batch))
	clear(e.retired)
	for k, g := range batch {
		e.adopt(g)
		leads.markMultiples(start+k, e.retired)
	}
	for len(e.partners) < len(batch) {
		e.partners = append(e.partners, leadSet{table: e.table})
	}
	e.matrix.forEach(len(batch), 20*start*len(batch), func(k int) {
		kept := e.partners[k] // a copy, lest threads write to one cache line
		e.minimalPartners(&kept, start+k)
		e.partners[k] = kept
	})
	for k, g := range batch {
		e.dropChainedPairs(g.lead)
		e.addPairs(leads.elements[start+k], &e.partners[k])
	}
	leads.removeMarked(e.retired)
}

func (e *engine) addPairs(position int32, partners *leadSet) {
	t, g := e.table, &e.basis[position]
	for i, element := range partners.elements {
		partner, mask := &e.basis[element], partners.masks[i]
		e.scratch = appendQuotient(e.scratch[:0], t.at(partner.lead), t.at(g.lead))
		lcm := t.internProduct(t.prints[g.lead].plus(fingerprintOf(e.scratch)), t.at(g.lead), e.scratch)
		e.pairMasks = append(grow(e.pairMasks, 1), mask)
		e.pairs = append(grow(e.pairs, 1), pair{mask, lcm, element, position, e.measure(lcm, max(g.excess, partner.excess))})
	}
}

// dropChainedPairs removes each pair that follows from two pairs of smaller
// lcm with a new element.
func (e *engine) dropChainedPairs(lead uint32) {
	t := e.table
	m, mask := t.at(lead), t.mask(lead)
	for i := 0; ; i++ {
		if i += firstMatch(e.pairMasks[i:], mask, mask); i == len(e.pairs) {
			return
		}
		p := e.pairs[i]
		if p.isInput() {
			continue
		}
		lcm := t.at(p.lcm)
		if dividesLCM(lcm, m, t.at(e.basis[p.first].lead)) || dividesLCM(lcm, m, t.at(e.basis[p.second].lead)) || !divides(m, lcm) {
			continue
		}
		last := len(e.pairs) - 1
		e.pairs[i], e.pairMasks[i] = e.pairs[last], e.pairMasks[last]
		e.pairs, e.pairMasks = e.pairs[:last], e.pairMasks[:last]
		i--
	}
}

// minimalPartners sets kept to an older element for each minimal lcm with
// leading monomial number at, and the mask of that lcm. Coprime elements need no
// pair, and cannot rule out another, since no leading monomial in use divides a second.
func (e *engine) minimalPartners(kept *leadSet, at int) {
	t := e.table
	kept.truncate(0)
	m, mask := t.at(e.leads.leads[at]), e.leads.masks[at]
	for i, other := range e.leads.masks[:at] {
		if other&mask == 0 || e.retired[i] != 0 && int(e.retired[i]) < at {
			continue
		}
		own, lcmMask := t.at(e.leads.leads[i]), other|mask
		if kept.dividesLCM(own, m, lcmMask) || coprime(own, m) {
			continue
		}
		kept.removeIf(lcmMask, func(k Monomial) bool { return dividesLCM(own, k, m) })
		kept.add(e.leads.elements[i], e.leads.leads[i], lcmMask)
	}
}

// lowestPairs moves the pairs of least degree to the end of e.pairs, those
// with the smallest lcm last, and counts them.
func (e *engine) lowestPairs() (count int, degree int32) {
	degree = slices.MinFunc(e.pairs, func(a, b pair) int { return cmp.Compare(a.degree, b.degree) }).degree
	start := len(e.pairs)
	for i := start - 1; i >= 0; i-- {
		if e.pairs[i].degree == degree {
			start--
			e.pairs[i], e.pairs[start] = e.pairs[start], e.pairs[i]
		}
	}
	slices.SortFunc(e.pairs[start:], func(a, b pair) int {
		if a.lcm != b.lcm {
			return e.table.compare(b.lcm, a.lcm)
		}
		return cmp.Or(cmp.Compare(b.second, a.second), cmp.Compare(b.first, a.first))
	})
	return len(e.pairs) - start, degree
}
