package reduce

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A root is one solution of a quadratic, or of a·zⁿ + c = 0.
type root struct {
	coefficients []poly.Poly // by rising power
	sign         int64       // of the radical
	// cancels says that the textbook formula would subtract nearly equal numbers.
	cancels bool
}

func hasRoot(coefficients []poly.Poly) bool {
	return len(coefficients) == 3 || isPurePower(coefficients)
}

func isPurePower(coefficients []poly.Poly) bool {
	return len(coefficients) > 2 && !slices.ContainsFunc(coefficients[1:len(coefficients)-1], func(c poly.Poly) bool { return !c.IsZero() })
}

// chooseRoot takes the root that is nearer to a value. The fast motion stays in
// the region where the model has meaning, so the root at which it ends lies there.
func (s *solver) chooseRoot(coefficients []poly.Poly, near float64) *root {
	r := &root{coefficients: coefficients, sign: 1}
	if isPurePower(coefficients) {
		if near < 0 {
			r.sign = -1
		}
		return r
	}
	a, _ := s.value(coefficients[2])
	b, _ := s.value(coefficients[1])
	// At a root, the slope 2az + b is the radical with its sign. At a double root, the larger one is taken.
	if slope := 2*a*near + b; slope < 0 || slope == 0 && a < 0 {
		r.sign = -1
	}
	r.cancels = float64(r.sign)*b > 0 && !math.IsInf(b, 0)
	return r
}

// formula writes the root, given a way to write the quotient of two coefficients.
func (r *root) formula(quotient func(a, b poly.Poly) *expr.Expr, leadSign int64, monic bool) *expr.Expr {
	degree := len(r.coefficients) - 1
	lead := r.coefficients[degree]
	if isPurePower(r.coefficients) {
		radicand := quotient(r.coefficients[0].Scale(rat.Int(-oddSign(degree, r.sign))), lead)
		return expr.Mul(expr.Int(r.sign), expr.Pow(radicand, expr.Num(rat.New(1, int64(degree)))))
	}
	divisor, sign := poly.Int(1), r.sign
	if monic {
		divisor, sign = lead, sign*leadSign
	}
	// With b and c signed so that the terms under the root and beside it are usually positive.
	flip := -sign
	if r.cancels {
		flip = sign
	}
	a, b, c := quotient(lead, divisor), quotient(r.coefficients[1].Scale(rat.Int(flip)), divisor), quotient(r.coefficients[0], divisor)
	sum := expr.Add(b, expr.Call("sqrt", expr.Add(expr.Pow(b, expr.Int(2)), expr.Mul(expr.Int(-4), a, c))))
	if r.cancels {
		return expr.Div(expr.Mul(expr.Int(-2*sign), c), sum)
	}
	return expr.Div(expr.Mul(expr.Int(sign), sum), expr.Mul(expr.Int(2), a))
}

// oddSign returns sign to the power n.
func oddSign(n int, sign int64) int64 {
	if n%2 == 0 {
		return 1
	}
	return sign
}

// withoutSquaredRoots rewrites sqrt(a)^2 as a, and the like.
func withoutSquaredRoots(e *expr.Expr) *expr.Expr {
	base, n, whole := e.WholePower()
	if !whole || base.Kind() != expr.KindPower || base.Args()[1].Kind() != expr.KindNumber {
		return e
	}
	if exponent := base.Args()[1].Value().Mul(rat.Int(int64(n))); exponent.IsInt() {
		return expr.Pow(base.Args()[0], expr.Num(exponent))
	}
	return e
}
