package translate

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The limits on input, far above what real models need.
const (
	maxTextSize = 64 << 20
	maxNesting  = 500
	// hill and BioNetGen's rate laws repeat their arguments.
	maxFormulaSize = 16 << 20
)

type tokenKind int

const (
	endToken tokenKind = iota
	nameToken
	numberToken
	quotedToken
	signToken // "\n" is one too
)

type token struct {
	kind   tokenKind
	text   string
	line   int
	joined bool // no space stands before it
}

func (t token) is(texts ...string) bool {
	for _, text := range texts {
		if t.text == text && t.kind != quotedToken {
			return true
		}
	}
	return false
}

func (t token) String() string {
	if t.kind == endToken || t.is("\n") {
		return "the end of the line"
	}
	return fmt.Sprintf("%.40q", t.text)
}

// A fault is an error on a line.
type fault struct {
	line  int
	cause string
}

func (f *fault) in(file string) error { return fmt.Errorf("%s:%d: %s", file, f.line, f.cause) }

// pasted gives signs from a typeset page their plain form.
var pasted = map[string]string{
	"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "′": "'", "’": "'", "→": "=>", "⇌": "->", "**": "^", "≤": "<=", "≥": ">=", "~=": "!=",
}

var longSigns = []string{"->", "=>", ":=", "==", "!=", "~=", "<=", ">=", "&&", "||", "**"}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNameByte(c byte) bool { return c == '_' || isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' }

// tokenise splits a text whose first line has the given number, and drops its comments.
func tokenise(text string, line int) ([]token, *fault) {
	var tokens []token
	for joined := false; text != ""; {
		t, length := nextToken(text)
		if length < 0 {
			return nil, &fault{line, "the comment or quotation that starts here is never closed"}
		}
		if t.kind != endToken {
			t.line, t.joined = line, joined
			tokens = append(tokens, t)
		}
		joined, line, text = t.kind != endToken, line+strings.Count(text[:length], "\n"), text[length:]
	}
	return tokens, nil
}

// nextToken returns an endToken for what is to be passed over, and a negative length if that never ends.
func nextToken(text string) (t token, length int) {
	through := func(open, end string) int {
		if i := strings.Index(text[len(open):], end); i >= 0 {
			return len(open) + i + len(end)
		}
		return -1
	}
	r, width := utf8.DecodeRuneInString(text)
	switch {
	case r == '#' || strings.HasPrefix(text, "//"):
		comment, _, _ := strings.Cut(text, "\n")
		return t, len(comment)
	case strings.HasPrefix(text, "/*"):
		return t, through("/*", "*/")
	case r == '\\' && strings.HasPrefix(strings.TrimLeft(text[1:], " \t"), "\n"):
		return t, through(`\`, "\n")
	case r != '\n' && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)):
		return t, width
	case r == '"' || strings.HasPrefix(text, "```"):
		quote := `"`
		if r == '`' {
			quote = "```"
		}
		length = through(quote, quote)
		if length > 0 {
			t = token{kind: quotedToken, text: text[len(quote) : length-len(quote)]}
		}
		return t, length
	case isDigit(text[0]) || r == '.' && len(text) > 1 && isDigit(text[1]):
		length = numberLength(text)
		return token{kind: numberToken, text: text[:length]}, length
	case isNameByte(text[0]):
		for length < len(text) && isNameByte(text[length]) {
			length++
		}
		return token{kind: nameToken, text: text[:length]}, length
	}
	for _, sign := range longSigns {
		if strings.HasPrefix(text, sign) {
			width = len(sign)
		}
	}
	return token{kind: signToken, text: cmp.Or(pasted[text[:width]], text[:width])}, width
}

func numberLength(text string) int {
	digits := func(from int) int {
		for from < len(text) && isDigit(text[from]) {
			from++
		}
		return from
	}
	n := digits(0)
	if strings.HasPrefix(text[n:], ".") {
		n = digits(n + 1)
	}
	for _, mark := range []string{"e", "E", "e+", "E+", "e-", "E-"} {
		if end := n + len(mark); strings.HasPrefix(text[n:], mark) && digits(end) > end {
			return digits(end)
		}
	}
	return n
}

// A cursor reads tokens. After its first fault it sees only the end, and so its callers unwind.
type cursor struct {
	tokens []token
	line   int // of the last token taken
	fault  *fault
}

func (c *cursor) ahead(n int) token {
	if n < len(c.tokens) {
		return c.tokens[n]
	}
	return token{line: c.line}
}

func (c *cursor) peek() token { return c.ahead(0) }

func (c *cursor) next() token {
	t := c.peek()
	if len(c.tokens) > 0 {
		c.tokens, c.line = c.tokens[1:], t.line
	}
	return t
}

func (c *cursor) take(texts ...string) bool {
	if !c.peek().is(texts...) {
		return false
	}
	c.next()
	return true
}

func (c *cursor) fail(format string, args ...any) {
	if c.fault == nil {
		c.fault = &fault{c.peek().line, fmt.Sprintf(format, args...)}
	}
	c.tokens = nil
}

func (c *cursor) expect(text string) {
	if !c.take(text) {
		c.unexpected(fmt.Sprintf("%q", text))
	}
}

func (c *cursor) name() string {
	if c.peek().kind != nameToken {
		c.unexpected("a name")
	}
	return c.next().text
}

func (c *cursor) unexpected(wanted string) {
	t := c.peek()
	switch r, _ := utf8.DecodeRuneInString(t.text); {
	case t.is(",") && t.joined && c.ahead(1).kind == numberToken && c.ahead(1).joined:
		c.fail("a decimal comma is ambiguous; write a point, as in 0.5")
	case t.kind == signToken && unicode.IsLetter(r):
		c.fail("%s cannot be part of a name, which has only the letters a to z, digits and _", t)
	default:
		c.fail("expected %s, but found %s", wanted, t)
	}
}
