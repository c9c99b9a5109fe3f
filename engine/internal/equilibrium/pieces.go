package equilibrium

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Where no gap of a switch (see formula.Resolver) that has a variable is zero,
// the equations are those of one piece, without switches.

// Pieces returns Smooth equations for each choice of the switches that have a
// variable. Together they have every steady state that is not at a switch. It
// fails with limit.ErrTooLarge if there are more than most.
func (e Equations) Pieces(most int) ([]Equations, error) {
	var pieces []Equations
	varies := e.varies()
	// A script lists the signs of the differences, in the order in which they are met.
	for scripts := [][]int{nil}; len(scripts) > 0; {
		script := scripts[len(scripts)-1]
		scripts = scripts[:len(scripts)-1]
		var met, positive []*expr.Expr
		sign := func(difference *expr.Expr) int {
			if k := slices.IndexFunc(met, func(other *expr.Expr) bool { return expr.Equal(other, difference) }); k >= 0 {
				return script[k]
			}
			if len(met) == len(script) {
				scripts = append(scripts, append(slices.Clone(script), -1))
				if !varies(difference) {
					scripts = append(scripts, append(slices.Clone(script), 0))
				}
				script = append(script, 1)
			}
			chosen := script[len(met)]
			met = append(met, difference)
			if chosen != 0 {
				positive = append(positive, expr.Mul(expr.Int(int64(chosen)), difference))
			}
			return chosen
		}
		piece := e.resolved(formula.BySign(varies, sign))
		piece.Positive = append(piece.Positive, positive...)
		pieces = append(pieces, piece)
		if len(pieces)+len(scripts) > most {
			return nil, limit.TooLarge(fmt.Sprintf("the switches make more than %d cases", most))
		}
	}
	return pieces, nil
}

func (e Equations) resolved(r formula.Resolver) Equations {
	e.Zero, e.Laws, e.Positive, e.Smooth = r.Resolve(e.Zero), r.Resolve(e.Laws), r.Resolve(e.Positive), true
	return e
}

// PieceAt returns the Smooth equations that hold around some values of the
// variables, with the constants at their Usual values. Constants that tie in a
// comparison are fixed there, so that ByName gives them those values.
func (e Equations) PieceAt(variables map[string]float64) Equations {
	values, varies := maps.Clone(variables), e.varies()
	for k, name := range e.Constants {
		values[name], _ = e.Usual(len(e.Variables)+k, name)
	}
	var positive []*expr.Expr
	fixed := map[string]*expr.Expr{}
	piece := e.resolved(formula.BySign(func(*expr.Expr) bool { return true }, func(difference *expr.Expr) int {
		sign := cmp.Compare(expr.Float(difference, values), 0)
		if sign != 0 || varies(difference) {
			sign = cmp.Or(sign, 1)
			positive = append(positive, expr.Mul(expr.Int(int64(sign)), difference))
			return sign
		}
		for _, name := range expr.Symbols(difference) {
			if k := slices.Index(e.Constants, name); k >= 0 {
				fixed[name] = expr.Num(e.exactUsual(len(e.Variables)+k, name))
			}
		}
		return 0
	}))
	piece.Positive = append(piece.Positive, positive...)
	return piece.With(fixed)
}

// WithoutEvidentSwitches resolves each switch that the signs of the symbols settle.
func (e Equations) WithoutEvidentSwitches() Equations {
	signs := map[string]function.Signs{}
	for v, name := range e.Names() {
		signs[name] = function.Known(e.Signs[v])
	}
	oracle := formula.Oracle(func(name string) function.Signs { return cmp.Or(signs[name], function.Any) })
	settle := expr.Rewriter(func(f *expr.Expr) *expr.Expr {
		if f.Kind() != expr.KindCall {
			return f
		}
		evident := true
		piece := formula.BySign(func(part *expr.Expr) bool { return part == f }, func(difference *expr.Expr) int {
			sign := oracle(difference).Strict()
			evident = evident && sign != 0
			return sign
		}).Resolve([]*expr.Expr{f})[0]
		if evident {
			return piece
		}
		return f
	})
	return e.rewritten(settle)
}

func (e Equations) rewritten(rewrite func(*expr.Expr) *expr.Expr) Equations {
	for _, list := range []*[]*expr.Expr{&e.Zero, &e.Laws, &e.Positive} {
		*list = slices.Clone(*list)
		for i, f := range *list {
			(*list)[i] = rewrite(f)
		}
	}
	return e
}

// PieceOf returns Smooth equations that agree with e around any solution of theirs
// in a box: Positive holds what that takes.
func (e Equations) PieceOf(box Box) Equations {
	values, varies := map[string]float64{}, e.varies()
	for name, value := range box.Rounded() {
		values[name] = value.Float64()
	}
	var positive []*expr.Expr
	piece := e.resolved(formula.BySign(func(*expr.Expr) bool { return true }, func(difference *expr.Expr) int {
		if value, err := expr.Exact(difference, box.Exact); err == nil && !varies(difference) {
			return value.Sign()
		}
		sign := signOf(expr.Float(difference, values))
		positive = append(positive, expr.Mul(expr.Int(int64(sign)), difference))
		return sign
	}))
	piece.Positive = append(piece.Positive, positive...)
	return piece
}

// With returns the equations with some constants replaced by numbers, which become
// their Own values. They stay among the Constants, unused.
func (e Equations) With(numbers map[string]*expr.Expr) Equations {
	if len(numbers) == 0 {
		return e
	}
	e = e.rewritten(expr.Substituter(numbers))
	own := map[string]float64{}
	maps.Copy(own, e.Own)
	for name, number := range numbers {
		own[name] = number.Value().Float64()
	}
	e.Own = own
	return e
}

// resolveExactly returns formulas without switches that have the values of the
// given ones at a point, and if asked for also their derivatives.
func (e Equations) resolveExactly(formulas []*expr.Expr, values map[string]rat.Rat, derivatives bool) (resolved []*expr.Expr, err error) {
	varies := e.varies()
	hasCall := expr.Memo(func(f *expr.Expr, recur func(*expr.Expr) bool) bool {
		return f.Kind() == expr.KindCall || slices.ContainsFunc(f.Args(), recur)
	})
	resolved = formula.BySign(hasCall, func(difference *expr.Expr) int {
		value, failure := expr.Exact(difference, values)
		if failure == nil && derivatives && value.IsZero() && varies(difference) {
			failure = fmt.Errorf("the point lies at a switch, where %s is zero", difference.Brief(60))
		}
		err = cmp.Or(err, failure)
		return value.Sign()
	}).Resolve(formulas)
	return resolved, err
}
