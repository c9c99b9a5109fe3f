// Package lazy computes over Q(parameters) without expanding anything.
//
// A number is a formula together with its image at one point modulo a prime.
// An image other than zero proves that the formula is not zero. An image of
// zero is taken at its word, and the formula is noted as a claim. Once the
// claims are proved, which is the only symbolic work, the whole computation is
// exact. A computation whose result turns out to be of no use proves nothing.
package lazy

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrUnlucky reports that a formula vanishes at the sampled point but not
// everywhere. Another seed is likely to succeed.
var ErrUnlucky = errors.New("the sampled parameter values are special")

// A Number is a rational function of the parameters.
type Number struct {
	Image   uint64
	Formula *expr.Expr // nil where the Field keeps images only
}

// IsZero reports whether x is taken to be zero.
func (x Number) IsZero() bool { return x.Image == 0 }

// A Field does the arithmetic of numbers and collects the claims that it rests on.
type Field struct {
	Mod      zp.Field
	point    *sample.Point
	formulas bool
	claims   []*expr.Expr
	divisors []*expr.Expr
}

// NewField returns the field of a seed, which fixes a prime below 2^31 and a
// point. Without formulas it is merely that prime field, and takes the same
// steps at a fraction of the cost.
func NewField(seed int, formulas bool) *Field {
	mod := zp.Prime31(seed)
	return &Field{Mod: mod, point: sample.Random(mod, uint64(seed)), formulas: formulas}
}

// Of returns the number that a formula in the parameters stands for.
func (f *Field) Of(e *expr.Expr) Number {
	x := Number{Image: f.point.Expr(e)}
	if f.formulas {
		x.Formula = e
	}
	return f.note(x)
}

// Pole reports whether a formula given to Of divided by zero.
func (f *Field) Pole() bool { return f.point.Pole() }

// Rat returns a rational number.
func (f *Field) Rat(c rat.Rat) Number { return f.Of(expr.Num(c)) }

// One returns 1.
func (f *Field) One() Number { return f.Rat(rat.Int(1)) }

// Add returns x + y.
func (f *Field) Add(x, y Number) Number {
	sum := Number{Image: f.Mod.Add(x.Image, y.Image)}
	if f.formulas {
		sum.Formula = expr.Add(x.Formula, y.Formula)
	}
	return f.note(sum)
}

// Mul returns x * y.
func (f *Field) Mul(x, y Number) Number {
	product := Number{Image: f.Mod.Mul(x.Image, y.Image)}
	if f.formulas {
		product.Formula = expr.Mul(x.Formula, y.Formula)
	}
	return product
}

// Neg returns -x.
func (f *Field) Neg(x Number) Number {
	x.Image = f.Mod.Neg(x.Image)
	if f.formulas {
		x.Formula = expr.Neg(x.Formula)
	}
	return x
}

// Pow returns x to the power n. It needs an x other than zero if n is negative.
func (f *Field) Pow(x Number, n int) Number {
	if n < 0 {
		x.Image = f.Mod.Inv(x.Image)
		if f.formulas {
			f.divisors = append(f.divisors, x.Formula)
		}
	}
	x.Image = f.Mod.Pow(x.Image, uint64(max(n, -n)))
	if f.formulas {
		x.Formula = expr.Pow(x.Formula, expr.Int(int64(n)))
	}
	return x
}

// Divisors returns the formulas that have been divided by. The computation also
// holds at all special parameter values at which none of them vanishes.
func (f *Field) Divisors() []*expr.Expr { return f.divisors }

// Quo returns x / y, for y other than zero.
func (f *Field) Quo(x, y Number) Number { return f.Mul(x, f.Pow(y, -1)) }

// Equal reports whether x and y are taken to be equal.
func (f *Field) Equal(x, y Number) bool {
	return x.Image == y.Image && f.Add(x, f.Neg(y)).IsZero()
}

func (f *Field) note(x Number) Number {
	if x.IsZero() && f.formulas {
		if !x.Formula.IsZero() {
			f.claims = append(f.claims, x.Formula)
		}
		x.Formula = expr.Int(0)
	}
	return x
}

// Prove expands every formula that has been taken for zero since the last
// call. It returns ErrUnlucky if one is not zero.
func (f *Field) Prove(ctx context.Context, ring *poly.Ring) error {
	values, err := ring.Fractions(ctx, f.claims...)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(values, func(v poly.Fraction) bool { return !v.IsZero() }) {
		return ErrUnlucky
	}
	f.claims = nil
	return nil
}

// Attempts is how many seeds Retry uses. An honest coefficient vanishes at a
// sample with a chance of about its degree over 2^31.
const Attempts = 4

// Retry runs a computation with one seed after another, while it returns
// ErrUnlucky. The seeds are even, so that it may use the next one too.
func Retry[T any](run func(seed int) (T, error)) (result T, err error) {
	for attempt := range Attempts {
		result, err = run(2 * attempt)
		if !errors.Is(err, ErrUnlucky) {
			return result, err
		}
	}
	return result, limit.NotApplicable("the coefficients satisfy an identity that is not rational in the parameters")
}
