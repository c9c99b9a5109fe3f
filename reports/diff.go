package reports

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// WriteDiff writes what pipeline.Diff found, as Write does a report.
func WriteDiff(w io.Writer, d *pipeline.Difference, f Format) error {
	if f == JSON {
		return d.WriteJSON(w)
	}
	page := &diffPage{old: newModel(d.OldReport), current: newModel(d.NewReport)}
	page.document = &doc.Document{Title: "Changes to " + page.current.title(), Lead: doc.Textf("From %s to %s", doc.Code(d.Old), doc.Code(d.New))}
	page.laws("lost", "Broken in the new model by", d.Lost, page.old, page.current)
	page.laws("gained", "Broken in the old model by", d.Gained, page.current, page.old)
	page.verdicts(d.Verdicts)
	if !d.Differs {
		page.agreement(d)
	}
	page.states(d.States)
	page.edits(d.Edits)
	if len(d.NotCompared) > 0 {
		var list doc.List
		for _, text := range d.NotCompared {
			list = append(list, doc.Plain(text+"."))
		}
		page.add(doc.Verdict{Tone: doc.Unknown, Headline: count(len(list), "result") + " could not be compared", Section: "open",
			Step: doc.Plain("Run moiety check on each model alone: its report has a step for what stays open.")}, "Not compared", list)
	}
	return writeDocument(w, page.document, f)
}

type diffPage struct {
	old, current *model
	document     *doc.Document
}

func (p *diffPage) add(verdict doc.Verdict, title string, blocks ...doc.Block) {
	verdict.Headline = capital(verdict.Headline)
	p.document.Verdicts = append(p.document.Verdicts, verdict)
	if len(blocks) > 0 {
		p.document.Sections = append(p.document.Sections, doc.Section{ID: verdict.Section, Title: title, Blocks: blocks})
	}
}

func (p *diffPage) agreement(d *pipeline.Difference) {
	verdict := doc.Verdict{Tone: doc.Good, Headline: "no law or verdict differs"}
	if len(d.NotCompared) > 0 {
		verdict.Headline += ", of those compared"
	} else if len(d.Edits)+len(d.States) == 0 {
		verdict.Meaning = doc.Plain("The equations and the values are the same too.")
	}
	p.add(verdict, "")
}

func (p *diffPage) laws(fate, column string, changes []pipeline.LawChange, own, other *model) {
	if len(changes) == 0 {
		return
	}
	table, dimensions := doc.Table{Columns: []string{"Law", column, "Adds to its rate"}}, 0
	for _, law := range changes {
		if !law.Follows {
			dimensions++
		}
		if len(law.Missing) > 0 {
			table.Add(own.Formula(law.Expr), doc.Textf("no such variable: %s", own.someNames(law.Missing)))
		} else {
			other.addChanges(&table, law.Changes, "", own.Formula(law.Expr))
		}
	}
	verdict := doc.Verdict{Tone: doc.Neutral, Headline: count(max(dimensions, 1), "conservation law") + " " + fate, Section: fate}
	if first := changes[0]; fate == "lost" {
		verdict.Tone, verdict.Meaning = doc.Warning, doc.Textf("%s is now broken by %s.", own.inWords(first.Expr), other.causes(first.Changes))
		if len(first.Missing) > 0 {
			verdict.Meaning = doc.Textf("%s has what is no longer a variable: %s.", own.inWords(first.Expr), own.someNames(first.Missing))
		}
	}
	blocks := []doc.Block{table}
	if dimensions < len(changes) {
		blocks = append(blocks, doc.Note(doc.Textf("These %d count as %d, since some combinations of them hold in both models.", len(changes), max(dimensions, 1))))
	}
	p.add(verdict, "Laws "+fate, blocks...)
}

func (p *diffPage) verdicts(changes []pipeline.VerdictChange) {
	if len(changes) == 0 {
		return
	}
	table := doc.Table{Columns: []string{"Stage", "Old", "New"}}
	for _, c := range changes {
		table.Add(doc.Plain(strings.TrimSpace(c.Stage+" "+c.Question)), doc.Plain(answerName(c.Stage, c.Old)), doc.Plain(answerName(c.Stage, c.New)))
	}
	p.add(doc.Verdict{Tone: doc.Warning, Headline: count(len(changes), "verdict") + " changed", Section: "verdicts"}, "Verdicts", table)
}

// answerName calls an answer of a difference as a report does.
func answerName(stage, answer string) string {
	if _, escapes, found := strings.Cut(answer, ": "); found && stage == pipeline.Positivity.Name() {
		return escapes // "A can go negative" has the name in it
	}
	if stage == pipeline.Identifiability.Name() {
		answer = cmp.Or(map[string]string{"global": "globally", "local": "locally", "none": "no"}[answer], answer)
	}
	return verdictOf(stage, answer).name
}

func (p *diffPage) states(changes []pipeline.StateChange) {
	if len(changes) == 0 {
		return
	}
	describe := func(m *model, s *pipeline.ComparedState) doc.Text {
		const shown = 8
		if s == nil {
			return doc.Plain("none")
		}
		parts := []doc.Text{doc.Plain(s.Stability)}
		if s.Stability == "unknown" {
			parts[0] = doc.Plain("stability unknown")
		}
		for _, name := range slices.Sorted(maps.Keys(s.Values))[:min(len(s.Values), shown)] {
			parts = append(parts, doc.Textf("%s = %s", m.Formula(name), digits(s.Values[name], 6)))
		}
		if len(s.Values) > shown {
			parts = append(parts, doc.Plain(fmt.Sprintf("and %d more", len(s.Values)-shown)))
		}
		return doc.Join(", ", parts...)
	}
	table := doc.Table{Columns: []string{"Old", "New"}}
	for _, c := range changes {
		table.Add(describe(p.old, c.Old), describe(p.current, c.New))
	}
	p.add(doc.Verdict{Headline: count(len(changes), "steady state") + " changed", Section: "states"}, "Steady states", table)
}

func (p *diffPage) edits(edits []pipeline.Edit) {
	if len(edits) == 0 {
		return
	}
	parts, equations := doc.Table{Columns: []string{"Part", "Old", "New"}}, doc.Table{Columns: []string{"Equation of", "Gains the terms"}}
	for _, e := range edits {
		if e.Change != "" {
			equations.Add(p.current.Formula(e.Name), p.current.Formula(e.Change))
		} else {
			parts.Add(p.partName(e), editedText(p.old, e.Part, e.Old), editedText(p.current, e.Part, e.New))
		}
	}
	var blocks []doc.Block
	for _, table := range []doc.Table{parts, equations} {
		if len(table.Rows) > 0 {
			blocks = append(blocks, table)
		}
	}
	p.add(doc.Verdict{Headline: count(len(edits), "change") + " to the reactions, equations and values", Section: "edits"}, "The model", blocks...)
}

func (p *diffPage) partName(e pipeline.Edit) doc.Text {
	m := p.current
	if e.New == nil {
		m = p.old
	}
	switch e.Part {
	case "reaction":
		return doc.Textf("reaction %s", m.reactionName(e.Name))
	case "rate":
		return doc.Textf("rate of %s", m.reactionName(e.Name))
	case "event":
		return doc.Textf("event %s", doc.Code(e.Name))
	case "equation":
		return doc.Textf("equation of %s", m.Formula(e.Name))
	case "initial":
		return doc.Textf("initial value of %s", m.Formula(e.Name))
	}
	return doc.Textf("parameter %s", m.Formula(e.Name))
}

func editedText(m *model, part string, text *string) doc.Text {
	switch {
	case text == nil:
		return doc.Plain("absent")
	case *text == "":
		return doc.Plain("no value")
	case part == "reaction" || part == "event":
		return doc.Code(*text)
	}
	return m.value(*text)
}
