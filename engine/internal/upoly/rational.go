package upoly

import (
	"math/big"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Rational returns r, if it is rational. Its denominator then divides the
// leading coefficient.
func (r *Real) Rational(meter *limit.Meter) (x *big.Rat, ok bool, err error) {
	if r.exact == nil && r.p.mayHaveRationalRoot() {
		lead := r.p[len(r.p)-1]
		precision := lead.BitLen() + max(0, r.to.Num().BitLen()-r.to.Denom().BitLen()) + 8
		if err := r.refine(meter, precision); err != nil {
			return nil, false, err
		}
		if r.exact == nil {
			r.tryDenominator(new(big.Int).Abs(lead), precision)
		}
	}
	switch {
	case r.exact == nil:
		return nil, false, nil
	case r.negative:
		return new(big.Rat).Neg(r.exact), true, nil
	}
	return r.exact, true, nil
}

func (r *Real) tryDenominator(den *big.Int, precision int) {
	scaled := withBits(precision).Mul(r.low.x, new(big.Float).SetInt(den))
	num, _ := scaled.Add(scaled, big.NewFloat(0.5)).Int(nil)
	f := zp.Prime(0)
	if d := f.BigInt(den); d != 0 && (Ring{F: f}).Eval(Ring{F: f}.Image(r.p), f.Mul(f.BigInt(num), f.Inv(d))) != 0 {
		return
	}
	x := new(big.Rat).SetFrac(num, den)
	if x.Cmp(r.from) > 0 && x.Cmp(r.to) < 0 && r.p.scaledValue(x).Sign() == 0 {
		r.exact = x
	}
}

// mayHaveRationalRoot looks for a small prime modulo which a has no root.
func (a IntPoly) mayHaveRationalRoot() bool {
	for _, p := range [...]uint64{101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157} {
		ring := Ring{F: zp.Field{P: p}}
		image := ring.Image(a)
		found := len(image) < len(a)
		for x := uint64(0); x < p && !found; x++ {
			found = ring.Eval(image, x) == 0
		}
		if !found {
			return false
		}
	}
	return true
}
