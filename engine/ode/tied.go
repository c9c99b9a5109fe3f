package ode

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// TiedFunction returns a function of parameters that may be algebraically dependent
// on the parameters and the other functions, as sqrt(k) is on k. If there is none,
// each may count as a generic parameter of its own. For the class Other it is nil.
func (s *System) TiedFunction() *expr.Expr {
	if class, _ := s.Class(); class == Other {
		return nil
	}
	functions, users := s.functionsOfParameters()
	if len(functions) == 0 {
		return nil
	}
	const maxWork = 200_000 // parts times symbols; what is larger is not examined
	work, irregular := 0, finder(isNotAnalytic)
	for _, f := range functions {
		if work += min(f.Size(), maxWork) * (1 + len(expr.Symbols(f))); work > maxWork || irregular(f) != nil {
			return f
		}
	}
	left := s.withoutFreeFunctions(functions, users)
	if len(left) == 0 || len(left) == 1 && isTranscendental(left[0]) {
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
		case !isFunction(e):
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
func (s *System) withoutFreeFunctions(functions []*expr.Expr, users map[string]int) []*expr.Expr {
	holders := map[string][]int{}
	var names []string
	for i, f := range functions {
		for _, name := range expr.Symbols(f) {
			holders[name], names = append(holders[name], i), append(names, name)
			users[name]++
		}
	}
	left, values := slices.Clone(functions), s.Values()
	for ; len(names) > 0; names = names[1:] {
		name := names[0]
		if users[name] != 1 {
			continue
		}
		users[name] = 0
		for _, i := range holders[name] {
			if left[i] == nil || !variesWith(left[i], name, values) {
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

// variesWith looks for two values of f that differ by far more than rounding, near
// the model's own parameters, and then near 1 or -1.
func variesWith(f *expr.Expr, name string, values map[string]float64) bool {
	random := rand.New(rand.NewPCG(1, 1))
	for attempt := range 8 {
		point := map[string]float64{}
		for _, symbol := range expr.Symbols(f) {
			value := values[symbol]
			if value == 0 || attempt >= 2 {
				value = math.Copysign(1, value)
			}
			point[symbol] = value * (0.5 + random.Float64())
		}
		before := expr.Float(f, point)
		point[name] *= 1.25
		if change := math.Abs(expr.Float(f, point) - before); change > 1e-6*max(1, math.Abs(before)) && !math.IsInf(change, 0) {
			return true
		}
	}
	return false
}

func isFunction(e *expr.Expr) bool {
	_, _, whole := e.WholePower()
	return e.Kind() == expr.KindCall || e.Kind() == expr.KindPower && !whole
}

// isNotAnalytic reports a call that may be constant, or equal to one of its
// arguments, on a whole region.
func isNotAnalytic(e *expr.Expr) bool {
	if e.Kind() != expr.KindCall || e.Name() == "pi" {
		return false
	}
	_, err := expr.Derivative(expr.Call(e.Name(), expr.Sym("x")), "x")
	return err != nil || e.Name() == "abs" || e.Name() == "piecewise"
}

// isTranscendental holds for pi, and for an analytic call of a rational function
// that is shown to be neither 0 nor 1 (by Lindemann's theorem, if it is a number).
func isTranscendental(f *expr.Expr) bool {
	if f.Kind() != expr.KindCall || len(f.Args()) == 0 {
		return f.Kind() == expr.KindCall
	}
	random, point := rand.New(rand.NewPCG(1, 1)), map[string]rat.Rat{}
	for _, name := range expr.Symbols(f) {
		point[name] = rat.Int(2 + random.Int64N(1000))
	}
	x, err := expr.Exact(f.Args()[0], point)
	return err == nil && !x.IsZero() && !x.IsOne()
}
