package complete

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/complete/internal/interval"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A fold is the system that says: this is a steady state, and the Jacobian has
// the kernel vector w. The largest coordinate of w is 1. New symbols, after
// those of the form, hold w + kernelShift, which keeps them from zero.
type fold struct {
	rows      []newton.Sum // the equations of the steady state, and then those of w
	equations int
	dropped   []int // the right-hand sides that the laws make redundant
	kernel    []int // the symbols of w, but for the largest
	offset    int   // the first symbol of w
	movable   []bool
	at        newton.Point
}

const kernelShift = 2

// newFold sets up the system at a nearly degenerate steady state.
func (s *search) newFold(ctx context.Context, p newton.Point, stacked []int) (*fold, bool) {
	w, ok := nullVector(newton.Square(pick(s.stacked.Jacobian(p), stacked), s.columns))
	if !ok || ctx.Err() != nil {
		return nil, false
	}
	fo := &fold{offset: len(s.symbols), movable: slices.Clone(s.steady.Movable), at: newton.Point{Signs: slices.Clone(p.Signs), Logs: slices.Clone(p.Logs)}}
	for i, row := range s.rows {
		if i >= s.variables || slices.Contains(stacked, i) {
			fo.rows = append(fo.rows, row)
		} else {
			fo.dropped = append(fo.dropped, i)
		}
	}
	fo.equations = len(fo.rows)
	largest, symbolOf := floats.MaxIdx(w), map[int32]int{}
	for c, v := range s.columns {
		if symbolOf[int32(v)] = fo.offset + c; c != largest {
			fo.kernel = append(fo.kernel, fo.offset+c)
		}
		fo.movable = append(fo.movable, c != largest)
		fo.at.Signs, fo.at.Logs = append(fo.at.Signs, 1), append(fo.at.Logs, math.Log(w[c]+kernelShift))
	}
	for _, row := range pick(s.stacked.Rows, stacked) {
		var along []poly.Term
		for _, t := range row {
			for _, power := range t.Mono {
				if symbol, ok := symbolOf[power.Var]; ok {
					c := t.Coef.Mul(rat.Int(int64(power.Exp)))
					along = append(along, poly.Term{Coef: c, Mono: t.Mono.Mul(poly.VarPower(symbol, 1))},
						poly.Term{Coef: c.Mul(rat.Int(-kernelShift)), Mono: t.Mono})
				}
			}
		}
		fo.rows = append(fo.rows, newton.Collect(along))
	}
	return fo, true
}

// nullVector returns the last right singular vector, scaled to the largest coordinate 1.
func nullVector(m *mat.Dense) ([]float64, bool) {
	var svd mat.SVD
	if !svd.Factorize(m, mat.SVDThinV) {
		return nil, false
	}
	var v mat.Dense
	svd.VTo(&v)
	w := mat.Col(nil, v.RawMatrix().Cols-1, &v)
	largest := floats.Max(w)
	if least := floats.Min(w); -least > largest {
		largest = least
	}
	floats.Scale(1/largest, w)
	return w, !floats.HasNaN(w)
}

// round rounds p. Of a fold's kernel vector it rounds w, rather than its shift.
func (f *form) round(p newton.Point, digits int) ([]rat.Rat, bool) {
	values, ok := p.Round(digits)
	for v := len(f.symbols); ok && v < len(values); v++ {
		values[v] = rat.Int(kernelShift)
		if w := math.Exp(p.Logs[v]) - kernelShift; math.Abs(w) > 1e-12 {
			values[v] = values[v].Add(roundFloat(w, digits))
		}
	}
	return values, ok
}

// certify turns a steady state at which the determinant of some stacked rows
// nearly vanishes into evidence, or returns nil.
func (s *search) certify(ctx context.Context, p newton.Point, stacked []int) *Evidence {
	fo, ok := s.newFold(ctx, p, stacked)
	if !ok {
		return nil
	}
	system := newton.NewSystem(fo.rows, fo.movable)
	at, ok := system.Project(ctx, fo.at, 20)
	if !ok {
		return nil
	}
	fo.at = at.Point
	if values := s.exactFold(ctx, fo); values != nil {
		return &Evidence{Witness: values}
	}
	brackets, linear, parameters, variables := s.tiers(nil)
	columns := newton.Columns(system.Jacobian(fo.at), indices(len(fo.movable)))
	unknowns := newton.Basis(ctx, columns, rankTolerance, slices.Concat(brackets, fo.kernel), slices.Concat(variables, linear, parameters))
	if box := s.box(ctx, fo, unknowns); box != nil && s.checkBox(ctx, box) == nil {
		return &Evidence{Box: box}
	}
	return nil
}

// box describes the root of a fold that has all but the unknowns rounded.
func (s *search) box(ctx context.Context, fo *fold, unknowns []int) *Box {
	root, ok := near{search: s, rows: fo.rows, movable: fo.movable, at: fo.at}.root(ctx, unknowns)
	if !ok {
		return nil
	}
	point := root.Near()
	box := &Box{Exact: s.byName(point), Near: map[string]float64{}}
	for _, v := range unknowns {
		if v < s.named {
			box.Near[s.name(v)] = point[v].Float64()
			delete(box.Exact, s.name(v))
		}
	}
	maps.Copy(box.Exact, s.held)
	for i := range s.variables {
		if slices.Contains(fo.dropped, i) {
			box.Implied = append(box.Implied, s.name(i))
		}
	}
	return box
}

var errNoRoot = errors.New("no degenerate steady state can be isolated there")

// checkBox proves that a degenerate steady state lies near the box's point.
func (s *search) checkBox(ctx context.Context, box *Box) error {
	point, unknowns, err := s.boxPoint(box)
	if err != nil {
		return err
	}
	stacked := slices.DeleteFunc(indices(len(s.stacked.Rows)), func(i int) bool {
		return i < s.variables && slices.Contains(box.Implied, s.name(i))
	})
	if len(stacked) != len(s.columns) || !s.lawsMakeRowsRedundant() {
		return errors.New("the laws do not imply the equations that are left out")
	}
	fo, ok := s.newFold(ctx, newton.Approximate(point), stacked)
	if !ok {
		return errNoRoot
	}
	start, _ := s.round(fo.at, 15)
	if start == nil {
		return errNoRoot
	}
	copy(start, point)
	unknowns = append(unknowns, fo.kernel...)
	// The laws imply the dropped equations where their minor in those variables
	// is regular. A linear system with that matrix joins the rows to show it.
	for l, law := range s.laws {
		var row newton.Sum
		for k, i := range fo.dropped {
			row = append(row, euler(law, i).Times(poly.Term{Coef: rat.Int(1), Mono: poly.VarPower(len(fo.movable)+k, 1)})...)
		}
		ones := slices.Concat(start[:len(fo.movable)], slices.Repeat([]rat.Rat{rat.Int(1)}, len(s.laws)))
		fo.rows = append(fo.rows, newton.Collect(append(row, poly.Term{Coef: row.Eval(ones).Neg()})))
		start, unknowns = ones, append(unknowns, len(fo.movable)+l)
	}
	root, ok := newton.Solve(ctx, fo.rows, unknowns, start)
	if !ok {
		return errors.Join(ctx.Err(), errNoRoot)
	}
	centre, ok := root.Isolate(ctx)
	if !ok {
		return errors.Join(ctx.Err(), errNoRoot)
	}
	for _, v := range unknowns {
		if v < s.named && !(math.Abs(centre[v].Quo(point[v]).Float64()-1) < 1e-6) {
			return errNoRoot
		}
	}
	return nil
}

// boxPoint returns values for all symbols, and those that are only approximate.
func (f *form) boxPoint(box *Box) (point []rat.Rat, unknowns []int, err error) {
	values := map[string]rat.Rat{}
	for name, value := range box.Near {
		values[name] = roundFloat(value, 15)
	}
	for name, value := range box.Exact {
		values[name] = value
	}
	if err := f.checkSigns(values); err != nil {
		return nil, nil, err
	}
	for v, s := range f.symbols {
		value, exact := rat.Int(1), true
		if v < f.named {
			value = values[f.name(v)]
			_, exact = box.Exact[f.name(v)]
		} else if s.used && f.isCall(v) {
			if value, err = interval.Approximate(f.table.FactorExpr(v), box.Exact, newton.ToleranceBits); err != nil {
				return nil, nil, err
			}
		} else if s.used {
			value, exact = s.value.Eval(point), false
		}
		if point = append(point, value); value.IsZero() {
			return nil, nil, errors.New("a denominator is zero there")
		}
		if !exact {
			unknowns = append(unknowns, v)
		}
	}
	return point, unknowns, nil
}

// lawsMakeRowsRedundant reports whether the laws are conserved, and so give
// linear relations among the right-hand sides, and are free of brackets that vary.
func (f *form) lawsMakeRowsRedundant() bool {
	rates := map[string]*expr.Expr{}
	for _, v := range f.sys.Variables {
		rates[v.Name] = v.RHS
	}
	return !f.lawsHaveBrackets() && !slices.ContainsFunc(f.lawExprs, func(law *expr.Expr) bool {
		change, err := expr.Along(law, rates)
		return err != nil || !f.table.IsZero(f.table.Expand(change)) || f.table.Err() != nil
	})
}
