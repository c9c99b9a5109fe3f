// Package doc is the one model of a document, which is drawn as terminal text,
// Markdown and HTML. Whatever text goes in stays text: each drawing escapes it
// for its own medium, and cuts what is too long for that medium.
package doc

import (
	"slices"
	"unicode/utf8"
)

// A Document opens with its verdicts and goes on with its sections.
type Document struct {
	Title    string
	Up       Text // a link to the page above, where there is one
	Lead     Text // what the document is about
	Verdicts []Verdict
	Drawing  *Figure // stays in view beside the sections of a page
	Sections []Section
	Footer   Text
}

// A Verdict is a result in plain words.
type Verdict struct {
	Tone     Tone
	Headline string // one line with no full stop
	Meaning  Text   // a sentence or two on what follows for the reader
	Section  string // the ID of the section that has the evidence, if any
	Question string // the heading over this and the neighbours that share it, if any
	Step     Text   // what to try next, where the question is left open
}

// byQuestion splits verdicts into runs that answer one question.
func byQuestion(verdicts []Verdict) (runs [][]Verdict) {
	for i, v := range verdicts {
		if i == 0 || v.Question != verdicts[i-1].Question {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], v)
	}
	return runs
}

// Tone is how a verdict is marked.
type Tone int

const (
	// Neutral marks a fact that is neither good nor bad.
	Neutral Tone = iota
	// Good marks something found or proved that helps the reader.
	Good
	// Warning marks something that calls for the reader's attention.
	Warning
	// Unknown marks a question that was left open.
	Unknown
)

func (t Tone) String() string { return [...]string{"neutral", "good", "warning", "unknown"}[t] }

func (t Tone) mark() string { return [...]string{"•", "✓", "!", "?"}[t] }

// A Section is a heading and what stands under it.
type Section struct {
	ID     string // letters and hyphens, unique in the document
	Title  string
	Blocks []Block
	// PagesOnly keeps reference material out of the terminal.
	PagesOnly bool
}

// A Block is a Paragraph, Note, Heading, List, Formulas, Table, Details, Figure, Choice or Copy.
type Block interface{ block() }

// A Paragraph is running text.
type Paragraph Text

// A Note is a paragraph in the background, such as one on the method.
type Note Text

// A Heading divides a section.
type Heading string

// A List has a bullet for each item.
type List []Text

// Formulas sets each item on a line of its own, without bullets.
type Formulas []Text

// A Table has a cell for each column in each row. Columns in which every cell
// is empty are left out.
type Table struct {
	Columns []string
	Rows    []Row
	// Index asks for a table that is never cut, and has the Controls on a page.
	Index    bool
	Controls Controls
	// Abreast marks a list of values, which may be set in parts, side by side.
	Abreast bool
	// RowNoun, such as "law", has the drawing invite the reader to choose one.
	RowNoun string
	// Copy offers the whole table, if it has any text.
	Copy Copy
}

// A Row is one line of a table.
type Row struct {
	Cells []Text
	// Lights names what lights up in the page's drawing when the row is chosen.
	Lights []string
	// Copy gives the row buttons of its own, if it has any text.
	Copy  Copy
	Entry Entry // of an index
}

// Add appends a row.
func (t *Table) Add(cells ...Text) { t.AddLit(nil, cells...) }

// AddLit appends a row that lights up the named species.
func (t *Table) AddLit(species []string, cells ...Text) {
	t.Rows = append(t.Rows, Row{Cells: cells, Lights: species})
}

// Details are folded away on a page. The terminal shows only their summary.
type Details struct {
	Summary string
	Blocks  []Block
}

// A Figure is a picture, which the terminal leaves out unless it has a Sketch.
type Figure struct {
	Caption string
	// SVG draws the picture. The result is trusted: text in it must have been
	// through EscapeXML. An element with the attribute data-n="NAME" lights up
	// with the rows that name it.
	SVG func() string
	// Markdown shows the picture in the file named File, or else the graph that
	// Mermaid describes, or else nothing.
	File    string
	Mermaid func() string
	// Sketch draws the picture in lines of text no longer than width, for the
	// terminal, and for Markdown that has nothing better. It may be nil.
	Sketch func(width int) []string
}

// A Choice lets the reader of a page pick one of several figures. Other formats show the first.
type Choice struct {
	Label   string
	Names   []string // one for each figure
	Figures []Figure
}

func (Paragraph) block() {}
func (Note) block()      {}
func (Heading) block()   {}
func (List) block()      {}
func (Formulas) block()  {}
func (Table) block()     {}
func (Details) block()   {}
func (Figure) block()    {}
func (Choice) block()    {}

// Filled counts the columns that hold anything.
func (t Table) Filled() int { return len(t.filled()) }

// filled returns the indices of the columns that hold anything.
func (t Table) filled() []int {
	var columns []int
	for c := range t.Columns {
		for _, row := range t.Rows {
			if len(row.cell(c)) > 0 {
				columns = append(columns, c)
				break
			}
		}
	}
	return columns
}

// parts divides a table that allows it into as many as fit side by side in width characters.
func (t Table) parts(width int) []Table {
	const fewestRows, rules = 4, 3
	if !t.Abreast || len(t.Rows) > 100 {
		return []Table{t}
	}
	partWidth := 1
	for _, c := range t.filled() {
		widest := len(t.Columns[c])
		for _, row := range t.Rows {
			widest = max(widest, utf8.RuneCountInString(row.cell(c).String()))
		}
		partWidth += widest + rules
	}
	n := min(width/partWidth, len(t.Rows)/fewestRows)
	if n < 2 {
		return []Table{t}
	}
	var parts []Table
	for rows := range slices.Chunk(t.Rows, (len(t.Rows)+n-1)/n) {
		parts = append(parts, Table{Columns: t.Columns, Rows: rows})
	}
	return parts
}

// sideBySide joins a table's parts into one wide table.
func (t Table) sideBySide(width int) Table {
	parts := t.parts(width)
	if len(parts) == 1 {
		return t
	}
	columns, wide := t.filled(), Table{Rows: make([]Row, len(parts[0].Rows))}
	for _, part := range parts {
		for _, c := range columns {
			wide.Columns = append(wide.Columns, t.Columns[c])
			for i, row := range part.Rows {
				wide.Rows[i].Cells = append(wide.Rows[i].Cells, row.cell(c))
			}
		}
	}
	return wide
}

// pageWidth is about the characters that a page's column of text holds.
const pageWidth = 80

func (r Row) cell(c int) Text {
	if c >= len(r.Cells) {
		return nil
	}
	return r.Cells[c]
}

// head returns at most limit items and the number left out. It never leaves
// out just one, since saying so would take as much room.
func head[T any](items []T, limit int) (shown []T, more int) {
	if len(items) <= limit+1 {
		return items, 0
	}
	return items[:limit], len(items) - limit
}
