package terms

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

const (
	// cheapProducts is how many products of terms Expand spends on multiplying
	// out two sums, before it leaves one of them in brackets.
	cheapProducts = 512
	// Expanding a formula of up to cheapSize nodes again costs less than remembering it.
	cheapSize = 12
)

var unit = Sum{{Index: One, Value: rat.Int(1)}}

// Expand returns e as a sum of terms, which the caller must not modify.
func (t *Table) Expand(e *expr.Expr) Sum {
	if e.Size() <= cheapSize {
		return t.expand(e)
	}
	s, ok := t.known[e]
	if !ok {
		s = t.expand(e)
		t.known[e] = s
	}
	return s
}

func (t *Table) expand(e *expr.Expr) Sum {
	if e.Kind() != expr.KindSum {
		return sparse.Collect(t.appendProduct(nil, e))
	}
	entries := make([]Entry, 0, len(e.Args()))
	for _, arg := range e.Args() {
		if arg.Kind() == expr.KindSum {
			entries = append(entries, t.Expand(arg)...)
		} else {
			entries = t.appendProduct(entries, arg)
		}
	}
	return sparse.Collect(entries)
}

// appendProduct appends the terms of e, which is not a sum.
func (t *Table) appendProduct(entries []Entry, e *expr.Expr) []Entry {
	if t.err != nil {
		return entries
	}
	operands := []*expr.Expr{e}
	if e.Kind() == expr.KindProduct {
		operands = e.Args()
	}
	var room [8]poly.Power
	coefficient, powers, rest := rat.Int(1), room[:0], unit
	for _, operand := range operands {
		base, n, _ := operand.WholePower()
		switch {
		case operand.Kind() == expr.KindNumber:
			coefficient = coefficient.Mul(operand.Value())
		case base.Kind() == expr.KindSymbol:
			powers = append(powers, poly.Power{Var: int32(t.symbol(base)), Exp: int32(n)})
		default:
			rest = t.Mul(rest, t.expandPower(operand))
		}
	}
	for _, other := range rest {
		t.scratch = append(append(t.scratch[:0], powers...), t.terms[other.Index]...)
		entries = append(entries, Entry{Index: t.internProduct(t.scratch), Value: coefficient.Mul(other.Value)})
	}
	return entries
}

func (t *Table) expandPower(e *expr.Expr) Sum {
	base, n, whole := e.WholePower()
	if !whole {
		if e.Kind() == expr.KindSum || e.Kind() == expr.KindProduct {
			return t.Expand(e)
		}
		return t.call(e)
	}
	s := t.Expand(base)
	if len(s) == 0 && n > 0 {
		return nil
	}
	if power, ok := t.cheapPower(s, n); ok {
		return power
	}
	if single := t.Bracket(s); len(single) == 1 && t.raisable(single[0], n) {
		return Sum{{Index: t.Intern(t.terms[single[0].Index].Pow(n)), Value: single[0].Value.Pow(n)}}
	}
	return t.call(e) // a division by zero, or a huge power
}

func (t *Table) cheapPower(s Sum, n int) (power Sum, ok bool) {
	if len(s) < 2 || n < 0 || n > cheapProducts {
		return nil, false
	}
	for power = s; n > 1; n-- {
		if len(power)*len(s) > cheapProducts {
			return nil, false
		}
		power = t.multiply(power, s)
	}
	return power, true
}

func (t *Table) raisable(e Entry, n int) bool {
	n = max(n, -n)
	return e.Value.BitLen()-1 <= maxBits/16/n &&
		!slices.ContainsFunc(t.terms[e.Index], func(p poly.Power) bool { return int(max(p.Exp, -p.Exp)) > maxExponent/n })
}

// call returns e as a factor of its own.
func (t *Table) call(e *expr.Expr) Sum {
	if s, ok := t.known[e]; ok {
		return s
	}
	operands := make([]Sum, len(e.Args()))
	for i, arg := range e.Args() {
		operands[i] = t.Expand(arg)
	}
	s := t.Power(t.compound(e.Name()+"()", operands, Factor{expr: e}), 1)
	t.known[e] = s
	return s
}

// Power returns a power of one factor.
func (t *Table) Power(factor, n int) Sum {
	return Sum{{Index: t.Intern(poly.VarPower(factor, n)), Value: rat.Int(1)}}
}

// Mul returns a*b. If multiplying out is not cheap, the shorter goes in brackets.
func (t *Table) Mul(a, b Sum) Sum {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(a) == 1 && a[0].Index == One && a[0].Value.IsOne() {
		return b
	}
	if len(a)*len(b) > cheapProducts {
		a = t.Bracket(a)
	}
	return t.multiply(a, b)
}

func (t *Table) multiply(a, b Sum) Sum {
	if len(a)*len(b) > maxTerms {
		t.err = poly.ErrTooLarge
	}
	var entries []Entry
	for _, x := range a {
		if t.err != nil {
			return nil
		}
		entries = slices.Grow(entries, len(b))
		for _, y := range b {
			bits := int64(x.Value.BitLen() + y.Value.BitLen())
			t.FractionWork += (bits / 32) * (bits / 32)
			if bits > maxBits || t.MostFractionWork > 0 && t.FractionWork > t.MostFractionWork {
				t.err = poly.ErrTooLarge
				return nil
			}
			t.scratch = append(append(t.scratch[:0], t.terms[x.Index]...), t.terms[y.Index]...)
			entries = append(entries, Entry{Index: t.internProduct(t.scratch), Value: x.Value.Mul(y.Value)})
		}
	}
	return sparse.Collect(entries)
}

// Bracket returns s as at most one term. Sums that differ by a term's factor,
// such as 1 + x/K and 2*x + 2*K, get the same bracket.
func (t *Table) Bracket(s Sum) Sum {
	if len(s) < 2 {
		return s
	}
	common := t.Content(s)
	s = t.Divide(s, common)
	if opened := t.openCheaply(s); opened != nil {
		more := t.Content(opened)
		s, common = t.Divide(opened, more), common.Mul(more)
	}
	if len(s) > 1 {
		lead := s[len(s)-1].Value
		value := t.multiply(s, Sum{{Index: One, Value: lead.Inv()}})
		s = t.Power(t.compound("", []Sum{value}, Factor{Value: value}), 1)
		s[0].Value = lead
	}
	return t.multiply(s, Sum{{Index: t.Intern(common), Value: rat.Int(1)}})
}

// openCheaply multiplies out the brackets of s, which has no negative exponents.
// It returns nil if there are none, or if that is not cheap.
func (t *Table) openCheaply(s Sum) Sum {
	if t.lastBracket(s) < 0 {
		return nil
	}
	var entries []Entry
	for _, e := range s {
		product := Sum{{Index: One, Value: e.Value}}
		for _, p := range t.terms[e.Index] {
			power, ok := t.cheapPower(t.factors[p.Var].Value, int(p.Exp))
			if t.factors[p.Var].Value == nil {
				power, ok = t.Power(int(p.Var), int(p.Exp)), true
			}
			if !ok || len(entries)+len(product)*len(power) > cheapProducts {
				return nil
			}
			product = t.multiply(product, power)
		}
		entries = append(entries, product...)
	}
	return sparse.Collect(entries)
}
