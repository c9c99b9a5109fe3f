package steady

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// degeneracy says whether some positive steady state is degenerate, or there is none at all.
func (q *question) degeneracy(ctx context.Context) (*complete.Result, error) {
	if q.completeness != nil {
		return q.completeness, nil
	}
	result, err := complete.IsComplete(ctx, q.sys, q.lawExprs(), nil)
	if isObstacle(err) {
		result, err = &complete.Result{Verdict: complete.Unknown}, nil
	}
	q.completeness = result
	return result, err
}

func isObstacle(err error) bool {
	_, unsupported := errors.AsType[*complete.UnsupportedError](err)
	return unsupported || errors.Is(err, poly.ErrTooLarge)
}

func (q *question) lawExprs() (formulas []*expr.Expr) {
	for _, law := range q.laws {
		formulas = append(formulas, law.Expr)
	}
	return formulas
}

// searchAtFold looks next to a degenerate steady state. Two steady states meet
// there, and they part along the kernel of the Jacobian.
func (q *question) searchAtFold(ctx context.Context) (*Witness, error) {
	result, err := q.degeneracy(ctx)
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
	direction := q.kernelDirection(fold)
	if direction == nil {
		return nil, nil
	}
	if w, err := q.searchRatiosAlong(ctx, direction); w != nil || err != nil {
		return w, err
	}
	for _, ratio := range []rat.Rat{rat.New(9, 4), rat.New(25, 16), rat.New(121, 100), rat.New(101*101, 100*100)} {
		if w, err := q.searchPairAlong(ctx, fold, direction, ratio); w != nil || err != nil {
			return w, err
		}
	}
	return nil, nil
}

// kernelDirection is in the logarithms of the variables, with 1 as its largest
// entry. It is nil if floating point fails.
func (q *question) kernelDirection(at map[string]float64) []float64 {
	formulas, index := slices.Concat(q.sys.RHS(), q.lawExprs()), variableIndex(q.sys)
	jacobian := mat.NewDense(len(formulas), q.n, nil)
	for i, e := range formulas {
		row := jacobian.RawRowView(i)
		for _, name := range expr.Symbols(e) {
			if v, varies := index[name]; varies {
				slope, err := expr.Derivative(e, name)
				if err != nil {
					return nil
				}
				row[v] = at[name] * expr.Float(slope, at)
			}
		}
		if norm := floats.Norm(row, 2); math.IsNaN(norm) || math.IsInf(norm, 0) {
			return nil
		} else if norm > 0 {
			floats.Scale(1/norm, row)
		}
	}
	var svd mat.SVD
	var right mat.Dense
	if !svd.Factorize(jacobian, mat.SVDThinV) {
		return nil
	}
	svd.VTo(&right)
	direction := mat.Col(nil, q.n-1, &right)
	largest := slices.MaxFunc(direction, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	floats.Scale(1/largest, direction)
	return direction
}

// searchRatiosAlong rounds the ratios of the variables that the binomial relations leave free.
func (q *question) searchRatiosAlong(ctx context.Context, direction []float64) (*Witness, error) {
	free, err := sparse.Kernel(ctx, q.relations, q.n)
	if err != nil {
		return nil, err
	}
	linear := q.linearPowers(q.rows, q.outsideLaws())
	for _, try := range []struct{ length, grid float64 }{{1, 10}, {1, 100}, {0.2, 1000}, {0.02, 1e5}} {
		ratios := slices.Repeat([]rat.Rat{one}, q.n)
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
		if w, _, err := q.tryRatios(ctx, linear, q.drawValues(nil, linear, 0), ratios); w != nil || err != nil {
			return w, err
		}
	}
	return nil, nil
}

// searchPairAlong starts from two states on either side of the fold.
func (q *question) searchPairAlong(ctx context.Context, fold map[string]float64, direction []float64, ratio rat.Rat) (*Witness, error) {
	pair := q.newPair(floats.MaxIdx(direction), ratio)
	start := maps.Clone(fold)
	for v, slope := range direction {
		own := math.Pow(ratio.Float64(), slope)
		start[pair.Variables[v].Name], start[q.name(v)] = own, fold[q.name(v)]/math.Sqrt(own)
	}
	return q.solvePair(ctx, pair, start, 0)
}
