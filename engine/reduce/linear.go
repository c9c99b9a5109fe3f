package reduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// solveLinear brings the equations law = total to reduced echelon form over Q(parameters).
func (r *reducer) solveLinear(chosen []Drift, nonlinear []*expr.Expr) error {
	if len(chosen) == 0 {
		return nil
	}
	slopes := make([][]sparse.Entry[*expr.Expr], len(chosen))
	for i, law := range chosen {
		slopes[i] = r.slopes(law.Law)
	}
	order := r.preference(slopes, nonlinear)
	place, columns := make([]int, len(order)), make([]*expr.Expr, len(order), len(order)+len(chosen))
	for column, v := range order {
		place[v], columns[column] = column, expr.Sym(r.system.Variables[v].Name)
	}
	ring, rows := poly.NewRing(r.system.ParameterNames()...), make([]sparse.Vector[poly.Poly], len(chosen))
	for i, pivot := range r.pivots(slopes, place) {
		entries := []sparse.Entry[*expr.Expr]{{Index: len(columns), Value: expr.Int(-1)}}
		columns = append(columns, r.use(chosen[i], columns[pivot].Name()))
		for _, slope := range slopes[i] {
			entries = append(entries, sparse.Entry[*expr.Expr]{Index: place[slope.Index], Value: slope.Value})
		}
		var err error
		if rows[i], err = r.row(ring, entries); err != nil {
			return err
		}
	}
	echelon, err := sparse.ReduceOver(r.ctx, rows, len(columns))
	if err != nil {
		return err
	}
	for _, row := range echelon {
		if err := r.solveRow(ring, row, columns, len(order)); err != nil {
			return err
		}
	}
	return nil
}

// preference orders the variables from the best to eliminate. Best is one whose
// coefficients are not zero at the model's values; that is in few laws, so that
// its rule is short and other laws stay solvable; and that is large, so that the
// rule loses few digits.
func (r *reducer) preference(slopes [][]sparse.Entry[*expr.Expr], nonlinear []*expr.Expr) []int {
	order, cost := make([]int, len(r.kept)), make([]int, len(r.kept))
	for _, law := range slopes {
		for _, slope := range law {
			if cost[slope.Index]++; expr.Float(slope.Value, r.values) == 0 {
				cost[slope.Index] += len(slopes)
			}
		}
	}
	for _, name := range expr.Symbols(nonlinear...) {
		if r.isVariable(name) {
			cost[r.index[name]]++
		}
	}
	for v := range order {
		if order[v] = v; r.kept[v] {
			cost[v] = math.MaxInt
		}
	}
	size := func(v int) float64 { return r.values[r.system.Variables[v].Name] }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(cost[a], cost[b]), cmp.Compare(size(b), size(a))) })
	return order
}

// pivots returns the column that each law eliminates, so that its total can be named after it.
func (r *reducer) pivots(slopes [][]sparse.Entry[*expr.Expr], place []int) []int {
	f := zp.Prime(0)
	span, pivots := sparse.NewEchelon(f), make([]int, len(slopes))
	for i, law := range slopes {
		entries := make([]sparse.Entry[uint64], len(law))
		for k, slope := range law {
			entries[k] = sparse.Entry[uint64]{Index: place[slope.Index], Value: r.point.Expr(slope.Value)}
		}
		rest := span.Remainder(sparse.CollectMod(f, entries))
		pivots[i] = rest[0].Index
		span.Add(rest)
	}
	return pivots
}

func (r *reducer) row(ring *poly.Ring, entries []sparse.Entry[*expr.Expr]) (sparse.Vector[poly.Poly], error) {
	slices.SortFunc(entries, func(a, b sparse.Entry[*expr.Expr]) int { return a.Index - b.Index })
	var row sparse.Vector[poly.Fraction]
	for _, entry := range entries {
		value, err := ring.Fraction(r.ctx, entry.Value)
		if err != nil {
			return nil, err
		}
		if !value.IsZero() {
			row = append(row, sparse.Entry[poly.Fraction]{Index: entry.Index, Value: value})
		}
	}
	return sparse.ClearDenominators(r.ctx, row)
}

// solveRow solves for the row's first column. The totals, from column firstTotal on, are written first.
func (r *reducer) solveRow(ring *poly.Ring, fractions sparse.Vector[poly.Fraction], columns []*expr.Expr, firstTotal int) error {
	row, err := sparse.ClearDenominators(r.ctx, fractions)
	if err != nil {
		return err
	}
	var totals, others []*expr.Expr
	for _, entry := range row[1:] {
		term := expr.Mul(ring.Expr(entry.Value.Neg()), columns[entry.Index])
		if entry.Index >= firstTotal {
			totals = append(totals, term)
		} else {
			others = append(others, term)
		}
	}
	name, divisor := columns[row[0].Index].Name(), ring.Expr(row[0].Value)
	if expr.Float(divisor, r.values) == 0 {
		return fmt.Errorf("eliminating %[1]s divides by %s, which is zero at the model's values; try --keep %[1]s, or --set", name, divisor.Brief(80))
	}
	if row[0].Value.CoefficientSign() == 0 {
		r.nonZero(divisor, name)
	}
	r.solutions[name] = expr.Div(expr.Add(append(totals, others...)...), divisor)
	return nil
}
