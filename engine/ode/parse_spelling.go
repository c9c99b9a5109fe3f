package ode

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Text copied from a page may hold characters that nobody sees.
var invisible = strings.NewReplacer("\ufeff", "", "\u200b", "", "\u2060", "", "\u00ad", "", "\u200e", "", "\u200f", "")

func isASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }

// plainText drops invisible characters, and joins each accent to its letter.
func plainText(text string) string {
	if isASCII(text) {
		return text
	}
	return norm.NFC.String(invisible.Replace(text))
}

// withoutDot returns x for Newton's ẋ.
func withoutDot(name string) (plain string, dotted bool) {
	letter, rest, found := strings.Cut(norm.NFD.String(name), "\u0307")
	return letter + rest, found && utf8.RuneCountInString(letter) == 1
}

// refuseLookalikes fails on two names that differ only in the form of a
// character, as do k₁ and k1, or the micro sign and the letter mu.
func (b *textBuilder) refuseLookalikes() {
	names := slices.Concat(b.declared, b.system.ParameterNames())
	if !slices.ContainsFunc(names, func(name string) bool { return !isASCII(name) }) {
		return
	}
	first := map[string]string{}
	for _, name := range names {
		key := norm.NFKC.String(name)
		if first[key] = cmp.Or(first[key], name); first[key] != name {
			b.fail(max(b.lineOf(name), b.lineOf(first[key])),
				"%[1]s (%+[1]q) and %[2]s (%+[2]q) look alike but are different names; write both the same way, or rename one", first[key], name)
			return
		}
	}
}

// lineOf returns the line that declares a name, or else the first that mentions it.
func (p *textParser) lineOf(name string) int {
	if d, declared := p.roles[name]; declared {
		return d.line
	}
	mentions := expr.Mentions(func(other string) bool { return other == name })
	for _, f := range p.mentioned {
		if mentions(f.expr) {
			return f.line
		}
	}
	return 0
}
