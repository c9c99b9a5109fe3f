package identify

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Global splits the identifiable quantities by how many values, complex ones
// included, give the same outputs.
type Global struct {
	Unique  []string
	Several []string
	// Open are those left when the time or the memory ran out.
	Open []string
	// ErrorEstimate is the chance that the sample lies on one of the hypersurfaces
	// where the system is not generic. Each holds about one in p of the points
	// modulo the prime p (Lang and Weil); that there are few is assumed.
	ErrorEstimate float64

	work effort
}

// effort sums up the matrices of a Gröbner basis.
type effort struct{ pairs, zeroReductions int }

const (
	assumedHypersurfaces = 10_000
	// surplus is how many derivatives of each output are taken beyond those that
	// settle the question. They lower the degree that the basis must reach.
	surplus = 3
	// pairsPerRound keeps matrices small enough to stop soon after the answer shows.
	pairsPerRound = 400
	maxBytes      = 6 << 30
)

// Global decides which identifiable quantities have just one value. If ctx ends,
// or the error is ErrTooLarge, the result holds what was proved until then.
func (l *Local) Global(ctx context.Context, ordering Ordering) (*Global, error) {
	return l.globalWithin(ctx, ordering, maxBytes)
}

func (l *Local) globalWithin(ctx context.Context, ordering Ordering, bytes int64) (*Global, error) {
	s := &search{bytes: bytes}
	for _, name := range l.Identifiable {
		s.open = append(s.open, l.problem.index[name])
	}
	field := zp.Prime31(l.problem.sample)
	var err error
	if len(s.open) > 0 {
		if s.system, err = l.truncated(ctx, field); err == nil {
			err = s.run(ctx, l.entrants(ordering))
		}
	}
	if errors.Is(err, f4.ErrTooLarge) {
		err = ErrTooLarge
	}
	g := &Global{ErrorEstimate: assumedHypersurfaces / float64(field.P), work: s.work}
	for _, name := range l.Identifiable {
		switch {
		case !slices.Contains(s.open, l.problem.index[name]):
			g.Unique = append(g.Unique, name)
		case err == nil:
			g.Several = append(g.Several, name)
		default:
			g.Open = append(g.Open, name)
		}
	}
	return g, err
}

// truncated returns the truncated system, with enough unidentifiable quantities
// fixed to leave finitely many solutions. That changes no other verdict.
func (l *Local) truncated(ctx context.Context, field zp.Field) (*truncation, error) {
	model, err := newEquations(ctx, l.problem)
	if err != nil {
		return nil, err
	}
	orders := slices.Clone(l.orders)
	for j := range orders {
		orders[j] += surplus
	}
	sample, err := newTrajectory(l.code, field)
	if err != nil {
		return nil, err
	}
	free, err := l.truncate(ctx, model, sample, l.problem.known, orders)
	if err != nil || len(l.kernel) == 0 {
		return free, err
	}
	return l.truncate(ctx, model, sample, l.transcendenceBasis(free), orders)
}

// transcendenceBasis marks the known quantities, and a largest set of others that
// are independent over the outputs. It prefers those that occur in many products.
func (l *Local) transcendenceBasis(t *truncation) []bool {
	p := l.problem
	products := make([]int, p.constants)
	for _, monomial := range t.Monomials {
		for _, power := range monomial {
			if j := t.jets[power.Var]; j.quantity >= 0 && j.order == 0 {
				products[j.quantity] += int(power.Exp) * (len(monomial) - 1)
			}
		}
	}
	columns := make([]sparse.Vector[uint64], p.constants)
	for i, vector := range l.kernel {
		for _, entry := range vector {
			q := entry.Index
			entry.Index = i
			columns[q] = append(columns[q], entry)
		}
	}
	preference := make([]int, p.constants)
	for q := range preference {
		preference[q] = q
	}
	slices.SortStableFunc(preference, func(a, b int) int { return products[b] - products[a] })
	fixed, chosen := slices.Clone(p.known), sparse.NewEchelon(zp.Prime(p.sample))
	for _, q := range preference {
		fixed[q] = chosen.Add(columns[q]) || fixed[q]
	}
	return fixed
}

// A search computes bases of one system in several orderings, which share what they prove.
type search struct {
	system *truncation
	bytes  int64 // for all that run at once

	mu   sync.Mutex
	open []int // the quantities not yet proved unique
	work effort
}

// run races the entrants. If none fits in its share of the memory, the first starts again with all of it.
func (s *search) run(ctx context.Context, entrants [][]int) error {
	err := s.race(ctx, entrants)
	if errors.Is(err, f4.ErrTooLarge) && len(entrants) > 1 {
		return s.race(ctx, entrants[:1])
	}
	return err
}

// race returns when one basis is finished or nothing is open, or all have failed.
func (s *search) race(ctx context.Context, entrants [][]int) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	ends := make(chan error, len(entrants))
	for _, weights := range entrants {
		options := f4.Options{MaxPairs: pairsPerRound, MaxBytes: s.bytes / int64(len(entrants)), AfterRound: s.takeStock}
		go func() {
			_, err := f4.Basis(ctx, s.system.ring(weights), s.system.System, options)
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

// takeStock closes the quantities that reduce to their sampled values.
func (s *search) takeStock(progress *f4.Progress) (done bool, err error) {
	s.mu.Lock()
	asked := slices.Clone(s.open)
	s.work.pairs += progress.Round.Pairs
	s.work.zeroReductions += progress.Round.Zero
	s.mu.Unlock()
	if progress.Round.New == 0 && len(asked) > 0 {
		return false, nil
	}
	remainders, err := progress.NormalForms(s.system.deviations(asked))
	if err != nil {
		return false, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open = slices.DeleteFunc(s.open, func(q int) bool { return len(remainders.Polys[slices.Index(asked, q)].Terms) == 0 })
	return len(s.open) == 0, nil
}
