package expr

import (
	"fmt"
	"math"

	"github.com/moiety-crn/moiety/engine/rat"
)

// Float evaluates e in floating point. A name without a value, or a function
// that MathML does not have, is NaN.
func Float(e *Expr, values map[string]float64) float64 {
	return Memo(func(e *Expr, recur func(*Expr) float64) float64 {
		args := make([]float64, len(e.args))
		sum, product := 0.0, 1.0
		for i, arg := range e.args {
			args[i] = recur(arg)
			sum, product = sum+args[i], product*args[i]
		}
		switch e.kind {
		case KindNumber:
			return e.value.Float64()
		case KindSymbol:
			if value, ok := values[e.name]; ok {
				return value
			}
		case KindSum:
			return sum
		case KindProduct:
			return product
		case KindPower:
			return math.Pow(args[0], args[1])
		case KindCall:
			if f, ok := called(e); ok {
				return f.Float(args)
			}
		}
		return math.NaN()
	})(e)
}

const maxExactBits = 1 << 22

// Exact evaluates e as a rational number. It fails on a name without a value, a
// division by zero, a call, an exponent that is not whole, or a huge number.
func Exact(e *Expr, values map[string]rat.Rat) (rat.Rat, error) {
	var err error
	result := Memo(func(e *Expr, recur func(*Expr) rat.Rat) rat.Rat {
		value, obstacle := exactNode(e, values, recur)
		if obstacle != "" && err == nil {
			err = fmt.Errorf("%s %s", e.Brief(60), obstacle)
		}
		return value
	})(e)
	return result, err
}

func exactNode(e *Expr, values map[string]rat.Rat, operand func(*Expr) rat.Rat) (value rat.Rat, obstacle string) {
	switch e.kind {
	case KindNumber:
		return e.value, ""
	case KindSymbol:
		if value, ok := values[e.name]; ok {
			return value, ""
		}
		return value, "has no value"
	case KindSum, KindProduct:
		combine := rat.Rat.Add
		if e.kind == KindProduct {
			combine = rat.Rat.Mul
		}
		total := operand(e.args[0])
		for _, arg := range e.args[1:] {
			if total = combine(total, operand(arg)); total.BitLen() > maxExactBits {
				return value, "is too large"
			}
		}
		return total, ""
	case KindPower:
		return exactPower(operand(e.args[0]), operand(e.args[1]))
	}
	return value, "has no exact value"
}

func exactPower(base, exponent rat.Rat) (power rat.Rat, obstacle string) {
	switch n, whole := exponent.Int64(); {
	case base.IsOne():
		return base, ""
	case !whole:
		return power, "has no exact value"
	case base.IsZero() && n < 0:
		return power, "divides by zero"
	case exponent.Abs().Cmp(rat.Int(int64(maxExactBits/base.BitLen()))) > 0:
		return power, "is too large"
	default:
		return base.Pow(int(n)), ""
	}
}
