package identify

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// arithmetic on fractions does nothing more after its first error, or once it has had its share of work.
type arithmetic struct {
	ctx  context.Context
	work int
	err  error
}

// Work counts products of two terms. A term of a result costs termWork of those, and
// one that is factored factorWork. The limit is about half a second.
const (
	maxEliminationWork = 15_000_000
	termWork           = 30
	factorWork         = 100
)

// spend reports whether the arithmetic may go on with some further work.
func (a *arithmetic) spend(work int) bool {
	a.work += work
	if a.err == nil && a.work > maxEliminationWork {
		a.err = ErrTooLarge
	}
	return a.err == nil
}

func (a *arithmetic) apply(operation func(poly.Fraction, context.Context, poly.Fraction) (poly.Fraction, error), f, g poly.Fraction, products int) poly.Fraction {
	if a.spend(products) {
		f, a.err = operation(f, a.ctx, g)
	}
	if a.err != nil {
		return poly.Int(1).Fraction()
	}
	a.work += termWork * length(f)
	return f
}

func length(f poly.Fraction) int { return f.Num.Len() + f.Den.Len() }

func (a *arithmetic) add(f, g poly.Fraction) poly.Fraction {
	return a.apply(poly.Fraction.Add, f, g, f.Num.Len()*g.Den.Len()+g.Num.Len()*f.Den.Len())
}

func (a *arithmetic) mul(f, g poly.Fraction) poly.Fraction {
	return a.apply(poly.Fraction.Mul, f, g, f.Num.Len()*g.Num.Len()+f.Den.Len()*g.Den.Len())
}

func (a *arithmetic) quo(f, g poly.Fraction) poly.Fraction {
	return a.apply(poly.Fraction.Quo, f, g, f.Num.Len()*g.Den.Len()+f.Den.Len()*g.Num.Len())
}

// substitute puts a value in the place of variable v, by Horner's rule.
func (a *arithmetic) substitute(f poly.Fraction, v int, value poly.Fraction) poly.Fraction {
	if f.Num.DegreeIn(v)+f.Den.DegreeIn(v) == 0 {
		return f
	}
	at := func(p poly.Poly) (sum poly.Fraction) {
		for _, coefficient := range slices.Backward(p.Coefficients(v)) {
			sum = a.add(a.mul(sum, value), coefficient.Fraction())
		}
		return sum
	}
	return a.quo(at(f.Num), at(f.Den))
}

// powerSums returns the sums of the powers of a polynomial's roots, up to an exponent (Newton's identities).
func (a *arithmetic) powerSums(coefficients []poly.Poly, highest int) []poly.Fraction {
	d := len(coefficients) - 1
	sums := []poly.Fraction{poly.Int(int64(d)).Fraction()}
	for k := 1; k <= highest; k++ {
		var sum poly.Fraction
		for i := 1; i <= min(k, d); i++ {
			factor := sums[k-i]
			if i == k {
				factor = poly.Int(int64(k)).Fraction()
			}
			sum = a.add(sum, a.mul(coefficients[d-i].Fraction(), factor))
		}
		sums = append(sums, a.quo(sum.Neg(), coefficients[d].Fraction()))
	}
	return sums
}
