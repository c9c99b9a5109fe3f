package reports

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

const noteColumn = 2 // of a lawTable

// lawTable has a row for each law, with its total and what limits it.
func (m *model) lawTable(laws []pipeline.Law) doc.Table {
	table := doc.Table{Columns: []string{"Conserved", "Total", "Note"}, RowNoun: "law"}
	formulas := lawFormulas(laws)
	shown := differencesFirst(formulas)
	all := doc.Copy{Label: "all these laws", Text: strings.Join(formulas, "\n"), TeX: m.Formulas(shown)}
	if len(laws) > 1 {
		table.Copy = all
	}
	for i, law := range laws {
		var notes []doc.Text
		if !law.Unconditional {
			notes = append(notes, doc.Plain("depends on parameters"))
		}
		if law.BrokenByEvents {
			notes = append(notes, doc.Badge(doc.Warning, strings.TrimSpace("broken by events "+strings.Join(law.Events, ", "))))
		}
		table.Rows = append(table.Rows, doc.Row{
			Cells: []doc.Text{all.TeX[i], m.total(law), doc.Join("; ", notes...)}, Lights: m.species(law.Expr),
			Copy: doc.Copy{Label: "this law", Text: law.Expr, TeX: all.TeX[i : i+1]},
		})
	}
	return table
}

func lawFormulas(laws []pipeline.Law) []string {
	formulas := make([]string, len(laws))
	for i, law := range laws {
		formulas[i] = law.Expr
	}
	return formulas
}

// total shows a law's total as a decimal number, after its formula if that names parameters.
func (m *model) total(law pipeline.Law) doc.Text {
	const longest, oneLine = 40, 26
	switch {
	case law.Value == nil:
		return m.optional(law.Total)
	case law.Total == nil || len(*law.Total) > longest || strings.Trim(*law.Total, "-/0123456789") == "":
		return doc.Plain(strconv.FormatFloat(*law.Value, 'g', 7, 64))
	}
	rounded, sign := strconv.FormatFloat(*law.Value, 'g', 7, 64), "= "
	if shown, _ := strconv.ParseFloat(rounded, 64); math.Abs(shown-*law.Value) > 1e-13*math.Abs(shown) {
		sign = "≈ "
	}
	formula := m.Formula(*law.Total)
	if line := formula.String() + " " + sign + rounded; utf8.RuneCountInString(line) <= oneLine {
		return doc.Unbroken(line)
	}
	return doc.Join(" ", formula, doc.Unbroken(sign+rounded))
}

// lawFinding presents laws of one kind. Where there are none it has only a cell.
func (m *model) lawFinding(laws []pipeline.Law, kind, meaning string) finding {
	f := finding{Cell: strconv.Itoa(len(laws))}
	if len(laws) == 0 {
		return f
	}
	f.Tone, f.Headline, f.Meaning, f.Blocks = doc.Good, count(len(laws), kind), lawMeaning(laws, meaning), []doc.Block{m.lawTable(laws)}
	return f
}

func lawMeaning(laws []pipeline.Law, meaning string) doc.Text {
	if slices.ContainsFunc(laws, func(law pipeline.Law) bool { return law.BrokenByEvents }) {
		meaning += " A law that events break holds only between them."
	}
	return doc.Plain(meaning)
}

// withoutConstants sets apart the laws that say that one variable does not change.
func (m *model) withoutConstants(all []pipeline.Law) (laws, constants []pipeline.Law) {
	for _, law := range all {
		if len(m.positions(law.Expr)) == 1 {
			constants = append(constants, law)
		} else {
			laws = append(laws, law)
		}
	}
	return laws, constants
}

// constants names the variables of such laws, in a sentence or two.
func (m *model) constants(laws []pipeline.Law) doc.Text {
	var fixed, switched []string
	for _, law := range laws {
		if law.BrokenByEvents {
			switched = append(switched, m.species(law.Expr)...)
		} else {
			fixed = append(fixed, m.species(law.Expr)...)
		}
	}
	var sentences []doc.Text
	if len(fixed) > 0 {
		sentences = append(sentences, doc.Textf("Never changing, and so not counted: %s.", m.someNames(fixed)))
	}
	if len(switched) > 0 {
		sentences = append(sentences, doc.Textf("Changed by events alone, and so not counted: %s.", m.someNames(switched)))
	}
	return doc.Join(" ", sentences...)
}

// someNames lists the first of many names, and counts the rest.
func (m *model) someNames(names []string) doc.Text {
	const shown = 8
	if len(names) <= shown+1 {
		return doc.Join(", ", m.Formulas(names)...)
	}
	return doc.Textf("%s and %d more", doc.Join(", ", m.Formulas(names[:shown])...), len(names)-shown)
}

// lawSet holds the formulas that a stage found, constants aside, if it ended well.
func (m *model) lawSet(stage *pipeline.Stage[pipeline.LawsResult]) map[string]bool {
	set := map[string]bool{}
	if m.Outcome(stage).Status == pipeline.OK {
		laws, _ := m.withoutConstants(stage.Result(m.Report).Laws)
		for _, law := range laws {
			set[law.Expr] = true
		}
	}
	return set
}
