package formula

import (
	"cmp"
	"context"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// An asymptote says how a formula behaves as the time t grows.
type asymptote struct {
	form asymptoteForm
	// For the form leading, the formula is (factor + o(1))·t^power·exp(rate·t).
	factor, power, rate *expr.Expr
	obstacle            *expr.Expr // for the forms bounded and wild: the term that does not settle
}

type asymptoteForm uint8

const (
	leading   asymptoteForm = iota
	vanishing               // faster than any exp(rate·t)
	bounded
	wild
)

func tendsTo(e *expr.Expr) asymptote {
	return asymptote{factor: e, power: expr.Int(0), rate: expr.Int(0)}
}

type limiter struct {
	time    string
	hasTime func(*expr.Expr) bool
	signsOf func(*expr.Expr) function.Signs
}

// Limiter returns a function that gives the limit of a formula as the time grows,
// or else the term that keeps it from showing one. Symbols have the given signs,
// or any if they are not listed.
func Limiter(time string, signs map[string]int) func(*expr.Expr) (limit, obstacle *expr.Expr) {
	l := limiter{
		time: time, hasTime: expr.Mentions(func(name string) bool { return name == time }),
		signsOf: Oracle(func(name string) function.Signs { return function.Known(signs[name]) }),
	}
	asymptoteOf := expr.Memo(l.visit)
	decideTests := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if IsComparison(e) && l.hasTime(e) {
			e = cmp.Or(l.inTheEnd(e, asymptoteOf), e)
		}
		return Fold(e)
	})
	return func(e *expr.Expr) (limit, obstacle *expr.Expr) {
		e = decideTests(e)
		a := asymptoteOf(e)
		switch limit = l.finite(a); {
		case limit != nil:
			return limit, nil
		case a.obstacle != nil:
			return nil, a.obstacle
		}
		return nil, e
	}
}

// sign returns the sign of e, and whether it is known.
func (l limiter) sign(e *expr.Expr) (int, bool) {
	if e.Kind() == expr.KindNumber {
		return e.Value().Sign(), true
	}
	if cancels(e) {
		return 0, true
	}
	sign := l.signsOf(e).Strict()
	if value, defined := program.Constant(e, interval.Float{}); sign == 0 && defined {
		sign = interval.Sign(value)
	}
	return sign, sign != 0
}

// cancels reports whether a small formula is 0 once it is multiplied out.
func cancels(e *expr.Expr) bool {
	if e.Size() > maxTerms || sample.Random(zp.Prime(0), 1).Expr(e) != 0 {
		return false
	}
	table := terms.NewTable(context.Background(), nil, nil)
	return table.IsZero(table.Expand(e)) && table.Err() == nil
}

// compare returns the sign of a's order of growth less b's, and whether it is known.
func (l limiter) compare(a, b asymptote) (int, bool) {
	if !expr.Equal(a.rate, b.rate) {
		return l.sign(expr.Sub(a.rate, b.rate))
	}
	if !expr.Equal(a.power, b.power) {
		return l.sign(expr.Sub(a.power, b.power))
	}
	return 0, true
}

// finite returns the limit, or nil if no finite one is known.
func (l limiter) finite(a asymptote) *expr.Expr {
	if a.form == vanishing {
		return expr.Int(0)
	}
	if a.form != leading {
		return nil
	}
	switch order, known := l.compare(a, tendsTo(nil)); {
	case !known || order > 0:
		return nil
	case order < 0:
		return expr.Int(0)
	}
	return a.factor
}

// infinite returns the sign of a formula that grows without bound, and otherwise 0.
func (l limiter) infinite(a asymptote) int {
	if a.form != leading {
		return 0
	}
	order, _ := l.compare(a, tendsTo(nil))
	sign, _ := l.sign(a.factor)
	return max(order, 0) * sign
}

func (l limiter) visit(e *expr.Expr, recur func(*expr.Expr) asymptote) asymptote {
	switch {
	case e.IsZero():
		return asymptote{form: vanishing}
	case !l.hasTime(e):
		return tendsTo(e)
	case e.Kind() == expr.KindSymbol:
		return asymptote{factor: expr.Int(1), power: expr.Int(1), rate: expr.Int(0)}
	case e.Kind() == expr.KindSum:
		return l.sum(e, recur)
	case e.Kind() == expr.KindProduct:
		return l.product(e, recur)
	case e.Kind() == expr.KindPower:
		return l.raise(e, recur)
	}
	return l.call(e, recur)
}

func (l limiter) sum(e *expr.Expr, recur func(*expr.Expr) asymptote) asymptote {
	total := asymptote{form: vanishing}
	var limits []*expr.Expr
	var wobble *expr.Expr
	ordered := true
	for _, arg := range e.Args() {
		term := recur(arg)
		if limit := l.finite(term); limit != nil {
			limits = append(limits, limit)
		}
		switch {
		case term.form == wild:
			return term
		case term.form == bounded:
			wobble = term.obstacle
		case term.form == vanishing:
		case total.form == vanishing:
			total = term
		default:
			order, known := l.compare(term, total)
			if ordered = ordered && known; order > 0 {
				total = term
			} else if order == 0 {
				total.factor = expr.Add(total.factor, term.factor)
			}
		}
	}
	switch {
	case ordered && (wobble == nil || l.infinite(total) != 0):
		return total
	case len(limits) == len(e.Args()):
		return tendsTo(expr.Add(limits...))
	case ordered && l.finite(total) != nil:
		return asymptote{form: bounded, obstacle: wobble}
	}
	return asymptote{form: wild, obstacle: e}
}

func (l limiter) product(e *expr.Expr, recur func(*expr.Expr) asymptote) asymptote {
	total, vanishes := tendsTo(expr.Int(1)), false
	var wobble *expr.Expr
	for _, arg := range e.Args() {
		switch factor := recur(arg); factor.form {
		case wild:
			return factor
		case bounded:
			wobble = factor.obstacle
		case vanishing:
			vanishes = true
		default:
			total = asymptote{factor: expr.Mul(total.factor, factor.factor), power: expr.Add(total.power, factor.power), rate: expr.Add(total.rate, factor.rate)}
		}
	}
	switch limit := l.finite(total); {
	case vanishes:
		return asymptote{form: vanishing}
	case wobble == nil:
		return total
	case limit == nil:
		return asymptote{form: wild, obstacle: wobble}
	case limit.IsZero():
		total.factor = limit
		return total
	}
	return asymptote{form: bounded, obstacle: wobble}
}

func (l limiter) raise(e *expr.Expr, recur func(*expr.Expr) asymptote) asymptote {
	base, exponent := e.Args()[0], e.Args()[1]
	if l.hasTime(exponent) {
		return l.exponential(expr.Mul(exponent, expr.Call("ln", base)), e, recur)
	}
	a := recur(base)
	sign, _ := l.sign(exponent)
	switch {
	case a.form == leading && (sign > 0 || !cancels(a.factor)):
		return asymptote{factor: Fold(expr.Pow(a.factor, exponent)), power: expr.Mul(a.power, exponent), rate: expr.Mul(a.rate, exponent)}
	case sign > 0:
		return a
	case a.obstacle != nil:
		return asymptote{form: wild, obstacle: a.obstacle}
	}
	return asymptote{form: wild, obstacle: e}
}

// exponential returns the asymptote of whole, which is exp(argument).
func (l limiter) exponential(argument, whole *expr.Expr, recur func(*expr.Expr) asymptote) asymptote {
	a := recur(argument)
	if limit := l.finite(a); limit != nil {
		return tendsTo(Fold(expr.Call("exp", limit)))
	}
	if slope, err := expr.Derivative(argument, l.time); err == nil && !l.hasTime(slope) {
		start := expr.Substitute(argument, map[string]*expr.Expr{l.time: expr.Int(0)})
		return asymptote{factor: Fold(expr.Call("exp", start)), power: expr.Int(0), rate: slope}
	}
	if a.form == bounded {
		return a
	}
	if l.infinite(a) >= 0 {
		return asymptote{form: wild, obstacle: whole}
	}
	if faster, _ := l.compare(a, asymptote{power: expr.Int(1), rate: expr.Int(0)}); faster > 0 {
		return asymptote{form: vanishing}
	}
	return tendsTo(expr.Int(0))
}
