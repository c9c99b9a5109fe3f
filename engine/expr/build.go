package expr

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/rat"
)

const (
	// Longer sums and products stay nested, so that sharing keeps graphs small.
	maxSpliced = 48
	// Larger numbers stay as powers, so that a short formula cannot fill the memory.
	maxFoldedBits = 1 << 16
)

var zero, one, minusOne = number(rat.Int(0)), number(rat.Int(1)), number(rat.Int(-1))

func number(value rat.Rat) *Expr {
	e := &Expr{kind: KindNumber, value: value, size: 1, depth: 1}
	if num, den, ok := value.Small(); ok {
		e.hash = mix(uint64(num), uint64(den))
	} else {
		e.hash = hashText(uint64(KindNumber), value.String())
	}
	return e
}

// Num returns a number.
func Num(value rat.Rat) *Expr {
	if n, ok := value.Int64(); ok && -1 <= n && n <= 1 {
		return [...]*Expr{minusOne, zero, one}[n+1]
	}
	return number(value)
}

// Int returns a whole number.
func Int(n int64) *Expr { return Num(rat.Int(n)) }

// Sym returns a symbol.
func Sym(name string) *Expr { return node(KindSymbol, name, nil) }

// Add returns the sum of terms, with its numbers gathered.
func Add(terms ...*Expr) *Expr {
	args := make([]*Expr, 0, len(terms))
	constant, constantAt := rat.Rat{}, -1
	for i, term := range terms {
		parts := terms[i : i+1]
		if term.kind == KindSum && len(term.args) <= maxSpliced {
			parts = term.args
		}
		for _, part := range parts {
			if part.kind != KindNumber {
				args = append(args, part)
			} else if !constant.IsZero() && (!constant.IsInt() || !part.value.IsInt()) && constant.BitLen()+part.value.BitLen() > maxFoldedBits {
				args = append(args, unfolded(part))
			} else if constant = constant.Add(part.value); constantAt < 0 && !part.IsZero() {
				constantAt = len(args)
			}
		}
	}
	if !constant.IsZero() {
		args = slices.Insert(args, constantAt, Num(constant))
	}
	return gather(KindSum, args, zero)
}

// unfolded returns a number in a form that is not gathered with others.
func unfolded(number *Expr) *Expr { return node(KindPower, "", []*Expr{number, one}) }

func gather(kind Kind, args []*Expr, empty *Expr) *Expr {
	switch len(args) {
	case 0:
		return empty
	case 1:
		return args[0]
	}
	return node(kind, "", args)
}

// Sub returns a - b.
func Sub(a, b *Expr) *Expr { return Add(a, Neg(b)) }

// Neg returns -a.
func Neg(a *Expr) *Expr { return Mul(minusOne, a) }

// Div returns a / b.
func Div(a, b *Expr) *Expr { return Mul(a, Pow(b, minusOne)) }

// Mul returns the product of factors. Numbers are gathered in front, and whole
// powers of one base are joined, so that x/x is 1. A division by the number 0
// is kept, even beside a factor 0.
func Mul(factors ...*Expr) *Expr {
	p := product{coefficient: rat.Int(1), args: make([]*Expr, 1, len(factors)+3)}
	for _, factor := range factors {
		if factor.kind == KindProduct && len(factor.args) <= maxSpliced {
			for _, part := range factor.args {
				p.times(part)
			}
		} else {
			p.times(factor)
		}
	}
	switch {
	case p.coefficient.IsZero() && p.undefined != nil:
		return p.undefined
	case p.coefficient.IsZero():
		return zero
	case p.coefficient.IsOne():
		return gather(KindProduct, p.args[1:], one)
	}
	p.args[0] = Num(p.coefficient)
	return gather(KindProduct, p.args, one)
}

// A product is one under construction; args[0] is kept for the coefficient.
type product struct {
	coefficient rat.Rat
	args        []*Expr
	undefined   *Expr
}

func (p *product) times(factor *Expr) {
	if factor.kind == KindNumber {
		if p.coefficient.BitLen() == 1 || p.coefficient.BitLen()+factor.value.BitLen() <= maxFoldedBits {
			p.coefficient = p.coefficient.Mul(factor.value)
			return
		}
		factor = unfolded(factor)
	}
	base, n, _ := factor.WholePower()
	if base.IsZero() {
		p.undefined = factor
	}
	for i := max(1, len(p.args)-maxSpliced); i < len(p.args); i++ {
		if other, m, _ := p.args[i].WholePower(); Equal(base, other) {
			joined := Pow(base, Int(int64(n)+int64(m)))
			if joined.kind == KindNumber || joined.kind == KindProduct {
				p.args = slices.Delete(p.args, i, i+1)
				p.times(joined)
			} else {
				p.args[i] = joined
			}
			return
		}
	}
	p.args = append(p.args, factor)
}

// Pow returns base^exponent. A whole exponent goes to each factor of a product.
func Pow(base, exponent *Expr) *Expr {
	n, whole := smallWhole(exponent)
	inner, m, nested := base.WholePower()
	switch {
	case base.IsOne() || exponent.IsZero():
		return one
	case exponent.IsOne():
		return base
	case !whole:
	case base.kind == KindNumber:
		if (n > 0 || !base.IsZero()) && base.value.BitLen() <= maxFoldedBits/max(n, -n) {
			return Num(base.value.Pow(n))
		}
	case nested && !inner.IsZero():
		return Pow(inner, Int(int64(m)*int64(n)))
	case base.kind == KindProduct && len(base.args) <= maxSpliced:
		factors := make([]*Expr, len(base.args))
		for i, factor := range base.args {
			factors[i] = Pow(factor, exponent)
		}
		return Mul(factors...)
	}
	return node(KindPower, "", []*Expr{base, exponent})
}

// Call returns a call of the named function. So that one quantity has one form,
// sqrt, root, pow and power become powers, and log(b, x) becomes ln(x)/ln(b).
func Call(name string, args ...*Expr) *Expr {
	switch {
	case name == "sqrt" && len(args) == 1:
		return Pow(args[0], Num(rat.New(1, 2)))
	case name == "root" && len(args) == 2:
		return Pow(args[1], Div(one, args[0]))
	case (name == "pow" || name == "power") && len(args) == 2:
		return Pow(args[0], args[1])
	case name == "log" && len(args) == 2:
		return Div(Call("ln", args[1]), Call("ln", args[0]))
	}
	return node(KindCall, name, slices.Clone(args))
}

// WithArgs returns e with other operands, or e itself if they are the same.
func (e *Expr) WithArgs(args []*Expr) *Expr {
	switch {
	case slices.Equal(args, e.args):
		return e
	case e.kind == KindSum:
		return Add(args...)
	case e.kind == KindProduct:
		return Mul(args...)
	case e.kind == KindPower:
		return Pow(args[0], args[1])
	}
	return Call(e.name, args...)
}
