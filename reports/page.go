package reports

import (
	"cmp"
	"net/url"
	"path"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func (m *model) document() *doc.Document { return m.documentOf(m.stages()) }

// documentOf lays out the report on one model: verdicts by question, their evidence, and
// then the model itself for reference.
func (m *model) documentOf(stages []shownStage) *doc.Document {
	d := &doc.Document{Title: m.title(), Footer: colophon(m.Version, m.Command)}
	if m.System == nil {
		cause, advice := splitAdvice(m.Error)
		cause, step := explain(unreadableKinds, cause, advice)
		d.Verdicts = []doc.Verdict{{Tone: doc.Warning, Headline: capital(unreadable) + ": this file could not be checked", Meaning: doc.Plain(cause), Step: step}}
		return d
	}
	d.Lead, d.Drawing = m.lead(), m.drawing()
	d.Verdicts = m.scopeVerdicts()
	for _, q := range questions {
		m.answer(d, q.heading, stages)
	}
	if notes := m.notes(ode.Warning, ode.Omission, ode.Assumption, ode.Remark); notes != nil {
		d.Sections = append(d.Sections, doc.Section{ID: "notes", Title: "Assumptions and notes", Blocks: []doc.Block{notes}})
	}
	d.Sections = append(d.Sections, doc.Section{ID: "model", Title: "The model", Blocks: append(m.reference(stages), terms(stages)), PagesOnly: true})
	return d
}

// baseName takes both kinds of slash, since a report may come from another system.
func baseName(source string) string { return path.Base(strings.ReplaceAll(source, `\`, "/")) }

func (m *model) title() string {
	if m.System == nil {
		return baseName(m.Source)
	}
	return doc.Shorten(cmp.Or(strings.TrimSpace(m.System.Name), baseName(m.Source)), 200)
}

func (m *model) lead() doc.Text {
	s := m.System
	sizes := []string{count(len(s.Variables), "variable"), count(len(s.Parameters), "parameter")}
	if len(s.Reactions) > 0 {
		sizes = append(sizes, count(len(s.Reactions), "reaction"))
	}
	if len(s.Events) > 0 {
		sizes = append(sizes, count(len(s.Events), "event"))
	}
	class := s.Class + " kinetics"
	if s.Class == ode.Other.String() {
		class = "other kinetics (not rational)"
	}
	var origin doc.Text
	if s.BioModelsID != "" {
		origin = doc.Link(s.BioModelsID, "https://www.biomodels.org/"+url.PathEscape(s.BioModelsID))
	} else if m.title() != baseName(m.Source) {
		origin = doc.Plain(baseName(m.Source))
	}
	return doc.Join(" · ", origin, doc.Plain(strings.Join(sizes, ", ")), doc.Plain(class))
}

func (m *model) notes(kinds ...ode.NoteKind) doc.List {
	prefixes := map[ode.NoteKind]string{ode.Warning: "Warning:", ode.Omission: "Left out:", ode.Assumption: "Assumed:"}
	var list doc.List
	for _, kind := range kinds {
		for _, note := range m.System.Notes {
			if note.Kind == kind {
				list = append(list, doc.Join(" ", doc.Strong(prefixes[kind]), doc.Plain(withFullStop(note.Text))))
			}
		}
	}
	return list
}

func withFullStop(text string) string {
	if strings.HasSuffix(text, "?") {
		return text
	}
	return strings.TrimSuffix(text, ".") + "."
}

// colophon says what made a page.
func colophon(version, command string) doc.Text {
	return doc.Join(": ", doc.Plain(strings.TrimSpace("Made by moiety "+version)), doc.Code(command))
}
