package typeset

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// The name pi is left out: it must not look like the constant pi().
var greek = map[string]rune{
	"alpha": 'α', "beta": 'β', "gamma": 'γ', "delta": 'δ', "epsilon": 'ϵ', "zeta": 'ζ', "eta": 'η', "theta": 'θ',
	"kappa": 'κ', "lambda": 'λ', "mu": 'μ', "nu": 'ν', "xi": 'ξ', "rho": 'ρ', "sigma": 'σ', "tau": 'τ',
	"phi": 'ϕ', "chi": 'χ', "psi": 'ψ', "omega": 'ω', "Gamma": 'Γ', "Delta": 'Δ', "Theta": 'Θ', "Lambda": 'Λ',
	"Sigma": 'Σ', "Phi": 'Φ', "Psi": 'Ψ', "Omega": 'Ω',
}

// shown returns the text that stands for a symbol.
func (n Names) shown(symbol string) string {
	name, ok := n[symbol]
	switch {
	case !ok:
		return symbol
	case expr.IsName(name):
		return name
	}
	return "[" + strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, name) + "]"
}

// symbol sets k1 and u_xx with subscripts. It leaves k_1 as it is, since a
// model may have both k1 and k_1.
func (w *writer) symbol(name string) {
	base := strings.TrimRight(name, "0123456789")
	index, marks := name[len(base):], w.number
	if before, after, found := strings.Cut(name, "_"); found && after != "" && !strings.ContainsFunc(after, isNotLower) {
		base, index, marks = before, after, w.letter
	}
	letter, isGreek := greek[base]
	switch {
	case isGreek:
		base = w.greek(base, letter)
	case utf8.RuneCountInString(base) != 1 || base == "_":
		w.put(w.word[0], w.escape(name), w.word[1])
		return
	}
	if index == "" {
		w.put(w.letter[0], base, w.letter[1])
	} else {
		w.put(w.subscript[0], w.letter[0], base, w.letter[1], w.subscript[1], marks[0], index, marks[1], w.subscript[2])
	}
}

func isNotLower(r rune) bool { return r < 'a' || r > 'z' }

// decimal writes a positive number such as 27/10000 as the modeller did, if
// that is exact. Whole numbers, and simple fractions such as 1/2, stay as they are.
func decimal(x rat.Rat) (string, bool) {
	if _, den, small := x.Small(); x.IsInt() || small && (den < 10 || den%5 != 0 && den < 100) {
		return "", false
	}
	value := x.Big()
	places, exact := value.FloatPrec()
	if !exact {
		return "", false
	}
	text := value.FloatString(places)
	if !strings.HasPrefix(text, "0.0000") {
		return text, true
	}
	digits := strings.TrimLeft(text, "0.")
	return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e-" + strconv.Itoa(places-len(digits)+1), true
}
