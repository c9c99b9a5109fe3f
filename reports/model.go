package reports

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/typeset"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A model is what a presenter sees: the whole report, and formulas in the
// model's own names.
type model struct {
	*pipeline.Report
	doc.Math
	// reach gives the positions of the variables that a name stands for: one for
	// a variable, any number for a definition.
	reach    map[string][]int
	symbolic bool // see isSymbolic
}

func newModel(r *pipeline.Report) *model {
	m := &model{Report: r, reach: map[string][]int{}}
	if r.System == nil {
		return m
	}
	m.Names = ownNames(r.System)
	for i, v := range r.System.Variables {
		m.reach[v.Name] = []int{i}
	}
	for _, d := range r.System.Definitions {
		m.reach[d.Name] = m.positions(d.Expr)
	}
	m.symbolic = hasParameters(r.System)
	return m
}

// hasParameters reports whether a right-hand side has a parameter.
func hasParameters(s *pipeline.System) bool {
	parametric := map[string]bool{}
	for _, p := range s.Parameters {
		parametric[p.Name] = !p.Input
	}
	mentions := func(formula string) bool {
		for word := range words(formula) {
			if parametric[word] {
				return true
			}
		}
		return false
	}
	for _, d := range s.Definitions {
		parametric[d.Name] = mentions(d.Expr)
	}
	return slices.ContainsFunc(s.Variables, func(v pipeline.Variable) bool { return mentions(v.RHS) })
}

// words yields the names and numbers of a formula.
func words(formula string) iter.Seq[string] {
	return strings.FieldsFuncSeq(formula, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsNumber(r) })
}

// positions lists the variables that formulas mention, without parsing them.
func (m *model) positions(formulas ...string) []int {
	var found []int
	for _, formula := range formulas {
		for word := range words(formula) {
			found = append(found, m.reach[word]...)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// species returns the variables that formulas mention, for Table.AddLit.
func (m *model) species(formulas ...string) []string {
	var names []string
	for _, i := range m.positions(formulas...) {
		names = append(names, m.System.Variables[i].Name)
	}
	return names
}

// name returns what a symbol is called in a headline or a drawing.
func (m *model) name(symbol string) string {
	if name, ok := m.Names[symbol]; ok {
		return name
	}
	return symbol
}

// Modelling tools make up ids such as species_12, mw3fa4..., and for species s12.
var (
	madeUpID      = regexp.MustCompile(`(?i)^((species|compartment|parameter|param|modelvalue|metabolite|id|unk)?_*\d+(_\d+)*|mw[0-9a-f_]{20,}|[a-z]*_?[0-9a-f]{8}_[0-9a-f_]{20,})$`)
	madeUpSpecies = regexp.MustCompile(`^([sxyc]|sp|sa|csa|spec|S|X)_?\d+$`)
)

// ownNames shows a symbol by the modeller's name for it where its id says
// nothing. No two symbols come to look alike.
func ownNames(s *pipeline.System) typeset.Names {
	const longest = 40
	names, uses := typeset.Names{}, map[string]int{}
	consider := func(id, label string, isSpecies bool) {
		uses[id]++
		if label = strings.TrimSpace(label); label != "" && label != id && (madeUpID.MatchString(id) || isSpecies && madeUpSpecies.MatchString(id)) {
			names[id] = doc.Plain(doc.Shorten(label, longest)).String()
			uses[names[id]]++
		}
	}
	for _, v := range s.Variables {
		consider(v.Name, v.Label, true)
	}
	for _, p := range s.Parameters {
		consider(p.Name, p.Label, false)
	}
	final := map[string]int{}
	for id, name := range names {
		if uses[name] > 1 || name == s.Time {
			names[id] = name + " (" + doc.Shorten(id, 14) + ")"
		}
		final[names[id]]++
	}
	for id, name := range names {
		if final[name] > 1 {
			delete(names, id)
		}
	}
	return names
}

// equations sets each name equal to its formula.
func (m *model) equations(definitions []expr.Definition) (lines doc.Formulas) {
	for _, d := range definitions {
		lines = append(lines, m.Equation(d.Name, d.Expr))
	}
	return lines
}

// value keeps a short fraction on one line, which keeps a table of them low.
func (m *model) value(formula string) doc.Text {
	const short = 14
	if len(formula) <= short && strings.Trim(formula, "-/0123456789") == "" {
		return doc.Plain(formula)
	}
	return m.Formula(formula)
}
