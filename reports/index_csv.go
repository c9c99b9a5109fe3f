package reports

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func (v survey) writeCSV(w io.Writer) error {
	stages := v.csvColumns()
	records := [][]string{csvHeader(stages)}
	for _, e := range v.entries {
		records = append(records, e.record(stages))
	}
	return csv.NewWriter(w).WriteAll(records)
}

// leadingKeys are the columns of the first release, which keep their places for scripts that count them.
var leadingKeys = strings.Fields(`linear semipositive monomial loglinear polynomial parametric approximate completeness
	independence core basis binomiality invariants branches multistationarity identifiability`)

func (v survey) csvColumns() (columns []stageColumn) {
	var others []stageColumn
	for _, c := range v.columns() {
		if slices.Contains(leadingKeys, c.key) {
			columns = append(columns, c)
		} else {
			others = append(others, c)
		}
	}
	return append(columns, others...)
}

func csvHeader(stages []stageColumn) []string {
	header := []string{"model", "source", "title", "biomodels_id", "class", "variables", "parameters", "reactions"}
	for _, c := range stages {
		header = append(header, c.key)
	}
	return append(header, "seconds", "error")
}

func (e entry) record(stages []stageColumn) []string {
	record := []string{e.name, e.source, e.title, e.id, e.class, strconv.Itoa(e.variables), strconv.Itoa(e.parameters), strconv.Itoa(e.reactions)}
	if e.class == unreadable {
		clear(record[5:])
	}
	for _, c := range stages {
		record = append(record, e.cells[c.key].text)
	}
	record = append(record, fmt.Sprintf("%.6f", e.seconds), e.failure)
	for i, field := range record {
		record[i] = inert(field)
	}
	return record
}

// csvLine is a record as summary.csv has it, without the line's end.
func csvLine(record []string) string {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{record}) // writing to memory does not fail
	return strings.TrimSuffix(line.String(), "\n")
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
