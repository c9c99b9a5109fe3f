package reports

import (
	"fmt"
	"math"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func presentRanking(m *model, r *pipeline.ScanResult) finding {
	f := finding{Headline: "no single value was found to change the stable steady states within a factor of 100", Cell: "none"}
	table := doc.Table{Columns: []string{"Name", "Value", "Change", "To", "Point", "What happens"}}
	var far []string
	for _, margin := range r.Ranking {
		name, p := m.variedName(margin.Name), margin.Nearest
		if p == nil {
			far = append(far, name)
			continue
		}
		if len(table.Rows) == 0 {
			f.Headline = fmt.Sprintf("the least change found to alter the stable steady states is %s in %s", changeOf(margin), name)
			f.Cell = digits(margin.Factor, 4)
		}
		table.Add(doc.Plain(name), doc.Plain(digits(margin.Own, 6)), doc.Plain(changeOf(margin)), doc.Plain(digits(p.At, 6)),
			doc.Plain(pointNames[p.Kind]), doc.Plain(m.happening(*p)))
	}
	if len(r.Ranking) == 0 {
		f.Headline = "there is no parameter or total to rank"
	}
	meaning := "Each parameter and total was varied alone, from a hundredth to a hundred times its value, to the nearest point " +
		"at which a stable steady state begins or ends. It is not proved that there is no nearer one."
	f.Meaning, f.Caveats = doc.Plain(meaning), m.scanCaveats(r)
	if len(table.Rows) > 0 {
		f.Blocks = append(f.Blocks, table)
	}
	if len(far) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Plain("No such point was found for "+strings.Join(far, ", ")+".")))
	}
	if len(r.Omitted) > 0 {
		f.Blocks = append(f.Blocks, doc.Paragraph(doc.Plain("Not scanned, as their value is 0 or the scan did not end: "+strings.Join(r.Omitted, ", ")+".")))
	}
	return f
}

// changeOf writes a small change in per cent, and a large one as a factor.
func changeOf(margin pipeline.ScanMargin) string {
	switch ratio := math.Abs(margin.Nearest.At / margin.Own); {
	case ratio >= 2:
		return "×" + digits(ratio, 3)
	case ratio >= 1:
		return "+" + digits(100*(ratio-1), 3) + "%"
	case ratio > 0.5:
		return "−" + digits(100*(1-ratio), 3) + "%"
	}
	return "÷" + digits(margin.Factor, 3)
}
