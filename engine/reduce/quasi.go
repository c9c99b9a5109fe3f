package reduce

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// QuasiSteady sets the rates of change of the fast variables to zero, as Briggs
// and Haldane did. The name "intermediates" stands for all of those. A variable
// that a law ties to fast ones alone, such as a free enzyme, goes with them. The
// others keep their equations, so what the fast variables bind of them is neglected.
func QuasiSteady(ctx context.Context, s *ode.System, fast []string, o Settings) (*Approximation, error) {
	r, err := newReducer(ctx, s, o.Keep)
	if err != nil {
		return nil, err
	}
	variables, err := r.fastVariables(fast)
	if err != nil {
		return nil, err
	}
	laws, pivots, err := r.tyingLaws(variables)
	if err != nil {
		return nil, err
	}
	p := &fastPart{rows: indices.Without(variables, pivots), laws: laws}
	if len(p.rows) == 0 {
		return nil, fmt.Errorf("--fast: laws keep %s constant, so there is no fast motion; try reduce without --fast", list(r.names(variables)))
	}
	p.directions = r.axes(p.rows)
	for k, law := range laws {
		slopes := r.jacobian([]*expr.Expr{law.Law}, r.axes(append(slices.Clip(p.rows), pivots[k])))[0]
		for j := range p.rows {
			p.directions[j][pivots[k]] = expr.Neg(expr.Div(slopes[j], slopes[len(p.rows)]))
		}
	}
	r.note(ode.Assumption, "the quasi-steady state is taken of %s", list(r.names(variables)))
	if err := r.settle(p, slices.Concat(p.rows, pivots), laws, mostTermsAsked); err != nil {
		return nil, err
	}
	return r.conclude(p, r.approximated(p, true), o)
}

func (r *reducer) fastVariables(names []string) (variables []int, err error) {
	for _, name := range names {
		found := []int{r.index[name]}
		if name == "intermediates" && !r.isVariable(name) {
			found, err = r.intermediates()
		} else if err = r.checkNames("--fast", []string{name}); err == nil && r.kept[found[0]] {
			err = fmt.Errorf("--fast: %s must stay, since --keep names it or it is the size of a compartment", name)
		}
		if err != nil {
			return nil, err
		}
		variables = append(variables, found...)
	}
	slices.Sort(variables)
	return slices.Compact(variables), nil
}

// tyingLaws returns the linear laws that have fast variables and at most one other,
// each with a variable that it alone has. They are rows of the reduced echelon form with the fast columns last.
func (r *reducer) tyingLaws(fast []int) (laws []Drift, pivots []int, err error) {
	basis, err := r.unbrokenLinear(r.system, false)
	if err != nil {
		return nil, nil, err
	}
	// Of fast variables that a law ties to each other, the one that starts largest is best given by it.
	fast = slices.Clone(fast)
	size := func(i int) float64 { return r.values[r.system.Variables[i].Name] }
	slices.SortStableFunc(fast, func(a, b int) int { return penalty(size(a) < size(b)) - penalty(size(a) > size(b)) })
	order := slices.Concat(indices.Without(indices.Below(len(r.kept)), fast), fast)
	ring, rows := poly.NewRing(r.system.ParameterNames()...), make([]sparse.Vector[poly.Poly], len(basis))
	for k, law := range basis {
		slopes := r.slopes(law)
		for e := range slopes {
			slopes[e].Index = slices.Index(order, slopes[e].Index)
		}
		if rows[k], err = r.row(ring, slopes); err != nil {
			return nil, nil, err
		}
	}
	echelon, err := sparse.ReduceOver(r.ctx, rows, len(order))
	for _, fractions := range echelon {
		pivot := order[fractions[0].Index]
		if len(fractions) == 1 && !slices.Contains(fast, pivot) || len(fractions) > 1 && !slices.Contains(fast, order[fractions[1].Index]) {
			continue
		}
		row, err := sparse.ClearDenominators(r.ctx, fractions)
		if err != nil {
			return nil, nil, err
		}
		var terms []*expr.Expr
		for _, entry := range row {
			terms = append(terms, expr.Mul(ring.Expr(entry.Value), expr.Sym(r.system.Variables[order[entry.Index]].Name)))
		}
		law := expr.Add(terms...)
		if r.kept[pivot] {
			return nil, nil, fmt.Errorf("%s cannot be kept: the law %s ties it to fast variables alone, so it is as fast as they are", r.system.Variables[pivot].Name, law.Brief(100))
		}
		laws, pivots = append(laws, Drift{Law: law, Rate: expr.Int(0)}), append(pivots, pivot)
	}
	return laws, pivots, err
}

// settle takes the whole rates of p's rows as μ, and solves them and the laws for the unknowns.
func (r *reducer) settle(p *fastPart, unknowns []int, laws []Drift, mostTerms int) error {
	rates := indices.Pick(r.system.RHS(), p.rows)
	for _, weights := range p.directions.transposed() {
		p.field = append(p.field, dot(weights, rates))
	}
	for j, i := range p.rows {
		p.field[i] = rates[j]
	}
	p.motion = r.move(p.field)
	s := r.newSolver(p, unknowns, mostTerms)
	if err := r.solve(p, s, p.rows, laws); err != nil {
		return fmt.Errorf("the fast equations of %s cannot be solved: %w", list(r.names(p.rows)), err)
	}
	if len(s.steps) < len(unknowns) {
		return r.explain(s, unknowns)
	}
	r.adopt(p, laws)
	if err := errors.Join(r.checkEvents(p), r.project(p)); err != nil {
		return err
	}
	r.passOnSurplus(p)
	r.restartNumerically(p)
	return nil
}

// passOnSurplus adds to the slow variables what they gain while fast ones fall to
// the manifold: −(Dg·P)·(Dμ·P)⁻¹ times the fall, for the slow part g. That is exact for
// linear fast equations. What fast variables take up is neglected here, as in the equations.
func (r *reducer) passOnSurplus(p *fastPart) {
	surplus := newMatrix(len(p.rows), 1, func(j, _ int) *expr.Expr {
		name := r.system.Variables[p.rows[j]].Name
		if fall := p.motion.start[name] - p.motion.end[name]; fall > 1e-6*math.Abs(p.motion.start[name]) {
			return number(fall)
		}
		return expr.Int(0)
	})
	if !p.motion.own || !slices.ContainsFunc(surplus, func(row []*expr.Expr) bool { return !row[0].IsZero() }) {
		return
	}
	lasting, err := r.jacobian(p.rates(), p.directions).divide(surplus, r.isZeroOnManifold())
	if err != nil {
		return
	}
	gains := r.jacobian(r.slowPart(p), p.directions)
	var names []string
	for i, v := range r.system.Variables {
		gain := -expr.Float(dot(gains[i], lasting.transposed()[0]), p.motion.end)
		if _, known := r.values[v.Name]; known && r.solutions[v.Name] == nil && p.field[i].IsZero() && math.Abs(gain) > 1e-4*math.Abs(r.values[v.Name]) {
			r.restarts[v.Name], names = expr.Add(expr.Sym(v.Name), number(gain)), append(names, v.Name)
		}
	}
	if len(names) > 0 {
		r.note(ode.Assumption, "the start of %s includes what the fast variables give up at first, found numerically; reduce again after changing a value", list(names))
	}
}
