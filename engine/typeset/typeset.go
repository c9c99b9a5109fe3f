// Package typeset writes formulas for people to read: as TeX, as MathML, and
// as plain text, each in a model's own names.
package typeset

import (
	"slices"
	"strings"
	"unicode"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Names says what to show in place of some symbols; it may be nil. A name may
// be any text. One that could be taken for a formula is put in square brackets.
type Names map[string]string

// TeX returns e for TeX's math mode. It needs amsmath at most.
func (n Names) TeX(e *expr.Expr) string {
	w := writer{notation: &tex, names: n}
	w.sum(e, false)
	return withShortScripts(w.String())
}

// withShortScripts drops the braces of x_{1} and x^{n}, which GitHub charges for.
func withShortScripts(text string) string {
	out := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		out = append(out, text[i])
		if rest := text[i+1:]; (text[i] == '_' || text[i] == '^') && len(rest) > 2 && rest[0] == '{' && rest[2] == '}' &&
			(unicode.IsLetter(rune(rest[1])) || unicode.IsDigit(rune(rest[1]))) {
			out, i = append(out, rest[1]), i+len("{n}")
		}
	}
	return string(out)
}

// MathML returns e as a run of math elements. A browser breaks lines between
// elements but not within one, so each term of a long sum has its own.
func (n Names) MathML(e *expr.Expr) string {
	w := writer{notation: &mathML, names: n}
	const perNode, most = 24, 4000 // bytes, about
	w.Grow(perNode * (1 + min(e.Size(), most)))
	w.put("<math>")
	w.sum(e, true)
	w.put("</math>")
	return w.String()
}

// Text is e.String with the names put in, and with decimals where they are exact.
func (n Names) Text(e *expr.Expr) string {
	return expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() == expr.KindSymbol {
			return expr.Sym(n.shown(e.Name()))
		}
		if e.Kind() != expr.KindNumber {
			return e
		}
		if digits, ok := decimal(e.Value().Abs()); ok {
			return expr.Mul(expr.Int(int64(e.Value().Sign())), expr.Sym(digits))
		}
		return e
	})(e).String()
}

// Rename puts the names into the text of a formula, without parsing it.
func (n Names) Rename(text string) string {
	if len(n) == 0 {
		return text
	}
	inName := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsNumber(r) }
	var b strings.Builder
	for text != "" {
		word := strings.TrimLeftFunc(text, func(r rune) bool { return !inName(r) })
		rest := strings.TrimLeftFunc(word, inName)
		b.WriteString(text[:len(text)-len(word)])
		b.WriteString(n.shown(word[:len(word)-len(rest)]))
		text = rest
	}
	return b.String()
}

type writer struct {
	strings.Builder
	*notation
	names Names
}

func (w *writer) put(parts ...string) {
	for _, part := range parts {
		w.WriteString(part)
	}
}

// sum writes any expression without brackets around it. If breaks is set it is
// at the top of the formula, where lines may break.
func (w *writer) sum(e *expr.Expr, breaks bool) {
	terms := []*expr.Expr{e}
	if e.Kind() == expr.KindSum {
		terms = e.Args()
	}
	for i, term := range terms {
		coefficient, factors := term.Factors()
		if i > 0 && breaks {
			w.put(w.lineBreak)
		}
		switch negative := coefficient.Sign() < 0; {
		case negative && i == 0:
			w.put(w.negative)
		case negative:
			w.put(w.minus)
		case i > 0:
			w.put(w.plus)
		}
		w.product(coefficient.Abs(), factors, breaks)
	}
}

// A sum of more nodes than this may not fit on a line, and so is kept out of
// a fraction's numerator, which cannot break.
const longSum = 24

func (w *writer) product(coefficient rat.Rat, factors []*expr.Expr, breaks bool) {
	var above, below []*expr.Expr
	var long *expr.Expr
	for _, factor := range factors {
		switch base, n, _ := factor.WholePower(); {
		case n < 0:
			below = append(below, expr.Pow(base, expr.Int(int64(-n))))
		case breaks && long == nil && factor.Kind() == expr.KindSum && factor.Size() > longSum:
			long = factor
		default:
			above = append(above, factor)
		}
	}
	if long == nil || !coefficient.IsOne() || len(factors) > 1 {
		w.quotient(coefficient, above, below, long != nil)
	}
	if long != nil {
		w.put(w.openLoose)
		w.sum(long, true)
		w.put(w.closeLoose)
	}
}

// quotient writes a product as one fraction; followed says that a factor comes after it.
func (w *writer) quotient(coefficient rat.Rat, above, below []*expr.Expr, followed bool) {
	num, isDecimal := decimal(coefficient)
	var den string
	if !isDecimal {
		num, den, _ = strings.Cut(coefficient.String(), "/")
	}
	if den == "" && len(below) == 0 {
		w.factors(num, above, false)
	} else {
		w.put(w.fraction[0])
		w.factors(num, above, true)
		w.put(w.fraction[1])
		w.factors(den, below, true)
		w.put(w.fraction[2])
	}
	if followed {
		w.put(w.times)
	}
}

// factors writes a product; enclosed says that a lone sum needs no brackets.
func (w *writer) factors(digits string, factors []*expr.Expr, enclosed bool) {
	if digits == "1" && len(factors) > 0 {
		digits = ""
	}
	if digits != "" {
		w.digits(digits)
	} else if enclosed && len(factors) == 1 {
		w.sum(factors[0], false)
		return
	}
	times := w.times
	if (digits != "" || len(factors) > 1) && slices.ContainsFunc(factors, w.isWord) {
		times = w.dot
	}
	for i, factor := range factors {
		if i > 0 || digits != "" {
			w.put(times)
		}
		w.factor(factor)
	}
}

// isWord reports whether a factor begins with a name of several letters.
func (w *writer) isWord(factor *expr.Expr) bool {
	if factor.Kind() == expr.KindPower {
		factor = factor.Args()[0]
	}
	if factor.Kind() != expr.KindSymbol {
		return factor.Kind() == expr.KindCall
	}
	letter, _ := splitName(w.names.shown(factor.Name()))
	return letter == ""
}

func (w *writer) digits(digits string) {
	mantissa, exponent, scientific := strings.Cut(digits, "e-")
	w.put(w.number[0], mantissa, w.number[1])
	if scientific {
		w.put(w.cross, w.power[0], w.number[0], "10", w.number[1], w.power[1], w.negative, w.number[0], exponent, w.number[1], w.power[2])
	}
}

func (w *writer) factor(e *expr.Expr) {
	switch e.Kind() {
	case expr.KindSymbol:
		w.symbol(w.names.shown(e.Name()), nil)
	case expr.KindCall:
		w.call(e.Name(), e.Args())
	case expr.KindPower:
		w.raise(e.Args()[0], e.Args()[1])
	default:
		w.within(w.brackets, e)
	}
}

func (w *writer) within(marks [2]string, e *expr.Expr) {
	w.put(marks[0])
	w.sum(e, false)
	w.put(marks[1])
}

func (w *writer) raise(base, exponent *expr.Expr) {
	if exponent.Kind() == expr.KindNumber && exponent.Value().Equal(rat.New(1, 2)) {
		w.within(w.root, base)
		return
	}
	if base.Kind() == expr.KindSymbol {
		w.symbol(w.names.shown(base.Name()), exponent)
		return
	}
	w.put(w.power[0])
	if value := base.Value(); value.Sign() > 0 && value.IsInt() {
		w.sum(base, false)
	} else {
		w.within(w.brackets, base)
	}
	w.within([2]string(w.power[1:]), exponent)
}

func (w *writer) call(name string, args []*expr.Expr) {
	switch sign, known := w.signs[name]; {
	case known && len(args) == 0 && (name == "pi" || name == "inf"):
		w.put(sign)
	case known && len(args) > 1:
		w.infix(sign, args)
	case name == "abs" && len(args) == 1:
		w.within(w.bars, args[0])
	case name == "piecewise" && len(args) > 1:
		w.piecewise(args)
	default:
		w.put(w.word[0], w.escape(name), w.word[1], w.brackets[0])
		for i, arg := range args {
			if i > 0 {
				w.put(w.comma)
			}
			w.sum(arg, false)
		}
		w.put(w.brackets[1])
	}
}

// infix writes a relation or a connective, always in brackets: it may be a factor.
func (w *writer) infix(sign string, args []*expr.Expr) {
	w.put(w.brackets[0])
	for i, arg := range args {
		if i > 0 {
			w.put(sign)
		}
		w.sum(arg, false)
	}
	w.put(w.brackets[1])
}

func (w *writer) piecewise(args []*expr.Expr) {
	w.put(w.cases[0])
	for i := 0; i < len(args); i += 2 {
		if i > 0 {
			w.put(w.nextCase)
		}
		w.sum(args[i], false)
		if i+1 == len(args) {
			w.put(w.otherwise)
		} else {
			w.put(w.when)
			w.sum(args[i+1], false)
		}
	}
	w.put(w.cases[1])
}
