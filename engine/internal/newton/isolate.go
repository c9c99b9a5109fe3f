package newton

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Numbers in the proof are whole multiples of 2^-unitBits, and the box has the
// relative radius 2^-radiusBits.
const (
	radiusBits = 100
	unitBits   = 200
)

// ToleranceBits says how well Isolate must know the symbols that are not
// unknowns: its proof holds for all values within a relative 2^-ToleranceBits.
const ToleranceBits = 300

// Isolate proves that the rows have a real solution, at which their Jacobian
// in the unknowns is regular, within a relative distance of 2^-100 of the
// centre that it returns.
//
// Let f(u) be the scaled rows where each unknown is its centre times 1 + u, and
// C any matrix. If ‖I − C·f′(u)‖ ≤ 1/2 for all ‖u‖ ≤ ρ, and ‖C·f(0)‖ ≤ ρ/2, then
// u − C·f(u) contracts that box into itself, and its fixed point is a root
// (Krawczyk's test, in the maximum norm). The test is made in whole numbers,
// with every rounding counted against it.
func (r *Root) Isolate(ctx context.Context) (centre []rat.Rat, ok bool) {
	if !r.refine(ctx, unitBits) {
		return nil, false
	}
	centre = slices.Clone(r.exact)
	for _, v := range r.unknowns {
		if centre[v] = toRat(new(big.Float).SetPrec(unitBits).Set(r.values[v])); centre[v].IsZero() {
			return nil, false
		}
	}
	jacobian := make([]lp.Vector, len(r.rows))
	var residual, spread rat.Rat
	for i := range r.rows {
		b := r.bound(i, centre)
		jacobian[i], residual, spread = b.gradient, larger(residual, b.residual), larger(spread, b.spread)
		if ctx.Err() != nil {
			return nil, false
		}
	}
	normC, defect, ok := r.inverseDefect(ctx, jacobian)
	half := rat.Int(2).Pow(unitBits - 1)
	contracts := defect.Add(normC.Mul(spread)).Cmp(half) <= 0
	stays := normC.Mul(residual).Cmp(rat.Int(2).Pow(unitBits-radiusBits-1)) <= 0
	return centre, ok && contracts && stays
}

func larger(a, b rat.Rat) rat.Rat {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}

// rowBound describes one scaled row on the box, in units.
type rowBound struct {
	gradient lp.Vector // about f′(0)
	residual rat.Rat   // at least |f(0)|
	spread   rat.Rat   // at least the 1-norm of f′(u) − gradient
}

func (r *Root) bound(i int, centre []rat.Rat) (b rowBound) {
	scale := rat.Int(2).Pow(unitBits).Quo(toRat(r.sizes[i]))
	var curvature, errors rat.Rat
	for _, t := range r.rows[i] {
		exact := t.Coef.Mul(t.Mono.Eval(centre)).Mul(scale)
		term := rat.FromBigInt(new(big.Int).Quo(exact.Num(), exact.Denom()))
		// The error of the term: 1 by rounding, and the tolerance times a degree below 2^40.
		slack := rat.Int(2).Pow(1 + max(0, term.BitLen()+41-ToleranceBits))
		var degree int64
		for _, p := range t.Mono {
			if k := slices.Index(r.unknowns, int(p.Var)); k >= 0 {
				b.gradient = append(b.gradient, lp.Entry{Index: k, Value: term.Mul(rat.Int(int64(p.Exp)))})
				degree += int64(max(p.Exp, -p.Exp))
			}
		}
		// Each derivative is a monomial of degree at most d + 1 in the 1 + u, so
		// it stays within 2·(d + 1)·ρ of its value, as d·ρ is tiny.
		d := rat.Int(degree)
		curvature = curvature.Add(term.Abs().Add(slack).Mul(d).Mul(rat.Int(2*degree + 2)))
		b.residual, b.spread, errors = b.residual.Add(term), b.spread.Add(d.Mul(slack)), errors.Add(slack)
	}
	b.gradient = sparse.Collect(b.gradient)
	b.residual = b.residual.Abs().Add(errors)
	b.spread = b.spread.Add(curvature.Mul(rat.Int(2).Pow(-radiusBits)))
	return b
}

// inverseDefect rounds the approximate inverse to an exact C, and returns ‖C‖
// and, in units, ‖I − C·jacobian‖.
func (r *Root) inverseDefect(ctx context.Context, jacobian []lp.Vector) (normC, defect rat.Rat, ok bool) {
	const fractionBits = 30
	var c, product big.Int
	for k := range r.unknowns {
		row := make([]big.Int, len(r.unknowns))
		row[k].Lsh(big.NewInt(-1), unitBits+fractionBits)
		var sumC, sumRow big.Int
		for i, gradient := range jacobian {
			scaled := math.Ldexp(r.inverse.At(k, i), fractionBits)
			if math.IsNaN(scaled) || math.IsInf(scaled, 0) {
				return normC, defect, false
			}
			if big.NewFloat(scaled).Int(&c); c.Sign() == 0 {
				continue
			}
			sumC.Add(&sumC, product.Abs(&c))
			for _, e := range gradient {
				row[e.Index].Add(&row[e.Index], product.Mul(&c, e.Value.Num()))
			}
		}
		for j := range row {
			sumRow.Add(&sumRow, row[j].Abs(&row[j]))
		}
		normC, defect = larger(normC, rat.FromBigInt(&sumC)), larger(defect, rat.FromBigInt(&sumRow))
		if ctx.Err() != nil {
			return normC, defect, false
		}
	}
	unit := rat.Int(2).Pow(-fractionBits)
	return normC.Mul(unit), defect.Mul(unit), true
}
