package orthant

import (
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// hasOneSignByMeans shows that p has one sign at all positive points, where each of
// a few terms −c·m of the other sign is outweighed by two, a·m·r and b·m/r. By the
// inequality of means, their sum is at least 2·√(a·b)·m.
func hasOneSignByMeans(p poly.Poly) bool {
	const mostPairs = 2_000_000
	if p.IsZero() {
		return false
	}
	p = p.Scale(rat.Int(int64(p.Lead().Coef.Sign())))
	var negative, positive []poly.Term
	left := map[string]rat.Rat{} // of each positive coefficient
	for _, t := range p.Terms() {
		if t.Coef.Sign() < 0 {
			negative = append(negative, t)
		} else {
			positive, left[t.Mono.Key()] = append(positive, t), t.Coef
		}
	}
	if len(negative)*len(positive) > mostPairs {
		return false
	}
	for _, t := range negative {
		if !outweigh(t, positive, left) {
			return false
		}
	}
	return slices.ContainsFunc(positive, func(t poly.Term) bool { return left[t.Mono.Key()].Sign() > 0 })
}

// outweigh spends from what is left of the positive coefficients, and reports whether that was enough.
func outweigh(t poly.Term, positive []poly.Term, left map[string]rat.Rat) bool {
	debt, square := t.Coef.Neg(), t.Mono.Pow(2)
	for _, first := range positive {
		if !first.Mono.Divides(square) {
			continue
		}
		one, other := first.Mono.Key(), square.Quo(first.Mono).Key()
		a, b := left[one], left[other]
		if a.IsZero() || b.IsZero() {
			continue
		}
		// Spending the share s of both pays 2·s·√(a·b), and root is at most √(a·b).
		root := sqrtBelow(a.Mul(b))
		paid := root.Add(root)
		if paid.Cmp(debt) >= 0 {
			kept := rat.Int(1).Sub(debt.Quo(paid))
			left[one], left[other] = a.Mul(kept), b.Mul(kept)
			return true
		}
		debt, left[one], left[other] = debt.Sub(paid), rat.Rat{}, rat.Rat{}
	}
	return false
}

// sqrtBelow returns √x if that is rational, and otherwise a little less.
func sqrtBelow(x rat.Rat) rat.Rat {
	const bits = 8
	scaled := new(big.Int).Mul(x.Num(), x.Denom())
	scaled.Sqrt(scaled.Lsh(scaled, 2*bits))
	return rat.FromBigInt(scaled).Quo(rat.FromBigInt(new(big.Int).Lsh(x.Denom(), bits)))
}
