package complete

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/ode"
)

// The definitions admit points that no modeller has in mind. A search tries first
// where every difference keeps the sign that the author takes for granted, and a
// result says if its witness lies elsewhere.

// An Oddity is a way in which a witness is not what the model's author has in mind.
type Oddity struct {
	Kind OddityKind `json:"kind"`
	// Expr is the formula that has changed its sign.
	Expr string `json:"expr"`
	// Reaction names the reaction that runs backwards.
	Reaction string `json:"reaction,omitempty"`
}

// An OddityKind says which kind of formula has changed its sign.
type OddityKind string

// The kinds of oddity.
const (
	BeyondPole       OddityKind = "denominator" // against its sign at the initial state
	RunsBackwards    OddityKind = "reaction"    // a factor of an irreversible rate, such as total − x
	ReversedConstant OddityKind = "constant"    // a difference of parameters, against its sign in the model
)

type expectation struct {
	kind     OddityKind
	reaction string
	formula  *expr.Expr
	sign     int
}

// expectations lists the sums in a system whose sign is open, but taken for granted.
func expectations(sys *ode.System) (list []expectation) {
	values, variables := sys.Values(), sys.VariableNames()
	varies := expr.Mentions(func(name string) bool { return slices.Contains(variables, name) })
	evident := formula.Signer(sys.ParameterNames(), sys.Signs())
	expect := func(e expectation) {
		value := expr.Float(e.formula, values)
		if value == 0 { // as when all of a total starts in one form
			value = expr.Float(expr.Add(slices.DeleteFunc(slices.Clone(e.formula.Args()), varies)...), values)
		}
		known := slices.ContainsFunc(list, func(other expectation) bool { return expr.Equal(other.formula, e.formula) })
		if e.sign = cmp.Compare(value, 0); e.sign != 0 && !math.IsNaN(value) && !known {
			list = append(list, e)
		}
	}
	isOpen := func(e *expr.Expr) bool { return e.Kind() == expr.KindSum && evident(e) == 0 }
	for _, divisor := range expr.Divisors(sys.RHS()...) {
		// The pole of x/(1 − exp(−x)) is none.
		if isOpen(divisor) && !hasCall(divisor) {
			expect(expectation{kind: BeyondPole, formula: divisor})
		}
	}
	visit := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		if e.Kind() == expr.KindCall {
			return false
		}
		for _, arg := range e.Args() {
			if e.Kind() == expr.KindProduct && isOpen(arg) && !varies(arg) {
				expect(expectation{kind: ReversedConstant, formula: arg})
			}
			recur(arg)
		}
		return false
	})
	for _, rhs := range sys.RHS() {
		visit(rhs)
	}
	isSymbol := func(name string) bool {
		return slices.Contains(variables, name) || slices.Contains(sys.ParameterNames(), name)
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
				expect(expectation{kind: RunsBackwards, reaction: r.Name, formula: factor})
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

// expected returns the formulas that a system's author takes to be positive.
func expected(sys *ode.System) (positive []*expr.Expr) {
	for _, e := range expectations(sys) {
		positive = append(positive, expr.Mul(expr.Int(int64(e.sign)), e.formula))
	}
	return positive
}

// oddities returns the expectations that fail at a point, which may be nil.
func oddities(sys *ode.System, point map[string]float64) (list []Oddity) {
	const noise = 1e-9
	if point == nil {
		return nil
	}
	for _, e := range expectations(sys) {
		size := 0.0
		for _, term := range e.formula.Args() {
			size += math.Abs(expr.Float(term, point))
		}
		if expr.Float(e.formula, point)*float64(e.sign) < -noise*size {
			list = append(list, Oddity{Kind: e.kind, Expr: e.formula.Brief(200), Reaction: e.reaction})
		}
	}
	return list
}

// point returns the steady state of a witness or a box, or nil.
func (e Evidence) point() map[string]float64 {
	exact, point := e.Witness, map[string]float64{}
	if e.Box != nil {
		exact = e.Box.Exact
		maps.Copy(point, e.Box.Near)
	} else if exact == nil {
		return nil
	}
	for name, value := range exact {
		point[name] = value.Float64()
	}
	return point
}
