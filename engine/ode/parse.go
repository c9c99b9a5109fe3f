package ode

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Parse reads a model in the text format of .ode and .crn files, which
// docs/models.md describes. Errors give the name, the line and the cause.
func Parse(name, text string) (*System, error) {
	p := textParser{
		file: name, roles: map[string]declaration{}, formulas: map[string]formula{}, initials: map[string]formula{}, sizes: map[string]formula{},
		joinedCounts: map[string]string{}, standsAlone: map[string]bool{},
	}
	for line := range strings.Lines(text) {
		p.number++
		p.line, _, _ = strings.Cut(plainText(line), "#")
		if err := p.statement(piece{text: p.line}.trim().without(";")); err != nil {
			return nil, err
		}
	}
	return p.build()
}

// A role is what a name stands for. A name without one is a parameter.
type role string

const (
	asVariable  role = "a variable"
	asParameter role = "a parameter"
	asInput     role = "an input"
	asOutput    role = "an output"
	asDerived   role = "a named formula"
	asTime      role = "the time"
	asFunction  role = "a function"
)

type declaration struct {
	role role
	line int
}

type formula struct {
	name string
	expr *expr.Expr
	line int
}

type textParser struct {
	file   string
	line   string // the one being read
	number int

	roles     map[string]declaration
	declared  []string           // the keys of roles, in order
	mentioned []formula          // every formula, in order
	formulas  map[string]formula // right-hand sides, values, outputs and named formulas
	initials  map[string]formula
	sizes     map[string]formula
	species   []string // as the species lines order them
	reactions []textReaction
	events    []textEvent

	doubts       []doubt
	joinedCounts map[string]string // of species that follow a count with no space, as in 3PG
	standsAlone  map[string]bool   // species that also occur otherwise
}

func (p *textParser) errorAt(c piece, format string, args ...any) error {
	return fmt.Errorf("%s:%d:%d: %s", p.file, p.number, p.column(c), fmt.Sprintf(format, args...))
}

func (p *textParser) column(c piece) int { return utf8.RuneCountInString(p.line[:c.at]) + 1 }

func (p *textParser) errorOn(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", p.file, line, fmt.Sprintf(format, args...))
}

var keywords = []string{"species", "parameter", "input", "output", "let", "size", "time", "function", "event"}

func (p *textParser) statement(c piece) error {
	if c.text == "" {
		return nil
	}
	if len(findArrows(c.text)) > 0 {
		return p.reaction(c)
	}
	// A word is a keyword only before a name, so that any word can be a name.
	word, rest := c.text, c.from(len(c.text))
	if i := strings.IndexFunc(c.text, unicode.IsSpace); i > 0 {
		word, rest = c.text[:i], c.from(i)
	}
	if c.text == "done" || strings.HasPrefix(c.text, "@") {
		return p.errorAt(c, "this line is XPPAUT's, and says nothing about the equations; remove it")
	}
	if first, _ := utf8.DecodeRuneInString(rest.text); !expr.IsName(word) || !expr.IsName(string(first)) {
		return p.equation(c)
	}
	switch strings.ToLower(word) {
	case "species":
		names, err := p.declareAll(rest, asVariable)
		p.species = append(p.species, names...)
		return err
	case "parameter", "parameters":
		return second(p.declareAll(rest, asParameter))
	case "input", "inputs":
		return second(p.declareAll(rest, asInput))
	case "function", "functions":
		return second(p.declareAll(rest, asFunction))
	case "time":
		return p.declare(rest, asTime)
	case "output":
		return p.definition(rest, asOutput)
	case "let":
		return p.definition(rest, asDerived)
	case "size":
		return p.size(rest)
	case "event":
		return p.event(rest)
	case "par", "param", "params", "p", "number", "num":
		return p.errorAt(c, "%s is a word of XPPAUT; here each value has a line of its own, as in k = 0.5", word)
	case "init":
		return p.errorAt(c, "init is a word of XPPAUT; here each initial value has a line of its own, as in x(0) = 1")
	case "aux":
		return p.errorAt(c, "aux is a word of XPPAUT; here write output y = x + z")
	case "independent":
		return p.errorAt(c, "this is a system of partial differential equations; use moiety pde")
	}
	if hint := expr.DidYouMean(word, keywords); hint != "" {
		return p.errorAt(c, "%.40q starts no statement%s", word, hint)
	}
	return p.equation(c)
}

func second(_ []string, err error) error { return err }

func (p *textParser) checkName(c piece) error {
	switch {
	case c.text == "":
		return p.errorAt(c, "a name is missing")
	case expr.IsName(c.text):
	case ionIn(c.text) != "":
		return p.errorAt(c, "%s", ionIn(c.text))
	case strings.Contains(c.text, ":"):
		return p.errorAt(c, "%.40q is not a name; write a complex with _, as in %.40s", c.text, strings.ReplaceAll(c.text, ":", "_"))
	default:
		return p.errorAt(c, "%.40q is not a name: a name has letters, digits and _, and starts with no digit", c.text)
	}
	return nil
}

func (p *textParser) declare(name piece, as role) error {
	if err := p.checkName(name); err != nil {
		return err
	}
	earlier, known := p.roles[name.text]
	if known && earlier.role != as {
		return p.errorAt(name, "%s cannot be %s: line %d makes it %s", name.text, as, earlier.line, earlier.role)
	}
	if !known {
		p.roles[name.text] = declaration{as, p.number}
		p.declared = append(p.declared, name.text)
	}
	return nil
}

func (p *textParser) declareAll(list piece, as role) ([]string, error) {
	var names []string
	for _, name := range list.without(",").split(',') {
		if err := p.declare(name, as); err != nil {
			return nil, err
		}
		names = append(names, name.text)
	}
	return names, nil
}

func (p *textParser) formula(name string, c piece) (formula, error) {
	e, err := expr.Parse(c.text)
	if syntax := (*expr.SyntaxError)(nil); errors.As(err, &syntax) {
		return formula{}, fmt.Errorf("%s:%d:%d: %s", p.file, p.number, p.column(c)+syntax.Column-1, cmp.Or(ionIn(c.text), syntax.Cause))
	}
	p.warnOfLostMarks(c)
	f := formula{name, e, p.number}
	p.mentioned = append(p.mentioned, f)
	return f, err
}

// store keeps the one formula that name may have in table.
func (p *textParser) store(table map[string]formula, name, c piece) error {
	if err := p.checkName(name); err != nil {
		return err
	}
	if earlier, known := table[name.text]; known {
		return p.errorAt(name, "%s is already given on line %d", name.text, earlier.line)
	}
	f, err := p.formula(name.text, c)
	table[name.text] = f
	return err
}

func (p *textParser) definition(c piece, as role) error {
	name, right, found := c.cut("=")
	if !found {
		return p.errorAt(right, "expected = and a formula after %.40q", name.text)
	}
	if err := p.declare(name, as); err != nil {
		return err
	}
	return p.store(p.formulas, name, right)
}

// size reads NAME, ... = FORMULA.
func (p *textParser) size(c piece) error {
	names, right, _ := c.cut("=")
	for _, name := range names.split(',') {
		if err := p.store(p.sizes, name, right); err != nil {
			return err
		}
	}
	return nil
}

var (
	derivativeSide = regexp.MustCompile(`^(?:([^'′’´ʹʼ]+?)\s*['′’´ʹʼ]|d\s*([^\s()/]+)\s*/\s*dt|d\s*\(\s*([^\s()]+)\s*\)\s*/\s*dt)(?:\s*\(t\))?$`)
	initialSide    = regexp.MustCompile(`^(.+?)\s*\(\s*0\s*\)$`)
)

// nameIn returns the group that pattern captures in c.
func nameIn(pattern *regexp.Regexp, c piece) (piece, bool) {
	match := pattern.FindStringSubmatchIndex(c.text)
	for i := 2; i < len(match); i += 2 {
		if match[i] >= 0 {
			return c.upTo(match[i+1]).from(match[i]), true
		}
	}
	return c, false
}

func (p *textParser) equation(c piece) error {
	left, right, found := c.cut("=")
	if first, _ := utf8.DecodeRuneInString(c.text); !found && strings.ContainsRune("+-−*/", first) {
		return p.errorAt(c, "a formula stands on one line; join this to the line before, or name a part of it with let")
	}
	if !found {
		return p.errorAt(c, "expected an equation such as x' = -k*x, or a reaction such as A -> B, not %.40q", c.text)
	}
	if name, ok := nameIn(derivativeSide, left); ok {
		if err := p.declare(name, asVariable); err != nil {
			return err
		}
		return p.store(p.formulas, name, right)
	}
	if name, ok := nameIn(initialSide, left); ok {
		return p.store(p.initials, name, right)
	}
	if name, dotted := withoutDot(left.text); dotted {
		return p.errorAt(left, "%s may be a name or a derivative; write %s' for the derivative", left.text, name)
	}
	if strings.HasSuffix(left.text, "''") {
		return p.errorAt(left, "only first derivatives are read; give the first derivative a variable of its own")
	}
	if p.roles[left.text].role == asVariable {
		return p.errorAt(left, "%[1]s is a variable; write %[1]s(0) = ... for its initial value, or declare 'parameter %[1]s' first to hold it constant", left.text)
	}
	if err := p.declare(left, asParameter); err != nil {
		return err
	}
	return p.store(p.formulas, left, right)
}
