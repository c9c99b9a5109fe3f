package comprehensive

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/buchberger"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A run is Buchberger's algorithm on the region of the search's present scope.
// At every point there, its elements and candidates generate the ideal.
type run struct {
	*search
	*buchberger.Run[coefficient]
	candidates []candidate
}

// A candidate is a remainder that has not joined the basis yet.
type candidate struct {
	element
	sugar int64
}

func (r *run) addGenerator(p element) { r.propose(p, r.Sugar(p)) }

func (r *run) propose(p element, sugar int64) {
	if len(p.Coefs) > 0 {
		r.candidates = append(r.candidates, candidate{p, sugar})
	}
}

func (r *run) turn(c candidate) int64 { return r.Turn(c.Monomials[0], c.sugar) }

// complete follows the part of each split where nothing more vanishes, up to its
// basis, and puts the other parts aside. It splits as a last resort: first come
// all pairs that are due no later than a candidate, and all that can be done
// with the candidates on the whole region.
func (r *run) complete() error {
	for {
		if err := cmp.Or(r.err, r.ctx.Err()); err != nil || r.empty {
			return err
		}
		nextPair, pairs := r.NextTurn()
		if !pairs && len(r.candidates) == 0 {
			return r.found(r.search, leaf{scope: r.scope, basis: r.contract(r.Elements())})
		}
		ready, easiest := r.choose()
		switch {
		case ready >= 0 && len(r.candidates[ready].Coefs) == 1 && r.candidates[ready].Monomials[0] == 0:
			return r.found(r.search, leaf{scope: r.scope, basis: wholeRing})
		case ready >= 0 && (!pairs || r.turn(r.candidates[ready]) <= nextPair):
			r.admit(ready)
		case pairs && (easiest < 0 || nextPair <= r.turn(r.candidates[easiest])):
			p, sugar, err := r.ReducePair(r.ctx)
			r.failed(err)
			r.propose(p, sugar)
		case ready >= 0:
			r.admit(ready)
		case r.cancelCandidates():
		case !r.split(easiest):
			return r.err
		}
	}
}

// choose returns the first candidate whose leading coefficient cannot vanish,
// and the best of the others to split on. Either may be -1.
func (r *run) choose() (ready, easiest int) {
	ready, easiest = -1, -1
	least := 0
	for i, c := range r.candidates {
		if weight := r.totalWeight(r.open(c.Coefs[0])); weight == 0 {
			if ready < 0 || r.compare(c, r.candidates[ready], 0) < 0 {
				ready = i
			}
		} else if easiest < 0 || r.compare(c, r.candidates[easiest], weight-least) < 0 {
			easiest, least = i, weight
		}
	}
	return ready, easiest
}

func (r *run) compare(a, b candidate, weights int) int {
	return cmp.Or(cmp.Compare(r.turn(a), r.turn(b)), weights,
		r.ring.Compare(a.Monomials[0], b.Monomials[0]), len(a.Coefs)-len(b.Coefs))
}

// admit makes an element of a candidate, and reduces the others by it.
func (r *run) admit(at int) {
	c := r.candidates[at]
	others := slices.Delete(r.candidates, at, at+1)
	r.failed(r.Add(r.ctx, r.monic(c.element), c.sugar))
	r.candidates = others[:0]
	for _, other := range others {
		if r.err == nil && slices.ContainsFunc(other.Monomials, func(m buchberger.Monomial) bool { return r.ring.Divides(c.Monomials[0], m) }) {
			var err error
			other.element, err = r.ring.NormalForm(r.ctx, other.element, r.Elements())
			r.failed(err)
		}
		r.propose(other.element, other.sugar)
	}
}

// cancelCandidates removes the leading term of one candidate with another, if
// that takes no division by what can vanish. For a reaction network this finds
// the sums of equations that hold whatever the rate constants are.
func (r *run) cancelCandidates() bool {
	for i, p := range r.candidates {
		for j, q := range r.candidates {
			if i == j || !r.ring.Divides(q.Monomials[0], p.Monomials[0]) || p.Monomials[0] == q.Monomials[0] && len(q.Coefs) > len(p.Coefs) {
				continue
			}
			if c, ok := r.quotient(p.Coefs[0], q.Coefs[0]); ok {
				rest, err := r.Cancel(r.ctx, p.element, c, q.element)
				r.failed(err)
				r.candidates = slices.Delete(r.candidates, i, i+1)
				r.propose(rest, max(p.sugar, q.sugar))
				return true
			}
		}
	}
	return false
}

// maxClauses bounds the splits on several polynomials along one path. Each can
// multiply the length of a branch's conditions when these are written as one list.
const maxClauses = 4

// split divides the region at a candidate's leading coefficient, and reports
// whether a part is left where that does not vanish.
func (r *run) split(at int) bool {
	p := &r.candidates[at]
	if lead := r.refineOne(p.Coefs[0], true); !lead.Mono.Equal(p.Coefs[0].Mono) {
		// Its factors may change the choice.
		p.Coefs = slices.Concat([]coefficient{lead}, p.Coefs[1:])
		return true
	}
	if multiples := r.multiples(at); len(multiples) > 1 && r.clauses < maxClauses {
		return r.splitOnMultiples(at, multiples)
	}
	f := r.lightest(r.open(r.candidates[at].Coefs[0]))
	part := r.setAside([]poly.Poly{r.polys[f]}, nil, f)
	if part != nil {
		r.scope = r.narrowed(part, f)
	}
	return part != nil
}

// multiples returns the candidates that are, like the given one, multiples of
// one monic polynomial that is defined on the whole region.
func (r *run) multiples(at int) (multiples []int) {
	p := r.candidates[at]
	for _, c := range p.Coefs[1:] {
		if _, ok := r.quotient(c, p.Coefs[0]); !ok {
			return nil
		}
	}
	for i, q := range r.candidates {
		if slices.Equal(p.Monomials, q.Monomials) && slices.EqualFunc(p.Coefs, q.Coefs, func(a, b coefficient) bool {
			a, b = times(a, q.Coefs[0]), times(b, p.Coefs[0])
			return a.Coef.Equal(b.Coef) && a.Mono.Equal(b.Mono)
		}) {
			multiples = append(multiples, i)
		}
	}
	return multiples
}

// splitOnMultiples makes one case of all points where some multiple is not zero.
func (r *run) splitOnMultiples(at int, multiples []int) bool {
	var products []poly.Monomial
	for _, i := range multiples {
		products = append(products, r.open(r.candidates[i].Coefs[0]))
	}
	part := r.setAside(r.expandAll(products), multiples)
	if part == nil {
		return false
	}
	r.scope = r.narrowed(part)
	r.clauses++
	r.candidates[at].element = r.monic(r.candidates[at].element)
	return true
}

// maxPromptWeight is the size up to which the zeros of a split are found at
// once, which spares the other part a condition if there are none. Larger ones
// wait, so that they do not hold up the more general branches.
const maxPromptWeight = 12

// setAside queues a copy of the run for the parts where all of polys vanish,
// and returns the rest of the region, or nil. The given candidates and factors
// vanish with polys, even where normal forms do not show it.
func (r *run) setAside(polys []poly.Poly, candidates []int, zeros ...factor) (rest *cases.Region) {
	whole, clauses := r.region, r.clauses
	var parts []*cases.Region
	var err error
	prompt := !slices.ContainsFunc(polys, func(p poly.Poly) bool { return p.Len()*p.Degree() > maxPromptWeight })
	if prompt {
		rest, parts, err = whole.Split(r.ctx, polys...)
	} else {
		rest, err = whole.NotVanishing(r.ctx, polys...)
	}
	if r.failed(err) {
		return nil
	}
	if prompt && len(parts) == 0 {
		return rest
	}
	paused := r.copy(func(p element) element { return p })
	for _, at := range slices.Backward(candidates) {
		paused.candidates = slices.Delete(paused.candidates, at, at+1)
	}
	resume := func(parts []*cases.Region) {
		for _, part := range parts {
			r.waiting = append(r.waiting, func() error {
				r.scope = newScope(part, clauses, zeros...)
				return paused.copy(r.specialise).complete()
			})
		}
	}
	if resume(parts); !prompt {
		r.waiting = append(r.waiting, func() error {
			parts, err := whole.Vanishing(r.ctx, polys...)
			resume(parts)
			return err
		})
	}
	return rest
}

func (r *run) copy(image func(element) element) *run {
	other := &run{search: r.search, Run: r.Map(image)}
	for _, c := range r.candidates {
		other.propose(image(c.element), c.sugar)
	}
	return other
}
