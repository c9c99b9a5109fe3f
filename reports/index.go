package reports

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A survey is the models of a site, with the stages that ran on any.
type survey struct {
	entries []entry
	stages  []pipeline.Node
}

// fileLink is the address of a file beside the page. The dot keeps a name with
// a colon from being read as a scheme.
func fileLink(name string) string {
	return "./" + strings.ReplaceAll(url.PathEscape(name), "&", "%26")
}

func (v survey) title() string { return capital(count(len(v.entries), "model")) }

func (v survey) lead() doc.Text { return doc.Plain(describe(v.classes())) }

func (v survey) index(f Format, charts []doc.Figure) *doc.Document {
	var versions []string
	for _, e := range v.entries {
		if e.version != "" && !slices.Contains(versions, e.version) {
			versions = append(versions, e.version)
		}
	}
	figures := make([]doc.Block, len(charts))
	for i, chart := range charts {
		figures[i] = chart
	}
	return &doc.Document{
		Title: "A survey of " + count(len(v.entries), "model"),
		Lead:  doc.Join(" · ", v.lead(), doc.Link("summary.csv", "summary.csv")),
		Sections: []doc.Section{
			{ID: "charts", Blocks: figures, PagesOnly: true},
			{ID: "stages", Blocks: []doc.Block{doc.Details{Summary: "How each stage ended, and what its verdicts mean", Blocks: []doc.Block{v.summary(), v.legend()}}}, PagesOnly: true},
			{ID: "models", Title: "Models", Blocks: []doc.Block{v.table(f)}},
		},
		Footer: colophon(strings.Join(versions, ", "), ""),
	}
}

func (v survey) legend() doc.List {
	var list doc.List
	for _, stage := range v.stages {
		list = append(list, doc.Join(" ", doc.Textf("%s: %s.", doc.Code(stage.Name()), stage.Doc()), v.glossary(stage)))
	}
	return list
}

// glossary explains each word in a stage's column by the headline that it most
// often stands for, unless that counts something in one model.
func (v survey) glossary(stage pipeline.Node) doc.Text {
	const mostWords = 7
	headlines := map[string]map[string]int{}
	for _, e := range v.entries {
		if c := e.cells[stage.Name()]; c.text != "" && c.headline != "" && !strings.ContainsAny(c.text+c.headline, "0123456789") {
			if headlines[c.text] == nil {
				headlines[c.text] = map[string]int{}
			}
			headlines[c.text][c.headline]++
		}
	}
	var parts []doc.Text
	for _, word := range slices.Sorted(maps.Keys(headlines))[:min(len(headlines), mostWords)] {
		uses := headlines[word]
		commonest := slices.MaxFunc(slices.Sorted(maps.Keys(uses)), func(a, b string) int { return uses[a] - uses[b] })
		parts = append(parts, doc.Textf("%s: %s.", doc.Strong(capital(word)), commonest))
	}
	return doc.Join(" ", parts...)
}

// columns are the stages that have a column in the index.
func (v survey) columns() []pipeline.Node {
	return slices.DeleteFunc(slices.Clone(v.stages), func(stage pipeline.Node) bool { return presenters[stage].column == "" })
}

func (v survey) table(f Format) doc.Table {
	table, stages := doc.Table{Index: true, Columns: []string{"Model", "Title", "Class", "Variables", "Reactions"}}, v.columns()
	for _, stage := range stages {
		table.Columns = append(table.Columns, presenters[stage].column)
		for _, c := range presenters[stage].further {
			table.Columns = append(table.Columns, c.heading)
		}
	}
	table.Columns = append(table.Columns, "Seconds")
	for _, e := range v.entries {
		link := doc.Link(doc.Shorten(e.name, 40), fileLink(e.name+f.Extension()))
		if e.class == unreadable {
			table.Add(link, doc.Plain(doc.Shorten(strings.TrimLeft(strings.TrimPrefix(e.failure, e.source), ": "), 120)), doc.Badge(doc.Warning, e.class))
			continue
		}
		cells := []doc.Text{link, doc.Plain(doc.Shorten(e.title, 120)), doc.Plain(e.class), doc.Plain(strconv.Itoa(e.variables)), doc.Plain(strconv.Itoa(e.reactions))}
		for _, stage := range stages {
			if c := e.cells[stage.Name()]; c.tone == doc.Neutral || c.status == pipeline.Skipped || isNumber(c.text) {
				cells = append(cells, doc.Plain(c.text))
			} else {
				cells = append(cells, doc.Badge(c.tone, c.text))
			}
			for _, text := range e.further(stage) {
				cells = append(cells, doc.Plain(text))
			}
		}
		table.Add(append(cells, doc.Plain(fmt.Sprintf("%.3f", e.seconds)))...)
	}
	return table
}

// further returns a text for each further column of a stage.
func (e entry) further(stage pipeline.Node) []string {
	texts := make([]string, len(presenters[stage].further))
	copy(texts, e.cells[stage.Name()].further)
	return texts
}

func isNumber(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// summary has a row for each stage.
func (v survey) summary() doc.Table {
	table := doc.Table{Columns: []string{"Stage", "Results", "Skipped", "Out of time", "Failed", "Seconds"}}
	for _, stage := range v.stages {
		statuses, seconds := map[pipeline.Status]int{}, 0.0
		for _, e := range v.entries {
			statuses[e.cells[stage.Name()].status]++
			seconds += e.cells[stage.Name()].seconds
		}
		cells := []doc.Text{doc.Plain(stage.Name()), doc.Plain(v.results(stage))}
		for _, status := range []pipeline.Status{pipeline.Skipped, pipeline.Timeout, pipeline.Failed} {
			cells = append(cells, doc.Plain(strings.TrimLeft(strconv.Itoa(statuses[status]), "0")))
		}
		table.Add(append(cells, doc.Plain(fmt.Sprintf("%.2f", seconds)))...)
	}
	return table
}

// results sums up what a stage found where it ended well.
func (v survey) results(stage pipeline.Node) string {
	var kinds tally
	numbers, total, some := 0, 0, 0
	for _, e := range v.entries {
		c := e.cells[stage.Name()]
		if n, err := strconv.Atoi(c.text); err == nil {
			numbers, total, some = numbers+1, total+n, some+min(n, 1)
		} else if c.status == pipeline.OK {
			kinds.add(cmp.Or(c.text, "done"), c.tone)
		}
	}
	var parts []string
	if total > 0 {
		parts = append(parts, fmt.Sprintf("%d found, in %d of %s", total, some, count(numbers, "model")))
	} else if numbers > 0 {
		parts = append(parts, "none in "+count(numbers, "model"))
	}
	if len(kinds) > 0 {
		parts = append(parts, describe(kinds))
	}
	return strings.Join(parts, "; ")
}

func (v survey) writeCSV(w io.Writer) error {
	out, stages := csv.NewWriter(w), v.columns()
	header := []string{"model", "source", "title", "biomodels_id", "class", "variables", "parameters", "reactions"}
	for _, stage := range stages {
		header = append(header, stage.Name())
		for _, c := range presenters[stage].further {
			header = append(header, stage.Name()+"_"+c.key)
		}
	}
	records := [][]string{append(header, "seconds", "error")}
	for _, e := range v.entries {
		record := []string{e.name, e.source, e.title, e.id, e.class, strconv.Itoa(e.variables), strconv.Itoa(e.parameters), strconv.Itoa(e.reactions)}
		if e.class == unreadable {
			clear(record[5:])
		}
		for _, stage := range stages {
			record = append(append(record, e.cells[stage.Name()].text), e.further(stage)...)
		}
		record = append(record, fmt.Sprintf("%.6f", e.seconds), e.failure)
		for i, field := range record {
			record[i] = inert(field)
		}
		records = append(records, record)
	}
	return out.WriteAll(records)
}

// A spreadsheet may start a cell at a semicolon too, where that is the local custom.
var formulaStart = regexp.MustCompile(`(^|;)([ "]*[-=+@])`)

// inert keeps a spreadsheet from running a field as a formula.
func inert(field string) string {
	if field = doc.Plain(field).String(); !strings.ContainsAny(field, "-=+@") {
		return field
	}
	return formulaStart.ReplaceAllString(field, "$1'$2")
}
