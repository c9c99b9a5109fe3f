package doc

import "slices"

// Controls let the reader of a page search, filter and sort an index, and save
// it as CSV. Its first column has a link, and the one with the key "title" may wrap.
type Controls struct {
	Columns []IndexColumn // one for each of the table's
	Header  string        // the first line of the CSV
}

// An IndexColumn says how a column is filtered.
type IndexColumn struct {
	Key   string // its name in the page's address
	Kind  ColumnKind
	Group string // the heading over its filter; without one it has no filter
	Asks  string // the question that it answers
}

// A ColumnKind says what the cells of a column hold.
type ColumnKind string

// The kinds of column. One of numbers may have verdicts too, such as "skipped".
const (
	Names    ColumnKind = "names"    // searched for any part of a word
	Verdicts ColumnKind = "verdicts" // searched for whole words
	Counts   ColumnKind = "counts"   // filtered by 0, 1, and 1 or 2 and more
	Measures ColumnKind = "measures" // only sorted
)

// An Entry is what a row of an index has beside its cells.
type Entry struct {
	Record string   // its line of the CSV
	Uncut  string   // names that the cells show only in part, or not at all
	Also   []string // further words that find it, as verdicts do
}

func (d *Document) hasIndex() bool {
	return slices.ContainsFunc(d.Sections, func(s Section) bool {
		return slices.ContainsFunc(s.Blocks, func(b Block) bool {
			t, isTable := b.(Table)
			return isTable && t.Index
		})
	})
}
