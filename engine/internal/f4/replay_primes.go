package f4

import (
	"context"
	"slices"
)

// A primesReplay repeats the steps of a trace modulo several primes at once, one
// row at a time. Its sums are zero between rows.
type primesReplay struct {
	primes  *Primes
	sources [][]Residues
	kept    arena[Residues] // holds the sources
	effort  int64

	sums   []residueSums
	pivots []residueRow // by column
	found  []uint32
	cols   arena[uint32] // these two hold the rows of one step
	coeffs arena[Residues]
	last   residueRow // the last remainder
}

// A residueRow is a row without its lead.
type residueRow struct {
	cols    []uint32
	coeffs  []Residues
	present bool
}

// run returns an *UnluckyError if any of the primes leaves the learned path.
func (r *primesReplay) run(ctx context.Context, t *Trace, primes *Primes, inputs [][]Residues) error {
	r.primes, r.sources, r.effort = primes, resized(r.sources, t.sources), 0
	copy(r.sources, inputs)
	r.kept.reset()
	for i := range t.steps {
		same, err := r.repeat(ctx, &t.steps[i])
		if err != nil {
			return err
		}
		if !same {
			return &UnluckyError{Prime: uint32(primes.p[0]), Step: i}
		}
	}
	return nil
}

func (r *primesReplay) repeat(ctx context.Context, s *step) (same bool, err error) {
	r.sums, r.pivots, r.found = resized(r.sums, s.width), resized(r.pivots, s.width), r.found[:0]
	clear(r.pivots)
	r.cols.reset()
	r.coeffs.reset()
	for c, reducer := range s.reducers {
		r.pivots[c] = residueRow{cols: reducer.cols, coeffs: r.sources[reducer.source], present: true}
	}
	r.effort += int64(50 + 4*s.width)
	for i, row := range s.rows {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		r.reduce(row.lead, residueRow{cols: row.cols, coeffs: r.sources[row.source]})
		if s.echelon && !r.addPivot() || !s.echelon && !r.keep(s.results[i]) {
			return false, nil
		}
	}
	slices.Sort(r.found)
	for i, lead := range slices.Backward(r.found) {
		r.reduce(none, r.pivots[lead])
		if s.results[i].lead != lead || !r.keep(s.results[i]) {
			return false, nil
		}
		r.pivots[lead] = residueRow{cols: s.results[i].cols, coeffs: r.sources[s.results[i].source], present: true}
	}
	return true, nil
}

// reduce leaves the remainder of a row in r.last.
func (r *primesReplay) reduce(lead uint32, row residueRow) {
	start, entries := len(r.sums), len(row.cols)
	if lead != none {
		start = int(lead)
		for lane := range PrimesAtOnce {
			r.sums[lead][lane] = 1
		}
	}
	if len(row.cols) > 0 {
		start = min(start, int(slices.Min(row.cols)))
	}
	subtractResidues(r.sums, &r.primes.minusOne, row.cols, row.coeffs, r.primes)
	cols, coeffs := r.last.cols[:0], r.last.coeffs[:0]
	var x Residues
	for c := start; ; c++ {
		c += nextResidues(&x, r.sums[c:], r.primes)
		if c == len(r.sums) {
			break
		}
		pivot := &r.pivots[c]
		if pivot.present {
			subtractResidues(r.sums, &x, pivot.cols, pivot.coeffs, r.primes)
		} else {
			cols, coeffs = append(cols, uint32(c)), append(coeffs, x)
		}
		entries += 10 + len(pivot.cols)
	}
	r.last.cols, r.last.coeffs = cols, coeffs
	r.effort += int64(30 + entries + (len(r.sums)-start)/2)
}

// addPivot makes a pivot of the last remainder, if that leads in one column for all primes.
func (r *primesReplay) addPivot() bool {
	if len(r.last.cols) == 0 || !r.primes.invert(&r.last.coeffs[0]) {
		return false
	}
	lead, tail := r.last.cols[0], r.coeffs.copy(r.last.coeffs[1:])
	scaleResidues(tail, &r.last.coeffs[0], r.primes)
	r.pivots[lead], r.found = residueRow{cols: r.cols.copy(r.last.cols[1:]), coeffs: tail, present: true}, append(r.found, lead)
	r.effort += int64(500 + 4*len(tail))
	return true
}

// keep makes a source of the last remainder, if that has no column beyond those learned.
func (r *primesReplay) keep(want row) bool {
	coeffs, next := r.kept.take(len(want.cols)), 0
	for i, c := range want.cols {
		coeffs[i] = Residues{}
		if next < len(r.last.cols) && r.last.cols[next] == c {
			coeffs[i] = r.last.coeffs[next]
			next++
		}
	}
	r.sources[want.source] = coeffs
	return next == len(r.last.cols)
}
