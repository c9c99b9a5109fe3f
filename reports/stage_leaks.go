package reports

import (
	"strconv"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Leaks, "Pools that leak", "Suspicious leaks", presentLeaks) }

func presentLeaks(m *model, r *pipeline.LeaksResult) finding {
	kinds := map[string]int{}
	for _, leak := range r.Leaks {
		kinds[leak.Kind]++
	}
	f := finding{Cell: strconv.Itoa(kinds["suspicious"])}
	switch {
	case len(r.Leaks) == 0:
		f.Tone, f.Headline = doc.Good, "no leak found"
		return f
	case kinds["turnover"] == len(r.Leaks):
		f.Tone, f.Headline = doc.Good, "no leak found but plain synthesis and decay"
	case kinds["suspicious"] == 0:
		f.Headline = "no suspicious leak, and " + count(kinds["possible"], "possible one")
		f.Meaning = doc.Plain("Each pool below would be a moiety but for one or two reactions. That is often intended.")
	default:
		first := r.Leaks[0]
		f.Tone, f.Headline = doc.Warning, count(kinds["suspicious"], "suspicious leak")
		f.Meaning = doc.Textf("The pool %s would be a moiety but for %s.", m.inWords(first.Expr), m.causes(first.Changes))
		if len(first.Suspects) > 0 {
			f.Meaning = doc.Textf("%s Is %s missing there?", f.Meaning, doc.Join(" or ", m.Formulas(first.Suspects)...))
		}
	}
	const shown = 10
	f.Blocks = []doc.Block{m.leakTable(r.Leaks[:min(len(r.Leaks), shown)])}
	if rest := r.Leaks[min(len(r.Leaks), shown):]; len(rest) > 0 {
		f.Blocks = append(f.Blocks, doc.Details{Summary: count(len(rest), "less likely leak"), Blocks: []doc.Block{m.leakTable(rest)}})
	}
	note := "The rates are exact. The order is a guess at what was not intended."
	if !r.Exhaustive {
		note += " Not every pair of reactions was tried."
	}
	f.Blocks = append(append(f.Blocks, m.parts(r.Definitions)...), doc.Note(doc.Plain(note)))
	return f
}

func (m *model) leakTable(leaks []pipeline.Leak) doc.Table {
	table := doc.Table{Columns: []string{"Leak", "Pool", "Changed by", "At the rate"}}
	for _, leak := range leaks {
		kind := doc.Plain(leak.Kind)
		if leak.Kind == "suspicious" {
			kind = doc.Badge(doc.Warning, leak.Kind)
		}
		if len(leak.Suspects) > 0 {
			kind = doc.Textf("%s; lacks %s?", kind, doc.Join(" or ", m.Formulas(leak.Suspects)...))
		}
		m.addChanges(&table, leak.Changes, leak.Expr, kind, m.Formula(leak.Expr))
	}
	return table
}
