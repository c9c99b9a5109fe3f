package typeset

import (
	"regexp"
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

// splitName parts k1, u_xx and alpha2 into a letter and its subscript, which may
// be empty. Any other name is a word, and has no letter. So is k_1, since a model
// may have both k1 and k_1.
func splitName(name string) (letter, index string) {
	letter = strings.TrimRight(name, "0123456789")
	index = name[len(letter):]
	if before, after, found := strings.Cut(name, "_"); found && after != "" && !strings.ContainsFunc(after, isNotLower) {
		letter, index = before, after
	}
	if _, isGreek := greek[letter]; !isGreek && (utf8.RuneCountInString(letter) != 1 || letter == "_") {
		return "", ""
	}
	return letter, index
}

// plainPhrase matches a name in brackets that can stand in TeX's text mode as it is.
var plainPhrase = regexp.MustCompile(`^\[[-+:,./()* 0-9a-zA-Z]*\]$`)

// symbol writes a name, raised to the exponent unless that is nil.
func (w *writer) symbol(name string, exponent *expr.Expr) {
	letter, index := splitName(name)
	var marks [4]string // before the base, the subscript and the exponent, and after all
	switch {
	case index != "" && exponent != nil:
		marks = w.bothScripts
	case index != "":
		marks = [4]string{w.subscript[0], w.subscript[1], "", w.subscript[2]}
	case exponent != nil:
		marks = [4]string{w.power[0], "", w.power[1], w.power[2]}
	}
	if code, isGreek := greek[letter]; isGreek {
		letter = w.greek(letter, code)
	}
	switch {
	case letter == "" && w.phrase[0] != "" && plainPhrase.MatchString(name):
		w.put(marks[0], w.phrase[0], name, w.phrase[1], marks[1])
	case letter == "":
		w.put(marks[0], w.word[0], w.escape(name), w.word[1], marks[1])
	default:
		w.put(marks[0], w.letter[0], letter, w.letter[1], marks[1])
	}
	if index != "" && isNotLower(rune(index[0])) {
		w.put(w.number[0], index, w.number[1])
	} else {
		for i := range len(index) {
			w.put(w.letter[0], index[i:i+1], w.letter[1])
		}
	}
	w.put(marks[2])
	if exponent != nil {
		w.sum(exponent, false)
	}
	w.put(marks[3])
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
