package dynamics

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/roots"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A class is the set of states that have the totals of a model's initial state.
type class struct {
	// reading has the variables that can change in the class, and all that were set aside.
	reading *ode.Reading
	// held are the variables that cannot, with their values.
	held []ode.Quantity
	laws []laws.Law
	// Each law gives one variable, its pivot, as a constant less slopes times the others.
	pivots []int
	slopes [][]*expr.Expr // by law and variable
}

// newClass is readClass with the pivots chosen.
func newClass(ctx context.Context, sys *ode.System) (*class, error) {
	c, err := readClass(ctx, sys)
	if err != nil {
		return nil, err
	}
	return c, c.choosePivots()
}

// readClass puts in a model's values. Variables that never change, and those of a
// moiety whose total is 0, become numbers too, which may give further laws.
func readClass(ctx context.Context, sys *ode.System) (*class, error) {
	valued := sys.AtOwnValues()
	if err := needValues(valued); err != nil {
		return nil, err
	}
	reading, err := valued.AsWritten(ctx)
	if err != nil {
		return nil, err
	}
	for _, note := range reading.System.Notes {
		if note.Kind == ode.Omission {
			return nil, limit.NotApplicable("the equations are not the whole model: %s", note.Text)
		}
	}
	reading.Events = eventsThatMatter(ctx, sys)
	c := &class{reading: reading}
	for {
		if c.laws, err = laws.Linear(ctx, c.reading.System); err != nil {
			return nil, err
		}
		if err := c.needInitialValues(); err != nil {
			return nil, err
		}
		c.noteShifted(valued)
		held := c.forced()
		if len(held) == 0 {
			return c, nil
		}
		if err := c.hold(ctx, held); err != nil {
			return nil, err
		}
	}
}

func needValues(valued *ode.System) error {
	used := setOf(expr.Symbols(valued.RHS()...))
	isUsed := func(name string) bool { return used[name] }
	if at := slices.IndexFunc(valued.Inputs, isUsed); at >= 0 {
		return limit.NotApplicable("%s is an input, an unknown function of time; make it a parameter and give it a value", valued.Inputs[at])
	}
	if !slices.ContainsFunc(valued.ParameterNames(), isUsed) {
		return nil
	}
	return missing(lacking(valued, slices.DeleteFunc(valued.ParameterNames(), func(name string) bool { return !isUsed(name) })))
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

// lacking follows names without a value through their formulas, to those that
// have no formula. It writes a variable as its initial value.
func lacking(sys *ode.System, names []string) (lacks []string) {
	formulas := map[string]*expr.Expr{}
	for _, p := range sys.Parameters {
		formulas[p.Name] = p.Value
	}
	for _, v := range sys.Variables {
		formulas[v.Name] = v.Initial
	}
	seen, parameters := setOf(names), setOf(sys.ParameterNames())
	for k := 0; k < len(names); k++ {
		var inner []string
		if formula := formulas[names[k]]; formula != nil {
			inner = expr.Symbols(formula)
		}
		for _, name := range inner {
			if !seen[name] {
				names, seen[name] = append(names, name), true
			}
		}
		if len(inner) == 0 && parameters[names[k]] {
			lacks = append(lacks, names[k])
		} else if len(inner) == 0 {
			lacks = append(lacks, names[k]+"(0)")
		}
	}
	return lacks
}

func missing(names []string) error {
	const mostNamed = 6
	shown, more := names[:min(len(names), mostNamed)], ""
	if len(names) > mostNamed {
		more = " and others"
	}
	return limit.NotApplicable("the model gives no value for %s%s; supply them with --set '%s=VALUE'",
		strings.Join(shown, ", "), more, strings.Join(shown, "=VALUE,"))
}

func (c *class) needInitialValues() error {
	sys := c.reading.System
	var names []string
	seen := map[string]bool{}
	for _, law := range c.laws {
		for _, coefficient := range law.Coefficients {
			v := sys.Variables[coefficient.Variable]
			if _, defined := constant(v.Initial); !defined && !seen[v.Name] {
				names, seen[v.Name] = append(names, v.Name), true
			}
		}
	}
	if len(names) == 0 {
		return nil
	}
	whole := *sys
	whole.Variables = slices.Concat(sys.Variables, c.reading.SetAside)
	return missing(lacking(&whole, names))
}

// constant encloses a formula, which may be nil, and reports whether it is a finite number.
func constant(e *expr.Expr) (interval.Float, bool) {
	if e == nil {
		return interval.Entire, false
	}
	value, defined := program.Constant(e, interval.Float{})
	return value, defined && value.IsBounded()
}

// forced returns the variables that the laws leave only their initial value.
func (c *class) forced() map[string]*expr.Expr {
	held := map[string]*expr.Expr{}
	for _, law := range c.laws {
		empty := !slices.ContainsFunc(law.Coefficients, func(k laws.Coefficient) bool {
			v := c.reading.System.Variables[k.Variable]
			weight, _ := constant(k.Value)
			return interval.Sign(weight) <= 0 || !v.Initial.IsZero() || slices.Contains(c.reading.Region.Real, v.Name)
		})
		for _, k := range law.Coefficients {
			if v := c.reading.System.Variables[k.Variable]; empty || len(law.Coefficients) == 1 {
				held[v.Name] = v.Initial
			}
		}
	}
	return held
}

// hold replaces variables by their values, and reads the rest again.
func (c *class) hold(ctx context.Context, values map[string]*expr.Expr) error {
	rest := *c.reading.System
	rest.Variables = nil
	substitute, fold := expr.Substituter(values), expr.Rewriter(formula.Fold)
	for _, v := range c.reading.System.Variables {
		if value := values[v.Name]; value != nil {
			c.held = append(c.held, ode.Quantity{Name: v.Name, Expr: value})
			continue
		}
		v.RHS = fold(substitute(v.RHS))
		if v.Size != nil {
			v.Size = fold(substitute(v.Size))
		}
		rest.Variables = append(rest.Variables, v)
	}
	reading, err := rest.AsWritten(ctx)
	if err != nil {
		return err
	}
	// The first reading still had the time, and so knew on which side of a border the model starts.
	for _, border := range c.reading.Region.Positive {
		border = fold(substitute(border))
		for i, again := range reading.Region.Positive {
			if expr.Equal(expr.Neg(again), border) {
				reading.Region.Positive[i] = border
			}
		}
	}
	c.reading.System, c.reading.Region = reading.System, reading.Region
	c.reading.SetAside = append(c.reading.SetAside, reading.SetAside...)
	return nil
}

// choosePivots solves the laws for the variables with the longest rates, which the laws then replace.
func (c *class) choosePivots() error {
	variables := c.reading.System.Variables
	c.slopes = make([][]*expr.Expr, len(c.laws))
	for l, law := range c.laws {
		c.slopes[l] = slices.Repeat([]*expr.Expr{expr.Int(0)}, len(variables))
		for _, k := range law.Coefficients {
			c.slopes[l][k.Variable] = k.Value
		}
	}
	for l, row := range c.slopes {
		pivot := -1
		for j, entry := range row {
			if value, _ := constant(entry); interval.Sign(value) != 0 && (pivot < 0 || variables[j].RHS.Size() > variables[pivot].RHS.Size()) {
				pivot = j
			}
		}
		if pivot < 0 {
			return limit.NotApplicable("the conservation law %s cannot be told from a combination of the others", c.laws[l].Expr.Brief(60))
		}
		c.pivots = append(c.pivots, pivot)
		formula.Pivot(c.slopes, l, pivot)
	}
	return nil
}

// free returns the variables that are coordinates on the class.
func (c *class) free() []int {
	return indices.Without(indices.Below(len(c.reading.System.Variables)), c.pivots)
}

// total returns a law's value at the initial state.
func (c *class) total(law laws.Law) *expr.Expr {
	parts := make([]*expr.Expr, len(law.Coefficients))
	for k, coefficient := range law.Coefficients {
		parts[k] = expr.Mul(coefficient.Value, c.reading.System.Variables[coefficient.Variable].Initial)
	}
	return expr.Add(parts...)
}

// problem states the steady states of the class: each law stands in for its pivot's rate.
func (c *class) problem() roots.Problem {
	sys := c.reading.System
	p := roots.Problem{Unknowns: sys.VariableNames(), Equations: sys.RHS(), Positive: c.reading.Region.Positive, Rates: indices.Below(len(sys.Variables))}
	for l, pivot := range c.pivots {
		p.Implied = append(p.Implied, p.Equations[pivot])
		p.Equations[pivot], p.Rates[pivot] = expr.Sub(c.laws[l].Expr, c.total(c.laws[l])), -1
	}
	for _, v := range sys.Variables {
		start := 0.0
		if value, defined := constant(v.Initial); defined && math.Abs(value.Mid()) > 1e-100 {
			start = value.Mid()
		}
		p.Start, p.Real = append(p.Start, start), append(p.Real, slices.Contains(c.reading.Region.Real, v.Name))
	}
	return p
}

// named returns the values of all variables that are not set aside, at a point of the class.
func (c *class) named(point []float64) map[string]float64 {
	values := map[string]float64{}
	for j, v := range c.reading.System.Variables {
		values[v.Name] = point[j] + 0 // which turns -0 into 0
	}
	c.addHeld(values)
	return values
}

func (c *class) addHeld(values map[string]float64) {
	for _, q := range c.held {
		values[q.Name] = expr.Float(q.Expr, nil)
	}
}
