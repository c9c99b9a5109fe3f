package ode

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/engine/expr"
)

// Some text is well formed, and yet likely to mean something else to its writer.
// A warning says how it was read, and how to write either meaning without one.

// A doubt is a warning about a line.
type doubt struct {
	line int
	text string
}

const mostWarnings = 20

func (p *textParser) warnOn(line int, format string, args ...any) {
	p.doubts = append(p.doubts, doubt{line, fmt.Sprintf(format, args...)})
}

// A lostMark is what remains of a subscript or superscript that was pasted as plain text.
type lostMark struct {
	pattern *regexp.Regexp
	advice  string // with the pattern's groups as $1, $2, ...
}

const (
	namePattern  = `[\pL_][\pL\pN_]*`
	nameEdge     = `(?:^|[^\pL\pN_.])`
	minusPattern = `[-−–]`
)

var lostMarks = []lostMark{
	{regexp.MustCompile(nameEdge + `(\pL[\pL\pN_]*_)([-−–+])([\pL\pN]+)`),
		"$1$2$3 is read as $1 $2 $3; for one name leave out the sign, as in ${1}m$3, and otherwise put spaces around it"},
	{regexp.MustCompile(nameEdge + `([kK])([-−–+])(1)\s*[*·×⋅]`),
		"$1$2$3 is read as $1 $2 $3; for one name leave out the sign, as in ${1}m$3, and otherwise put spaces around it"},
	{regexp.MustCompile(`^([kK])([-−–+])(\d+)$`),
		"$1$2$3 is read as $1 $2 $3; for one name leave out the sign, as in ${1}m$3, and otherwise put spaces around it"},
	{regexp.MustCompile(nameEdge + `([\d.]+)\s*[*·×⋅]\s*10` + minusPattern + `(\d+)\b`),
		"$1*10-$2 is read as $1*10 minus $2; for a power of ten write ${1}e-$2, and otherwise put spaces around the minus"},
	{regexp.MustCompile(`^10` + minusPattern + `(\d+)\b`),
		"10-$1 is read as 10 minus $1; for a power of ten write 1e-$1, and otherwise put spaces around the minus"},
	{regexp.MustCompile(nameEdge + `([\d.]+)\s*[×·⋅]\s*10([1-9]\d?)(?:$|[^\d.])`),
		"the factor 10$2 is read as that number; for a power of ten write ${1}e$2, and otherwise use *"},
	{regexp.MustCompile(`(` + namePattern + `)\+\s+` + `([-−–+])`),
		"in $1+ $2 the + is read as a sum, not as a charge; name an ion as in ${1}_plus, and otherwise drop the +"},
}

// mayLoseMark is a quick test that spares most formulas the patterns.
func mayLoseMark(text string) bool {
	if !isASCII(text) {
		return true
	}
	for i := 1; i < len(text); i++ {
		if (text[i] == '-' || text[i] == '+') && text[i-1] != ' ' {
			return true
		}
	}
	return false
}

func (p *textParser) warnOfLostMarks(c piece) {
	if !mayLoseMark(c.text) {
		return
	}
	for _, mark := range lostMarks {
		if match := mark.pattern.FindStringSubmatchIndex(c.text); match != nil {
			p.warnOn(p.number, "%.300s", mark.pattern.ExpandString(nil, mark.advice, c.text, match))
		}
	}
}

var ion = regexp.MustCompile(`(` + namePattern + `)(\++|-|[²³]?[⁺⁻])\s*(?:$|[*/)^,'\]]|\(0\)|\s\+\s)`)

// ionIn returns a message if a text that cannot be read has a name with a charge, such as Ca2+.
func ionIn(text string) string {
	match := ion.FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	charge := "plus"
	if strings.ContainsAny(match[2], "-⁻") {
		charge = "minus"
	}
	return fmt.Sprintf("%.40[1]s%.4[2]s cannot be a name, since a name has no sign; write %.40[1]s or %.40[1]s_%[3]s", match[1], match[2], charge)
}

// warnOfConstants points out names that are parameters here, and numbers or the time elsewhere.
func (b *textBuilder) warnOfConstants(undeclared []string) {
	for _, name := range undeclared {
		switch name {
		case "pi", "π", "Pi", "PI":
			if name == "pi" || name == "π" || b.isInCircularFunction(name) { // Pi is also phosphate
				b.warnOn(b.lineOf(name), "%[1]s is read as a parameter; write pi() for the number, or declare 'parameter %[1]s'", name)
			}
		case "e":
			if b.mentions(func(e *expr.Expr) bool {
				return e.Kind() == expr.KindPower && e.Args()[0].Name() == "e" && e.Args()[1].Kind() != expr.KindNumber
			}) {
				b.warnOn(b.lineOf(name), "e is read as a parameter; write exp(x) for e^x, or declare 'parameter e'")
			}
		case "t", "time":
			b.warnOn(b.lineOf(name), "%[1]s is read as a parameter; the line 'time %[1]s' makes it the time, and 'parameter %[1]s' keeps it a parameter", name)
		}
	}
}

func (b *textBuilder) mentions(matches func(*expr.Expr) bool) bool {
	find := finder(matches)
	return slices.ContainsFunc(b.mentioned, func(f formula) bool { return find(f.expr) != nil })
}

func (b *textBuilder) isInCircularFunction(name string) bool {
	has := expr.Mentions(func(other string) bool { return other == name })
	return b.mentions(func(e *expr.Expr) bool {
		return e.Kind() == expr.KindCall && (e.Name() == "sin" || e.Name() == "cos") && has(e)
	})
}

// warnOfUnusedValues points out a value whose name is close to one that has none.
func (b *textBuilder) warnOfUnusedValues(used map[string]bool, undeclared []string) {
	const mostTried = 10
	tried := 0
	for _, p := range b.system.Parameters {
		if line := b.formulas[p.Name].line; used[p.Name] || b.adopted[p.Name] || line != b.roles[p.Name].line || line == 0 || tried == mostTried {
			continue
		}
		tried++
		if hint := expr.DidYouMean(p.Name, undeclared); hint != "" {
			b.warnOn(b.formulas[p.Name].line, "%s gets a value, but no formula uses it%s", p.Name, hint)
		}
	}
}

var wordsForNothing = []string{"φ", "ϕ", "Φ", "null", "nil", "none", "nothing", "empty", "emptyset"}

// warnOfSpecies points out species that may be meant as something else.
func (b *textBuilder) warnOfSpecies(used map[string]bool) {
	for _, name := range b.species {
		used[name] = true
	}
	for _, name := range b.declared {
		_, started := b.initials[name]
		if b.roles[name].role != asVariable || used[name] || started {
			continue
		}
		if slices.Contains(wordsForNothing, name) || slices.Contains(wordsForNothing, strings.ToLower(name)) {
			b.warnOn(b.roles[name].line, "%[1]s is read as a species; write 0 for nothing, or declare 'species %[1]s'", name)
		}
		// A name of one letter, as in 2A, or one that also stands alone, is meant as it is read.
		if count, joined := b.joinedCounts[name]; joined && !b.standsAlone[name] && utf8.RuneCountInString(strings.TrimRight(name, "0123456789_")) > 1 {
			b.warnOn(b.roles[name].line, "%[1]s%[2]s is read as %[1]s molecules of %[2]s; a name starts with a letter, as in %[2]s%[1]s, and a count is followed by a space", count, name)
		}
	}
}

var numberedLabel = regexp.MustCompile(`^(?:[_a-zRJV]+|\pL)\d+[a-z]?$`)

// warnOfReaction points out a name that may be half of a complex, and a rate that may be taken for a constant or the reverse.
func (b *textBuilder) warnOfReaction(r textReaction, constants []*expr.Expr) {
	line := r.constants[0].line
	if b.roles[r.Name].role == asVariable || r.joinedName && !numberedLabel.MatchString(r.Name) {
		b.warnOn(line, "%[1]s: is read as the reaction's name; write a complex with _, as in %[1]s_X, or give the reaction a name that no species has, with a space after the colon", r.Name)
	}
	if r.whole {
		i := slices.IndexFunc(r.Reactants, func(p Participant) bool { return b.roles[p.Species].role == asVariable })
		if rate := constants[0]; i >= 0 && rate.Kind() == expr.KindSymbol && !b.changes(rate) {
			b.warnOn(line, "%[1]s is read as the whole rate, which does not slow as %[2]s runs out; write [%[1]s] for mass action", rate, r.Reactants[i].Species)
		}
		return
	}
	for i, side := range [][]Participant{r.Reactants, r.Products}[:len(constants)] {
		if constants[i].Kind() == expr.KindSymbol && !b.changes(constants[i]) {
			continue
		}
		for _, p := range side {
			if hasFactor(constants[i], p.Species) {
				b.warnOn(line, "the formula in [] is read as a rate constant, so the rate is it times %s once more; write a whole rate after a semicolon: A -> B; RATE", p.Species)
				return
			}
		}
	}
}

// hasFactor reports whether a power of the name multiplies e, or the first term of a difference.
func hasFactor(e *expr.Expr, name string) bool {
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		switch args := e.Args(); e.Kind() {
		case expr.KindProduct:
			return slices.ContainsFunc(args, recur)
		case expr.KindPower:
			coefficient, _ := args[1].Factors()
			return coefficient.Sign() > 0 && recur(args[0])
		case expr.KindSum:
			return !slices.ContainsFunc(args, func(term *expr.Expr) bool {
				coefficient, _ := term.Factors()
				return coefficient.Sign() > 0 && !recur(term)
			}) && slices.ContainsFunc(args, func(term *expr.Expr) bool { return term.Kind() == expr.KindProduct && recur(term) })
		}
		return e.Kind() == expr.KindSymbol && e.Name() == name
	})(e)
}

func (b *textBuilder) addWarnings() {
	used := map[string]bool{}
	var undeclared []string
	for _, name := range b.mentionedNames() {
		if used[name] = true; b.roles[name].role == "" {
			undeclared = append(undeclared, name)
		}
	}
	b.warnOfConstants(undeclared)
	b.warnOfUnusedValues(used, undeclared)
	b.warnOfSpecies(used)
	slices.SortStableFunc(b.doubts, func(x, y doubt) int { return x.line - y.line })
	doubts := slices.Compact(b.doubts)
	for _, d := range doubts[:min(len(doubts), mostWarnings)] {
		b.system.note(Warning, "line %d: %s", d.line, d.text)
	}
	if len(doubts) > mostWarnings {
		b.system.note(Warning, "%d more warnings are not shown", len(doubts)-mostWarnings)
	}
}
