package reports

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() {
	present(pipeline.Parametric, "Laws at special parameter values", "Special cases", presentParametric)
}

// maxShownBranches bounds the rows of a table of branches; the JSON has all.
const maxShownBranches = 200

// A specialCase joins the branches that have the same further laws.
type specialCase struct {
	laws     []pipeline.ParametricLaw
	branches []pipeline.ParametricBranch
}

func presentParametric(m *model, r *pipeline.ParametricResult) finding {
	special := specialCases(r.Branches)
	f := finding{
		Headline: fmt.Sprintf("no further laws up to degree %d at special parameter values", r.Degree),
		Meaning:  doc.Textf("All %s %s give the same number of polynomial laws.", string(r.Domain), m.parameterValues()),
		Cell:     strconv.Itoa(len(special)),
	}
	if slices.ContainsFunc(r.Branches, func(b pipeline.ParametricBranch) bool { return b.Undefined }) {
		f.Meaning = doc.Textf("All %s %s at which %s is defined give the same number of polynomial laws.", string(r.Domain), m.parameterValues(), m.subject())
	}
	if !m.isSymbolic() {
		f.Headline, f.Meaning = "no cases of laws to tell apart", doc.Plain("No parameter is left to vary.")
	}
	switch {
	case len(special) > 0:
		f.Tone, f.Headline = doc.Good, "further laws in "+count(len(special), "special case")
		f.Meaning = doc.Textf("Where the parameters meet these conditions exactly, %s conserves more than it does in general.", m.subject())
		if !slices.ContainsFunc(special, specialCase.isCertain) {
			f.Tone, f.Meaning = doc.Unknown, doc.Plain("It is open whether any parameter values meet their conditions.")
		}
		f.Blocks = m.specialCaseTable(special)
	case len(r.Branches) == 0:
		return f
	default:
		f.PagesOnly = !r.Partial
	}
	f.Blocks = append(f.Blocks, doc.Details{Summary: "Conditions and generators of " + count(len(r.Branches), "branch"), Blocks: m.branchTable(r.Branches)},
		doc.Note(doc.Textf("Laws up to degree %d, %s; exact, by the method of %s. Products of laws are not shown.",
			r.Degree, m.over(string(r.Domain)), string(r.Method))))
	return f
}

// specialCases groups the branches that have more laws than the generic one, which is the first.
func specialCases(branches []pipeline.ParametricBranch) []specialCase {
	var special []specialCase
	place := map[string]int{}
	for _, b := range branches {
		if len(b.Laws) <= len(branches[0].Laws) {
			continue
		}
		further := slices.DeleteFunc(slices.Clone(b.Laws), func(law pipeline.ParametricLaw) bool { return !law.New })
		key := fmt.Sprint(further)
		at, ok := place[key]
		if !ok {
			at = len(special)
			place[key], special = at, append(special, specialCase{laws: further})
		}
		special[at].branches = append(special[at].branches, b)
	}
	slices.SortStableFunc(special, func(a, b specialCase) int { return slices.Compare(a.complexity(), b.complexity()) })
	return special
}

// complexity puts first the cases that ask least of the parameters, and then those with short laws.
func (c specialCase) complexity() []int {
	length := 0
	for _, law := range c.laws {
		length += len(law.Expr)
	}
	return []int{len(c.branches[0].Zero), length}
}

func (c specialCase) isCertain() bool {
	return slices.ContainsFunc(c.branches, func(b pipeline.ParametricBranch) bool { return !b.Doubtful })
}

func (m *model) specialCaseTable(special []specialCase) []doc.Block {
	const shownPlaces = 4
	table := doc.Table{Columns: []string{"Where", "Also conserved"}}
	for _, c := range special[:min(len(special), maxShownBranches)] {
		var places []doc.Text
		for _, b := range c.branches[:min(len(c.branches), shownPlaces)] {
			places = append(places, m.briefConditions(b.Conditions))
		}
		if more := len(c.branches) - shownPlaces; more > 0 {
			places = append(places, doc.Plain("on "+count(more, "more branch")))
		}
		laws, species := m.parametricLaws(c.laws)
		table.AddLit(species, doc.Join("; or ", places...), laws)
	}
	return withRemainder(table, len(special))
}

// briefConditions only counts the inequations if they are many.
func (m *model) briefConditions(c pipeline.Conditions) doc.Text {
	const few = 2
	if len(slices.Concat(c.Except...)) <= few || len(c.Zero) == 0 {
		return m.conditions(c)
	}
	return doc.Textf("%s (with %s)", m.conditions(pipeline.Conditions{Zero: c.Zero, Doubtful: c.Doubtful}), count(len(c.Except), "exception"))
}

func (m *model) branchTable(branches []pipeline.ParametricBranch) []doc.Block {
	table := doc.Table{Columns: []string{"Where", "Dimension", "Generators"}}
	for _, b := range branches[:min(len(branches), maxShownBranches)] {
		if b.Undefined {
			table.Add(m.conditions(b.Conditions), nil, doc.Badge(doc.Warning, "the model divides by zero"))
			continue
		}
		laws, species := m.parametricLaws(b.Laws)
		table.AddLit(species, m.conditions(b.Conditions), doc.Plain(strconv.Itoa(len(b.Laws))), laws)
	}
	return withRemainder(table, len(branches))
}

// parametricLaws lists the generators among laws, and the species that they mention.
func (m *model) parametricLaws(laws []pipeline.ParametricLaw) (doc.Text, []string) {
	var shown []doc.Text
	var formulas []string
	for _, law := range laws {
		if !law.Generator {
			continue
		}
		text := m.Formula(law.Expr)
		if law.BrokenByEvents {
			text = doc.Join(" ", text, doc.Badge(doc.Warning, "broken by events"))
		}
		shown, formulas = append(shown, text), append(formulas, law.Expr)
	}
	return doc.Join("; ", shown...), m.species(formulas...)
}

func withRemainder(table doc.Table, total int) []doc.Block {
	if more := total - len(table.Rows); more > 0 {
		return []doc.Block{table, doc.Paragraph(doc.Textf("The JSON report has %d more.", more))}
	}
	return []doc.Block{table}
}
