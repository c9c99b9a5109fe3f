// Package flux takes the right-hand sides of a system apart into what each
// reaction and each rule contributes, so that a finding can name its cause.
package flux

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Parts add up to the right-hand sides of a system.
type Parts struct {
	system *ode.System
	// Counts has, for each reaction, the amounts by which one turn of it changes variables.
	Counts []sparse.Vector[*expr.Expr]
	// Rules has, for each variable, what no reaction accounts for: its own
	// equation, or its dilution. It is nil if there is nothing.
	Rules []*expr.Expr
}

// Of splits a system. A variable without a Conversion follows its reactions if
// they give its equation, as they do in reports that store no Conversion.
func Of(ctx context.Context, s *ode.System) (*Parts, error) {
	p := &Parts{system: s, Counts: netCounts(s), Rules: make([]*expr.Expr, len(s.Variables))}
	made := make([][]*expr.Expr, len(s.Variables))
	for j, counts := range p.Counts {
		for _, count := range counts {
			made[count.Index] = append(made[count.Index], expr.Mul(p.Effect(count), s.Reactions[j].Rate))
		}
	}
	algebra, volumes := NewAlgebra(ctx, s), s.Volumes()
	ruled := make([]bool, len(s.Variables))
	for i, v := range s.Variables {
		if v.Conversion != nil && len(s.Reactions) > 0 && (v.Size == nil || v.Size == volumes[i]) {
			continue
		}
		switch rest := expr.Sub(v.RHS, expr.Add(made[i]...)); {
		case algebra.IsZero(rest):
		case v.Conversion != nil && len(made[i]) > 0:
			p.Rules[i] = algebra.Simplify(rest)
		default:
			p.Rules[i], ruled[i] = v.RHS, true
		}
	}
	for j := range p.Counts {
		p.Counts[j] = slices.DeleteFunc(p.Counts[j], func(count sparse.Entry[*expr.Expr]) bool { return ruled[count.Index] })
	}
	return p, algebra.Table.Err()
}

func netCounts(s *ode.System) []sparse.Vector[*expr.Expr] {
	index := Positions(s.VariableNames())
	all := make([]sparse.Vector[*expr.Expr], len(s.Reactions))
	for j, r := range s.Reactions {
		net := map[int][]*expr.Expr{}
		for k, p := range slices.Concat(r.Reactants, r.Products) {
			count := p.Stoichiometry
			if k < len(r.Reactants) {
				count = expr.Neg(count)
			}
			if i, isVariable := index[p.Species]; isVariable && r.Rate != nil {
				net[i] = append(net[i], count)
			}
		}
		for i, counts := range net {
			count := expr.Add(counts...)
			if conversion := s.Variables[i].Conversion; conversion != nil {
				count = expr.Mul(conversion, count)
			}
			if !count.IsZero() {
				all[j] = append(all[j], sparse.Entry[*expr.Expr]{Index: i, Value: count})
			}
		}
		slices.SortFunc(all[j], func(a, b sparse.Entry[*expr.Expr]) int { return a.Index - b.Index })
	}
	return all
}

// Effect turns a count into the factor that a reaction's rate has in the variable's equation.
func (p *Parts) Effect(count sparse.Entry[*expr.Expr]) *expr.Expr {
	if size := p.system.Variables[count.Index].Size; size != nil {
		return expr.Div(count.Value, size)
	}
	return count.Value
}

// Positions returns where each name stands.
func Positions(names []string) map[string]int {
	index := make(map[string]int, len(names))
	for i, name := range names {
		index[name] = i
	}
	return index
}

// An Algebra compares formulas exactly. Its Table, in which variable i is
// factor i, keeps the first error.
type Algebra struct {
	Table *terms.Table
	point *sample.Point
}

// NewAlgebra returns one for the formulas of a system.
func NewAlgebra(ctx context.Context, s *ode.System) *Algebra {
	varying := slices.Concat(s.VariableNames(), s.Inputs, []string{s.Time})
	return &Algebra{Table: terms.NewTable(ctx, varying, s.ParameterNames()), point: sample.Random(zp.Prime(0), 1)}
}

// IsZero takes each call as a symbol of its own. A sample saves expanding what is not zero.
func (a *Algebra) IsZero(e *expr.Expr) bool {
	return (a.point.Expr(e) == 0 || a.point.Pole()) && a.Table.IsZero(a.Table.Expand(e))
}

// Simplify gathers the terms of e, if that makes it no longer. It gives 0 just if e IsZero.
func (a *Algebra) Simplify(e *expr.Expr) *expr.Expr {
	if a.IsZero(e) {
		return expr.Int(0)
	}
	if gathered := a.Table.Expr(a.Table.Expand(e)); gathered.Size() <= e.Size() {
		return gathered
	}
	return e
}

// Summands writes e as a sum, opening the sums that a product has beside factors
// that do not vary. What is multiplied by a factor that varies stays closed.
func Summands(e *expr.Expr, varies func(*expr.Expr) bool) []*expr.Expr {
	var all []*expr.Expr
	switch {
	case !varies(e):
	case e.Kind() == expr.KindSum:
		for _, term := range e.Args() {
			all = append(all, Summands(term, varies)...)
		}
		return all
	case e.Kind() == expr.KindProduct:
		constant, varying := Separate(e, varies)
		if varying.Kind() == expr.KindSum {
			for _, term := range Summands(varying, varies) {
				all = append(all, expr.Mul(constant, term))
			}
			return all
		}
	}
	return []*expr.Expr{e}
}

// Separate writes e as a product of what does not vary and what does.
func Separate(e *expr.Expr, varies func(*expr.Expr) bool) (constant, varying *expr.Expr) {
	factors := []*expr.Expr{e}
	if e.Kind() == expr.KindProduct {
		factors = e.Args()
	}
	var fixed, others []*expr.Expr
	for _, factor := range factors {
		if varies(factor) {
			others = append(others, factor)
		} else {
			fixed = append(fixed, factor)
		}
	}
	return expr.Mul(fixed...), expr.Mul(others...)
}

// WithoutDelays drops delays, as a history that is constant does.
func WithoutDelays(e *expr.Expr) *expr.Expr {
	return expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() == expr.KindCall && e.Name() == "delay" && len(e.Args()) == 2 {
			return e.Args()[0]
		}
		return e
	})(e)
}
