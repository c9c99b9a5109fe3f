package upoly

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"

	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// A Real is a simple real root of a polynomial with whole coefficients. It keeps
// the bits that it has found, so it is not safe for concurrent use.
type Real struct {
	negative bool     // the fields below describe its magnitude
	exact    *big.Rat // once it is known to be rational; the rest is then unused

	p         IntPoly
	from, to  *big.Rat // it is the only root of p strictly between these
	low, high sample   // nearer ends, at which p has opposite signs; nil until needed
	gain      int      // the bits that the next secant is expected to add
	lost      int      // the bits that cancel in p near the root, as last seen
}

// A sample is a point, and roughly the value of a polynomial there, with the right sign.
type sample struct{ x, value *big.Float }

// compareIsolated orders roots from one isolation.
func (r *Real) compareIsolated(s *Real) int {
	return cmp.Or(cmp.Or(r.exact, r.from).Cmp(cmp.Or(s.exact, s.from)), cmp.Or(r.exact, r.to).Cmp(cmp.Or(s.exact, s.to)))
}

func exponent(x *big.Float) int { return x.MantExp(nil) }

func withBits(precision int) *big.Float { return new(big.Float).SetPrec(uint(precision)) }

// near evaluates a by Horner's rule, and returns how many leading bits of the value
// hold for every point within a relative 2^-precision of x. That may be negative.
//
// Each of the n terms passes through fewer than 3n roundings and changes of x, so
// it errs by less than 4n·2^-precision of the largest term.
func (a IntPoly) near(meter *limit.Meter, x *big.Float, precision int) (value *big.Float, right int, err error) {
	if err := meter.Reserve(float64(len(a)) * (40 + limit.ProductWork(precision, int(x.MinPrec())))); err != nil {
		return nil, 0, err
	}
	value, product, c := withBits(precision), withBits(precision), withBits(precision)
	mantissa := new(big.Float)
	logX := float64(x.MantExp(mantissa))
	rounded, _ := mantissa.Float64()
	logX += math.Log2(math.Abs(rounded))
	largest := math.Inf(-1)
	for i := len(a) - 1; i >= 0; i-- {
		value.Add(product.Mul(value, x), c.SetInt(a[i]))
		if a[i].Sign() != 0 {
			largest = max(largest, float64(a[i].BitLen())+float64(i)*logX)
		}
	}
	if value.Sign() == 0 {
		return value, 0, nil
	}
	logError := int(math.Ceil(largest)) + 1 + 2 + 2*bits.Len(uint(len(a))) - precision
	return value, exponent(value) - 1 - logError, nil
}

// sampleAt evaluates p at x, to some right bits. If x is the root, that becomes exact.
func (r *Real) sampleAt(meter *limit.Meter, x *big.Float, want int) (sample, error) {
	exactBits := r.p.Bits() + len(r.p)*(int(x.MinPrec())+max(exponent(x), -exponent(x)))
	for precision := r.lost + want + 32; precision < exactBits; precision *= 2 {
		value, right, err := r.p.near(meter, x, precision)
		if err != nil || right >= want {
			r.lost = precision - right
			return sample{x: x, value: value}, err
		}
	}
	if err := meter.Reserve(float64(len(r.p)) * limit.ProductWork(exactBits, exactBits/len(r.p))); err != nil {
		return sample{}, err
	}
	point, _ := x.Rat(nil)
	value := withBits(want + 32).SetInt(r.p.scaledValue(point))
	if value.Sign() == 0 {
		r.exact = point
	}
	return sample{x: x, value: value.SetMantExp(value, -(len(r.p)-1)*(point.Denom().BitLen()-1))}, nil
}

// bracket finds binary ends just within the isolating ones, which may be other roots.
func (r *Real) bracket(meter *limit.Meter) error {
	for precision := 16; r.exact == nil && r.low.x == nil; precision *= 2 {
		if err := meter.Reserve(500 + limit.ProductWork(precision, precision)); err != nil {
			return err
		}
		low := withBits(precision).SetMode(big.ToPositiveInf).SetRat(r.from)
		high := withBits(precision).SetMode(big.ToNegativeInf).SetRat(r.to)
		low.Add(low, new(big.Float).SetMantExp(low, -2*precision))
		high.Sub(high, new(big.Float).SetMantExp(high, -2*precision))
		if low.Cmp(high) >= 0 {
			continue
		}
		first, err := r.sampleAt(meter, low, 8)
		if err != nil {
			return err
		}
		second, err := r.sampleAt(meter, high, 8)
		if err != nil {
			return err
		}
		if first.value.Sign() != second.value.Sign() {
			r.low, r.high, r.gain = first, second, 2
		}
	}
	return nil
}

// cut moves one end to x, if that lies between them.
func (r *Real) cut(meter *limit.Meter, x *big.Float, want int) error {
	if r.exact != nil || x.Cmp(r.low.x) <= 0 || x.Cmp(r.high.x) >= 0 {
		return nil
	}
	s, err := r.sampleAt(meter, x, want)
	if err != nil {
		return err
	}
	if s.value.Sign() == r.low.value.Sign() {
		r.low = s
	} else {
		r.high = s
	}
	return nil
}

func (r *Real) width() *big.Float {
	return withBits(32).SetMode(big.ToPositiveInf).Sub(r.high.x, r.low.x)
}

// known returns a k for which the ends differ by less than a relative 2^-k.
func (r *Real) known() int { return exponent(r.low.x) - 1 - exponent(r.width()) }

// refine narrows the ends to a relative 2^-precision. It cuts on both sides of
// where the secant meets zero, and doubles the gain while the root lies between
// (Abbott, "Quadratic interval refinement for real roots").
func (r *Real) refine(meter *limit.Meter, precision int) error {
	err := r.bracket(meter)
	for err == nil && r.exact == nil && r.known() < precision {
		if from, to := exponent(r.low.x), exponent(r.high.x); to-from > 2 {
			err = r.cut(meter, new(big.Float).SetMantExp(big.NewFloat(0.5), (from+to+1)>>1), 8)
			continue
		}
		known := r.known()
		gain := min(r.gain, precision-known+1)
		pointBits := max(0, known) + gain + 12
		share := withBits(gain+16).Sub(r.low.value, r.high.value)
		share.Quo(r.low.value, share)
		if gain <= 1 {
			share.SetFloat64(0.5)
		}
		width := withBits(gain+16).Sub(r.high.x, r.low.x)
		guess, step := withBits(pointBits).Add(r.low.x, share.Mul(share, width)), width.SetMantExp(width, -gain-2)
		want := min(2*gain, max(0, precision-known-gain)) + 8
		err = r.cut(meter, withBits(pointBits).Sub(guess, step), want)
		if err == nil {
			err = r.cut(meter, withBits(pointBits).Add(guess, step), want)
		}
		if r.known() >= known+gain || gain <= 1 {
			r.gain = 2 * gain
		} else {
			r.gain = max(1, gain/4)
		}
	}
	return err
}

// Value returns h at r within a relative 2^-want. ok is false if that takes more
// than the given precision, as it does where the value is 0.
func (r *Real) Value(meter *limit.Meter, h IntPoly, want, mostPrecision int) (value *big.Float, ok bool, err error) {
	if r.negative {
		h = h.reflect()
	}
	for precision := want + 64; len(h) > 0; {
		if err := r.refine(meter, precision); err != nil {
			return nil, false, err
		}
		if r.exact != nil {
			return h.atRational(meter, r.exact, want)
		}
		value, right, err := h.near(meter, r.low.x, precision)
		switch {
		case err != nil || right > want:
			return value, err == nil, err
		case right > 0:
			precision += want - right + 8
		case precision >= mostPrecision:
			return nil, false, nil
		default:
			precision *= 2
		}
	}
	return new(big.Float), true, nil
}

func (a IntPoly) atRational(meter *limit.Meter, x *big.Rat, want int) (*big.Float, bool, error) {
	size := max(x.Num().BitLen(), x.Denom().BitLen())
	if err := meter.Reserve(float64(len(a)) * limit.ProductWork(a.Bits()+size, len(a)*size)); err != nil {
		return nil, false, err
	}
	scale := new(big.Int).Exp(x.Denom(), big.NewInt(int64(len(a)-1)), nil)
	return withBits(want+2).Quo(new(big.Float).SetInt(a.scaledValue(x)), new(big.Float).SetInt(scale)), true, nil
}

// IsRootOf reports whether r is a root of a divisor of its polynomial.
func (r *Real) IsRootOf(meter *limit.Meter, divisor IntPoly) (bool, error) {
	if r.negative {
		divisor = divisor.reflect()
	}
	if err := r.bracket(meter); err != nil {
		return false, err
	}
	signAt := func(x *big.Float) int {
		point, _ := x.Rat(nil)
		return divisor.scaledValue(point).Sign()
	}
	if r.exact != nil {
		return divisor.scaledValue(r.exact).Sign() == 0, nil
	}
	size := int(r.low.x.MinPrec())
	if err := meter.Reserve(float64(4*len(divisor)) * limit.ProductWork(divisor.Bits()+size, len(divisor)*size)); err != nil {
		return false, err
	}
	return signAt(r.low.x) != signAt(r.high.x), nil
}
