package f4

import (
	"context"
	"errors"
	"slices"
	"time"
)

// polynomial is lead + Σ coeffs[i]·tail[i], over the engine's table. Its tail
// descends, unless lead is none: then it is any sum of terms. Coefficients
// may be zero.
type polynomial struct {
	lead   uint32
	tail   []uint32
	coeffs []uint32
	family *family // nil unless it shares its tail
	excess int32   // sugar minus the degree of lead
	source int32   // names the coefficients in a trace
}

// engine is the state of one computation.
type engine struct {
	ctx       context.Context
	opts      Options
	order     ordering
	table     *table // monomials of polynomials and pairs
	inputs    []polynomial
	basis     []polynomial
	leads     leadSet
	pairs     []pair
	pairMasks []uint64 // of their lcms, while the basis is extended
	fitted    int      // the size of the basis when the masks were fitted
	held      int64    // bytes in basis

	builder builder
	matrix  matrix
	trace   *Trace // nil unless learning
	twin    *twin  // nil unless the learning is checked
	stats   Stats
	work    int         // since the last pause
	spent   int64       // work before it
	pause   func() bool // gives way to another route, and reports whether to go on; may be nil

	scratch  Monomial
	partners []leadSet // for each element being inserted
	retired  []int32   // by position in leads: that of the first new divisor, or 0
}

func newEngine(ctx context.Context, ring Ring, opts Options) (*engine, error) {
	f, err := newField(ring.Prime)
	if err != nil {
		return nil, err
	}
	e := &engine{ctx: ctx, opts: opts}
	if e.order, err = newOrdering(ring.Vars, ring.Order); err != nil {
		return nil, err
	}
	if opts.Selection == Automatic && !e.order.graded() {
		e.opts.Selection = BySugar
	}
	if opts.MaxBytes <= 0 {
		e.opts.MaxBytes = 4 << 30
	}
	e.table = newTable(&e.order)
	e.table.masker = newMasker(ring.Vars + 1) // one more to homogenise with
	e.leads.table = e.table
	e.builder = builder{engine: e, columns: newTable(&e.order), shared: map[productKey]product{}}
	e.matrix = matrix{ctx: ctx, field: f, crew: &crew{threads: max(1, opts.Threads)}, seed: opts.Seed}
	return e, nil
}

// run returns the reduced basis of e.inputs, or as much as the options ask.
func (e *engine) run() ([]polynomial, error) {
	if err := e.complete(); err != nil {
		return nil, err
	}
	return e.interreduce()
}

// complete does rounds until no pair is left or the options say to stop.
func (e *engine) complete() error {
	e.queueInputs()
	for len(e.pairs) > 0 {
		count, degree := e.lowestPairs()
		if e.opts.MaxDegree > 0 && int(degree) > e.opts.MaxDegree {
			break
		}
		if e.opts.MaxPairs > 0 {
			count = min(count, e.opts.MaxPairs)
		}
		round, err := e.round(count, degree)
		if err != nil {
			return err
		}
		e.stats.Rounds = append(e.stats.Rounds, round)
		e.stats.Pairs += round.Pairs
		e.stats.ZeroReductions += round.Zero
		if e.opts.AfterRound == nil {
			continue
		}
		if stop, err := e.opts.AfterRound(&Progress{round, len(e.leads.leads), len(e.pairs), e}); stop || err != nil {
			return err
		}
	}
	return nil
}

// round reduces the last count pairs, or fewer if memory is short.
func (e *engine) round(count int, degree int32) (Round, error) {
	start, m := time.Now(), &e.matrix
	err := e.builder.fromPairs(e.pairs[len(e.pairs)-count:])
	for errors.Is(err, ErrTooLarge) && count > 1 && !e.exhausted() {
		count = (count + 3) / 4
		err = e.builder.fromPairs(e.pairs[len(e.pairs)-count:])
	}
	if err != nil {
		return Round{}, err
	}
	e.pairs = e.pairs[:len(e.pairs)-count]
	round := Round{Degree: int(degree), Pairs: count, Rows: m.known + len(m.rows), Columns: len(m.pivots), Entries: e.builder.entries}
	built := time.Now()

	rows, err := m.echelon(e.method())
	if err != nil {
		return Round{}, err
	}
	support := m.keep(rows)
	if e.trace != nil {
		if rows, err = e.learnEchelon(rows); err != nil {
			return Round{}, err
		}
	}
	round.New, round.Zero = len(rows), len(m.rows)-len(rows)
	reduced := time.Now()

	err = e.extend(e.builder.polynomials(rows, support), degree)
	e.stats.Symbolic += built.Sub(start)
	e.stats.Linear += reduced.Sub(built)
	e.stats.Update += time.Since(reduced)
	round.Time = time.Since(start)
	return round, err
}

func (e *engine) method() method {
	switch {
	case e.opts.Exact || e.trace != nil && e.twin == nil:
		return everyRow
	case e.trace != nil:
		return skippingZeros
	}
	return byCombinations
}

// extend adds elements to the basis. Their leading monomials descend, so none
// is a multiple of an earlier one.
func (e *engine) extend(found []polynomial, sugar int32) error {
	if n := len(found); n > 0 && len(e.table.at(found[n-1].lead)) == 0 {
		found, e.pairs = found[n-1:], nil // the ideal contains 1
	}
	e.pairMasks = grow(e.pairMasks[:0], len(e.pairs))
	for _, p := range e.pairs {
		e.pairMasks = append(e.pairMasks, p.mask)
	}
	for batch := range slices.Chunk(found, insertBatch) {
		if err := e.spend(len(batch) * (len(e.pairs) + 4*len(e.leads.leads))); err != nil {
			return err
		}
		for i, g := range batch {
			batch[i].excess = e.excess(g.lead, g.tail, sugar)
			e.held += 8 * int64(len(g.tail))
		}
		e.insert(batch)
		e.refitMasks()
	}
	return e.table.err
}

// adopt adds g to the basis without forming pairs.
func (e *engine) adopt(g polynomial) {
	e.leads.add(int32(len(e.basis)), g.lead, e.table.mask(g.lead))
	e.basis = append(e.basis, g)
}

// active returns the elements in use.
func (e *engine) active() []polynomial {
	basis := make([]polynomial, len(e.leads.elements))
	for i, element := range e.leads.elements {
		basis[i] = e.basis[element]
	}
	return basis
}

// bytes estimates the memory that outlasts a matrix.
func (e *engine) bytes() int64 {
	size := e.held + e.table.bytes() + 24*int64(cap(e.pairs))
	if e.trace != nil {
		size += e.trace.bytes
	}
	if e.twin != nil {
		size += 4 * e.twin.store.taken
	}
	return size
}

// interreduce returns the elements in use, ascending, with reduced tails.
func (e *engine) interreduce() ([]polynomial, error) {
	basis := e.active()
	slices.SortFunc(basis, func(f, g polynomial) int { return e.table.compare(f.lead, g.lead) })
	var positions []int
	var tails []polynomial
	irreducible := make([]bool, e.table.len())
	for i, g := range basis {
		if err := e.ctx.Err(); err != nil {
			return nil, err
		}
		if e.reducible(g.tail, irreducible) {
			g.lead = none
			positions, tails = append(positions, i), append(tails, g)
		}
	}
	tails, err := e.remainders(tails, e.trace)
	for k, tail := range tails {
		tail.lead = basis[positions[k]].lead
		basis[positions[k]] = tail
	}
	return basis, err
}

// reducible reports whether a leading monomial divides one of terms, and
// remembers those that it finds irreducible.
func (e *engine) reducible(terms []uint32, irreducible []bool) bool {
	for _, m := range terms {
		if !irreducible[m] && e.leads.divisor(e.table.at(m)) >= 0 {
			return true
		}
		irreducible[m] = true
	}
	return false
}

// remainders divides polys, which have no lead, by the basis so far.
func (e *engine) remainders(polys []polynomial, trace *Trace) ([]polynomial, error) {
	if len(polys) == 0 {
		return nil, e.ctx.Err()
	}
	start := time.Now()
	err := e.builder.fromPolynomials(polys)
	if err != nil {
		return nil, err
	}
	built := time.Now()
	rows, err := e.matrix.remainders()
	if err != nil {
		return nil, err
	}
	support := e.matrix.keep(rows)
	if trace != nil {
		if rows, err = e.learnRemainders(trace, rows); err != nil {
			return nil, err
		}
	}
	e.stats.Symbolic += built.Sub(start)
	e.stats.Linear += time.Since(built)
	polys = e.builder.polynomials(rows, support)
	return polys, e.table.err
}

func (e *engine) normalForms(system System) (System, error) {
	polys, err := e.load(system)
	if err == nil {
		polys, err = e.remainders(polys, nil)
	}
	if err != nil {
		return System{}, err
	}
	return e.export(polys), nil
}
