package complete

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// box describes the root of a fold that has as many symbols rounded as can be.
func (s *search) box(ctx context.Context, fo *fold) *Box {
	c := s.form.Candidate(fo.rows, fo.movable, fo.at)
	unknowns := newton.Basis(ctx, c.Columns(len(c.Rows)), equilibrium.RankTolerance,
		slices.Concat(c.Tiers.Brackets, fo.kernel), slices.Concat(c.Tiers.Variables, c.Tiers.Constants))
	root, ok := c.Root(ctx, unknowns)
	if !ok {
		return nil
	}
	point := root.Near()
	box := &Box{Exact: s.form.ByName(point), Near: map[string]float64{}}
	for _, v := range unknowns {
		if v < s.form.Named {
			box.Near[s.form.Name(v)] = point[v].Float64()
			delete(box.Exact, s.form.Name(v))
		}
	}
	maps.Copy(box.Exact, s.steady.Held)
	for i := range s.form.Variables {
		if slices.Contains(fo.dropped, i) {
			box.Implied = append(box.Implied, s.form.Name(i))
		}
	}
	return box
}

var errNoRoot = errors.New("no degenerate steady state can be isolated there")

// checkBox proves that a degenerate steady state lies near the box's point.
func (s *search) checkBox(ctx context.Context, box *Box) error {
	point, unknowns, err := s.form.boxPoint(box)
	if err != nil {
		return err
	}
	stacked := slices.DeleteFunc(indices.Below(len(s.stacked.Rows)), func(i int) bool {
		return i < s.form.Variables && slices.Contains(box.Implied, s.form.Name(i))
	})
	if len(stacked) != len(s.form.Columns) || !s.form.lawsMakeRowsRedundant() {
		return errors.New("the laws do not imply the equations that are left out")
	}
	fo, ok := s.newFold(ctx, newton.Approximate(point), stacked)
	if !ok {
		return errNoRoot
	}
	start, _ := s.form.Round(fo.at, 15)
	if start == nil {
		return errNoRoot
	}
	copy(start, point)
	unknowns = append(unknowns, fo.kernel...)
	// The laws imply the dropped equations where their minor in those variables
	// is regular. A linear system with that matrix joins the rows to show it.
	for l, law := range s.form.Laws {
		var row newton.Sum
		for k, i := range fo.dropped {
			row = append(row, equilibrium.DifferentialOf(law).Euler(i).Times(equilibrium.Unit(poly.VarPower(len(fo.movable)+k, 1)))...)
		}
		ones := slices.Concat(start[:len(fo.movable)], slices.Repeat([]rat.Rat{rat.Int(1)}, len(s.form.Laws)))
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
		if v < s.form.Named && !(math.Abs(centre[v].Quo(point[v]).Float64()-1) < 1e-6) {
			return errNoRoot
		}
	}
	return nil
}

// boxPoint returns values for all symbols, and those that are only approximate.
func (f *form) boxPoint(box *Box) (point []rat.Rat, unknowns []int, err error) {
	values := map[string]rat.Rat{}
	for name, value := range box.Near {
		values[name] = equilibrium.RoundFloat(value, 15)
	}
	for name, value := range box.Exact {
		values[name] = value
	}
	if err := f.Source.CheckSigns(values); err != nil {
		return nil, nil, err
	}
	for v, s := range f.Symbols {
		value, exact := rat.Int(1), true
		if v < f.Named {
			value = values[f.Name(v)]
			_, exact = box.Exact[f.Name(v)]
		} else if s.Used && f.IsCall(v) {
			if value, err = program.Approximate(f.Table.FactorExpr(v), box.Exact, newton.ToleranceBits); err != nil {
				return nil, nil, err
			}
		} else if s.Used {
			value, exact = s.Value.Eval(point), false
		}
		point = append(point, value)
		if value.IsZero() {
			return nil, nil, errors.New("a denominator is zero there")
		}
		if !exact {
			unknowns = append(unknowns, v)
		}
	}
	return point, unknowns, nil
}
