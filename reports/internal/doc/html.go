package doc

import (
	"bufio"
	"io"
)

// What a page shows of long things. Formulas beyond the budgets are shown as
// code, which keeps the page of a large model quick to draw and to open.
const (
	htmlRows        = 300
	htmlFormulaSize = 3000
	htmlMathBudget  = 40_000
	htmlFoldBudget  = 10_000  // the most that one folded block may take of it
	htmlCopyBudget  = 400_000 // bytes of text that the buttons of a page may hold
)

type htmlWriter struct {
	*bufio.Writer
	budget        int // bytes of formulas that may still be typeset
	copyBudget    int
	lights        bool // there is a drawing for rows to light up
	foldsFormulas bool // long ones show only their start until the reader asks
}

// WriteHTML draws d as one page that needs no other file and no network.
func WriteHTML(w io.Writer, d *Document) error {
	h := &htmlWriter{Writer: bufio.NewWriterSize(w, 32<<10), budget: htmlMathBudget, copyBudget: htmlCopyBudget, lights: d.Drawing != nil}
	kind := reportAssets
	if d.hasIndex() {
		kind = indexAssets
	}
	assets := kind()
	h.put(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="`, assets.policy, `">
<link rel="icon" href="data:,">
<title>`, EscapeXML(d.Title), "</title>\n<style>\n", assets.style, "</style>\n</head>\n<body>\n<header>\n")
	h.element("nav", "", d.Up)
	h.put("<h1>")
	h.title(d.Title)
	h.put("</h1>\n")
	h.element("p", "lead", d.Lead)
	h.put("</header>\n")
	h.verdicts(d.Verdicts)
	h.body(d)
	h.element("footer", "", d.Footer)
	h.put("<script>", assets.script, "</script>\n</body>\n</html>\n")
	return h.Flush()
}

// put leaves errors to Flush, which a bufio.Writer keeps them for.
func (h *htmlWriter) put(parts ...string) {
	for _, part := range parts {
		_, _ = h.WriteString(part)
	}
}

// attribute writes nothing if the value is empty.
func (h *htmlWriter) attribute(name, value string) {
	if value != "" {
		h.put(" ", name, `="`, EscapeXML(value), `"`)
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
		h.put(`<aside aria-label="Drawing"><figure><div class="view">`, d.Drawing.SVG(), "</div>")
		h.element("figcaption", "", Plain(d.Drawing.Caption))
		h.put("</figure></aside>\n")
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
			h.table(b)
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
