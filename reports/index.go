package reports

import (
	"cmp"
	"net/url"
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
	d := &doc.Document{
		Title:  "A survey of " + count(len(v.entries), "model"),
		Lead:   doc.Join(" · ", v.lead(), doc.Link("summary.csv", "summary.csv")),
		Footer: colophon(strings.Join(versions, ", "), ""),
	}
	var figures []doc.Block
	for _, chart := range charts {
		figures = append(figures, chart)
	}
	models := doc.Section{ID: "models", Title: "Models", Blocks: []doc.Block{v.table(f)}}
	if f == HTML { // the search comes first, with the table close below
		figures, models.Title = []doc.Block{doc.Details{Summary: "Charts of all models", Blocks: figures}}, ""
	}
	d.Sections = []doc.Section{
		{ID: "charts", Blocks: figures, PagesOnly: true},
		{ID: "legend", Blocks: []doc.Block{doc.Details{Summary: "What the columns and verdicts mean", Blocks: v.legend()}}, PagesOnly: true},
		{ID: "stages", Blocks: []doc.Block{doc.Details{Summary: "How each stage ended", Blocks: []doc.Block{v.summary()}}}, PagesOnly: true},
		models,
	}
	return d
}

// legend gives each column's question and the verdicts that stand in it, and
// then those that any stage can end with.
func (v survey) legend() []doc.Block {
	var blocks []doc.Block
	var group string
	var open []verdict
	for _, c := range v.indexColumns() {
		if c.Asks == "" {
			continue
		}
		if c.Group != group {
			group, blocks = c.Group, append(blocks, doc.Heading(c.Group))
		}
		used := map[string]bool{}
		for _, e := range v.entries {
			used[c.cell(e).text] = true
		}
		isUnused := func(word verdict) bool { return !used[word.stored] }
		open = append(open, slices.DeleteFunc(slices.Clone(openVerdicts), isUnused)...)
		blocks = append(blocks, doc.Paragraph(doc.Textf("%s: %s", doc.Strong(c.heading), c.Asks)))
		blocks = append(blocks, legendEntries(slices.DeleteFunc(slices.Clone(c.verdicts), isUnused))...)
	}
	if len(open) > 0 {
		blocks = append(blocks, doc.Heading("In any column"))
	}
	return append(blocks, legendEntries(slices.DeleteFunc(slices.Clone(openVerdicts), func(word verdict) bool { return !slices.Contains(open, word) }))...)
}

func legendEntries(words []verdict) []doc.Block {
	if len(words) == 0 {
		return nil
	}
	var list doc.List
	for _, word := range words {
		list = append(list, doc.Join(" ", doc.Strong(capital(cmp.Or(word.name, word.stored))+"."), doc.Plain(word.means), doc.Plain(word.matters)))
	}
	return []doc.Block{list}
}

func (v survey) table(f Format) doc.Table {
	const longestName, longestTitle = 40, 120
	columns, stages := v.indexColumns(), v.csvColumns()
	table := doc.Table{Index: true, Columns: []string{"Model", "Title"}, Controls: doc.Controls{
		Header:  csvLine(csvHeader(stages)),
		Columns: []doc.IndexColumn{{Key: "model", Kind: doc.Names}, {Key: "title", Kind: doc.Names}},
	}}
	for _, c := range columns {
		table.Columns, table.Controls.Columns = append(table.Columns, c.heading), append(table.Controls.Columns, c.IndexColumn)
	}
	for _, e := range v.entries {
		title := e.title
		if e.class == unreadable {
			title = strings.TrimLeft(strings.TrimPrefix(e.failure, e.source), ": ")
		}
		shortName, shortTitle := doc.Shorten(e.name, longestName), doc.Shorten(title, longestTitle)
		row := doc.Row{Cells: []doc.Text{doc.Link(shortName, fileLink(e.name+f.Extension())), doc.Plain(shortTitle)}}
		if shortName != e.name || shortTitle != title || !strings.Contains(e.name, e.id) {
			row.Entry.Uncut = strings.Join([]string{e.name, e.id, title}, " ")
		}
		row.Entry.Record = csvLine(e.record(stages))
		for _, c := range columns {
			cell := c.cell(e)
			word := verdictOf(c.Key, cell.text)
			row.Cells = append(row.Cells, cell.shownAs(word.name))
			row.Entry.Also = append(row.Entry.Also, strings.Fields(word.also)...)
		}
		row.Entry.Also = append(row.Entry.Also, e.behaviours()...)
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (c cell) shownAs(name string) doc.Text {
	if c.tone == doc.Neutral || c.status == pipeline.Skipped || isNumber(name) {
		return doc.Plain(name)
	}
	return doc.Badge(c.tone, name)
}

// behaviours are the words by which a modeller searches for what a model does at
// its own values, where a cell has only a count or another form of the word.
func (e entry) behaviours() (words []string) {
	switch stable, _ := strconv.Atoi(e.cells["equilibria_stable"].text); {
	case stable == 2:
		words = []string{"switch", "bistable"}
	case stable > 2:
		words = []string{"switch", "multistable"}
	}
	if e.cells["equilibria_fate"].text == "oscillates" {
		words = append(words, "oscillation", "oscillator")
	}
	return words
}

func isNumber(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
