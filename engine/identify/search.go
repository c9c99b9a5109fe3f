package identify

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/poly"
)

const (
	// pairsPerRound keeps matrices small enough to stop soon after the answer shows.
	pairsPerRound = 400
	maxBytes      = 6 << 30
)

// effort sums up the matrices of a Gröbner basis.
type effort struct{ pairs, zeroReductions int }

// A search computes bases of one system in several orderings, which share what they prove.
type search struct {
	system *truncation
	bytes  int64 // for all that run at once
	work   int64 // for each, as f4 counts it; 0 for no limit
	// suffices says whether the targets that are proved to have one value settle the question.
	suffices func(unique []bool) bool

	mu     sync.Mutex
	unique []bool // by target
	spent  effort
	basis  *f4.Result // if one was finished
	ring   f4.Ring
}

// run races the entrants. If none fits in its share of the memory, the first starts again with all of it.
func (s *search) run(ctx context.Context, entrants [][]int) error {
	if s.unique == nil {
		s.unique = indices.Map(s.system.targets, func(q int) bool { return s.system.quantities[q].fixed })
	}
	err := s.race(ctx, entrants)
	if errors.Is(err, f4.ErrTooLarge) && len(entrants) > 1 && s.work == 0 {
		return s.race(ctx, entrants[:1])
	}
	return err
}

// race returns when one basis is finished or enough is proved, or all have failed.
func (s *search) race(ctx context.Context, entrants [][]int) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	ends := make(chan error, len(entrants))
	for _, weights := range entrants {
		options := f4.Options{MaxPairs: pairsPerRound, MaxBytes: s.bytes / int64(len(entrants)), MaxWork: s.work, AfterRound: s.takeStock}
		go func() {
			ring := s.system.ring(weights)
			basis, err := f4.Basis(ctx, ring, s.system.System, options)
			if err == nil && basis.Complete {
				s.mu.Lock()
				s.basis, s.ring = basis, ring
				s.mu.Unlock()
			}
			ends <- err
		}()
	}
	err := <-ends
	for range entrants[1:] {
		if err == nil {
			cancel()
		}
		if next := <-ends; err != nil {
			err = next
		}
	}
	return err
}

// takeStock closes the targets that reduce to their sampled values.
func (s *search) takeStock(progress *f4.Progress) (done bool, err error) {
	var asked []int
	s.mu.Lock()
	for target, unique := range s.unique {
		if !unique {
			asked = append(asked, target)
		}
	}
	s.spent.pairs += progress.Round.Pairs
	s.spent.zeroReductions += progress.Round.Zero
	done = s.suffices(s.unique)
	s.mu.Unlock()
	if done || progress.Round.New == 0 {
		return done, nil
	}
	var deviations f4.System
	for _, target := range asked {
		pack(&deviations, s.system.mismatch(target))
	}
	remainders, err := progress.NormalForms(deviations)
	if err != nil {
		return false, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, target := range asked {
		s.unique[target] = s.unique[target] || len(remainders.Polys[i].Terms) == 0
	}
	return s.suffices(s.unique), nil
}

// ring gives each jet the weight of its quantity. The weights are by level: see quantity.
func (t *truncation) ring(weights []int) f4.Ring {
	ring := f4.Ring{Prime: uint32(t.prime.P), Vars: len(t.jets)}
	for _, j := range t.jets {
		weight := 1
		if j.quantity >= 0 && t.quantities[j.quantity].level >= 0 {
			weight = weights[t.quantities[j.quantity].level]
		}
		ring.Order.Weights = append(ring.Order.Weights, weight)
	}
	return ring
}

// mismatch returns a polynomial that is 0 just where a target has its sampled value.
func (t *truncation) mismatch(target int) modPoly {
	q := t.targets[target]
	own := slices.Index(t.jets, jet{quantity: q})
	for _, definition := range t.definitions {
		terms, found := make(modPoly, len(definition.Terms)), false
		for k, term := range definition.Terms {
			m := poly.Monomial(indices.Map(t.Monomials[term], func(p f4.Power) poly.Power { return poly.Power(p) }))
			terms[k] = modTerm{coefficient: uint64(definition.Coeffs[k]), monomial: m}
			if t.quantities[q].defined && m.Exp(own) > 0 {
				terms[k], found = modTerm{coefficient: t.prime.Mul(terms[k].coefficient, t.quantities[q].value), monomial: m.Quo(poly.VarPower(own, 1))}, true
			}
		}
		if found {
			return terms
		}
	}
	return t.deviation(poly.VarPower(target, 1))
}

// withDefinitions extends a finished basis to one that has the targets' definitions too.
func (s *search) withDefinitions(ctx context.Context) (err error) {
	system := f4.System{Monomials: slices.Clone(s.basis.Monomials), Polys: slices.Clone(s.basis.Polys)}
	for _, definition := range s.system.definitions {
		terms := make([]uint32, len(definition.Terms))
		for k, term := range definition.Terms {
			terms[k], system.Monomials = uint32(len(system.Monomials)), append(system.Monomials, s.system.Monomials[term])
		}
		system.Polys = append(system.Polys, f4.Poly{Terms: terms, Coeffs: definition.Coeffs})
	}
	s.basis, err = f4.Basis(ctx, s.ring, system, f4.Options{MaxWork: s.work})
	return err
}

// deviation returns a monomial in targets that are not fixed, less its sampled value.
func (t *truncation) deviation(m poly.Monomial) modPoly {
	f, product, value := t.prime, poly.Monomial(nil), uint64(1)
	for _, power := range m {
		q := t.targets[power.Var]
		product = product.Mul(poly.VarPower(slices.Index(t.jets, jet{quantity: q}), int(power.Exp)))
		value = f.Mul(value, f.Pow(t.quantities[q].value, uint64(power.Exp)))
	}
	return modPoly{{coefficient: 1, monomial: product}, {coefficient: f.Neg(value)}}
}
