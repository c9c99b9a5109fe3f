package groebner

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Problem is an ideal with names for its variables.
type Problem struct {
	Names      []string
	Ring       Ring
	Generators []poly.Poly
}

// ParseMsolve reads msolve's input format: a line of variables, a line with the
// characteristic, and then polynomials, with commas between the items of a list.
// Polynomials may span lines, and need not be expanded. Errors begin with
// name:line:column.
func ParseMsolve(ctx context.Context, name, text string) (*Problem, error) {
	r := msolveReader{name: name, text: strings.TrimPrefix(text, "\ufeff"), monomials: map[string]poly.Monomial{}}
	for _, step := range []func(context.Context) error{r.variables, r.characteristic, r.generators} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return &r.Problem, nil
}

type msolveReader struct {
	Problem
	name, text string
	at         int // the offset of what is still to be read
	ring       *poly.Ring
	monomials  map[string]poly.Monomial
}

func (r *msolveReader) errorAt(offset int, format string, args ...any) error {
	before := r.text[:offset]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return fmt.Errorf("%s:%d:%d: %w", r.name, strings.Count(before, "\n")+1, column, fmt.Errorf(format, args...))
}

// until reads up to a separator, and returns that text without the space around it.
func (r *msolveReader) until(separators string) (item string, offset int, separator byte) {
	offset = len(r.text) - len(strings.TrimLeftFunc(r.text[r.at:], unicode.IsSpace))
	item, r.at = r.text[offset:], len(r.text)
	if end := strings.IndexAny(item, separators); end >= 0 {
		item, separator, r.at = item[:end], item[end], offset+end+1
	}
	return strings.TrimRightFunc(item, unicode.IsSpace), offset, separator
}

func (r *msolveReader) variables(context.Context) error {
	r.ring = poly.NewRing()
	for more := true; more; {
		name, offset, separator := r.until(",\n")
		if !expr.IsName(indices.ReplaceAllString(name, "")) {
			return r.errorAt(offset, "expected the name of a variable, but found %.30q; the first line lists them, as in x,y,z", name)
		}
		if r.ring.Intern(expr.Sym(name)) < len(r.Names) {
			return r.errorAt(offset, "the variable %s is listed twice", name)
		}
		r.Names, more = append(r.Names, name), separator == ','
	}
	r.Ring.Variables = len(r.Names)
	return nil
}

func (r *msolveReader) characteristic(context.Context) error {
	text, offset, _ := r.until("\n")
	p, err := strconv.ParseUint(text, 10, 32)
	if err != nil || p != 0 && !isSmallPrime(p) {
		return r.errorAt(offset, "expected the characteristic, 0 or a prime below 2^31, but found %.30q", text)
	}
	r.Ring.Characteristic = uint32(p)
	return nil
}

func (r *msolveReader) generators(ctx context.Context) error {
	for ctx.Err() == nil {
		text, offset, separator := r.until(",")
		if text == "" && (separator != 0 || len(r.Generators) == 0) {
			return r.errorAt(offset, "expected a polynomial")
		}
		if text == "" {
			return nil
		}
		p, ok := r.expanded(text)
		if !ok {
			var err error
			if p, err = r.formula(ctx, text, offset); err != nil {
				return err
			}
		}
		for _, t := range p.Terms() {
			if f := (zp.Field{P: uint64(r.Ring.Characteristic)}); f.P != 0 && !t.Coef.IsInt() && f.BigInt(t.Coef.Denom()) == 0 {
				return r.errorAt(offset, "this polynomial divides by the characteristic")
			}
		}
		r.Generators = append(r.Generators, p)
	}
	return ctx.Err()
}

// formula reads any polynomial, or says what is wrong with it.
func (r *msolveReader) formula(ctx context.Context, text string, offset int) (poly.Poly, error) {
	e, err := expr.Parse(strings.NewReplacer("\n", " ", "\r", " ", "][", ", ", "[", "(", "]", ")").Replace(text))
	if fault, ok := errors.AsType[*expr.SyntaxError](err); ok {
		for i := 1; i < fault.Column && text != ""; i++ {
			_, size := utf8.DecodeRuneInString(text)
			text, offset = text[size:], offset+size
		}
		return poly.Poly{}, r.errorAt(offset, "%s", fault.Cause)
	}
	if strings.ContainsAny(text, "[(") {
		e = expr.Rewriter(r.indexedName)(e)
	}
	for _, name := range expr.Symbols(e) {
		if _, ok := r.ring.Index(name); !ok {
			return poly.Poly{}, r.errorAt(offset+wordIndex(text, name), "%s is not among the variables%s", name, expr.DidYouMean(name, r.Names))
		}
	}
	p, err := r.ring.Poly(ctx, e)
	if err == nil && r.ring.Len() > len(r.Names) {
		atom := r.ring.Atom(len(r.Names))
		if err = fmt.Errorf("%s: %w", atom.Brief(60), poly.ErrNotPolynomial); atom.Kind() == expr.KindPower {
			err = fmt.Errorf("%w: exponents must be whole numbers up to a million", err)
		}
	}
	if err != nil {
		return p, r.errorAt(offset, "%w", err)
	}
	return p, nil
}

// indices matches the end of a name such as x[1], x[1][2] or x(1).
var indices = regexp.MustCompile(`(?:(?:\[\d+\])+|\(\d+\))$`)

// indexedName turns a call into the variable that has its arguments as indices, if there is one.
func (r *msolveReader) indexedName(e *expr.Expr) *expr.Expr {
	if e.Kind() != expr.KindCall || len(e.Args()) == 0 {
		return e
	}
	for _, format := range []string{"[%s]", "(%s)"} {
		name := e.Name()
		for _, index := range e.Args() {
			name += fmt.Sprintf(format, index.Brief(20))
		}
		if _, listed := r.ring.Index(name); listed {
			return expr.Sym(name)
		}
	}
	return e
}

// wordIndex returns the offset of the first word in text that is name, or 0.
func wordIndex(text, name string) int {
	offset := 0
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsNumber(c) }) {
		if offset += strings.Index(text[offset:], word); word == name {
			return offset
		}
		offset += len(word)
	}
	return 0
}

// expanded reads a plain sum of terms, which is what large files hold, without
// building an expression. For anything else it returns false.
func (r *msolveReader) expanded(text string) (poly.Poly, bool) {
	terms := make([]poly.Term, 0, 1+strings.Count(text, "+")+strings.Count(text, "-"))
	for text != "" {
		end := 1
		for end < len(text) && text[end] != '+' && text[end] != '-' {
			end++
		}
		t, ok := r.term(strings.TrimSpace(text[:end]))
		if !ok {
			return poly.Poly{}, false
		}
		terms, text = append(terms, t), text[end:]
	}
	return poly.New(terms...), true
}

func (r *msolveReader) term(text string) (t poly.Term, ok bool) {
	text, negative := strings.CutPrefix(text, "-")
	if !negative {
		text = strings.TrimPrefix(text, "+")
	}
	if text, t.Coef = strings.TrimSpace(text), one; text != "" && '0' <= text[0] && text[0] <= '9' {
		number, rest, hasMonomial := strings.Cut(text, "*")
		if t.Coef, ok = plainNumber(number); ok && hasMonomial {
			t.Mono, ok = r.monomial(rest)
		}
	} else {
		t.Mono, ok = r.monomial(text)
	}
	if negative {
		t.Coef = t.Coef.Neg()
	}
	return t, ok
}

func plainNumber(text string) (rat.Rat, bool) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return rat.Int(n), true
	}
	if strings.Trim(text, "0123456789/") != "" {
		return rat.Rat{}, false
	}
	x, err := rat.Parse(text)
	return x, err == nil
}

func (r *msolveReader) monomial(text string) (poly.Monomial, bool) {
	m, ok := r.monomials[text]
	if ok {
		return m, true
	}
	for factor := range strings.SplitSeq(text, "*") {
		name, digits, raised := strings.Cut(factor, "^")
		v, ok := r.ring.Index(name)
		exponent, err := strconv.ParseUint(digits, 10, 16)
		if !raised {
			exponent, err = 1, nil
		}
		if !ok || err != nil || m.Exp(v) > 0 {
			return nil, false
		}
		m = m.Mul(poly.VarPower(v, int(exponent)))
	}
	r.monomials[text] = m
	return m, true
}
