package reduce

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/poly"
)

// bracket replaces, in each sum of a formula, the terms that have no unknown by one
// symbol, if they have variables. So total − A − B − z stays linear in two symbols, and is never multiplied out.
func (s *solver) bracket(formula *expr.Expr) *expr.Expr {
	isOpen := expr.Mentions(func(name string) bool { return s.unknown[name] })
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		if e.Kind() != expr.KindSum {
			if _, _, whole := e.WholePower(); !whole && e.Kind() != expr.KindProduct {
				return e
			}
			return e.WithArgs(indices.Map(e.Args(), recur))
		}
		open := slices.DeleteFunc(slices.Clone(e.Args()), func(term *expr.Expr) bool { return !isOpen(term) })
		known := expr.Add(slices.DeleteFunc(slices.Clone(e.Args()), isOpen)...)
		if known.Kind() != expr.KindSum || !s.varies(known) {
			return e.WithArgs(indices.Map(e.Args(), recur))
		}
		return expr.Add(append(indices.Map(open, recur), s.symbolFor(known))...)
	})(formula)
}

func (s *solver) symbolFor(sum *expr.Expr) *expr.Expr {
	// A law's equation has its value with a minus, and reads better turned round.
	if number, _ := sum.Args()[len(sum.Args())-1].Factors(); number.Sign() < 0 && isLawValue(expr.Neg(sum.Args()[len(sum.Args())-1])) {
		terms := indices.Map(sum.Args(), expr.Neg)
		slices.Reverse(terms)
		return expr.Neg(s.symbolFor(expr.Add(terms...)))
	}
	at := slices.IndexFunc(s.brackets, func(other *expr.Expr) bool { return expr.Equal(sum, other) })
	if at < 0 {
		at, s.brackets = len(s.brackets), append(s.brackets, sum)
		s.near[bracketName(at)] = expr.Float(sum, s.near)
	}
	return expr.Sym(bracketName(at))
}

// expand writes a formula as one fraction, and gives up as soon as a part of it is too long.
func (s *solver) expand(formula *expr.Expr) (poly.Fraction, error) {
	const termWork = 60
	var err error
	size := func(f poly.Fraction) int { return f.Num.Len() + f.Den.Len() }
	result := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) poly.Fraction) (f poly.Fraction) {
		combine, parts := poly.Fraction.Mul, e.Args()
		switch base, n, whole := e.WholePower(); {
		case err != nil:
			return f
		case e.Kind() == expr.KindSum:
			combine = poly.Fraction.Add
		case whole && base.Kind() == expr.KindSum:
			if f = recur(base); err == nil && n*n > 1 && math.Pow(float64(size(f)-1), math.Abs(float64(n))) > 100*float64(s.mostTerms) {
				err = errLongFormulas
			} else if err == nil {
				f, err = f.Pow(s.ctx, n)
			}
			return f
		case e.Kind() != expr.KindProduct:
			f, err = s.ring.Fraction(s.ctx, e)
			return f
		}
		f = recur(parts[0])
		for _, part := range parts[1:] {
			if next := recur(part); err == nil {
				s.work += int64(termWork * size(f) * size(next))
				f, err = combine(f, s.ctx, next)
			}
			if size(f) > 2*s.mostTerms {
				err = errLongFormulas
			}
		}
		return f
	})(formula)
	return result, err
}

// The solver's own symbols have a space, which no name of a model has.

func bracketName(k int) string { return fmt.Sprintf("bracket %d", k) }

// lawValue is the symbol for the value of a law, until that is named after the variable that the law eliminates.
func lawValue(k int) string { return fmt.Sprintf("law %d", k) }

func isLawValue(e *expr.Expr) bool {
	return e.Kind() == expr.KindSymbol && strings.HasPrefix(e.Name(), "law ")
}
