package equilibrium

import (
	"cmp"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/ode"
)

// The kinds of Expectation, by what has happened if one fails.
const (
	BeyondPole       = "denominator"
	RunsBackwards    = "reaction"
	ReversedConstant = "constant"
)

// An Expectation is a sign that the author of a model takes for granted.
type Expectation struct {
	Kind     string
	Reaction string // that would run backwards
	Formula  *expr.Expr
	Sign     int
}

// Expectations lists the sums in a system whose sign is open, but taken for granted.
func Expectations(sys *ode.System) (list []Expectation) {
	values, isVariable := sys.Values(), map[string]bool{}
	for _, v := range sys.Variables {
		isVariable[v.Name] = true
	}
	varies := expr.Mentions(func(name string) bool { return isVariable[name] })
	evident := formula.Signer(sys.ParameterNames(), sys.Signs())
	expect := func(e Expectation) {
		value := expr.Float(e.Formula, values)
		if value == 0 { // as when all of a total starts in one form
			value = expr.Float(expr.Add(slices.DeleteFunc(slices.Clone(e.Formula.Args()), varies)...), values)
		}
		known := slices.ContainsFunc(list, func(other Expectation) bool { return expr.Equal(other.Formula, e.Formula) })
		e.Sign = cmp.Compare(value, 0)
		if e.Sign != 0 && !math.IsNaN(value) && !known {
			list = append(list, e)
		}
	}
	isOpen := func(e *expr.Expr) bool { return e.Kind() == expr.KindSum && evident(e) == 0 }
	for _, divisor := range expr.Divisors(sys.RHS()...) {
		// The pole of x/(1 − exp(−x)) is none.
		if isOpen(divisor) && !hasCall(divisor) {
			expect(Expectation{Kind: BeyondPole, Formula: divisor})
		}
	}
	visit := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		if e.Kind() == expr.KindCall {
			return false
		}
		for _, arg := range e.Args() {
			if e.Kind() == expr.KindProduct && isOpen(arg) && !varies(arg) {
				expect(Expectation{Kind: ReversedConstant, Formula: arg})
			}
			recur(arg)
		}
		return false
	})
	for _, rhs := range sys.RHS() {
		visit(rhs)
	}
	isSymbol := func(name string) bool {
		return isVariable[name] || slices.ContainsFunc(sys.Parameters, func(p ode.Parameter) bool { return p.Name == name })
	}
	for _, r := range sys.Reactions {
		if r.Reversible || r.Rate == nil || !(expr.Float(r.Rate, values) >= 0) {
			continue
		}
		_, factors := r.Rate.Factors()
		for _, factor := range factors {
			// Where every term has a variable, the rate is a net one, whatever the model calls it.
			hasConstant := slices.ContainsFunc(factor.Args(), func(term *expr.Expr) bool { return !varies(term) })
			foreign := func() bool {
				return slices.ContainsFunc(expr.Symbols(factor), func(name string) bool { return !isSymbol(name) })
			}
			if isOpen(factor) && hasConstant && !hasCall(factor) && !foreign() {
				expect(Expectation{Kind: RunsBackwards, Reaction: r.Name, Formula: factor})
			}
		}
	}
	return list
}

func hasCall(e *expr.Expr) bool {
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		return e.Kind() == expr.KindCall || slices.ContainsFunc(e.Args(), recur)
	})(e)
}

// Positive returns the formula that is expected to be positive.
func (e Expectation) Positive() *expr.Expr { return expr.Mul(expr.Int(int64(e.Sign)), e.Formula) }

// FailsAt reports whether the formula has the other sign at a point, beyond rounding error.
func (e Expectation) FailsAt(point map[string]float64) bool {
	const noise = 1e-9
	size := 0.0
	for _, term := range e.Formula.Args() {
		size += math.Abs(expr.Float(term, point))
	}
	return expr.Float(e.Formula, point)*float64(e.Sign) < -noise*size
}

// Expected returns the formulas that a system's author takes to be positive.
func Expected(sys *ode.System) (positive []*expr.Expr) {
	for _, e := range Expectations(sys) {
		positive = append(positive, e.Positive())
	}
	return positive
}
