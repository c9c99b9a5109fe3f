package balance

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A pool y ≥ 0 leaks through a set R of columns of the stoichiometry N if y·N is
// zero just outside R. For one column that needs it to be independent of all
// others, so that every vector of the kernel of N is zero there. For two it needs
// those vectors to have one ratio there. So one kernel modulo a prime names all
// candidates, and an exact linear program finds the smallest pool of each.

// A Leak is a pool that would be a moiety but for one or two reactions. In
// equations that are written out, each term counts as a reaction.
type Leak struct {
	Pool    *expr.Expr
	Changes []Change
	Kind    LeakKind
	// Suspects are the species that, added to a side of the reaction, would close
	// the pool, and for which something else speaks too.
	Suspects []string
}

// A LeakKind says how much a leak looks like a mistake.
type LeakKind string

// The kinds, from the likeliest mistake.
const (
	// Suspicious is a pool that other reactions keep and that only ever loses,
	// with species that are in no moiety.
	Suspicious LeakKind = "suspicious"
	// Possible is any leak that is of neither other kind.
	Possible LeakKind = "possible"
	// Turnover is plain synthesis or decay.
	Turnover LeakKind = "turnover"
)

const (
	// maxPairs bounds the linear programs for pairs, of which a pathway has quadratically many.
	maxPairs = 300
	// poolWork bounds one linear program.
	poolWork = 1_000_000
	// After searchWork in all, which only models of many hundreds of reactions
	// reach (BenchmarkPlantedLeaks in package pipeline), each gets only lateWork.
	searchWork = 10_000_000
	lateWork   = 5000
)

// Leaks returns the leaks of a system, the likeliest mistakes first: one for each
// reaction, or pair of them, that has a pool. Exhaustive is false if a limit kept
// some from being tried.
func Leaks(ctx context.Context, s *ode.System) (leaks []Leak, exhaustive bool, err error) {
	ledger, err := NewLedger(ctx, s)
	if err != nil {
		return nil, false, err
	}
	m, err := newMatrix(ctx, ledger)
	if err != nil {
		return nil, false, err
	}
	candidates, exhaustive, err := m.candidates(ctx)
	if err != nil {
		return nil, false, err
	}
	var pools []rankedPool
	for _, leaking := range candidates {
		found, err := m.poolsOf(ctx, leaking)
		if errors.Is(err, lp.ErrTooMuchWork) {
			exhaustive = false
		} else if err != nil {
			return nil, false, err
		}
		if len(found) > 0 {
			pools = append(pools, slices.MinFunc(found, likelierFirst))
		}
	}
	slices.SortStableFunc(pools, likelierFirst)
	demoteEchoes(pools)
	for _, pool := range pools {
		leak := Leak{Pool: m.formula(pool.weights), Kind: pool.kind, Suspects: pool.suspects}
		account, err := ledger.Account(leak.Pool)
		if err != nil {
			return nil, false, err
		}
		// Two reactions may cancel by their rates.
		if !account.Rate.IsZero() {
			leak.Changes = slices.DeleteFunc(account.Changes, func(c Change) bool { return c.Cause == Event })
			leaks = append(leaks, leak)
		}
	}
	return leaks, exhaustive, nil
}

// candidates returns the columns, alone and in pairs, through which a pool can leak.
func (m *matrix) candidates(ctx context.Context) (sets [][]int, exhaustive bool, err error) {
	classes, err := m.seriesClasses(ctx)
	if err != nil {
		return nil, false, err
	}
	for _, j := range classes[0] {
		sets = append(sets, []int{j})
	}
	var pairs [][]int
	for _, class := range classes[1:] {
		for k, second := range class {
			for _, first := range class[:k] {
				if len(pairs) == maxPairs {
					return append(sets, pairs...), false, nil
				}
				pairs = append(pairs, []int{first, second})
			}
		}
	}
	return append(sets, pairs...), true, nil
}

// seriesClasses returns first the columns at which the kernel vanishes, and then
// the sets on which it has one dimension, the smallest first.
func (m *matrix) seriesClasses(ctx context.Context) ([][]int, error) {
	f, source := zp.Prime(0), rand.New(rand.NewPCG(1, 1))
	image, ok := sparse.Image(f, m.rows)
	for i := 1; !ok; i++ {
		f = zp.Prime(i)
		image, ok = sparse.Image(f, m.rows)
	}
	kernel, err := sparse.KernelMod(ctx, f, image, len(m.columns))
	if err != nil {
		return nil, err
	}
	u, w := make([]uint64, len(m.columns)), make([]uint64, len(m.columns))
	for _, vector := range kernel {
		a, b := f.Random(source), f.Random(source)
		for _, e := range vector {
			u[e.Index], w[e.Index] = f.Add(u[e.Index], f.Mul(a, e.Value)), f.Add(w[e.Index], f.Mul(b, e.Value))
		}
	}
	classes, byRatio := [][]int{nil}, map[uint64]int{0: 0}
	for j := range m.columns {
		ratio := f.Mul(u[j], f.Inv(w[j]))
		if _, known := byRatio[ratio]; !known {
			byRatio[ratio], classes = len(classes), append(classes, nil)
		}
		classes[byRatio[ratio]] = append(classes[byRatio[ratio]], j)
	}
	slices.SortStableFunc(classes[1:], func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	return classes, nil
}

// poolsOf returns the smallest pool that the first of the columns drains, and the smallest that it fills.
func (m *matrix) poolsOf(ctx context.Context, leaking []int) (pools []rankedPool, err error) {
	for _, direction := range []int{-1, 1} {
		problem := m.closedProblem(leaking, direction)
		if problem.Variables == 0 {
			continue
		}
		if m.work > searchWork {
			problem.Work = lateWork
		}
		solution, err := lp.Solve(ctx, problem.Problem)
		m.work += solution.Work
		if err != nil {
			return pools, err
		}
		if solution.Feasible {
			weights := sparse.FromDense(solution.Point)
			for k := range weights {
				weights[k].Index = problem.species[weights[k].Index]
			}
			pools = append(pools, m.rank(sparse.Primitive(sparse.Collect(weights)), leaking))
		}
	}
	return pools, nil
}

// A poolProblem is a linear program whose variable k is the weight of species[k].
type poolProblem struct {
	lp.Problem
	species []int
}

// closedProblem leaves out the species that no smallest pool has. Such a pool
// holds a species that the first column changes in the given direction, and with
// each member, for each other column, one that this changes in the opposite way.
func (m *matrix) closedProblem(leaking []int, direction int) poolProblem {
	p, place := poolProblem{Problem: lp.Problem{Work: poolWork}}, map[int]int{}
	reach := func(j, sign int) {
		for _, e := range m.columns[j].counts {
			if _, seen := place[e.Index]; !seen && e.Value.Sign() == sign {
				place[e.Index], p.species = len(p.species), append(p.species, e.Index)
			}
		}
	}
	reach(leaking[0], direction)
	touched := []int{leaking[0]}
	for next := 0; next < len(p.species); next++ {
		for _, e := range m.rows[p.species[next]] {
			if !slices.Contains(leaking, e.Index) {
				reach(e.Index, -e.Value.Sign())
				touched = append(touched, e.Index)
			}
		}
	}
	slices.Sort(touched)
	p.Variables = len(p.species)
	for _, j := range slices.Compact(touched) {
		var row []lp.Entry
		for _, e := range m.columns[j].counts {
			if k, inside := place[e.Index]; inside {
				row = append(row, lp.Entry{Index: k, Value: e.Value})
			}
		}
		constraint := lp.Constraint{Row: sparse.Collect(row)}
		if j == leaking[0] {
			constraint.Bound = rat.Int(int64(direction))
		}
		p.Constraints = append(p.Constraints, constraint)
	}
	return p
}
