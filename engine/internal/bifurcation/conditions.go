package bifurcation

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// This file states, as formulas, the conditions under which steady states can change.

var errTooLarge = limit.TooLarge("the model is too large for such a proof")

// Characteristic returns the coefficients of the characteristic polynomial on the class,
// from the constant one up, times a common factor. It fails if they are too long for any
// proof, or a rate has no derivative.
func (f *Family) Characteristic(ctx context.Context, face Face) ([]*expr.Expr, error) {
	const work, mostSize, mostTerms = 1500, 6000, 1500
	ring := poly.NewRing("#eigenvalue")
	entries := map[string]*expr.Expr{}
	rows := make([]sparse.Vector[poly.Poly], len(face.Whole))
	for i, row := range face.Whole {
		dense := make([]poly.Poly, len(rows))
		for j, name := range f.Variables {
			derivative, err := expr.Derivative(f.Rows[row], name)
			if err != nil {
				return nil, err
			}
			if derivative.Kind() == expr.KindNumber {
				dense[j] = poly.Const(derivative.Value())
			} else {
				standIn := "#" + f.Variables[i] + "#" + name
				entries[standIn], dense[j] = derivative, poly.Var(ring.Intern(expr.Sym(standIn)))
			}
		}
		if row == i {
			dense[i] = dense[i].Sub(poly.Var(0))
		}
		rows[i] = sparse.FromDense(dense)
	}
	determinant, err := pencil.Determinant(ctx, rows, work)
	if err != nil {
		return nil, errTooLarge
	}
	var coefficients []*expr.Expr
	substitute := expr.Substituter(entries)
	for _, c := range determinant.Coefficients(0) {
		coefficients = append(coefficients, substitute(ring.Expr(c)))
	}
	if len(coefficients) == 0 || coefficients[0].Size() > mostSize {
		return nil, errTooLarge
	}
	// Elimination multiplies the terms of the determinant by far more than is counted as work.
	table := terms.NewTable(ctx, f.Names(), nil)
	if table.Expand(coefficients[0]); table.Len() > mostTerms || table.Err() != nil {
		return nil, errTooLarge
	}
	return coefficients, nil
}

// ImaginaryPair returns two formulas that are zero just if ±i·√square are roots of a
// polynomial, given from its constant coefficient up, and square is positive.
func ImaginaryPair(coefficients []*expr.Expr, square *expr.Expr) []*expr.Expr {
	var parts [2][]*expr.Expr
	for k, c := range coefficients {
		parts[k%2] = append(parts[k%2], expr.Mul(c, expr.Pow(expr.Neg(square), expr.Int(int64(k/2)))))
	}
	return []*expr.Expr{expr.Add(parts[0]...), expr.Add(parts[1]...)}
}

// signs returns an oracle for the closed region, and the open range of the parameter.
func (f *Family) signs(positiveParameter bool) func(*expr.Expr) function.Signs {
	return formula.Oracle(func(name string) function.Signs {
		switch j := slices.Index(f.Variables, name); {
		case j < 0 && positiveParameter:
			return function.Positive
		case j >= 0 && f.Floors[j] == 0:
			return function.NonNegative
		}
		return function.Any
	})
}

// MayExit returns the variables through whose zero a regular branch might leave the
// region. For each other one, its rate where it is zero is a sum of products of
// variables with positive factors. If such variables are all the zeros of a steady
// state, each of these terms vanishes on the whole face, so the branch stays on it,
// unless a law's total moves it off.
func (f *Family) MayExit(ctx context.Context, positiveParameter bool) (names []string) {
	n, signs := len(f.Variables), f.signs(positiveParameter)
	table, fold := terms.NewTable(ctx, f.Variables, []string{f.Parameter}), expr.Rewriter(formula.Fold)
	var inLaws []string
	if all := expr.Symbols(f.Rows[n:]...); slices.Contains(all, f.Parameter) {
		inLaws = all
	}
	doubtful := func(term terms.Entry) bool {
		sign := term.Value.Sign()
		for _, power := range table.Term(term.Index) {
			if j := int(power.Var); j < n && f.Floors[j] == 0 && power.Exp > 0 {
				continue
			}
			if own := signs(table.FactorExpr(int(power.Var))).Strict(); own == 0 || power.Exp%2 != 0 {
				sign *= own
			}
		}
		return sign <= 0
	}
	for j, name := range f.Variables {
		if f.Floors[j] > 0 {
			continue
		}
		gain := table.Expand(fold(expr.Substitute(f.Rows[j], map[string]*expr.Expr{name: expr.Int(0)})))
		if slices.Contains(inLaws, name) || slices.ContainsFunc(gain, doubtful) || table.Err() != nil {
			names = append(names, name)
		}
	}
	return names
}

// Hazards returns formulas, away from whose zeros the rows are smooth in the closed
// region. It fails if they have a function that switches, or one that it does not know.
func (f *Family) Hazards(positiveParameter bool) (hazards []*expr.Expr, smooth bool) {
	signs, varies := f.signs(positiveParameter), expr.Mentions(func(string) bool { return true })
	add := func(e *expr.Expr) {
		if signs(e).Strict() == 0 && !slices.ContainsFunc(hazards, func(other *expr.Expr) bool { return expr.Equal(e, other) }) {
			hazards = append(hazards, e)
		}
	}
	isSmooth := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		_, exponent, whole := e.WholePower()
		switch {
		case !varies(e):
			return true
		case e.Kind() == expr.KindPower && (!whole || exponent < 0), e.Kind() == expr.KindCall && e.Name() == "ln":
			add(e.Args()[0])
		case e.Kind() == expr.KindCall && !slices.Contains([]string{"exp", "tanh", "sinh", "cosh", "sin", "cos", "arctan"}, e.Name()):
			return false
		}
		return !slices.ContainsFunc(e.Args(), func(arg *expr.Expr) bool { return !recur(arg) })
	})
	smooth = !slices.ContainsFunc(f.Rows, func(row *expr.Expr) bool { return !isSmooth(row) })
	return hazards, smooth
}

// LeastMagnitude returns that of a formula at some points.
func (f *Family) LeastMagnitude(e *expr.Expr, points [][]float64) float64 {
	p := program.New(f.Names())
	refs := p.Add(e)
	machine, least := p.Floats(refs), math.Inf(1)
	for _, point := range points {
		machine.Run(point)
		least = min(least, math.Abs(machine.Value(refs[0])))
	}
	return least
}
