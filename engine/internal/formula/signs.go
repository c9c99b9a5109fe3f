package formula

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
)

// Oracle returns a function that gives the signs which a formula may have, as far
// as its form shows, where each symbol may have those that ofSymbol gives it.
// A call, or a power that is not whole, counts only where it is defined.
// The function is not safe for concurrent use.
func Oracle(ofSymbol func(name string) function.Signs) func(*expr.Expr) function.Signs {
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) function.Signs) function.Signs {
		if e.Kind() == expr.KindSymbol {
			return ofSymbol(e.Name())
		}
		return NodeSigns(e, recur)
	})
}

// Signer returns a function that gives 1 or -1 for a formula whose form shows
// that it always has that sign, and otherwise 0. Symbols are positive, except
// for those that signs makes negative.
func Signer(names []string, signs []int) func(*expr.Expr) int {
	negative := map[string]bool{}
	for i, name := range names {
		negative[name] = signs[i] < 0
	}
	oracle := Oracle(func(name string) function.Signs {
		if negative[name] {
			return function.Negative
		}
		return function.Positive
	})
	return func(e *expr.Expr) int { return oracle(e).Strict() }
}

// NodeSigns is one step of Oracle, for a caller with its own way to the signs of
// operands. It may ask about an operand less a number.
func NodeSigns(e *expr.Expr, operand func(*expr.Expr) function.Signs) function.Signs {
	args := e.Args()
	switch e.Kind() {
	case expr.KindNumber:
		return function.SignsOf(e.Value().Sign())
	case expr.KindSum:
		sum := function.Zero
		for _, arg := range args {
			sum = sum.Add(operand(arg))
		}
		return sum
	case expr.KindProduct:
		product := function.Positive
		for _, arg := range args {
			product = product.Mul(operand(arg))
		}
		return product
	case expr.KindPower:
		return powerSigns(e, operand)
	case expr.KindCall:
		signs := make([]function.Signs, len(args))
		for i, arg := range args {
			signs[i] = operand(fromOrigin(e.Name(), arg))
		}
		return function.CallSigns(e.Name(), signs)
	}
	return function.Any
}

func fromOrigin(name string, arg *expr.Expr) *expr.Expr {
	if origin := function.Origin(name); origin != 0 {
		return expr.Add(arg, expr.Int(-origin))
	}
	return arg
}

func powerSigns(e *expr.Expr, operand func(*expr.Expr) function.Signs) function.Signs {
	base, exponent := operand(e.Args()[0]), e.Args()[1]
	if _, n, whole := e.WholePower(); whole {
		return base.Pow(n)
	}
	if exponent.Kind() == expr.KindNumber && exponent.Value().Denom().Bit(0) == 0 && base.Has(function.NonNegative) {
		base &^= function.Negative // an even root is defined nowhere else
	}
	switch {
	case base.Has(function.Negative):
		return function.Any | function.Pole
	case !base.Has(function.Zero) || operand(exponent) == function.Positive:
		return base
	}
	return function.NonNegative | function.Pole
}
