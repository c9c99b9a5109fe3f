package ode

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// TiedFunction returns a function of parameters that may be algebraically dependent
// on the parameters and the other functions, as sqrt(k) is on k. If there is none,
// each may count as a generic parameter of its own. For the class Other it is nil.
func (s *System) TiedFunction() *expr.Expr {
	if class, _ := s.Class(); class == Other {
		return nil
	}
	functions, users := s.functionsOfParameters()
	const maxWork = 200_000 // parts times symbols; what is larger is not examined
	work := 0
	for _, f := range functions {
		work += min(f.Size(), maxWork) * (1 + len(expr.Symbols(f)))
		if work > maxWork || isNested(f) && !isPowerOfRadicals(f) || f.Kind() == expr.KindCall && !function.IsAnalytic(f.Name()) {
			return f
		}
	}
	left := withoutFreeFunctions(functions, users)
	if len(left) == 0 || len(left) == 1 && isTranscendental(left[0]) || areIndependentExponentials(left) {
		return nil
	}
	return left[0]
}

// functionsOfParameters returns the outermost calls and roots in the right-hand
// sides, each once, and the count 1 for each name that occurs outside them.
func (s *System) functionsOfParameters() (functions []*expr.Expr, users map[string]int) {
	users = map[string]int{}
	seen := map[uint64]*expr.Expr{}
	walk := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		switch twin := seen[e.Hash()]; {
		case e.Kind() == expr.KindSymbol:
			users[e.Name()] = 1
		case !algebra.IsFunction(e):
			for _, arg := range e.Args() {
				recur(arg)
			}
		case twin == nil || !expr.Equal(twin, e):
			seen[e.Hash()], functions = e, append(functions, e)
		}
		return true
	})
	for _, rhs := range s.RHS() {
		walk(rhs)
	}
	return functions, users
}

// withoutFreeFunctions removes, again and again, a function that varies with a
// parameter which nothing else uses. No relation can involve such a function.
func withoutFreeFunctions(functions []*expr.Expr, users map[string]int) []*expr.Expr {
	holders := map[string][]int{}
	var names []string
	for i, f := range functions {
		for _, name := range expr.Symbols(f) {
			holders[name], names = append(holders[name], i), append(names, name)
			users[name]++
		}
	}
	left := slices.Clone(functions)
	for ; len(names) > 0; names = names[1:] {
		name := names[0]
		if users[name] != 1 {
			continue
		}
		users[name] = 0
		for _, i := range holders[name] {
			if left[i] == nil || !variesWith(left[i], name) {
				continue
			}
			for _, freed := range expr.Symbols(left[i]) {
				users[freed], names = users[freed]-1, append(names, freed)
			}
			left[i] = nil
		}
	}
	return slices.DeleteFunc(left, func(f *expr.Expr) bool { return f == nil })
}

// operandsAt evaluates the operands of f, which are rational functions, modulo a prime,
// at a point that is fixed but for one name. Values that differ there prove a difference.
func operandsAt(f *expr.Expr, moved string) (values []uint64, ok bool) {
	field := zp.Prime(0)
	point := sample.NewPoint(field, func(symbol *expr.Expr) uint64 {
		if symbol.Name() == moved {
			return sample.Value(field, symbol.Hash(), 1)
		}
		return sample.Value(field, symbol.Hash(), 0)
	})
	for _, arg := range f.Args() {
		values = append(values, point.Expr(arg))
	}
	return values, !point.Pole()
}

// variesWith reports whether an analytic call, or a power, is proved to depend on a name.
func variesWith(f *expr.Expr, name string) bool {
	if isNested(f) {
		return powerVariesWith(f, name)
	}
	before, defined := operandsAt(f, "")
	after, stillDefined := operandsAt(f, name)
	if !defined || !stillDefined || slices.Equal(before, after) {
		return false
	}
	// A power is constant only if its base is 0 or 1, or its exponent is 0.
	return f.Kind() == expr.KindCall || before[0] > 1 && before[1] != 0
}

// isTranscendental holds for pi, and for an analytic call of a rational function
// that is shown to be neither 0 nor 1 (by Lindemann's theorem, if it is a number).
func isTranscendental(f *expr.Expr) bool {
	if f.Kind() != expr.KindCall || len(f.Args()) == 0 {
		return f.Kind() == expr.KindCall
	}
	x, defined := operandsAt(f, "")
	return defined && x[0] > 1
}

// areIndependentExponentials reports whether the functions are exp(g) for rational
// functions g that are linearly independent over Q, constants aside. Then no
// polynomial in them and the parameters is zero (Ax, "On Schanuel's conjectures").
// Independence of the values modulo a prime proves that of the g.
func areIndependentExponentials(functions []*expr.Expr) bool {
	field := zp.Prime(0)
	points := make([]*sample.Point, 1+len(functions))
	for seed := range points {
		points[seed] = sample.Random(field, uint64(seed))
	}
	span := sparse.NewEchelon(field)
	for _, f := range functions {
		if f.Kind() != expr.KindCall || f.Name() != "exp" {
			return false
		}
		g := f.Args()[0]
		var row sparse.Vector[uint64]
		for j, point := range points[1:] {
			row = append(row, sparse.Entry[uint64]{Index: j, Value: field.Sub(point.Expr(g), points[0].Expr(g))})
		}
		if !span.Add(sparse.CollectMod(field, row)) {
			return false
		}
	}
	return !slices.ContainsFunc(points, (*sample.Point).Pole)
}
