package complete

import (
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A determinant can be small because its terms are, or because they cancel. Only
// the second leads to a fold, and this file measures it alone.
//
// A flux adds a matrix of rank one to the Jacobian, so the determinant is a + b·v
// in each flux v. Its leverage b·v/(a + b·v) lies between 0 and 1 unless a and b
// differ in sign, and grows without bound towards a fold.

// byCancellation walks towards cancellation, from steady states far apart.
func (l *ladder) byCancellation(ctx context.Context) (*Result, error) {
	landed := slices.DeleteFunc(l.search(ctx).each(), func(s *search) bool { return s.steady.Landed == 0 })
	for _, s := range landed {
		if evidence := s.climbCancellation(ctx, cancellationWork/len(landed)); evidence != nil {
			return incomplete(evidence), nil
		}
	}
	return nil, nil
}

func (s *search) climbCancellation(ctx context.Context, work int) *Evidence {
	// Cancellation is often seen only where terms differ by many orders of magnitude.
	const spread, depth, projectionSteps, mostFolds = 3, 18, 20, 4
	size := 1 + len(s.form.Columns)*len(s.form.Columns)
	for _, row := range s.form.Rows {
		size += len(row)
	}
	const leastSize = 200 // below which a step costs no less
	bounded, fluxes := limit.WithSteps(ctx, work/max(size, leastSize)), s.form.numberFluxes()
	random := rand.New(rand.NewPCG(1, 4))
	for folds := 0; folds < mostFolds && bounded.Err() == nil; {
		at, landed := s.steady.Land(bounded)
		if !landed {
			continue
		}
		// The rank is best seen before the terms are pulled apart.
		rows := s.independentRows(bounded, at.Point)
		if len(rows) < len(s.form.Columns) {
			continue
		}
		direction := make([]float64, len(at.Logs))
		for v := range direction {
			direction[v] = random.NormFloat64()
		}
		if far, ok := s.steady.System.Project(bounded, at.Moved(spread, s.steady.System.Tangent(at, direction)), projectionSteps); ok {
			at = far
		}
		w := walk{steady: s.steady.System, stacked: s.stacked, rows: rows, columns: s.form.Columns, depth: depth, fluxes: fluxes}
		if nearFold, found := w.descend(bounded, at); found {
			if evidence := s.certify(ctx, nearFold, rows); evidence != nil {
				return evidence
			}
			folds++
		}
	}
	return nil
}

// fluxNumbers say which terms of the stacked rows are one flux in several balances,
// or one variable in several laws.
type fluxNumbers struct {
	of    [][]int // by row and term
	count int
}

// noFlux is the number of the terms that define brackets and calls.
const noFlux = 0

// numberFluxes takes terms with the same brackets and calls for one flux: what
// cancels within a rate such as (a − x)/(K + x) leads to no fold.
func (f *form) numberFluxes() *fluxNumbers {
	known, balances := map[string]int{"": noFlux}, f.FluxRows()
	numbers := make([][]int, len(f.stack()))
	for i, row := range f.stack() {
		for k, t := range row.Terms {
			inner := slices.DeleteFunc(slices.Clone(t.Mono), func(p poly.Power) bool { return !f.isInner(int(p.Var)) })
			variables, _ := t.Mono.Split(f.Variables)
			var key string
			switch {
			case i >= len(f.Columns):
				key = "law " + variables.Key()
			case i >= f.Variables:
			case len(inner) > 0:
				key = "rate " + inner.Key()
			case len(balances[i]) == len(row.Terms):
				key = "rate " + balances[i][k].Mono.Key()
			default:
				key = "rate " + t.Mono.Key()
			}
			if _, ok := known[key]; !ok {
				known[key] = len(known)
			}
			numbers[i] = append(numbers[i], known[key])
		}
	}
	return &fluxNumbers{of: numbers, count: len(known)}
}

// eachEntry visits what each term adds to each entry of the walk's matrix.
func (w walk) eachEntry(it *iterate, visit func(row, term, column int, value float64)) {
	for place, i := range w.rows {
		shares, _ := w.stacked.terms.Shares(i, it.Point)
		for k, along := range w.stacked.along[i] {
			for _, p := range along {
				if c, ok := slices.BinarySearch(w.columns, int(p.Var)); ok {
					visit(place, k, c, shares[k]*float64(p.Exp))
				}
			}
		}
	}
}

// cancellation returns how far each leverage lies outside [0, 1], with a sign.
func (w walk) cancellation(it *iterate, inverse *mat.Dense) []float64 {
	beyond := make([]float64, w.fluxes.count)
	w.eachEntry(it, func(row, term, column int, value float64) {
		beyond[w.fluxes.of[w.rows[row]][term]] += value * inverse.At(column, row)
	})
	for j, leverage := range beyond {
		beyond[j] = leverage - min(max(leverage, 0), 1)
	}
	beyond[noFlux] = 0
	return beyond
}

// cancellationGradient returns that of minus the logarithm of the cancellation's
// length, by the logarithms of the symbols.
func (w walk) cancellationGradient(it *iterate, inverse *mat.Dense) []float64 {
	beyond, n := w.cancellation(it, inverse), len(w.rows)
	length := mat.Norm(mat.NewVecDense(len(beyond), beyond), 2)
	slope := func(row, term int) float64 { return -beyond[w.fluxes.of[w.rows[row]][term]] / (length * length) }
	weighted := mat.NewDense(n, n, nil)
	w.eachEntry(it, func(row, term, column int, value float64) {
		weighted.Set(row, column, weighted.At(row, column)+slope(row, term)*value)
	})
	var response mat.Dense
	response.Product(inverse, weighted, inverse)
	weights := make([][]float64, n)
	for place, i := range w.rows {
		weights[place] = make([]float64, len(w.stacked.along[i]))
	}
	w.eachEntry(it, func(row, term, column int, value float64) {
		weights[row][term] += value * (slope(row, term)*inverse.At(column, row) - response.At(column, row))
	})
	gradient := make([]float64, len(it.Logs))
	for place, i := range w.rows {
		newton.AddGradient(gradient, w.stacked.terms.Rows[i], weights[place])
	}
	return gradient
}
