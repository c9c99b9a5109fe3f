package hopf

import (
	"context"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Let the characteristic polynomial, without its roots that are always 0, be
// λ^r + a₁·λ^(r−1) + … + a_r. The Hurwitz determinant H of order r − 1 is, up to
// sign, the product of the sums of two eigenvalues (Orlando's formula). So H is 0
// at a Hopf point. For r ≤ 3 it also changes its sign there, and a₂ = ω² is
// positive. For a greater r, two pairs could cross at once and leave H its sign.

// characteristic returns 1, a₁, …, a_r. Its variables are h, w and e, in that order.
func (c cone) characteristic(ctx context.Context, work int) ([]poly.Poly, error) {
	n := c.size
	lambda := n + len(c.modes) + len(c.slopes)
	rows := make([]sparse.Vector[poly.Poly], n)
	for i := range rows {
		entries := make([]poly.Poly, n)
		for j := range entries {
			var sum []poly.Term
			for k, generator := range slices.Concat(c.modes, c.slopes) {
				if generator[i*n+j].IsZero() {
					continue
				}
				weight := poly.VarPower(n+k, 1)
				if k < len(c.modes) {
					weight = weight.Mul(poly.VarPower(j, 1))
				}
				sum = append(sum, poly.Term{Coef: generator[i*n+j].Neg(), Mono: weight})
			}
			if i == j {
				sum = append(sum, poly.Term{Coef: rat.Int(1), Mono: poly.VarPower(lambda, 1)})
			}
			entries[j] = poly.New(sum...)
		}
		rows[i] = sparse.FromDense(entries)
	}
	determinant, err := pencil.Determinant(ctx, rows, work)
	if err != nil {
		return nil, err
	}
	a := determinant.Coefficients(lambda)
	a = a[slices.IndexFunc(a, func(p poly.Poly) bool { return !p.IsZero() }):]
	slices.Reverse(a)
	sign := a[0].Lead().Coef
	for k := range a {
		a[k] = a[k].Scale(sign)
	}
	return a, nil
}

// hurwitz returns H, up to sign.
func hurwitz(ctx context.Context, a []poly.Poly, work int) (poly.Poly, error) {
	rows := make([]sparse.Vector[poly.Poly], len(a)-2)
	for i := range rows {
		entries := make([]poly.Poly, len(rows))
		for j := range entries {
			if k := 2*j - i + 1; 0 <= k && k < len(a) {
				entries[j] = a[k]
			}
		}
		rows[i] = sparse.FromDense(entries)
	}
	return pencil.Determinant(ctx, rows, work)
}

func (c cone) byHurwitz(ctx context.Context, e effort) (Block, error) {
	a, err := c.characteristic(ctx, e.terms)
	if err != nil {
		return Block{}, err
	}
	rank := len(a) - 1
	if rank <= 1 {
		return Block{Criterion: RankOne}, nil
	}
	small := rank <= 3
	if small && (a[2].IsZero() || a[2].CoefficientSign() < 0) {
		return Block{Criterion: RealPair, Expr: c.brief(a[2])}, nil
	}
	h, err := hurwitz(ctx, a, e.terms)
	if err != nil {
		return Block{}, err
	}
	if !h.IsZero() {
		_, h = h.Primitive()
	}
	if h.CoefficientSign() != 0 || small && h.IsZero() {
		return Block{Criterion: HurwitzSigns, Expr: c.brief(h)}, nil
	}
	if h.IsZero() || h.Len() > e.means {
		return Block{}, nil
	}
	var positive []poly.Poly
	if small {
		positive = append(positive, a[2])
	}
	if rank == 3 && a[3].CoefficientSign() != 0 { // a₃ = a₁·ω²
		positive = append(positive, a[1].Scale(rat.Int(int64(a[3].CoefficientSign()))))
	}
	for _, target := range []poly.Poly{h, h.Neg()} {
		if holds, err := keepsSign(ctx, target, positive, !small); holds || err != nil {
			return Block{Criterion: HurwitzMeans, Expr: c.brief(h)}, err
		}
	}
	return Block{}, nil
}

// brief returns p as a formula, or nil if it is long.
func (c cone) brief(p poly.Poly) *expr.Expr {
	const mostTerms = 16
	if p.Len() > mostTerms {
		return nil
	}
	var names []string
	for k, count := range []int{c.size, len(c.modes), len(c.slopes)} {
		for i := range count {
			names = append(names, "hwe"[k:k+1]+strconv.Itoa(i+1))
		}
	}
	return poly.NewRing(names...).Expr(p)
}
