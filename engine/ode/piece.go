package ode

import (
	"strings"
	"unicode"
)

// A piece is a part of a line, which knows its place for messages.
type piece struct {
	text string
	at   int
}

func (c piece) from(i int) piece { return piece{c.text[i:], c.at + i}.trim() }
func (c piece) upTo(i int) piece { return piece{c.text[:i], c.at}.trim() }

func (c piece) trim() piece {
	rest := strings.TrimLeftFunc(c.text, unicode.IsSpace)
	return piece{strings.TrimSpace(rest), c.at + len(c.text) - len(rest)}
}

func (c piece) without(suffix string) piece { return c.upTo(len(strings.TrimSuffix(c.text, suffix))) }

func (c piece) cut(separator string) (before, after piece, found bool) {
	if i := strings.Index(c.text, separator); i >= 0 {
		return c.upTo(i), c.from(i + len(separator)), true
	}
	return c, c.from(len(c.text)), false
}

// split cuts c at each separator outside round brackets.
func (c piece) split(separator byte) []piece {
	var parts []piece
	depth, start := 0, 0
	for i := 0; i <= len(c.text); i++ {
		switch {
		case i == len(c.text) || c.text[i] == separator && depth == 0:
			parts = append(parts, piece{c.text[start:i], c.at + start}.trim())
			start = i + 1
		case c.text[i] == '(':
			depth++
		case c.text[i] == ')':
			depth--
		}
	}
	return parts
}
