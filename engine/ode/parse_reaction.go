package ode

import (
	"cmp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A textReaction is a reaction with its rate constants, whose expr is nil if the text leaves them out.
type textReaction struct {
	Reaction
	constants  []formula
	whole      bool // its one "constant" is the whole rate
	joinedName bool // no space follows the colon
}

type arrow struct {
	sign              string
	forward, backward bool
	at                int
}

// A sign comes before those that it starts with.
var arrows = slices.Concat(
	arrowsOf("<--> <-> <=> <−> <–> ⇌ ⇋ ⇄ ⇆ ↔ ⟷", true, true),
	arrowsOf("--> -> => −> –> → ⟶", true, false),
	arrowsOf("<-- <- ← ⟵", false, true),
)

func arrowsOf(signs string, forward, backward bool) []arrow {
	var list []arrow
	for sign := range strings.FieldsSeq(signs) {
		list = append(list, arrow{sign: sign, forward: forward, backward: backward})
	}
	return list
}

func findArrows(text string) []arrow {
	var found []arrow
	for i := 0; i < len(text); i++ {
		if c := text[i]; c != '<' && c != '-' && c != '=' && c != "→"[0] {
			continue
		}
		for _, a := range arrows {
			if strings.HasPrefix(text[i:], a.sign) {
				a.at = i
				found = append(found, a)
				i += len(a.sign) - 1
				break
			}
		}
	}
	return found
}

// reaction reads [NAME:] COMPLEX ARROW COMPLEX ..., and then [CONSTANTS] or ; RATE.
func (p *textParser) reaction(c piece) error {
	c, rate, rated := c.cut(";")
	chain, list, listed := c.cut("[")
	name, rest, named := chain.cut(":")
	named = named && len(findArrows(name.text)) == 0
	if named {
		if err := p.checkName(name); err != nil {
			return err
		}
		chain = rest
	}
	steps, err := p.chain(chain)
	if err != nil {
		return err
	}
	if named && len(steps) > 1 {
		return p.errorAt(name, "a name is for one reaction; write each step of the chain on a line of its own")
	}
	if named {
		steps[0].Name, steps[0].joinedName = name.text, rest.at == name.at+len(name.text)+len(":")
	}
	switch {
	case rated && listed:
		err = p.errorAt(rate, "give rate constants in square brackets or a whole rate after a semicolon, not both")
	case rated:
		err = p.wholeRate(rate, steps)
	case listed:
		err = p.constants(list, steps)
	}
	p.reactions = append(p.reactions, steps...)
	return err
}

func (p *textParser) wholeRate(rate piece, steps []textReaction) error {
	if len(steps) > 1 {
		return p.errorAt(rate, "a rate is for one reaction; write each step of the chain on a line of its own")
	}
	if strings.ContainsAny(rate.text, ";=") || len(findArrows(rate.text)) > 0 {
		return p.errorAt(rate, "a line holds one statement, and only its rate may follow a reaction; for Antimony, name the file .ant")
	}
	f, err := p.formula("", rate)
	steps[0].constants, steps[0].whole = []formula{f}, true
	return err
}

func (p *textParser) chain(c piece) ([]textReaction, error) {
	found := findArrows(c.text)
	if len(found) == 0 {
		return nil, p.errorAt(c, "rate constants stand in square brackets after the reaction: A -> B [k]")
	}
	left, err := p.complex(c.upTo(found[0].at))
	if err != nil {
		return nil, err
	}
	steps := make([]textReaction, len(found))
	for i, a := range found {
		end := len(c.text)
		if i+1 < len(found) {
			end = found[i+1].at
		}
		right, err := p.complex(piece{c.text[a.at+len(a.sign) : end], c.at + a.at + len(a.sign)}.trim())
		if err != nil {
			return nil, err
		}
		step := &steps[i]
		step.Reactants, step.Products, step.Reversible = left, right, a.forward && a.backward
		if !a.forward {
			step.Reactants, step.Products = right, left
		}
		if step.constants = []formula{{line: p.number}}; step.Reversible {
			step.constants = append(step.constants, step.constants[0])
		}
		left = right
	}
	return steps, nil
}

func (p *textParser) constants(list piece, steps []textReaction) error {
	if !strings.HasSuffix(list.text, "]") {
		return p.errorAt(list, "the rate constants must end the line, with ]")
	}
	var slots []*formula
	for _, step := range steps {
		for i := range step.constants {
			slots = append(slots, &step.constants[i])
		}
	}
	parts := list.without("]").split(',')
	if len(parts) != len(slots) {
		hint := ""
		if hasDecimalComma(list.text) {
			hint = "; a decimal comma is ambiguous, so write a point, as in 0.5"
		}
		return p.errorAt(list, "expected %d rate constants, one for each direction, and found %d%s", len(slots), len(parts), hint)
	}
	if len(parts) == 2 && parts[0].text == "0" && hasDecimalComma(list.text) {
		return p.errorAt(list, "a decimal comma is ambiguous; write a point, or a space after the comma")
	}
	for i, part := range parts {
		var err error
		if *slots[i], err = p.formula("", part); err != nil {
			return err
		}
	}
	return nil
}

func hasDecimalComma(text string) bool {
	for i := 1; i+1 < len(text); i++ {
		if text[i] == ',' && isDigit(rune(text[i-1])) && isDigit(rune(text[i+1])) {
			return true
		}
	}
	return false
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func (p *textParser) complex(c piece) ([]Participant, error) {
	if c.text == "" || c.text == "0" || c.text == "∅" || c.text == "Ø" || c.text == "⌀" {
		return nil, nil
	}
	if c.text == "ø" && p.roles[c.text].role == "" {
		if !p.standsAlone[c.text] {
			p.warnOn(p.number, "ø is read as nothing, like 0; declare 'species ø' to make it a species")
		}
		p.standsAlone[c.text] = true
		return nil, nil
	}
	var participants []Participant
	for _, part := range c.split('+') {
		digits := len(part.text) - len(strings.TrimLeftFunc(part.text, func(r rune) bool { return isDigit(r) || r == '.' || r == '/' }))
		count, name := rat.Int(1), part.from(digits)
		if digits > 0 {
			var err error
			if count, err = rat.Parse(part.text[:digits]); err != nil {
				return nil, p.errorAt(part, "%v", err)
			}
			name = name.from(len(name.text) - len(strings.TrimLeft(name.text, "*·×⋅")))
		}
		if hasDecimalComma(part.text) {
			return nil, p.errorAt(part, "a decimal comma is ambiguous; write a point, as in 0.5")
		}
		if strings.ContainsAny(name.text, ",;=") {
			return nil, p.errorAt(name, "%.40q is no species; a line holds one reaction, with its rate constants in square brackets: A + B -> C [k]", name.text)
		}
		if name.text == "" && ionIn(c.text) != "" {
			return nil, p.errorAt(c, "%s", ionIn(c.text))
		}
		if err := p.participant(name); err != nil {
			return nil, err
		}
		if digits > 0 && name.at == part.at+digits && count.IsInt() {
			p.joinedCounts[name.text] = cmp.Or(p.joinedCounts[name.text], part.text[:digits])
		} else {
			p.standsAlone[name.text] = true
		}
		participants = append(participants, Participant{name.text, expr.Num(count)})
	}
	return participants, nil
}

// participant makes name a variable, unless a declaration holds it constant or gives it from outside.
func (p *textParser) participant(name piece) error {
	value, valued := p.formulas[name.text]
	switch earlier := p.roles[name.text]; {
	case earlier.role == asParameter && valued && value.line == earlier.line:
		return p.errorOn(earlier.line, "%[1]s is a species; write %[1]s(0) = ... for its initial value, or declare 'parameter %[1]s' first to hold it constant", name.text)
	case earlier.role == asParameter, earlier.role == asInput, earlier.role == asDerived:
		return nil
	}
	return p.declare(name, asVariable)
}
