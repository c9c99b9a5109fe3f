package doc

import (
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/typeset"
)

// Math makes Text of formulas that are given as the JSON reports hold them.
// The zero value shows every symbol as it is.
type Math struct{ Names typeset.Names }

// A Sign relates two formulas.
type Sign int

// The signs of relations.
const (
	Equal Sign = iota
	NotEqual
	Less
	Greater
	LessOrEqual
	GreaterOrEqual
	Yields      // a reaction's arrow
	Equilibrium // a reversible reaction's arrows
	rateEqual   // the left side's derivative in time equals the right side
)

var signs = [...]struct{ text, tex string }{
	Equal: {"=", "="}, NotEqual: {"≠", `\ne`}, Less: {"<", "<"}, Greater: {">", ">"},
	LessOrEqual: {"≤", `\le`}, GreaterOrEqual: {"≥", `\ge`},
	Yields: {"→", `\to`}, Equilibrium: {"⇌", `\rightleftharpoons`}, rateEqual: {"=", "="},
}

// Formula is one formula, or nothing if source is empty.
func (m Math) Formula(source string) Text {
	if source == "" {
		return nil
	}
	return Text{{style: math, formula: &formula{names: m.Names, sources: []string{source}}}}
}

// Relation is two formulas with a sign between them.
func (m Math) Relation(left string, sign Sign, right string) Text {
	return Text{{style: math, formula: &formula{names: m.Names, sources: []string{left, right}, sign: sign}}}
}

// Equation is left = right.
func (m Math) Equation(left, right string) Text { return m.Relation(left, Equal, right) }

// Rate is the differential equation variable' = right.
func (m Math) Rate(variable, right string) Text { return m.Relation(variable, rateEqual, right) }

// Formulas is a formula for each source: a List, a Formulas, or what Join takes.
func (m Math) Formulas(sources []string) []Text {
	texts := make([]Text, len(sources))
	for i, source := range sources {
		texts[i] = m.Formula(source)
	}
	return texts
}

// A formula is parsed only when it is drawn, and once for all drawings. What is
// too long or does not parse is shown as it is stored.
type formula struct {
	names   typeset.Names
	sources []string // one, or the two sides of sign
	sign    Sign
	parsed  []*expr.Expr
}

const longestParsed = 20_000

func (f *formula) size() (size int) {
	for _, source := range f.sources {
		size += len(source)
	}
	return size
}

func (f *formula) parse() bool {
	if f.parsed != nil || f.size() > longestParsed {
		return f.parsed != nil
	}
	sides := make([]*expr.Expr, len(f.sources))
	for i, source := range f.sources {
		var err error
		if sides[i], err = expr.Parse(source); err != nil {
			return false
		}
	}
	f.parsed = sides
	return true
}

// join draws the sides, with prime after the first if it is a rate.
func (f *formula) join(draw func(*expr.Expr) string, prime, sign string) (string, bool) {
	if !f.parse() {
		return "", false
	}
	if len(f.parsed) == 1 {
		return draw(f.parsed[0]), true
	}
	if f.sign == rateEqual {
		sign = prime + sign
	}
	return draw(f.parsed[0]) + sign + draw(f.parsed[1]), true
}

func (f *formula) tex() (string, bool) { return f.join(f.names.TeX, "'", " "+signs[f.sign].tex+" ") }

func (f *formula) mathML() (string, bool) {
	return f.join(f.names.MathML, "′", `<math><mo form="infix">`+xmlEscaper.Replace(signs[f.sign].text)+"</mo></math>")
}

func (f *formula) String() string {
	if text, ok := f.join(f.names.Text, "'", " "+signs[f.sign].text+" "); ok {
		return text
	}
	return f.cut(longestParsed)
}

// cut is the formula as it is stored but for its names, in at most limit characters.
func (f *formula) cut(limit int) string {
	sign := " " + signs[f.sign].text + " "
	if f.sign == rateEqual {
		sign = "'" + sign
	}
	text := strings.Join(f.sources, sign)
	return clean(Shorten(f.names.Rename(text[:min(len(text), 4*limit+4)]), limit))
}
