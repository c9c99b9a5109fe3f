package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func (f *form) independence() property {
	return property{rows: f.Laws, full: len(f.Laws), holds: Independent, fails: Dependent, refutedBy: f.checkDependent}
}

// checkDependent is the goal of a witness against independence.
func (f *form) checkDependent(ctx context.Context, values map[string]rat.Rat) error {
	return f.checkRankBelow(ctx, values, f.Source.Laws, len(f.Source.Laws))
}

// lawRows returns the numbers of the stacked rows that make up the laws'
// Jacobian: the brackets that vary, and the laws.
func (f *form) lawRows() []int { return indices.Span(f.Variables, len(f.Columns)+len(f.Laws)) }

func (l *ladder) byLawMinor(ctx context.Context) (*Result, error) {
	block, err := l.form.regularLawMinor(ctx, l.form.Source.Laws)
	if block == nil {
		return nil, err
	}
	return &Result{Verdict: Independent, Method: ByDeterminant, Evidence: Evidence{Determinant: &Determinant{Blocks: []Block{*block}}}}, nil
}

// regularLawMinor looks for a maximal minor of some laws' Jacobian that vanishes
// at no point of the region. It returns nil if it finds none.
func (f *form) regularLawMinor(ctx context.Context, laws []*expr.Expr) (*Block, error) {
	equations := f.Source
	equations.Zero, equations.Laws = slices.Repeat([]*expr.Expr{expr.Int(0)}, f.Variables), laws
	equations.Positive, equations.Smooth = nil, true
	still, err := formOf(ctx, equations)
	if err != nil {
		return nil, ctx.Err()
	}
	minor := pencil.Block{Rows: still.lawRows(), Columns: still.lawPivots()}
	choices := still.signChoices(minor, earnest.cases)
	if len(minor.Columns) < len(minor.Rows) || choices == nil {
		return nil, nil
	}
	for _, signs := range choices {
		if outcome, err := still.relax(signs).regular(ctx, minor, earnest); outcome != pencil.OneSign {
			return nil, err
		}
	}
	return &Block{Variables: indices.Pick(f.Source.Variables, minor.Columns[:len(laws)])}, nil
}

// lawPivots picks columns of the laws' Jacobian that are independent at a
// random point, preferring those with few terms, of known sign.
func (f *form) lawPivots() (pivots []int) {
	field, rows := zp.Prime(0), f.lawRows()
	point := make([]uint64, len(f.Symbols))
	for v := range point {
		point[v] = sample.Value(field, uint64(v), 2)
	}
	cost := make([]int, len(f.Columns))
	images := make([]sparse.Vector[uint64], len(f.Columns))
	for k, row := range f.jacobian(pencil.Block{Rows: rows, Columns: indices.Below(len(f.Columns))}) {
		for _, e := range row {
			if value, _ := sample.Poly(field, e.Value, point); value != 0 {
				images[e.Index] = append(images[e.Index], sparse.Entry[uint64]{Index: k, Value: value})
			}
			if cost[e.Index] += e.Value.Len(); f.Sign(e.Value.Terms()) == 0 {
				cost[e.Index] += 1000
			}
		}
	}
	variables := indices.Below(f.Variables)
	slices.SortStableFunc(variables, func(a, b int) int { return cost[a] - cost[b] })
	echelon := sparse.NewEchelon(field)
	for _, c := range slices.Concat(indices.Span(f.Variables, len(f.Columns)), variables) {
		if echelon.Add(images[c]) {
			pivots = append(pivots, c)
		}
	}
	slices.Sort(pivots)
	return pivots
}

// byDependentSample finds laws that are dependent on a whole component of the steady states.
func (l *ladder) byDependentSample(ctx context.Context) (*Result, error) {
	for _, s := range l.search(ctx).each() {
		for range landingStarts {
			at, landed := s.steady.Land(ctx)
			if !landed || len(indices.Without(s.form.lawRows(), s.independentRows(ctx, at.Point))) == 0 {
				continue
			}
			if values := s.steady.Exact(ctx, at.Point, l.form.checkDependent); values != nil {
				return &Result{Verdict: Dependent, Method: ByWitness, Evidence: Evidence{Witness: values}}, nil
			}
		}
	}
	l.obstacle("no minor of the laws' Jacobian has one sign, and no exact steady state was found at which they are dependent")
	return nil, nil
}

func (l *ladder) dependenceBySolver(ctx context.Context) (*Result, error) {
	switch {
	case !l.solverIsWorthAsking(), !l.formIsSmooth():
		return nil, nil
	case l.shortRank != nil:
		return l.ask(ctx, l.form.steadyAnd(*l.shortRank))
	}
	return l.ask(ctx, l.form.dependenceQuery())
}

// dependenceQuery asks for a steady state at which some combination of the laws' gradients is zero.
func (f *form) dependenceQuery() logic.Formula {
	return f.query(func(open func(poly.Poly) poly.Poly) logic.Formula {
		var equations, scale []logic.Formula
		rows := indices.Pick(f.stack(), f.lawRows())
		for _, v := range f.Columns {
			var sum newton.Sum
			for k, row := range rows {
				sum = append(sum, f.derivative(row, v).Times(equilibrium.Unit(poly.VarPower(len(f.Symbols)+k, 1)))...)
			}
			equations = append(equations, logic.Compare(open(f.Cleared(sum)[0]), logic.Eq))
		}
		for k := range rows {
			scale = append(scale, logic.Compare(poly.Var(len(f.Symbols)+k).Sub(poly.Int(1)), logic.Eq))
		}
		return logic.And(append(equations, logic.Or(scale...))...)
	})
}
