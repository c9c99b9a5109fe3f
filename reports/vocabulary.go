package reports

import (
	"cmp"
	"slices"
)

// A vocabulary has the words for one column of summary.csv.
type vocabulary struct {
	asks     string // the question that the column answers, by a number or a verdict
	verdicts []verdict
}

// A verdict is one answer, as people are told it.
type verdict struct {
	stored  string // its value in summary.csv
	name    string // what every page calls it; the stored value if empty
	also    string // other words by which a reader may search for it
	means   string
	matters string
}

// verdictOf looks up a value of a column of summary.csv. What the table lacks,
// such as a count, is its own name and has no explanation.
func verdictOf(column, stored string) verdict {
	v := verdict{stored: stored}
	for _, known := range slices.Concat(verdictTable[column].verdicts, openVerdicts) {
		if known.stored == stored {
			v = known
		}
	}
	v.name = cmp.Or(v.name, stored)
	return v
}
