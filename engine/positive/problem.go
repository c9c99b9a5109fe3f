package positive

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A problem is a system with the polytope that is to be proved invariant.
type problem struct {
	ctx    context.Context
	system *ode.System
	index  map[string]int     // of the variables
	values map[string]float64 // those that the model gives
	start  map[int]rat.Rat    // the initial values that are rational, if exact
	signed []string           // species that start negative

	bounds []*bound
	laws   []affine // each is 0
	exact  bool     // the parameters have their values
	work   int      // see affords

	signs    map[string]function.Signs // of all names, on the polytope
	ranges   map[string]interval.Float // of the parameters that events set to numbers
	squeezed map[squeeze]bool          // see isSqueezed
	ceilings map[string]rat.Rat        // of the variables that a pool bounds
	delayed  map[string]*expr.Expr     // the call that the symbol for a delay stands for

	table         *terms.Table // variable i is factor i
	tidy          func(*expr.Expr) *expr.Expr
	withoutDelays func(*expr.Expr) *expr.Expr
	hasFunction   func(*expr.Expr) bool // a call, or a power that is not whole
	varies        func(*expr.Expr) bool
}

// A bound says that an affine function of the variables is not negative.
type bound struct {
	affine
	formula *expr.Expr
	species string             // if the function is one that is in question
	dropped bool               // it could not be proved
	exit    map[string]rat.Rat // a state from which it is crossed, if one is known
	tried   bool               // a dropped bound has had its full search for one
}

func newProblem(ctx context.Context, s *ode.System) *problem {
	p := &problem{ctx: ctx, index: flux.Positions(s.VariableNames()), values: s.Values()}
	p.adopt(s)
	species := s.Species()
	all := !slices.ContainsFunc(s.Variables, func(v ode.Variable) bool { return species[v.Name] })
	for i, v := range s.Variables {
		inQuestion := all || species[v.Name]
		switch {
		case p.values[v.Name] >= 0 && inQuestion:
			p.bounds = append(p.bounds, &bound{affine: variable(i), formula: expr.Sym(v.Name), species: v.Name})
		case p.values[v.Name] >= 0:
			p.bounds = append(p.bounds, &bound{affine: variable(i), formula: expr.Sym(v.Name)})
		case inQuestion:
			p.signed = append(p.signed, v.Name)
		}
	}
	p.restate()
	return p
}

func (p *problem) adopt(s *ode.System) {
	p.system, p.delayed = s, map[string]*expr.Expr{}
	p.table = terms.NewTable(p.ctx, s.VariableNames(), nil)
	p.tidy = formula.Tidier(p.ctx, s.Ring())
	p.varies = expr.Mentions(func(name string) bool { _, isVariable := p.index[name]; return isVariable })
	p.hasFunction = expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		_, _, whole := e.WholePower()
		return e.Kind() == expr.KindCall || e.Kind() == expr.KindPower && !whole || slices.ContainsFunc(e.Args(), recur)
	})
	// A delayed variable is not 0 where the variable is, so it must be out of reach of substitution.
	p.withoutDelays = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() != expr.KindCall || e.Name() != "delay" || len(e.Args()) != 2 {
			return e
		}
		name := fmt.Sprint("delay ", e.Hash())
		for p.delayed[name] != nil && !expr.Equal(p.delayed[name], e) {
			name += "'"
		}
		p.delayed[name] = e
		return expr.Sym(name)
	})
}

// atValues returns the problem at the model's values, with its laws and further
// bounds. A parameter that an event sets stays a symbol.
func (p *problem) atValues() (*problem, error) {
	free, targets := *p.system, p.system.EventTargets()
	free.Parameters = slices.Clone(free.Parameters)
	for i, parameter := range free.Parameters {
		if targets[parameter.Name] {
			free.Parameters[i].Value = nil
		}
	}
	own := &problem{ctx: p.ctx, index: p.index, values: p.values, exact: true}
	own.adopt(free.AtOwnValues())
	for _, b := range p.bounds {
		own.bounds = append(own.bounds, &bound{affine: b.affine, formula: b.formula, species: b.species})
	}
	own.start = exactStart(p.system)
	own.suggestBounds()
	err := own.findLaws()
	own.restate()
	return own, err
}

// restate works out the signs of all names from the bounds that are left.
func (p *problem) restate() {
	s := p.system
	p.signs = map[string]function.Signs{s.Time: function.NonNegative}
	for _, name := range s.Inputs {
		p.signs[name] = function.NonNegative
	}
	for _, v := range s.Variables {
		p.signs[v.Name] = function.Any
	}
	for _, b := range p.bounds {
		if b.isVariable() && !b.dropped {
			p.signs[s.Variables[b.slopes[0].Index].Name] = function.NonNegative
		}
	}
	for _, name := range s.ParameterNames() {
		switch value, given := p.values[name]; {
		case !given || value > 0:
			p.signs[name] = function.Positive
		case value < 0:
			p.signs[name] = function.Negative
		default:
			p.signs[name] = function.Zero
		}
	}
	p.squeezed = map[squeeze]bool{}
	p.ceilings = map[string]rat.Rat{}
	for _, law := range p.laws {
		p.addCeilings(law, 1)
	}
	for _, b := range p.bounds {
		if !b.dropped {
			p.addCeilings(b.affine, -1)
		}
	}
	p.followEvents()
}

// addCeilings uses a function whose variables are non-negative, and all have slopes of the given sign.
func (p *problem) addCeilings(pool affine, sign int) {
	name := func(slope lp.Entry) string { return p.system.Variables[slope.Index].Name }
	if slices.ContainsFunc(pool.slopes, func(e lp.Entry) bool { return e.Value.Sign() != sign || p.signs[name(e)] != function.NonNegative }) {
		return
	}
	for _, slope := range pool.slopes {
		ceiling := pool.constant.Neg().Quo(slope.Value)
		if known, bounded := p.ceilings[name(slope)]; !bounded || ceiling.Cmp(known) < 0 {
			p.ceilings[name(slope)] = ceiling
		}
	}
}

// followEvents widens the signs and ranges of parameters to all that events can set them to.
func (p *problem) followEvents() {
	var assignments []ode.Quantity
	for _, event := range p.system.Events {
		for _, a := range event.Assignments {
			if _, isVariable := p.index[a.Name]; !isVariable {
				assignments = append(assignments, a)
			}
		}
	}
	p.ranges = map[string]interval.Float{}
	for _, a := range assignments {
		if _, seen := p.ranges[a.Name]; !seen {
			p.ranges[a.Name] = p.startOf(a.Name)
		}
		p.ranges[a.Name] = p.ranges[a.Name].Hull(constantRange(a.Expr))
	}
	for grown := len(assignments) > 0; grown; {
		before, whole := maps.Clone(p.signs), p.newFace(nil, plain)
		for _, a := range assignments {
			p.signs[a.Name] |= whole.signs(p.withoutDelays(a.Expr)) & function.Any
		}
		grown = !maps.Equal(before, p.signs)
	}
}

// startOf encloses the first value of a parameter. The model's is rounded, unless it is 0 or 1.
func (p *problem) startOf(name string) interval.Float {
	value, given := p.values[name]
	switch {
	case !given:
		return interval.Entire
	case value == 0 || value == 1:
		return interval.Point(value)
	}
	return interval.Point(value).Mul(interval.Around(1, 1e-12))
}

func constantRange(e *expr.Expr) interval.Float {
	if e.Kind() == expr.KindCall && e.Name() == "delay" {
		return constantRange(e.Args()[0])
	}
	if e.Kind() != expr.KindNumber {
		return interval.Entire
	}
	return interval.Float{}.Rat(e.Value())
}

// rateOf returns the rate of change of a bound's function, with equal summands gathered.
func (p *problem) rateOf(b *bound) *expr.Expr {
	if b.isVariable() {
		return p.withoutDelays(p.system.Variables[b.slopes[0].Index].RHS)
	}
	var shapes []*expr.Expr
	var coefficients [][]*expr.Expr
	for _, slope := range b.slopes {
		for _, summand := range flux.Summands(p.system.Variables[slope.Index].RHS, p.varies) {
			constant, shape := flux.Separate(summand, p.varies)
			at := slices.IndexFunc(shapes, func(other *expr.Expr) bool { return expr.Equal(other, shape) })
			if at < 0 {
				at, shapes, coefficients = len(shapes), append(shapes, shape), append(coefficients, nil)
			}
			coefficients[at] = append(coefficients[at], expr.Mul(expr.Num(slope.Value), constant))
		}
	}
	for k, shape := range shapes {
		shapes[k] = expr.Mul(p.table.Expr(p.table.Expand(expr.Add(coefficients[k]...))), shape)
	}
	return p.withoutDelays(expr.Add(shapes...))
}
