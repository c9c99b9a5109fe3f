package f4

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"
)

// problem is the arguments of Basis or Learn.
type problem struct {
	ring  Ring
	input System
	opts  Options
	learn bool
	check *Image // the input of a twin, or nil
}

// A route finds the reduced basis of an engine's inputs.
type route func(*engine) ([]polynomial, error)

// solve picks the route. For an order that is not graded, either of two can
// be faster than the other by any factor, so they take turns.
func (p problem) solve(ctx context.Context) (*Result, *engine, error) {
	start := time.Now()
	e, err := p.engine(ctx)
	if err != nil {
		return nil, nil, err
	}
	var basis []polynomial
	if e.order.graded() || p.opts.Selection != Automatic || p.opts.MaxDegree > 0 || p.opts.AfterRound != nil {
		basis, err = e.run()
	} else {
		e, basis, err = p.race(ctx, e)
	}
	if err != nil {
		return nil, nil, err
	}
	if e.table.err != nil {
		return nil, nil, e.table.err
	}
	if e.trace != nil && !e.trace.afresh {
		e.trace.finish(basis)
	}
	e.builder, e.matrix = builder{}, matrix{crew: e.matrix.crew} // make room for the copy
	result := &Result{System: e.export(basis), Complete: len(e.pairs) == 0, Stats: e.stats}
	if e.trace != nil && e.trace.afresh {
		e.trace.problem, e.trace.shape = p, result.System
	}
	result.Stats.Time = time.Since(start)
	return result, e, nil
}

func (p problem) engine(ctx context.Context) (*engine, error) {
	e, err := newEngine(ctx, p.ring, p.opts)
	if err != nil {
		return nil, err
	}
	if p.learn {
		e.trace = newTrace(p.input)
	}
	if p.check != nil {
		if e.twin, err = newTwin(p.check, e.trace); err != nil {
			return nil, err
		}
	}
	e.inputs, err = e.load(p.input)
	return e, err
}

// errAbandoned ends the route that has lost.
var errAbandoned = errors.New("the route was abandoned")

// runner is a route that can be paused.
type runner struct {
	engine *engine
	resume func() (struct{}, bool)
	stop   func()
	basis  []polynomial
	err    error
}

func startRunner(e *engine, r route) *runner {
	run := &runner{engine: e}
	run.resume, run.stop = iter.Pull(func(yield func(struct{}) bool) {
		e.pause = func() bool { return yield(struct{}{}) }
		run.basis, run.err = r(e)
	})
	return run
}

// race returns the first of two routes to succeed. Turns are measured in
// work, not time, so the winner is always the same.
func (p problem) race(ctx context.Context, e *engine) (*engine, []polynomial, error) {
	direct := startRunner(e, (*engine).run)
	defer direct.stop()
	if _, paused := direct.resume(); !paused && direct.err == nil {
		return e, direct.basis, nil
	}
	e, err := p.engine(ctx)
	if err != nil {
		return nil, nil, err
	}
	indirect := startRunner(e, (*engine).convert)
	defer indirect.stop()
	for direct.err == nil || indirect.err == nil {
		for _, r := range []*runner{indirect, indirect, direct} {
			if _, paused := r.resume(); !paused && r.err == nil {
				return r.engine, r.basis, nil
			}
			if _, unlucky := errors.AsType[*UnluckyError](r.err); unlucky {
				return nil, nil, r.err
			}
		}
	}
	return nil, nil, indirect.err
}

// turnLength is the work, in matrix entries, after which a route pauses.
const turnLength = 20000

// spend accounts for work, and reports whether the computation must end.
func (e *engine) spend(work int) error {
	e.matrix.effort += 4 * int64(work)
	if e.work += work; e.work < turnLength {
		return nil
	}
	for ; e.work >= turnLength; e.work -= turnLength {
		if e.spent += turnLength; e.exhausted() {
			return ErrTooLarge
		}
		if e.pause != nil && !e.pause() {
			return errAbandoned
		}
	}
	return e.ctx.Err()
}

func (e *engine) exhausted() bool {
	return e.opts.MaxWork > 0 && e.spent > e.opts.MaxWork || e.matrix.overspent()
}

// convert computes a basis in the graded order first, and then changes the order.
func (e *engine) convert() ([]polynomial, error) {
	blockOf, vars := e.order.blockOf, len(e.order.weights)
	e.order.blockOf, e.opts.Selection = nil, ByWeightedDegree
	basis, err := e.run()
	if err != nil {
		return nil, err
	}
	// The fewer variables the last block has, the higher degrees climb in it.
	if vars < 3 || blockOf[vars-3] != blockOf[vars-1] {
		if q := newQuotient(e); q != nil {
			if e.trace != nil {
				*e.trace = Trace{inputs: e.trace.inputs, afresh: true}
			}
			basis, err = q.basisIn(ordering{e.order.weights, blockOf})
			e.order.blockOf = blockOf
			return basis, err
		}
	}
	return e.convertHomogenised(basis, blockOf)
}

// convertHomogenised takes a basis in the graded order. Homogenised, that
// generates the homogenised ideal, whose basis in the wanted order is found
// degree by degree, where tails cannot outgrow their leading monomials.
func (e *engine) convertHomogenised(basis []polynomial, blockOf []int32) ([]polynomial, error) {
	vars := len(blockOf)
	e.order.blockOf, e.order.weights = append(blockOf, blockOf[vars-1]+1), append(e.order.weights, 1)
	for i := range basis {
		e.setLastExponent(&basis[i], e.table.entries[basis[i].lead].degree)
	}
	e.restart(basis)
	if err := e.complete(); err != nil {
		return nil, err
	}
	basis = e.active()
	for i := range basis {
		e.setLastExponent(&basis[i], 0)
	}
	slices.SortStableFunc(basis, func(f, g polynomial) int { return e.table.compare(f.lead, g.lead) })
	e.restart(nil)
	for _, g := range basis {
		if e.leads.divisor(e.table.at(g.lead)) < 0 {
			e.adopt(g)
		}
	}
	return e.interreduce()
}

func (e *engine) restart(inputs []polynomial) {
	e.inputs, e.basis, e.leads = inputs, nil, leadSet{table: e.table}
}

// setLastExponent gives each term of f the power of the last variable that
// brings it up to degree, or none if it has that degree without.
func (e *engine) setLastExponent(f *polynomial, degree int32) {
	last := int32(len(e.order.weights) - 1)
	change := func(id uint32) uint32 {
		m, rest := append(e.scratch[:0], e.table.at(id)...), e.table.entries[id].degree
		if n := len(m) - 1; n >= 0 && m[n].Var == last {
			m, rest = m[:n], rest-m[n].Exp
		}
		if rest < degree {
			m = append(m, Power{last, degree - rest})
		}
		e.scratch = m
		return e.table.intern(m)
	}
	f.lead, f.tail, f.family = change(f.lead), slices.Clone(f.tail), nil
	for i, m := range f.tail {
		f.tail[i] = change(m)
	}
}
