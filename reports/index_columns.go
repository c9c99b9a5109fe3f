package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A stageColumn is a column that a stage fills, in the index and in summary.csv.
type stageColumn struct{ stage, heading, key string }

func furtherKey(stage string, c column) string { return stage + "_" + c.key }

// columns are in the order of the stages.
func (v survey) columns() (columns []stageColumn) {
	for _, stage := range v.stages {
		p, name := presenters[stage], stage.Name()
		if p.column == "" {
			continue
		}
		columns = append(columns, stageColumn{stage: name, heading: p.column, key: name})
		for _, c := range p.further {
			columns = append(columns, stageColumn{stage: name, heading: c.heading, key: furtherKey(name, c)})
		}
	}
	return columns
}

// An indexColumn is any column of the index after a model's name and title.
type indexColumn struct {
	doc.IndexColumn
	heading  string
	verdicts []verdict // that can stand in it
	cell     func(entry) cell
}

// indexColumns come by question, with what a model does and what is wrong with it first.
func (v survey) indexColumns() []indexColumn {
	columns := []indexColumn{warningColumn}
	for _, c := range v.columns() {
		words := verdictTable[c.key]
		columns = append(columns, indexColumn{
			IndexColumn: doc.IndexColumn{Key: c.key, Kind: v.kind(c.key), Group: questionOf(c.stage), Asks: words.asks},
			heading:     c.heading, verdicts: words.verdicts, cell: func(e entry) cell { return e.cells[c.key] },
		})
	}
	order := []string{questionOf("equilibria"), questionOf("multistationarity"), questionOf("hopf"), anythingWrong}
	for _, q := range questions {
		order = append(order, q.heading)
	}
	slices.SortStableFunc(columns, func(a, b indexColumn) int {
		return cmp.Compare(slices.Index(order, a.Group), slices.Index(order, b.Group))
	})
	return append(columns,
		indexColumn{
			IndexColumn: doc.IndexColumn{Key: "class", Kind: doc.Verdicts, Group: "What kind of model is it?", Asks: verdictTable["class"].asks},
			heading:     "Class", verdicts: verdictTable["class"].verdicts, cell: func(e entry) cell { return cell{text: e.class} },
		},
		measure("variables", "Variables", func(e entry) string { return strconv.Itoa(e.variables) }),
		measure("reactions", "Reactions", func(e entry) string { return strconv.Itoa(e.reactions) }),
		measure("seconds", "Seconds", func(e entry) string { return fmt.Sprintf("%.3f", e.seconds) }),
	)
}

func (v survey) kind(key string) doc.ColumnKind {
	kind := doc.Verdicts
	for _, e := range v.entries {
		text := e.cells[key].text
		if isNumber(text) {
			kind = doc.Counts
		} else if _, err := strconv.ParseFloat(text, 64); err == nil {
			return doc.Measures
		}
	}
	return kind
}

func measure(key, heading string, text func(entry) string) indexColumn {
	return indexColumn{IndexColumn: doc.IndexColumn{Key: key, Kind: doc.Measures}, heading: heading, cell: func(e entry) cell {
		if e.class == unreadable {
			return cell{}
		}
		return cell{text: text(e)}
	}}
}

var warningColumn = indexColumn{
	IndexColumn: doc.IndexColumn{Key: "wrong", Kind: doc.Verdicts, Group: anythingWrong, Asks: "Does the model's page point to a possible mistake?"},
	heading:     "Anything wrong",
	verdicts: []verdict{
		{stored: "warning", means: "The file is unreadable, part of it is left out or looks doubtful, or a check for mistakes found something or failed.", matters: "The page says which."},
		{stored: "no warning", means: "The checks that ran found nothing to look into.", matters: "A check that was not run, or left its question open, may still hide a mistake."},
	},
	cell: func(e entry) cell {
		if e.warns {
			return cell{text: "warning", tone: doc.Warning}
		}
		return cell{text: "no warning"}
	},
}

// warns reports whether a page warns before all questions, or under that on mistakes.
func warns(d *doc.Document) bool {
	return slices.ContainsFunc(d.Verdicts, func(v doc.Verdict) bool {
		return v.Tone == doc.Warning && (v.Question == "" || v.Question == anythingWrong)
	})
}
