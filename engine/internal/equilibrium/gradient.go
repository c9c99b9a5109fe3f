package equilibrium

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A gradient is the value of a formula at a point, with its derivatives.
type gradient struct {
	value  rat.Rat
	slopes lp.Vector
}

// rationalGradient returns a function that takes all derivatives in one pass, where
// one formula for each variable would be quadratic in the length of a sum. It gives
// nil at a pole, for a huge power, and for a formula that is not rational.
func rationalGradient(columns map[string]int, values map[string]rat.Rat) func(*expr.Expr) *gradient {
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *gradient) *gradient {
		switch e.Kind() {
		case expr.KindNumber:
			return &gradient{value: e.Value()}
		case expr.KindSymbol:
			value, given := values[e.Name()]
			if !given {
				return nil
			}
			g := &gradient{value: value}
			if column, varies := columns[e.Name()]; varies {
				g.slopes = lp.Vector{{Index: column, Value: rat.Int(1)}}
			}
			return g
		case expr.KindSum:
			return sumGradient(e.Args(), recur)
		case expr.KindProduct:
			return productGradient(e.Args(), recur)
		}
		base, n, whole := e.WholePower()
		if !whole {
			return nil
		}
		g := recur(base)
		if g == nil || n < 1 && g.value.IsZero() || g.value.BitLen() > mostGradientBits/max(n, -n, 1) {
			return nil
		}
		lower := g.value.Pow(n - 1)
		return &gradient{value: lower.Mul(g.value), slopes: sparse.Collect(lp.Scale(g.slopes, lower.Mul(rat.Int(int64(n)))))}
	})
}

const mostGradientBits = 1 << 16

func sumGradient(terms []*expr.Expr, of func(*expr.Expr) *gradient) *gradient {
	sum := &gradient{}
	for _, term := range terms {
		g := of(term)
		if g == nil {
			return nil
		}
		sum.value, sum.slopes = sum.value.Add(g.value), append(sum.slopes, g.slopes...)
	}
	sum.slopes = sparse.Collect(sum.slopes)
	return sum
}

func productGradient(factors []*expr.Expr, of func(*expr.Expr) *gradient) *gradient {
	product := &gradient{value: rat.Int(1)}
	for _, factor := range factors {
		g := of(factor)
		if g == nil || product.value.BitLen()+g.value.BitLen() > mostGradientBits {
			return nil
		}
		product.slopes = append(lp.Scale(product.slopes, g.value), lp.Scale(g.slopes, product.value)...)
		product.value = product.value.Mul(g.value)
	}
	product.slopes = sparse.Collect(product.slopes)
	return product
}
