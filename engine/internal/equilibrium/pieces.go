package equilibrium

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A switch is a formula that chooses by the signs of differences: piecewise, min,
// max, abs and the comparisons. Where none of those differences that have a
// variable is zero, the equations are those of one piece, without switches.

// A resolver rewrites formulas as the piece that some signs select. It does not
// look into the pieces that it leaves out, which need not be defined.
type resolver struct {
	isOpen func(*expr.Expr) bool // whether a switch is to be resolved
	sign   func(difference *expr.Expr) int
}

// comparisons gives the signs of a − b for which each comparison holds.
var comparisons = map[string]function.Signs{
	"lt": function.Negative, "leq": function.NonPositive, "eq": function.Zero,
	"neq": function.NonZero, "geq": function.NonNegative, "gt": function.Positive,
}

var connectives = []string{"and", "or", "xor", "not", "implies"}

func (r resolver) resolve(formulas []*expr.Expr) []*expr.Expr {
	resolve := expr.Memo(r.visit)
	resolved := make([]*expr.Expr, len(formulas))
	for i, e := range formulas {
		resolved[i] = resolve(e)
	}
	return resolved
}

func (r resolver) visit(e *expr.Expr, resolve func(*expr.Expr) *expr.Expr) *expr.Expr {
	if len(e.Args()) == 0 || !r.isOpen(e) {
		return e
	}
	name, args := e.Name(), slices.Clone(e.Args())
	if e.Kind() == expr.KindCall && name == "piecewise" {
		for len(args) > 1 && !r.holds(args[1], resolve) {
			args = args[2:]
		}
		if len(args) == 0 {
			return expr.Call("nan")
		}
		return resolve(args[0])
	}
	if e.Kind() == expr.KindCall && (comparisons[name] != 0 || slices.Contains(connectives, name)) {
		return truth(r.holds(e, resolve))
	}
	for i, arg := range args {
		args[i] = resolve(arg)
	}
	switch {
	case e.Kind() != expr.KindCall:
	case name == "abs":
		return expr.Mul(expr.Int(int64(r.signOf(args[0]))), args[0])
	case name == "min", name == "max":
		best := args[0]
		for _, arg := range args[1:] {
			if (r.signOf(expr.Sub(arg, best)) > 0) == (name == "max") {
				best = arg
			}
		}
		return best
	}
	return e.WithArgs(args)
}

func truth(holds bool) *expr.Expr {
	if holds {
		return expr.Int(1)
	}
	return expr.Int(0)
}

func (r resolver) signOf(e *expr.Expr) int {
	if e.Kind() == expr.KindNumber {
		return e.Value().Sign()
	}
	return r.sign(e)
}

func (r resolver) holds(test *expr.Expr, resolve func(*expr.Expr) *expr.Expr) bool {
	name, args := test.Name(), test.Args()
	switch {
	case test.Kind() == expr.KindCall && comparisons[name] != 0:
		for i := 1; i < len(args); i++ {
			if !comparisons[name].Has(function.SignsOf(r.signOf(expr.Sub(resolve(args[i-1]), resolve(args[i]))))) {
				return false
			}
		}
		return true
	case test.Kind() == expr.KindCall && slices.Contains(connectives, name):
		truths := make([]*expr.Expr, len(args))
		for i, arg := range args {
			truths[i] = truth(r.holds(arg, resolve))
		}
		return expr.Float(expr.Call(name, truths...), nil) != 0
	}
	return r.signOf(resolve(test)) != 0
}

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
		piece := e.resolved(resolver{isOpen: varies, sign: sign})
		piece.Positive = append(piece.Positive, positive...)
		pieces = append(pieces, piece)
		if len(pieces)+len(scripts) > most {
			return nil, limit.TooLarge(fmt.Sprintf("the switches make more than %d cases", most))
		}
	}
	return pieces, nil
}

func (e Equations) resolved(r resolver) Equations {
	e.Zero, e.Laws, e.Positive, e.Smooth = r.resolve(e.Zero), r.resolve(e.Laws), r.resolve(e.Positive), true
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
	piece := e.resolved(resolver{isOpen: func(*expr.Expr) bool { return true }, sign: func(difference *expr.Expr) int {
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
	}})
	piece.Positive = append(piece.Positive, positive...)
	return piece.With(fixed)
}

// PieceOf returns Smooth equations that agree with e around any solution of theirs
// in a box: Positive holds what that takes.
func (e Equations) PieceOf(box Box) Equations {
	values, varies := map[string]float64{}, e.varies()
	for name, value := range box.Rounded() {
		values[name] = value.Float64()
	}
	var positive []*expr.Expr
	piece := e.resolved(resolver{isOpen: func(*expr.Expr) bool { return true }, sign: func(difference *expr.Expr) int {
		if value, err := expr.Exact(difference, box.Exact); err == nil && !varies(difference) {
			return value.Sign()
		}
		sign := signOf(expr.Float(difference, values))
		positive = append(positive, expr.Mul(expr.Int(int64(sign)), difference))
		return sign
	}})
	piece.Positive = append(piece.Positive, positive...)
	return piece
}

// With returns the equations with some constants replaced by numbers, which become
// their Own values. They stay among the Constants, unused.
func (e Equations) With(numbers map[string]*expr.Expr) Equations {
	if len(numbers) == 0 {
		return e
	}
	substitute := expr.Substituter(numbers)
	for _, list := range []*[]*expr.Expr{&e.Zero, &e.Laws, &e.Positive} {
		*list = slices.Clone(*list)
		for i, formula := range *list {
			(*list)[i] = substitute(formula)
		}
	}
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
	resolved = resolver{isOpen: hasCall, sign: func(difference *expr.Expr) int {
		value, failure := expr.Exact(difference, values)
		if failure == nil && derivatives && value.IsZero() && varies(difference) {
			failure = fmt.Errorf("the point lies at a switch, where %s is zero", difference.Brief(60))
		}
		err = cmp.Or(err, failure)
		return value.Sign()
	}}.resolve(formulas)
	return resolved, err
}
