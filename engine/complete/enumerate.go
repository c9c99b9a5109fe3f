package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/roots"
)

// byEnumeration applies where no parameter and no total is left to choose. It
// lists all steady states, and proves each to be regular.
func (l *ladder) byEnumeration(ctx context.Context) (*Result, error) {
	equations, fixed := l.form.withoutConstants(ctx)
	if !fixed || len(equations.Laws) > 0 {
		return nil, nil
	}
	problem := roots.Problem{
		Unknowns: equations.Variables, Equations: equations.Zero, Positive: slices.Clone(equations.Positive),
		Rates: indices.Below(len(equations.Zero)), Work: enumerationWork,
	}
	for v, name := range equations.Variables {
		usual, _ := equations.Usual(v, name)
		problem.Real, problem.Start = append(problem.Real, equations.Signs[v] == 0), append(problem.Start, usual)
		if equations.Signs[v] != 0 {
			problem.Positive = append(problem.Positive, expr.Sym(name))
		}
	}
	found, err := roots.Find(ctx, problem)
	if err != nil {
		return nil, ctx.Err()
	}
	if !found.Complete || len(found.Doubtful)+len(found.Families) > 0 {
		return nil, nil
	}
	if len(found.Roots) == 0 {
		return &Result{Verdict: Vacuous, Method: ByEnumeration, Modular: found.Modular}, nil
	}
	system := newton.Compile(equations.Zero, equations.Variables)
	for _, root := range found.Roots {
		// The box of a regular root holds no other, so it is this one if it holds the given box.
		if _, regular := system.Contract(widened(root.Box)); !regular {
			return nil, nil
		}
	}
	return &Result{Verdict: Complete, Method: ByEnumeration, Modular: found.Modular}, nil
}

// widened returns a box with room for Krawczyk's test around a narrow one.
func widened(box []interval.Float) []interval.Float {
	const relative, absolute = 1e-10, 1e-30
	wide := make([]interval.Float, len(box))
	for j, side := range box {
		wide[j] = side.Add(interval.Around(0, relative*side.Magnitude()+absolute))
	}
	return wide
}

// withoutConstants returns the equations in the variables alone, and whether they
// depend on no constant. One that cancels, or whose sign settles a switch, does not count.
func (f *form) withoutConstants(ctx context.Context) (equilibrium.Equations, bool) {
	equations := f.Source.WithoutEvidentSwitches()
	settled, err := formOf(ctx, equations)
	if err != nil {
		return equations, false
	}
	sums := slices.Clone(settled.Rows)
	for _, c := range settled.Conditions {
		if !settled.TermRange(c.Term).Within(c.Range) {
			sums = append(sums, newton.Sum{c.Term})
		}
	}
	var used []*expr.Expr
	for _, v := range settled.Reach(sums...) {
		used = append(used, settled.Table.FactorExpr(v))
	}
	numbers, names := map[string]*expr.Expr{}, expr.Symbols(used...)
	for k, name := range equations.Constants {
		if slices.Contains(names, name) {
			return equations, false
		}
		numbers[name] = expr.Int(int64(equations.Signs[f.Variables+k]))
	}
	return equations.With(numbers), true
}
