package multistationarity

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// searchRatios draws the ratios of the two states, as powers of 2 that keep the
// binomial relations. One linear program then finds states with those ratios
// and the same totals, and another finds rate constants that make both steady.
func (m *model) searchRatios(ctx context.Context) (*Witness, error) {
	const mostTrials, mostDegenerate = 300, 4
	if m.hasCalls() {
		return nil, nil
	}
	directions, err := sparse.Kernel(ctx, m.relations, m.n)
	if err != nil || len(directions) == 0 {
		return nil, err
	}
	linear := m.table.LinearPowers(m.problem.Terms, m.outsideLaws())
	random, degenerate := rand.New(rand.NewPCG(1, 2)), 0
	for trial := 0; trial < mostTrials && degenerate < mostDegenerate; trial++ {
		breadth := 1 + trial%4 + trial/100
		ratios := drawRatios(random, directions, m.n, breadth)
		if ratios == nil {
			continue
		}
		w, solved, err := m.tryRatios(ctx, linear, m.drawValues(random, linear, min(trial/20, breadth)), ratios)
		if w != nil || err != nil {
			return w, err
		} else if solved {
			degenerate++
		}
	}
	return nil, ctx.Err()
}

// tryRatios changes the values in first. Solved says that both programs were feasible.
func (m *model) tryRatios(ctx context.Context, linear map[int]poly.Power, first, ratios []rat.Rat) (w *Witness, solved bool, err error) {
	second, err := m.placeStates(ctx, first, ratios)
	if second == nil {
		return nil, false, err
	}
	solved, err = m.solveRates(ctx, linear, first, second)
	if solved {
		w = m.keep(m.exactWitness(ctx, first, second))
	}
	return w, solved, err
}

// outsideLaws lists the parameters and inputs that no law has.
func (m *model) outsideLaws() []int {
	names := expr.Symbols(m.lawFormulas...)
	return slices.DeleteFunc(indices.Span(m.n, m.problem.Named), func(v int) bool { return slices.Contains(names, m.problem.Name(v)) })
}

// maxExponent keeps ratios from growing huge.
const maxExponent = 400

// drawRatios returns nil if all are 1, or one is huge.
func drawRatios(random *rand.Rand, directions []lp.Vector, n, breadth int) []rat.Rat {
	var logs lp.Vector
	for _, direction := range directions {
		if weight := random.IntN(2*breadth+1) - breadth; weight != 0 {
			logs = lp.AddScaled(logs, rat.Int(int64(weight)), direction)
		}
	}
	if len(logs) == 0 {
		return nil
	}
	return powersOfTwo(sparse.Primitive(logs), n)
}

// powersOfTwo returns nil if one is huge.
func powersOfTwo(exponents lp.Vector, n int) []rat.Rat {
	ratios := slices.Repeat([]rat.Rat{one}, n)
	for _, e := range exponents {
		exponent, ok := e.Value.Int64()
		if !ok || max(exponent, -exponent) > maxExponent {
			return nil
		}
		ratios[e.Index] = two.Pow(int(exponent))
	}
	return ratios
}

// drawValues gives each symbol a power of 2, and those to be solved for their sign alone.
func (m *model) drawValues(random *rand.Rand, linear map[int]poly.Power, breadth int) []rat.Rat {
	values := make([]rat.Rat, m.problem.Named)
	for v, sign := range m.problem.Source.Signs {
		values[v] = rat.Int(int64(cmp.Or(sign, 1)))
		if breadth > 0 {
			values[v] = values[v].Mul(two.Pow(random.IntN(2*breadth+1) - breadth))
		}
	}
	for _, p := range linear {
		values[p.Var] = rat.Int(int64(m.problem.Source.Signs[p.Var]))
	}
	return values
}

// placeStates rescales the variables in first so that multiplying them by the
// ratios changes no total. It returns the values then, or nil if it cannot.
func (m *model) placeStates(ctx context.Context, first, ratios []rat.Rat) ([]rat.Rat, error) {
	rows, ok := m.lawsAt(first)
	if !ok {
		return nil, nil
	}
	// The unknowns are the sizes of the differences, which keeps the numbers small.
	for i, row := range rows {
		for k, e := range row {
			row[k].Value = e.Value.Mul(rat.Int(int64(ratios[e.Index].Cmp(one))))
		}
		rows[i] = sparse.Collect(row)
	}
	sizes, err := positiveKernel(ctx, rows, m.n)
	if sizes == nil {
		return nil, err
	}
	second := slices.Clone(first)
	for v, ratio := range ratios {
		if inLaw := slices.ContainsFunc(rows, func(row lp.Vector) bool { _, ok := row.At(v); return ok }); inLaw {
			first[v] = sizes[v].Quo(ratio.Sub(one).Abs())
		}
		second[v] = first[v].Mul(ratio)
	}
	return second, nil
}

// positiveKernel returns nil if there is no such vector.
func positiveKernel(ctx context.Context, rows []lp.Vector, columns int) ([]rat.Rat, error) {
	if slices.ContainsFunc(rows, hasOneSign) {
		return nil, ctx.Err()
	}
	solution, err := lp.PositiveKernel(ctx, rows, columns)
	if err != nil || !solution.Feasible {
		return nil, err
	}
	return solution.Point, nil
}

func hasOneSign(v lp.Vector) bool {
	return len(v) > 0 && !slices.ContainsFunc(v, func(e lp.Entry) bool { return e.Value.Sign() != v[0].Value.Sign() })
}

// solveRates sets the linear parameters in first so that both states are steady.
func (m *model) solveRates(ctx context.Context, linear map[int]poly.Power, first, second []rat.Rat) (bool, error) {
	before, after := m.evaluate(first, linear), m.evaluate(second, linear)
	if before == nil || after == nil {
		return false, nil
	}
	for i, row := range before {
		// Most draws fail here: one equation alone cannot hold in both states.
		if !balancesWith(row, after[i]) {
			return false, nil
		}
	}
	// Scaling each column by one of its entries keeps the numbers small.
	rows := slices.Concat(before, after)
	columns := sparse.Transpose(rows, m.problem.Named)
	scales := slices.Repeat([]rat.Rat{one}, m.problem.Named)
	for v, column := range columns {
		if len(column) > 0 {
			scales[v] = column[0].Value.Abs().Inv()
			columns[v] = lp.Scale(column, scales[v])
		}
	}
	solution, err := positiveKernel(ctx, sparse.Transpose(columns, len(rows)), m.problem.Named)
	if solution == nil {
		return false, err
	}
	for _, p := range linear {
		size := solution[p.Var].Mul(scales[p.Var]).Quo(solution[0].Mul(scales[0]))
		first[p.Var] = size.Pow(int(p.Exp)).Mul(rat.Int(int64(m.problem.Source.Signs[p.Var])))
	}
	return true, nil
}

// balancesWith reports whether no difference of the two rows has one sign, among
// those that cancel a column.
func balancesWith(a, b lp.Vector) bool {
	return !slices.ContainsFunc(a, func(e lp.Entry) bool {
		other, _ := b.At(e.Index)
		return !other.IsZero() && hasOneSign(lp.AddScaled(b, other.Quo(e.Value).Neg(), a))
	})
}

// evaluate returns the equations at values, with a column for each linear
// parameter and column 0 for the rest, or nil at a pole.
func (m *model) evaluate(values []rat.Rat, linear map[int]poly.Power) []lp.Vector {
	point := slices.Clone(values)
	for _, factor := range m.table.Factors()[m.problem.Named:] {
		var sum rat.Rat
		for _, e := range factor.Value {
			sum = sum.Add(e.Value.Mul(m.table.Term(e.Index).Eval(point)))
		}
		if sum.IsZero() {
			return nil
		}
		point = append(point, sum)
	}
	rows := make([]lp.Vector, len(m.problem.Terms))
	for i, row := range m.problem.Terms {
		for _, e := range row {
			rows[i] = append(rows[i], lp.Entry{Index: int(linear[e.Index].Var), Value: e.Value.Mul(m.table.Term(e.Index).Eval(point))})
		}
		rows[i] = sparse.Collect(rows[i])
	}
	return rows
}
