package petab

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/moiety-crn/moiety/engine/expr"
)

// A layout names the columns of a kind of table that are read, and those that are not.
type layout struct {
	name                       string
	required, optional, unused []string
}

var (
	parameterTable = layout{name: "parameter", required: []string{"parameterId", "estimate"}, optional: []string{"nominalValue"},
		unused: []string{"parameterName", "parameterScale"}}
	conditionTable  = layout{name: "condition", required: []string{"conditionId"}, unused: []string{"conditionName"}}
	observableTable = layout{name: "observable", required: []string{"observableId", "observableFormula"}, optional: []string{"noiseFormula"},
		unused: []string{"observableName"}}
	measurementTable = layout{name: "measurement", required: []string{"observableId", "simulationConditionId", "time"},
		optional: []string{"preequilibrationConditionId", "observableParameters", "noiseParameters"}}
)

// A row is a line of a table that is not empty.
type row struct {
	file             string
	line, headerLine int
	header, cells    []string
}

// get returns a cell, or nothing if the table or the row lacks it.
func (r row) get(column string) string {
	if at := slices.Index(r.header, column); 0 <= at && at < len(r.cells) {
		return r.cells[at]
	}
	return ""
}

func (r row) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", r.file, r.line, fmt.Sprintf(format, args...))
}

func trimmed(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// findHeader returns how many lines, such as a title, come before the header, and
// what separates its cells: a tab, unless a spreadsheet has saved the table otherwise.
func (l layout) findHeader(lines []string) (skipped int, separator rune) {
	const mostSkipped = 20
	for i, line := range lines[:min(len(lines), mostSkipped)] {
		for _, separator := range "\t,;|" {
			isColumn := func(cell string) bool { return strings.EqualFold(strings.Trim(trimmed(cell), `" `), l.required[0]) }
			if slices.ContainsFunc(strings.Split(line, string(separator)), isColumn) {
				return i, separator
			}
		}
	}
	return 0, '\t'
}

func (l layout) eachRow(file, text string, visit func(row) error) error {
	lines := strings.Split(text, "\n")
	skipped, separator := l.findHeader(lines)
	reader := csv.NewReader(strings.NewReader(strings.Join(lines[skipped:], "\n")))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	r := row{file: file, line: 1}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) && r.header == nil {
			return r.errorf("the %s table is empty", l.name)
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return r.errorf("%v", err)
		}
		line, _ := reader.FieldPos(0)
		r.line, r.cells = skipped+line, cells
		// An open quotation mark would swallow the rows that follow.
		if at := slices.IndexFunc(cells, func(cell string) bool { return swallowsRows(cell, separator) }); at >= 0 {
			return r.errorf("the quotation mark before %.30q is never closed", cells[at])
		}
		for i := range cells {
			cells[i] = trimmed(cells[i])
		}
		switch {
		case strings.Join(cells, "") == "":
		case r.header == nil:
			r.headerLine = r.line
			r.header, err = l.columns(r)
		case slices.EqualFunc(cells, r.header, strings.EqualFold): // tables that were joined
		default:
			if err = r.checkWidth(); err == nil {
				err = visit(r)
			}
		}
		if err != nil {
			return err
		}
	}
}

func swallowsRows(cell string, separator rune) bool {
	_, rest, broken := strings.Cut(cell, "\n")
	return broken && separator == '\t' && strings.ContainsRune(rest, separator)
}

func (r row) checkWidth() error {
	for i, cell := range r.cells {
		if cell != "" && i >= len(r.header) {
			return r.errorf("the cell %.30q has no column: the row has %d cells, and the header %d", cell, len(r.cells), len(r.header))
		}
	}
	return nil
}

// columns checks a header. PEtab allows further columns, so one that is nearly an
// optional column would be passed over in silence.
func (l layout) columns(r row) ([]string, error) {
	header, known := slices.Clone(r.cells), slices.Concat(l.required, l.optional, l.unused)
	for i, name := range header {
		if at := slices.IndexFunc(known, func(column string) bool { return strings.EqualFold(column, name) }); at >= 0 {
			header[i] = known[at]
		}
		if name != "" && slices.Contains(header[:i], header[i]) {
			return nil, r.errorf("the column %s occurs twice", name)
		}
	}
	others := slices.DeleteFunc(slices.Clone(header), func(name string) bool { return name == "" || slices.Contains(known, name) })
	for _, column := range slices.Concat(l.required, l.optional) {
		if slices.Contains(header, column) {
			continue
		}
		if at := slices.IndexFunc(others, func(name string) bool { return expr.DidYouMean(name, known) == expr.DidYouMean(column+"?", known) }); at >= 0 {
			return nil, r.errorf("the %s table has a column %.40q; did you mean %s?", l.name, others[at], column)
		}
		if slices.Contains(l.required, column) {
			return nil, r.errorf("the %s table has no column %s; its header, split at tabs, is %.120q", l.name, column, header)
		}
	}
	return header, nil
}
