package multistationarity

import (
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// searchAtFold looks next to a degenerate steady state. Two steady states meet
// there, and they part along the kernel of the Jacobian.
func (m *model) searchAtFold(ctx context.Context) (*Witness, error) {
	result, err := m.degeneracy(ctx)
	if err != nil || result.Verdict != complete.Incomplete {
		return nil, err
	}
	fold, exact := map[string]float64{}, result.Witness
	if result.Box != nil {
		maps.Copy(fold, result.Box.Near)
		exact = result.Box.Exact
	}
	for name, value := range exact {
		fold[name] = value.Float64()
	}
	direction := m.kernelDirection(fold)
	if direction == nil {
		return nil, nil
	}
	for _, ratio := range []rat.Rat{rat.New(9, 4), rat.New(25, 16), rat.New(121, 100), rat.New(101*101, 100*100)} {
		if w, err := m.searchPairAlong(ctx, fold, direction, ratio); w != nil || err != nil {
			return w, err
		}
	}
	return m.searchRatiosAlong(ctx, direction)
}

// kernelDirection is in the logarithms of the variables, with 1 as its largest
// entry. It is nil if floating point fails.
func (m *model) kernelDirection(at map[string]float64) []float64 {
	source := m.problem.Source
	rows := equilibrium.FloatJacobian(slices.Concat(source.Zero, m.lawFormulas), source.Variables, at)
	return pencil.NullVector(mat.NewDense(len(rows), m.n, slices.Concat(rows...)))
}

// searchAlongNullVectors takes the directions in which the test of injectivity fails.
func (m *model) searchAlongNullVectors(ctx context.Context) (*Witness, error) {
	const directions = 24 // bounds the work alone, and was not tuned
	if m.hasCalls() || !m.isPositive() || m.rates == nil || m.rates.obstacle != "" {
		return nil, nil
	}
	for _, direction := range pencil.NullVectors(ctx, m.rateStack(ctx, nil).square(), glance, directions) {
		if w, err := m.searchRatiosAlong(ctx, direction); w != nil || err != nil {
			return w, err
		}
	}
	return nil, ctx.Err()
}

// searchRatiosAlong rounds the ratios of the variables that the binomial relations leave free.
func (m *model) searchRatiosAlong(ctx context.Context, direction []float64) (*Witness, error) {
	if m.hasCalls() {
		return nil, nil
	}
	free, err := sparse.Kernel(ctx, m.relations, m.n)
	if err != nil {
		return nil, err
	}
	linear := m.table.LinearPowers(m.problem.Terms, m.outsideLaws())
	for _, try := range []struct{ length, grid float64 }{
		{length: 1, grid: 10},
		{length: 1, grid: 100},
		{length: 0.2, grid: 1000},
		{length: 0.02, grid: 1e5},
	} {
		ratios := slices.Repeat([]rat.Rat{one}, m.n)
		for _, vector := range free {
			whole := sparse.Primitive(vector)
			root := math.Exp(try.length * direction[whole[0].Index] / whole[0].Value.Float64())
			base := rat.New(int64(math.Round(root*try.grid)), int64(try.grid))
			for _, e := range whole {
				exponent, ok := e.Value.Int64()
				if !ok || max(exponent, -exponent) > maxExponent {
					return nil, nil
				}
				ratios[e.Index] = ratios[e.Index].Mul(base.Pow(int(exponent)))
			}
		}
		if w, _, err := m.tryRatios(ctx, linear, m.drawValues(nil, linear, 0), ratios); w != nil || err != nil {
			return w, err
		}
	}
	return nil, nil
}

// searchPairAlong starts from two states on either side of the fold.
func (m *model) searchPairAlong(ctx context.Context, fold map[string]float64, direction []float64, ratio rat.Rat) (*Witness, error) {
	p := m.newPair(floats.MaxIdx(direction), ratio, false)
	from := proposal{maps.Clone(fold), maps.Clone(fold)}
	for v, slope := range direction {
		half, name := math.Pow(ratio.Float64(), slope/2), m.problem.Name(v)
		from[0][name], from[1][name] = fold[name]/half, fold[name]*half
	}
	return m.solvePair(ctx, p, p.start(from), 0)
}
