package expr

import (
	"strings"

	"github.com/moiety-crn/moiety/engine/rat"
)

// String writes e out in the syntax that Parse reads. Its length grows with
// Size: use Brief in messages, and Abbreviate for whole models.
func (e *Expr) String() string { return (&printer{}).text(e) }

// Brief is String cut to about limit characters.
func (e *Expr) Brief(limit int) string {
	text := (&printer{limit: limit + 1}).text(e)
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "..."
}

// A Definition names a subexpression.
type Definition struct {
	Name string `json:"name"`
	Expr string `json:"expr"`
}

// Abbreviate writes roots as text of a total length linear in the size of their
// graph. Large shared subexpressions get names from newName; each definition
// comes after those it uses. A nil root gives the empty text.
func Abbreviate(roots []*Expr, newName func() string) (texts []string, definitions []Definition) {
	const worthNaming = 120 // nodes saved
	uses := map[*Expr]int{}
	var large []*Expr
	var count func(*Expr)
	count = func(e *Expr) {
		if e == nil || e.size <= cheapSize {
			return
		}
		if uses[e]++; uses[e] == 1 {
			for _, arg := range e.args {
				count(arg)
			}
			large = append(large, e)
		}
	}
	for _, root := range roots {
		count(root)
	}
	p := printer{names: map[*Expr]string{}}
	for _, e := range large {
		if uses[e]-1 > worthNaming/e.size {
			definitions = append(definitions, Definition{Name: newName(), Expr: p.text(e)})
			p.names[e] = definitions[len(definitions)-1].Name
		}
	}
	texts = make([]string, len(roots))
	for i, root := range roots {
		if root != nil {
			texts[i] = p.text(root)
		}
	}
	return texts, definitions
}

type printer struct {
	out   []byte
	names map[*Expr]string
	limit int // in bytes; 0 for none
}

// The places where an expression can stand, from the least to the most binding.
type place int

const (
	alone place = iota
	inProduct
	inPower
)

func (p *printer) text(e *Expr) string {
	p.out = p.out[:0]
	p.write(e, alone)
	return string(p.out)
}

func (p *printer) put(text string) { p.out = append(p.out, text...) }

func (p *printer) nameOf(e *Expr) (string, bool) {
	if e.size <= cheapSize {
		return e.name, e.kind == KindSymbol
	}
	name, ok := p.names[e]
	return name, ok
}

func (p *printer) write(e *Expr, at place) {
	if p.limit > 0 && len(p.out) >= p.limit {
		return
	}
	if name, ok := p.nameOf(e); ok {
		p.put(name)
		return
	}
	if needsBrackets(e, at) {
		p.put("(")
		defer p.put(")")
	}
	switch _, n, _ := e.WholePower(); {
	case e.kind == KindNumber:
		p.put(e.value.String())
	case e.kind == KindSum:
		p.sum(e.args)
	case e.kind == KindProduct || n < 0:
		p.product(e, false)
	case e.kind == KindPower:
		p.write(e.args[0], inPower)
		p.put("^")
		p.write(e.args[1], inPower)
	default:
		p.call(e)
	}
}

func needsBrackets(e *Expr, at place) bool {
	switch e.kind {
	case KindNumber:
		return at > alone && (e.value.Sign() < 0 || !e.value.IsInt())
	case KindSum, KindProduct:
		return at > alone
	case KindPower:
		return at == inPower
	}
	return false
}

func (p *printer) call(e *Expr) {
	p.put(e.name + "(")
	for i, arg := range e.args {
		if i > 0 {
			p.put(", ")
		}
		p.write(arg, alone)
	}
	p.put(")")
}

func (p *printer) sum(terms []*Expr) {
	p.write(terms[0], alone)
	for _, term := range terms[1:] {
		_, named := p.nameOf(term)
		if coefficient, _ := term.Factors(); coefficient.Sign() < 0 && !named {
			p.put(" - ")
			p.product(term, true)
		} else {
			p.put(" + ")
			p.write(term, alone)
		}
	}
}

// Factors splits e into a numeric coefficient and its other factors, which the
// caller must not modify.
func (e *Expr) Factors() (coefficient rat.Rat, factors []*Expr) {
	switch {
	case e.kind == KindNumber:
		return e.value, nil
	case e.kind != KindProduct:
		return rat.Int(1), []*Expr{e}
	case e.args[0].kind == KindNumber:
		return e.args[0].value, e.args[1:]
	}
	return rat.Int(1), e.args
}

// product writes e as one quotient, without its sign if unsigned.
func (p *printer) product(e *Expr, unsigned bool) {
	coefficient, factors := e.Factors()
	if coefficient.Sign() < 0 && !unsigned {
		p.put("-")
	}
	num, den, _ := strings.Cut(coefficient.Abs().String(), "/")
	var above, below []*Expr
	for _, factor := range factors {
		_, named := p.nameOf(factor)
		if base, n, _ := factor.WholePower(); n == -1 && !named {
			below = append(below, base)
		} else if n < 0 && !named {
			below = append(below, node(KindPower, "", []*Expr{base, Int(int64(-n))}))
		} else {
			above = append(above, factor)
		}
	}
	if num == "1" && len(above) > 0 {
		num = ""
	}
	p.factors(num, above)
	switch {
	case len(below) > 1 || len(below) == 1 && den != "":
		p.put("/(")
		p.factors(den, below)
		p.put(")")
	case len(below) == 1 || den != "":
		p.put("/")
		p.factors(den, below)
	}
}

func (p *printer) factors(digits string, factors []*Expr) {
	p.put(digits)
	for i, factor := range factors {
		if i > 0 || digits != "" {
			p.put("*")
		}
		p.write(factor, inProduct)
	}
}
