package doc

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text is a run of words, code, links and formulas. The zero value is empty.
type Text []span

type style int

const (
	plain style = iota
	strong
	code
	link
	badge
	math
)

type span struct {
	style    style
	text     string
	target   string   // of a link
	tone     Tone     // of a badge
	formula  *formula // of math
	unbroken bool     // of plain words
}

func styled(s style, text string) Text {
	if text == "" {
		return nil
	}
	return Text{{style: s, text: clean(text)}}
}

// Plain is ordinary words.
func Plain(s string) Text { return styled(plain, s) }

// Unbroken is a few ordinary words that a page keeps on one line.
func Unbroken(s string) Text { return Text{{style: plain, text: clean(s), unbroken: true}} }

// Strong is words in bold.
func Strong(s string) Text { return styled(strong, s) }

// Code is something to type, such as a flag.
func Code(s string) Text { return styled(code, s) }

// Link is words that lead to target, a URL that the caller has escaped.
func Link(s, target string) Text { return Text{{style: link, text: clean(s), target: target}} }

// Badge is a word in the colour of a tone.
func Badge(tone Tone, s string) Text {
	if s == "" {
		return nil
	}
	return Text{{style: badge, text: clean(s), tone: tone}}
}

// Textf is fmt.Sprintf for Text: an argument that is a Text, given with %s,
// keeps its formulas and styles.
func Textf(format string, args ...any) Text {
	var t Text
	for {
		before, rest, found := strings.Cut(format, "%")
		t = append(t, Plain(before)...)
		end := strings.IndexFunc(rest, func(r rune) bool { return r == '%' || unicode.IsLetter(r) })
		if !found || end < 0 {
			return t
		}
		format = rest[end+1:]
		if rest[end] == '%' || len(args) == 0 {
			t = append(t, Plain("%")...)
			continue
		}
		if part, ok := args[0].(Text); ok {
			t = append(t, part...)
		} else {
			t = append(t, Plain(fmt.Sprintf("%"+rest[:end+1], args[0]))...)
		}
		args = args[1:]
	}
}

// Join puts sep between the parts that are not empty.
func Join(sep string, parts ...Text) Text {
	var t Text
	for _, part := range parts {
		if len(t) > 0 && len(part) > 0 {
			t = append(t, Plain(sep)...)
		}
		t = append(t, part...)
	}
	return t
}

// String is the text without styles, with formulas as they would be typed.
func (t Text) String() string {
	var b strings.Builder
	for _, s := range t {
		if s.style == math {
			b.WriteString(s.formula.String())
		} else {
			b.WriteString(s.text)
		}
	}
	return b.String()
}

// clean keeps text on one line, and takes from it what could steer a terminal
// or reorder its neighbours: control codes, direction marks, broken UTF-8.
func clean(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return utf8.RuneError
		}
		return r
	}, s)
}

// Shorten cuts s to at most limit characters, the last being an ellipsis. A
// number that would be cut goes whole, since its start would read as another.
func Shorten(s string, limit int) string {
	if utf8.RuneCountInString(s) <= limit {
		return s
	}
	end := 0
	for range limit - 1 {
		_, size := utf8.DecodeRuneInString(s[end:])
		end += size
	}
	for _, at := range number.FindAllStringIndex(s[:min(len(s), end+len("e-1"))], -1) {
		if 0 < at[0] && at[0] < end && end < at[1] {
			end = at[0]
		}
	}
	return s[:end] + "…"
}

var number = regexp.MustCompile(`\b\d+([./]\d+)*(e[-+]?\d+)?`)

var xmlEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&#34;", "'", "&#39;")

// EscapeXML makes s safe as text or as an attribute's value in HTML and SVG.
func EscapeXML(s string) string { return xmlEscaper.Replace(clean(s)) }
