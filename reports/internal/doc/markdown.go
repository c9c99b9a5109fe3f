package doc

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// What Markdown shows of long things. GitHub charges each formula 1 plus its
// opening braces, and typesets nothing once a page has cost more than the budget.
const (
	markdownRows        = 100
	markdownFormulaSize = 1200
	markdownMathBudget  = 2000
)

type markdownWriter struct {
	*bufio.Writer
	// What formulas may still cost: those outside any fold, and those within one.
	openBudget, foldedBudget int
	folded                   bool
}

// WriteMarkdown draws d in GitHub's Markdown. Formulas are typeset from the top
// down, first those that are not folded away, and the rest are written as code.
func WriteMarkdown(w io.Writer, d *Document) error {
	trial := &markdownWriter{Writer: bufio.NewWriter(io.Discard), openBudget: markdownMathBudget}
	trial.document(d)
	m := &markdownWriter{Writer: bufio.NewWriter(w), openBudget: markdownMathBudget, foldedBudget: trial.openBudget}
	m.document(d)
	return m.Flush()
}

func (m *markdownWriter) document(d *Document) {
	m.put("# ", escapeMarkdown(d.Title), "\n")
	m.paragraph(d.Up)
	m.paragraph(d.Lead)
	for _, run := range byQuestion(d.Verdicts) {
		if run[0].Question != "" {
			m.put("\n## ", escapeMarkdown(run[0].Question), "\n")
		}
		m.put("\n")
		for _, v := range run {
			m.put("- ", markdownMarks[v.Tone], " ", m.inline(Join(" ", Strong(v.Headline+"."), v.Meaning, v.Step)), "\n")
		}
	}
	if d.Drawing != nil && d.Drawing.Mermaid != nil {
		m.put("\n## The network\n")
		m.figure(*d.Drawing)
	}
	for _, s := range d.Sections {
		if s.Title != "" {
			m.put("\n## ", escapeMarkdown(s.Title), "\n")
		}
		m.blocks(s.Blocks)
	}
	if len(d.Footer) > 0 {
		m.put("\n---\n")
		m.paragraph(d.Footer)
	}
}

var markdownMarks = [...]string{Neutral: "🔹", Good: "✅", Warning: "⚠️", Unknown: "❔"}

// put leaves errors to Flush, which a bufio.Writer keeps them for.
func (m *markdownWriter) put(parts ...string) {
	for _, part := range parts {
		_, _ = m.WriteString(part)
	}
}

func (m *markdownWriter) blocks(blocks []Block) {
	for _, b := range blocks {
		switch b := b.(type) {
		case Paragraph:
			m.paragraph(Text(b))
		case Note:
			m.paragraph(Text(b))
		case Heading:
			m.put("\n### ", escapeMarkdown(string(b)), "\n")
		case List:
			m.list(b)
		case Formulas:
			m.list(b)
		case Table:
			m.table(b.sideBySide(pageWidth))
		case Details:
			m.details(b)
		case Copy:
			m.copy(b)
		case Figure:
			m.figure(b)
		case Choice:
			for _, f := range b.Figures[:min(1, len(b.Figures))] {
				m.figure(f)
			}
		}
	}
}

func (m *markdownWriter) details(d Details) {
	wasFolded := m.folded
	m.folded = true
	m.put("\n<details>\n<summary>", EscapeXML(d.Summary), "</summary>\n")
	m.blocks(d.Blocks)
	m.put("\n</details>\n")
	m.folded = wasFolded
}

// copy folds away blocks of code, to each of which GitHub adds a button.
func (m *markdownWriter) copy(c Copy) {
	const longest = 10_000
	if c.Text == "" || len(c.Text) > longest {
		return
	}
	m.put("\n<details>\n<summary>Copy ", EscapeXML(c.Label), " as text or TeX</summary>\n")
	for _, content := range []string{c.Text, c.tex()} {
		if content == "" {
			continue
		}
		fence := fenceFor(content, "```")
		m.put("\n", fence, "\n")
		for line := range strings.SplitSeq(content, "\n") {
			m.put(clean(line), "\n")
		}
		m.put(fence, "\n")
	}
	m.put("\n</details>\n")
}

func (m *markdownWriter) paragraph(t Text) {
	if len(t) > 0 {
		m.put("\n", startOfLine(m.inline(t)), "\n")
	}
}

func (m *markdownWriter) list(items []Text) {
	items, more := head(items, markdownRows)
	m.put("\n")
	for _, item := range items {
		m.put("- ", startOfLine(m.inline(item)), "\n")
	}
	m.paragraph(moreInJSON(more))
}

// moreInJSON says where to find the n items that a page leaves out.
func moreInJSON(n int) Text {
	if n == 0 {
		return nil
	}
	return Plain(fmt.Sprintf("… and %d more, which the JSON report has.", n))
}

func (m *markdownWriter) table(t Table) {
	var more int
	if !t.Index {
		t.Rows, more = head(t.Rows, markdownRows)
	}
	columns := t.filled()
	if len(columns) == 0 {
		return
	}
	m.put("\n")
	for _, c := range columns {
		m.put("| ", escapeMarkdown(t.Columns[c]), " ")
	}
	m.put("|\n", strings.Repeat("|---", len(columns)), "|\n")
	for _, row := range t.Rows {
		for _, c := range columns {
			m.put("| ", strings.ReplaceAll(m.inline(row.cell(c)), "|", `\|`), " ")
		}
		m.put("|\n")
	}
	m.paragraph(moreInJSON(more))
}

func (m *markdownWriter) figure(f Figure) {
	switch {
	case f.File != "":
		m.put("\n![", escapeMarkdown(f.Caption), "](", f.File, ")\n")
	case f.Mermaid != nil:
		m.put("\n```mermaid\n", f.Mermaid(), "```\n")
	case f.Sketch != nil:
		m.paragraph(Plain(f.Caption + ":"))
		m.put("\n")
		for _, line := range f.Sketch(pageWidth) {
			m.put("    ", clean(line), "\n")
		}
	}
}

func (m *markdownWriter) inline(t Text) string {
	var b strings.Builder
	for _, s := range t {
		switch s.style {
		case plain, badge:
			b.WriteString(escapeMarkdown(s.text))
		case strong:
			b.WriteString("**" + escapeMarkdown(strings.TrimSpace(s.text)) + "**")
		case code:
			b.WriteString(codeSpan(s.text))
		case link:
			b.WriteString("[" + escapeMarkdown(s.text) + "](" + linkEscaper.Replace(s.target) + ")")
		case math:
			b.WriteString(m.math(s.formula))
		}
	}
	return b.String()
}

func (m *markdownWriter) math(f *formula) string {
	budget := &m.openBudget
	if m.folded {
		budget = &m.foldedBudget
	}
	if *budget > 0 && f.size() <= markdownFormulaSize {
		tex, ok := f.tex()
		if ok && oneWord.MatchString(tex) {
			return escapeMarkdown(f.String()) // it would look the same if typeset
		}
		if cost := 1 + strings.Count(tex, "{"); ok && cost <= *budget {
			*budget -= cost
			return "$`" + tex + "`$"
		} else if ok {
			*budget = 0 // or later, smaller formulas would make a patchwork
		}
	}
	return codeSpan(f.cut(markdownFormulaSize))
}

// oneWord matches the TeX of a lone name that is set upright, or of a plain number.
var oneWord = regexp.MustCompile(`^(\\(mathrm|text)\{[^{}]*\}|[0-9.]+)$`)

func codeSpan(s string) string {
	if !strings.Contains(s, "`") {
		return "`" + s + "`"
	}
	fence := fenceFor(s, "``")
	return fence + " " + s + " " + fence
}

// fenceFor lengthens a run of backticks until s does not have it.
func fenceFor(s, fence string) string {
	for strings.Contains(s, fence) {
		fence += "`"
	}
	return fence
}

var (
	linkEscaper = strings.NewReplacer("(", "%28", ")", "%29", " ", "%20", "&", "%26")
	// The last two pairs keep addresses in a model's text from becoming links.
	markdownEscaper = strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`,
		"<", "&lt;", ">", "&gt;", "&", "&amp;", "|", "&#124;", "$", `\$`, "~", `\~`, "#", `\#`, "!", `\!`,
		"://", `\://`, "www.", `www\.`)
)

func escapeMarkdown(s string) string { return markdownEscaper.Replace(clean(s)) }

// startOfLine keeps a line from being read as a list, a rule or code.
func startOfLine(s string) string {
	s = strings.TrimLeft(s, " ")
	rest := strings.TrimLeft(s, "0123456789")
	numbered := rest != s
	if rest != "" && (numbered && strings.Contains(".)", rest[:1]) || !numbered && strings.Contains("-+=", rest[:1])) {
		return s[:len(s)-len(rest)] + `\` + rest
	}
	return s
}
