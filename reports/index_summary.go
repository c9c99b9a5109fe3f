package reports

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// summary has a row for each stage.
func (v survey) summary() doc.Table {
	table := doc.Table{Columns: []string{"Stage", "Results", "Skipped", "Out of time", "Failed", "Seconds"}}
	for _, stage := range v.stages {
		statuses, seconds := map[pipeline.Status]int{}, 0.0
		for _, e := range v.entries {
			statuses[e.cells[stage.Name()].status]++
			seconds += e.cells[stage.Name()].seconds
		}
		cells := []doc.Text{doc.Plain(stage.Name()), doc.Plain(v.results(stage))}
		for _, status := range []pipeline.Status{pipeline.Skipped, pipeline.Timeout, pipeline.Failed} {
			cells = append(cells, doc.Plain(strings.TrimLeft(strconv.Itoa(statuses[status]), "0")))
		}
		table.Add(append(cells, doc.Plain(fmt.Sprintf("%.2f", seconds)))...)
	}
	return table
}

// results sums up what a stage found where it ended well.
func (v survey) results(stage pipeline.Node) string {
	var kinds tally
	numbers, total, some := 0, 0, 0
	for _, e := range v.entries {
		c := e.cells[stage.Name()]
		if n, err := strconv.Atoi(c.text); err == nil {
			numbers, total, some = numbers+1, total+n, some+min(n, 1)
		} else if c.status == pipeline.OK {
			kinds.add(cmp.Or(verdictOf(stage.Name(), c.text).name, "done"), c.tone)
		}
	}
	var parts []string
	if total > 0 {
		parts = append(parts, fmt.Sprintf("%d found, in %d of %s", total, some, count(numbers, "model")))
	} else if numbers > 0 {
		parts = append(parts, "none in "+count(numbers, "model"))
	}
	if len(kinds) > 0 {
		parts = append(parts, describe(kinds))
	}
	return strings.Join(parts, "; ")
}
