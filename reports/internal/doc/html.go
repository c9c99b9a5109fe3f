package doc

import (
	"bufio"
	"crypto/sha256"
	_ "embed" // for the page's style and scripts
	"encoding/base64"
	"io"
	"slices"
	"strings"
	"sync"
)

// What a page shows of long things. Formulas beyond the budgets are shown as
// code, which keeps the page of a large model quick to draw and to open.
const (
	htmlRows        = 300
	htmlFormulaSize = 3000
	htmlMathBudget  = 40_000
	htmlFoldBudget  = 10_000 // the most that one folded block may take of it
	longCell        = 120    // bytes of formulas beyond which a row shows only its start until it is chosen
	indexFirstRows  = 100    // a browser lays out no more until it is asked to
)

var (
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// contentPolicy lets the page's own script run, and nothing else run or load.
var contentPolicy = sync.OnceValue(func() string {
	sum := sha256.Sum256([]byte(pageScript))
	return "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" +
		base64.StdEncoding.EncodeToString(sum[:]) + "'"
})

type htmlWriter struct {
	*bufio.Writer
	budget int  // bytes of formulas that may still be typeset
	lights bool // there is a drawing for rows to light up
}

// WriteHTML draws d as one page that needs no other file and no network.
func WriteHTML(w io.Writer, d *Document) error {
	h := &htmlWriter{Writer: bufio.NewWriterSize(w, 32<<10), budget: htmlMathBudget, lights: d.Drawing != nil}
	h.put(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="`, contentPolicy(), `">
<link rel="icon" href="data:,">
<title>`, EscapeXML(d.Title), "</title>\n<style>\n", pageStyle, "</style>\n</head>\n<body>\n<header>\n")
	h.element("nav", "", d.Up)
	h.element("h1", "", Plain(d.Title))
	h.element("p", "lead", d.Lead)
	h.put("</header>\n")
	h.verdicts(d.Verdicts)
	h.body(d)
	h.element("footer", "", d.Footer)
	h.put("<script>", pageScript, "</script>\n</body>\n</html>\n")
	return h.Flush()
}

// put leaves errors to Flush, which a bufio.Writer keeps them for.
func (h *htmlWriter) put(parts ...string) {
	for _, part := range parts {
		_, _ = h.WriteString(part)
	}
}

// element writes t within a tag, or nothing if t is empty.
func (h *htmlWriter) element(tag, class string, t Text) {
	if len(t) == 0 {
		return
	}
	h.put("<", tag)
	if class != "" {
		h.put(` class="`, class, `"`)
	}
	h.put(">")
	h.inline(t)
	h.put("</", tag, ">\n")
}

func (h *htmlWriter) verdicts(verdicts []Verdict) {
	if len(verdicts) == 0 {
		return
	}
	h.put("<div class=\"answers\">\n")
	for _, run := range byQuestion(verdicts) {
		h.put("<div>")
		h.element("h2", "", Plain(run[0].Question))
		h.put("<ul class=\"verdicts\">\n")
		for _, v := range run {
			h.verdict(v)
		}
		h.put("</ul></div>\n")
	}
	h.put("</div>\n")
}

func (h *htmlWriter) verdict(v Verdict) {
	h.put(`<li class="`, v.Tone.String(), `"><span class="mark" aria-hidden="true">`, v.Tone.mark(), "</span>")
	if v.Section == "" {
		h.element("h3", "", Plain(v.Headline))
	} else {
		h.element("h3", "", Link(v.Headline, "#"+v.Section))
	}
	h.element("p", "", v.Meaning)
	h.element("p", "step", v.Step)
	h.put("</li>\n")
}

func (h *htmlWriter) body(d *Document) {
	h.put("<div class=\"body\">\n")
	if d.Drawing != nil {
		h.put("<aside>")
		h.figure(*d.Drawing)
		h.put("</aside>\n")
	}
	h.put("<main>\n")
	for _, s := range d.Sections {
		h.put(`<section id="`, EscapeXML(s.ID), "\">\n")
		h.element("h2", "", Plain(s.Title))
		h.blocks(s.Blocks)
		h.put("</section>\n")
	}
	h.put("</main>\n</div>\n")
}

func (h *htmlWriter) blocks(blocks []Block) {
	for _, b := range blocks {
		switch b := b.(type) {
		case Paragraph:
			h.element("p", "", Text(b))
		case Note:
			h.element("p", "note", Text(b))
		case Heading:
			h.element("h3", "", Plain(string(b)))
		case List:
			h.list("<ul>\n", b)
		case Formulas:
			h.list("<ul class=\"formulas\">\n", b)
		case Table:
			h.table(b.sideBySide(pageWidth))
		case Details:
			h.details(b)
		case Figure:
			h.figure(b)
		case Choice:
			h.choice(b)
		case Copy:
			h.copyLine(b)
		}
	}
}

func (h *htmlWriter) details(d Details) {
	kept := max(0, h.budget-htmlFoldBudget)
	h.budget -= kept
	h.put("<details><summary>", EscapeXML(d.Summary), "</summary>\n")
	h.blocks(d.Blocks)
	h.put("</details>\n")
	h.budget += kept
}

func (h *htmlWriter) list(open string, items []Text) {
	items, more := head(items, htmlRows)
	h.put(open)
	for _, item := range items {
		h.element("li", "", item)
	}
	h.put("</ul>\n")
	h.element("p", "note", moreInJSON(more))
}

func (h *htmlWriter) figure(f Figure) {
	h.put("<figure>", f.SVG())
	h.element("figcaption", "", Plain(f.Caption))
	h.put("</figure>\n")
}

func (h *htmlWriter) choice(c Choice) {
	h.put(`<div class="choice"><label class="controls">`, EscapeXML(c.Label), " <select>")
	for _, name := range c.Names {
		h.put("<option>", EscapeXML(name), "</option>")
	}
	h.put("</select></label>\n")
	for i, f := range c.Figures {
		if i == 0 {
			h.put("<div>")
		} else {
			h.put("<div hidden>")
		}
		h.figure(f)
		h.put("</div>\n")
	}
	h.put("</div>\n")
}

func (h *htmlWriter) table(t Table) {
	var more int
	open := "<table>"
	if t.Index {
		open = `<table class="index">`
	} else {
		t.Rows, more = head(t.Rows, htmlRows)
	}
	columns := t.filled()
	if len(columns) == 0 {
		return
	}
	h.put(`<div class="scroll">`, open, "<thead><tr>")
	for _, c := range columns {
		h.put("<th>", EscapeXML(t.Columns[c]), "</th>")
	}
	copies := slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Copy.Text != "" })
	if copies {
		h.put(`<th class="copy">Copy</th>`)
	}
	h.put("</tr></thead>\n<tbody>\n")
	for i, row := range t.Rows {
		if t.Index && i == indexFirstRows {
			h.put("</tbody><tbody class=\"rest\">\n")
		}
		h.row(row, columns, copies)
	}
	h.put("</tbody></table></div>\n")
	h.element("p", "note", moreInJSON(more))
}

func (h *htmlWriter) row(row Row, columns []int, copies bool) {
	h.put("<tr")
	lights := h.lights && len(row.Lights) > 0
	if lights {
		h.put(` tabindex="0" data-lights="`, EscapeXML(strings.Join(row.Lights, " ")), `"`)
	}
	h.put(">")
	for _, c := range columns {
		h.put("<td>")
		if cell := row.cell(c); lights && cell.formulaSize() > longCell {
			h.element("div", "long", cell)
		} else {
			h.inline(cell)
		}
		h.put("</td>")
	}
	if copies {
		h.put(`<td class="copy">`)
		h.copyButtons(row.Copy)
		h.put("</td>")
	}
	h.put("</tr>\n")
}

func (h *htmlWriter) inline(t Text) {
	for _, s := range t {
		text := xmlEscaper.Replace(s.text)
		switch s.style {
		case plain:
			h.put(text)
		case strong:
			h.put("<strong>", text, "</strong>")
		case code:
			h.put("<code>", text, "</code>")
		case link:
			h.put(`<a href="`, EscapeXML(s.target), `">`, text, "</a>")
		case badge:
			h.put(`<span class="badge `, s.tone.String(), `">`, text, "</span>")
		case math:
			h.math(s.formula)
		}
	}
}

func (h *htmlWriter) math(f *formula) {
	if size := f.size(); size <= htmlFormulaSize && size <= h.budget {
		if markup, ok := f.mathML(); ok {
			h.budget -= size
			h.put(markup)
			return
		}
	}
	h.put("<code>", EscapeXML(f.cut(htmlFormulaSize)), "</code>")
}
