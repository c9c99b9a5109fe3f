package doc

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/tw"
)

// A Terminal describes where text is drawn.
type Terminal struct {
	Width  int // in columns
	Colour bool
}

// What the terminal shows of long things.
const (
	terminalRows       = 20
	terminalBlockLines = 30 // rows and items end once they have taken this many
	terminalCellLines  = 4  // more, if the table has few rows
	terminalValueRows  = 10 // a longer table of values is folded
	terminalTextLines  = 12
	narrowestTerminal  = 30
	narrowestColumn    = 8
)

// Parameters of the escape code that selects a style.
const (
	bold       = "1"
	faint      = "2"
	underlined = "1;4"
)

var toneColours = [...]string{Neutral: "1;34", Good: "1;32", Warning: "1;33", Unknown: "1;35"}

type terminalWriter struct {
	Terminal
	bytes.Buffer
	cut bool // something was left out
	err error
}

// Write draws d so that no line is wider than the terminal.
func (t Terminal) Write(w io.Writer, d *Document) error {
	t.Width = max(t.Width, narrowestTerminal)
	out := &terminalWriter{Terminal: t}
	out.text("", "", bold, clean(d.Title))
	out.text("", "", "", d.Lead.String())
	out.verdicts(d.Verdicts)
	for _, s := range d.Sections {
		if !s.PagesOnly {
			out.section(s)
		}
	}
	if out.cut {
		out.WriteByte('\n')
		out.text("", "", faint, "What is folded (▸) or cut short (…) here is in the page that -o report.html writes.")
	}
	if out.err != nil {
		return out.err
	}
	_, err := out.WriteTo(w)
	return err
}

func (t *terminalWriter) verdicts(verdicts []Verdict) {
	for _, run := range byQuestion(verdicts) {
		t.WriteByte('\n')
		t.text("", "", underlined, clean(run[0].Question))
		for _, v := range run {
			t.text(t.paint(toneColours[v.Tone], v.Tone.mark())+" ", "  ", bold, clean(v.Headline))
			t.text("  ", "  ", faint, v.Meaning.String())
			t.text("  → ", "    ", "", v.Step.String())
		}
	}
}

func (t *terminalWriter) section(s Section) {
	if s.Title != "" {
		t.WriteByte('\n')
		t.text("", "", bold, clean(s.Title))
	}
	for _, b := range s.Blocks {
		t.block(b)
	}
}

func (t *terminalWriter) block(b Block) {
	switch b := b.(type) {
	case Paragraph:
		t.text("  ", "  ", "", Text(b).String())
	case Note:
		t.text("  ", "  ", faint, Text(b).String())
	case Heading:
		t.WriteByte('\n')
		t.text("  ", "  ", bold, clean(string(b)))
	case List:
		t.items("  - ", "    ", b)
	case Formulas:
		t.items("    ", "        ", b)
	case Table:
		if wide := b.sideBySide(t.Width - len("  |")); b.Abreast && len(wide.Rows) > terminalValueRows {
			t.block(Details{Summary: fmt.Sprint("A table of ", len(b.Rows), " values")})
		} else {
			t.table(wide)
		}
	case Details:
		t.text("  ▸ ", "    ", faint, clean(b.Summary))
		t.cut = true
	case Choice:
		for _, f := range b.Figures[:min(1, len(b.Figures))] {
			t.block(f)
		}
	case Figure:
		if b.Sketch == nil {
			return
		}
		for _, line := range b.Sketch(min(t.Width-len("  "), pageWidth)) {
			t.WriteString("  " + clean(line) + "\n")
		}
	}
}

func (t *terminalWriter) items(first, next string, items []Text) {
	items, more := head(items, terminalRows)
	start := t.Len()
	for i, item := range items {
		if t.linesSince(start) > terminalBlockLines {
			more += len(items) - i
			break
		}
		t.text(first, next, "", item.String())
	}
	t.more(more)
}

func (t *terminalWriter) linesSince(offset int) int {
	return bytes.Count(t.Bytes()[offset:], []byte("\n"))
}

func (t *terminalWriter) more(n int) {
	if n > 0 {
		t.text("    ", "    ", faint, fmt.Sprintf("… and %d more", n))
		t.cut = true
	}
}

// text writes s wrapped, after first on its first line and next on the others.
func (t *terminalWriter) text(first, next, style, s string) {
	for _, line := range t.wrap(s, t.Width-len(next), terminalTextLines) {
		t.WriteString(first + t.paint(style, line) + "\n")
		first = next
	}
}

func (t *terminalWriter) paint(style, s string) string {
	if !t.Colour || style == "" {
		return s
	}
	return "\x1b[" + style + "m" + s + "\x1b[0m"
}

// wrap breaks s into at most limit lines.
func (t *terminalWriter) wrap(s string, width, limit int) []string {
	var lines []string
	for s = strings.TrimSpace(s); s != ""; s = strings.TrimSpace(s) {
		end := lineEnd(s, width)
		if end < len(s) && len(lines) == limit-1 {
			t.cut = true
			return append(lines, strings.TrimSpace(s[:lineEnd(s, width-2)])+" …")
		}
		lines = append(lines, strings.TrimSpace(s[:end]))
		s = s[end:]
	}
	return lines
}

// lineEnd says where to break s. Best is a space outside brackets, but not after
// a sign, so that a term keeps its sign; then a fraction's stroke; then any such
// space; then after an operator; failing all that, anywhere.
func lineEnd(s string, width int) int {
	var outerSpace, outerStroke, space, operator, depth, used int
	for i, r := range s {
		outer := depth <= 0 && used > width/4
		if r == ' ' && !strings.HasSuffix(s[:i], " +") && !strings.HasSuffix(s[:i], " -") {
			if space = i; outer {
				outerSpace = i
			}
		}
		if used += runeWidth(r); used > width && i > 0 {
			return cmp.Or(outerSpace, outerStroke, space, operator, i)
		}
		switch r {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		case '*', '/':
			if operator = i + 1; outer && strings.HasPrefix(s[i:], "/(") {
				outerStroke = i
			}
		}
	}
	return len(s)
}

func runeWidth(r rune) int {
	if r <= '~' {
		return 1
	}
	return twwidth.Width(string(r))
}

func (t *terminalWriter) table(table Table) {
	var more int
	if !table.Index {
		table.Rows, more = head(table.Rows, terminalRows)
	}
	columns := table.filled()
	if len(columns) == 0 {
		return
	}
	cells := make([][]string, 1+len(table.Rows))
	for _, c := range columns {
		cells[0] = append(cells[0], clean(table.Columns[c]))
		for i, row := range table.Rows {
			cells[i+1] = append(cells[i+1], row.cell(c).String())
		}
	}
	// The indent, and a rule and two spaces for each column, and a last rule.
	room := t.Width - 2 - 3*len(columns) - 1
	if widths, narrowed := columnWidths(cells, room); narrowed && room < narrowestColumn*len(columns) {
		t.records(cells)
	} else {
		lines := t.wrapCells(cells, widths)
		shown := len(cells)
		for ; !table.Index && shown > 2 && lines[shown-2] > terminalBlockLines; shown-- {
			more++
		}
		t.grid(cells[:shown])
	}
	t.more(more)
}

// records draws a table that has too many columns, with a line for each cell.
func (t *terminalWriter) records(cells [][]string) {
	for _, row := range cells[1:] {
		first := "  - "
		for c, cell := range row {
			if cell != "" {
				t.text(first, "      ", "", strings.TrimPrefix(cells[0][c]+": "+cell, ": "))
				first = "    "
			}
		}
	}
}

// wrapCells breaks each cell into lines, with all but its first indented. It
// returns the number of lines up to the end of each row.
func (t *terminalWriter) wrapCells(cells [][]string, widths []int) (lines []int) {
	const indent = "  "
	total, tallest := 0, min(max(terminalBlockLines/(len(cells)-1), terminalCellLines), terminalTextLines)
	for _, row := range cells {
		height := 1
		for c, cell := range row {
			end := lineEnd(cell, widths[c])
			wrapped := append([]string{cell[:end]}, t.wrap(cell[end:], widths[c]-len(indent), tallest-1)...)
			row[c], height = strings.Join(wrapped, "\n"+indent), max(height, len(wrapped))
		}
		total += height
		lines = append(lines, total)
	}
	return lines
}

func (t *terminalWriter) grid(cells [][]string) {
	var drawn strings.Builder
	table := tablewriter.NewTable(&drawn,
		tablewriter.WithRendition(tw.Rendition{Symbols: tw.NewSymbols(tw.StyleRounded)}),
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithHeaderAlignment(tw.AlignLeft),
		tablewriter.WithTrimSpace(tw.Off), tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	table.Header(cells[0])
	if err := errors.Join(table.Bulk(cells[1:]), table.Render()); err != nil {
		t.err = fmt.Errorf("drawing a table: %w", err)
	}
	for line := range strings.Lines(drawn.String()) {
		t.WriteString("  " + line)
	}
}

// columnWidths narrows the widest columns until all fit in room.
func columnWidths(cells [][]string, room int) (widths []int, narrowed bool) {
	widths = make([]int, len(cells[0]))
	total := 0
	for c := range widths {
		for _, row := range cells {
			widths[c] = max(widths[c], min(max(room, 0)+1, twwidth.WidthNoCache(row[c])))
		}
		total += widths[c]
	}
	for narrowed = total > room; total > room; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths, narrowed
}
