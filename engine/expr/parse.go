package expr

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A SyntaxError says where in a formula Parse stopped, and why.
type SyntaxError struct {
	Column int // in characters, from 1
	Cause  string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Cause) }

const maxNesting = 5000

// Parse reads a formula made of exact numbers, names, + - * / ^, brackets and
// calls. It also takes what people paste: **, −, ×, · and names in any script.
// It accepts a call of any name; see Arity. Its errors are *SyntaxError.
func Parse(text string) (*Expr, error) {
	p := parser{text: text}
	e := p.sum()
	if p.peek() != end {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// IsName reports whether Parse reads text as one symbol.
func IsName(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return startsName(first) && !strings.ContainsFunc(text, func(r rune) bool { return !continuesName(r) })
}

func isDigit(r rune) bool       { return '0' <= r && r <= '9' }
func startsName(r rune) bool    { return r == '_' || unicode.IsLetter(r) && !isRaisedLetter(r) }
func continuesName(r rune) bool { return startsName(r) || isDigit(r) || '₀' <= r && r <= '₉' }

// isRaisedLetter reports whether r is one of the superscripts, primes and accents
// that Unicode counts as letters. As part of a name, the ⁿ of xⁿ would be misread.
func isRaisedLetter(r rune) bool {
	return 'ʰ' <= r && r <= 'ˮ' || 'ᴬ' <= r && r <= 'ᵡ' || 'ᶛ' <= r && r <= 'ᶿ' || r == 'ⁱ' || r == 'ⁿ'
}

// After its first error a parser sees only the end of the text, and so unwinds.
type parser struct {
	text    string
	at      int
	nesting int
	err     *SyntaxError
}

const end rune = -1

func (p *parser) fail(at int, format string, args ...any) *Expr {
	if p.err == nil {
		p.err = &SyntaxError{utf8.RuneCountInString(p.text[:at]) + 1, fmt.Sprintf(format, args...)}
	}
	p.at = len(p.text)
	return one
}

// peek returns the next character that is not space, in its plain form.
func (p *parser) peek() rune {
	p.skip(unicode.IsSpace)
	if p.at == len(p.text) {
		return end
	}
	switch r, _ := utf8.DecodeRuneInString(p.text[p.at:]); r {
	case '−', '–':
		return '-'
	case '×', '·', '⋅', '∗':
		return '*'
	case '÷', '∕':
		return '/'
	case 'ˆ': // how a PDF file gives ^
		return '^'
	default:
		return r
	}
}

func (p *parser) skip(matches func(rune) bool) {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.text[p.at:], matches))
}

func (p *parser) take(r rune) bool {
	if p.peek() != r {
		return false
	}
	_, width := utf8.DecodeRuneInString(p.text[p.at:])
	p.at += width
	return true
}

func (p *parser) unexpected() *Expr {
	switch r := p.peek(); {
	case r == end:
		return p.fail(p.at, "the formula ends too early")
	case r == ',' && p.at > 0 && p.at+1 < len(p.text) && isDigit(rune(p.text[p.at-1])) && isDigit(rune(p.text[p.at+1])):
		return p.fail(p.at, "a decimal comma is ambiguous; write a point, as in 0.5")
	case continuesName(r) || r == '(':
		return p.fail(p.at, "an operator is missing before %q; products need *", r)
	case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", r) || isRaisedLetter(r):
		return p.fail(p.at, "unexpected %q; write a power with ^", r)
	default:
		return p.fail(p.at, "unexpected %q", r)
	}
}

func (p *parser) sum() *Expr {
	terms := []*Expr{p.product()}
	for {
		switch {
		case p.take('+'):
			terms = append(terms, p.product())
		case p.take('-'):
			terms = append(terms, Neg(p.product()))
		case len(terms) == 1:
			return terms[0]
		default:
			return Add(terms...)
		}
	}
}

func (p *parser) product() *Expr {
	factors := []*Expr{p.power()}
	for {
		switch {
		case p.take('*'):
			factors = append(factors, p.power())
		case p.take('/'):
			factors = append(factors, Pow(p.power(), minusOne))
		case len(factors) == 1:
			return factors[0]
		default:
			return MulKeepingPoles(factors...)
		}
	}
}

func (p *parser) power() *Expr {
	p.nesting++
	defer func() { p.nesting-- }()
	switch {
	case p.nesting > maxNesting:
		return p.fail(p.at, "the formula is nested deeper than the limit of %d", maxNesting)
	case p.take('-'):
		return Neg(p.power())
	case p.take('+'):
		return p.power()
	}
	base := p.atom()
	if p.take('^') {
		return Pow(base, p.power())
	}
	if strings.HasPrefix(p.text[p.at:], "**") {
		p.at += len("**")
		return Pow(base, p.power())
	}
	return base
}

func (p *parser) atom() *Expr {
	r := p.peek()
	start := p.at
	switch {
	case p.take('('):
		inner := p.sum()
		p.close(start)
		return inner
	case isDigit(r) || r == '.':
		return p.number()
	case !startsName(r):
		return p.unexpected()
	}
	p.skip(continuesName)
	name := p.text[start:p.at]
	if !p.take('(') {
		return Sym(name)
	}
	open := p.at - 1
	var args []*Expr
	for more := p.peek() != ')'; more; more = p.take(',') {
		args = append(args, p.sum())
	}
	p.close(open)
	return Call(name, args...)
}

func (p *parser) close(open int) {
	if p.peek() == end {
		p.fail(open, "this bracket is never closed")
	} else if !p.take(')') {
		p.unexpected()
	}
}

func (p *parser) number() *Expr {
	start := p.at
	p.skip(func(r rune) bool { return isDigit(r) || r == '.' })
	for _, mark := range [...]string{"e", "E", "e+", "E+", "e-", "E-", "e−", "E−"} {
		if rest, ok := strings.CutPrefix(p.text[p.at:], mark); ok && rest != "" && isDigit(rune(rest[0])) {
			p.at += len(mark)
			p.skip(isDigit)
			break
		}
	}
	value, err := rat.Parse(strings.Replace(p.text[start:p.at], "−", "-", 1))
	if err != nil {
		return p.fail(start, "%v", err)
	}
	return Num(value)
}
