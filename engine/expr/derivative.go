package expr

import (
	"fmt"
	"slices"
)

// Derivative returns the derivative of e by the named symbol. See Along.
func Derivative(e *Expr, name string) (*Expr, error) { return Along(e, map[string]*Expr{name: one}) }

// Along returns the rate of change of e while each symbol changes at its rate
// in rates, and the others stay. For a piecewise formula it holds between the
// switches. It fails where a function that jumps, such as floor, or one that
// MathML does not have, takes an argument that changes.
func Along(e *Expr, rates map[string]*Expr) (*Expr, error) {
	var err error
	result := Memo(func(e *Expr, recur func(*Expr) *Expr) *Expr {
		if e.kind == KindSymbol && rates[e.name] != nil {
			return rates[e.name]
		}
		if e.kind == KindCall && e.name == "piecewise" {
			return piecewiseRate(e, recur)
		}
		if half := len(e.args) / 2; e.kind == KindProduct && half > maxSpliced {
			// Factor by factor, a long product would take quadratic room.
			return recur(node(KindProduct, "", []*Expr{node(KindProduct, "", e.args[:half]), node(KindProduct, "", e.args[half:])}))
		}
		var terms []*Expr
		for i, arg := range e.args {
			rate := recur(arg)
			if rate.IsZero() {
				continue
			}
			factor, ok := partial(e, i)
			if !ok {
				err = fmt.Errorf("%s has no derivative", e.Brief(60))
				return zero
			}
			terms = append(terms, Mul(factor, rate))
		}
		return Add(terms...)
	})(e)
	if err != nil {
		return nil, err
	}
	return result, nil
}

func piecewiseRate(e *Expr, rateOf func(*Expr) *Expr) *Expr {
	args, changes := slices.Clone(e.args), false
	for i := 0; i < len(args); i += 2 {
		args[i] = rateOf(args[i])
		changes = changes || !args[i].IsZero()
	}
	if !changes {
		return zero
	}
	return Call(e.name, args...)
}

// partial returns the derivative of e by its i-th operand.
func partial(e *Expr, i int) (*Expr, bool) {
	switch {
	case e.kind == KindSum:
		return one, true
	case e.kind == KindProduct:
		return Mul(slices.Concat(e.args[:i], e.args[i+1:])...), true
	case e.kind == KindPower && i == 0:
		// Writing n*x^n/x brings in no power that e does not have.
		return Mul(e.args[1], e, Pow(e.args[0], minusOne)), true
	case e.kind == KindPower:
		return Mul(e, Call("ln", e.args[0])), true
	}
	f, known := called(e)
	if !known || f.Derivative == "" {
		return nil, false
	}
	formula, err := Parse(f.Derivative)
	if err != nil {
		return nil, false
	}
	return Substitute(formula, map[string]*Expr{"x": e.args[0]}), true
}
