package doc

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

func (h *htmlWriter) inline(t Text) {
	for _, s := range t {
		text := xmlEscaper.Replace(s.text)
		switch s.style {
		case plain:
			if s.unbroken {
				h.put(`<span class="whole">`, text, "</span>")
			} else {
				h.put(keepWhole(text))
			}
		case strong:
			h.put("<strong>", keepWhole(text), "</strong>")
		case code:
			h.put("<code>", keepWhole(text), "</code>")
		case link:
			h.put(`<a href="`, EscapeXML(s.target), `">`, keepWhole(text), "</a>")
		case badge:
			h.put(`<span class="badge `, s.tone.String(), `">`, keepWhole(text), "</span>")
		case math:
			h.math(s.formula)
		}
	}
}

var longFraction = regexp.MustCompile(`(\d{12})/(\d{12})`)

var hyphenated = regexp.MustCompile(`\b\d{1,20}(\.\d{1,20})?e-\d{1,4}\b|\B--[a-z][-a-z]{0,20}`)

// keepWhole keeps a browser from ending a line at a hyphen of 3e-05 or of --at-time,
// and lets it end one at the stroke of a fraction that may be too long for a line.
func keepWhole(escaped string) string {
	if followsDigits(escaped, "/", 12) {
		escaped = longFraction.ReplaceAllString(escaped, "$1/<wbr>$2")
	}
	if !followsDigits(escaped, "e-", 1) && !strings.Contains(escaped, "--") {
		return escaped
	}
	return hyphenated.ReplaceAllString(escaped, `<span class="whole">$0</span>`)
}

// followsDigits reports whether a mark stands after so many digits, which spares most texts a regular expression.
func followsDigits(text, mark string, digits int) bool {
	for {
		before, rest, found := strings.Cut(text, mark)
		if !found || len(before) >= digits && strings.Trim(before[len(before)-digits:], "0123456789") == "" {
			return found
		}
		text = rest
	}
}

// title lets a line end at the underscores that many titles have for spaces.
func (h *htmlWriter) title(s string) { h.put(strings.ReplaceAll(EscapeXML(s), "_", "_<wbr>")) }

// math writes a formula, with the text that a selection of it gives the clipboard.
func (h *htmlWriter) math(f *formula) {
	if size := f.size(); size <= htmlFormulaSize && size <= h.budget {
		if markup, ok := f.mathML(); ok {
			h.budget -= size
			h.put(`<span class="formula" data-text="`, EscapeXML(f.String()), `">`)
			h.terms(strings.SplitAfter(strings.TrimSuffix(markup, "</math>"), "</math>"), "</math>")
			h.put("</span>")
			return
		}
	}
	terms := strings.SplitAfter(f.cut(htmlFormulaSize), " ")
	for i, term := range terms {
		terms[i] = breakAtOperators.Replace(keepWhole(EscapeXML(term)))
	}
	h.put("<code>")
	h.terms(terms, "")
	h.put("</code>")
}

// Given these places, a line need not end within a name or a number.
var breakAtOperators = strings.NewReplacer("*", "<wbr>*", ")/", ")<wbr>/", "/(", "<wbr>/(")

// terms writes the pieces of a formula and then its end. Of a long one in a
// table it folds all but the first away, so that no piece is seen in part.
func (h *htmlWriter) terms(pieces []string, end string) {
	const shown, leastFolded = 70, 70 // characters
	var first, before, after int
	for _, piece := range pieces {
		switch {
		case !h.foldsFormulas:
		case before < shown:
			first, before = first+1, before+visibleLength(piece)
		default:
			after += visibleLength(piece)
		}
	}
	if after < leastFolded {
		h.put(pieces...)
		h.put(end)
		return
	}
	h.put(pieces[:first]...)
	h.put(`<span class="folded">`)
	h.put(pieces[first:]...)
	h.put(end, `</span> <button class="unfold" type="button" aria-expanded="false">… show all</button>`)
}

// visibleLength counts the characters outside tags.
func visibleLength(markup string) (length int) {
	for markup != "" {
		text, rest, _ := strings.Cut(markup, "<")
		length += utf8.RuneCountInString(text)
		_, markup, _ = strings.Cut(rest, ">")
	}
	return length
}
