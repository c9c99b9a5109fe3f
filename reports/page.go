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

// documentOf lays out the report on one model: verdicts, their evidence, and
// then the model itself for reference.
func (m *model) documentOf(stages []shownStage) *doc.Document {
	d := &doc.Document{Title: m.title(), Footer: colophon(m.Version, m.Command)}
	if m.System == nil {
		d.Verdicts = []doc.Verdict{{Tone: doc.Warning, Headline: "This file could not be checked", Meaning: doc.Plain(m.Error)}}
		return d
	}
	d.Lead, d.Drawing = m.lead(), m.drawing()
	if omitted := m.notes(ode.Omission); omitted != nil {
		d.Verdicts = append(d.Verdicts, doc.Verdict{
			Tone: doc.Warning, Headline: "The equations leave out part of the model", Section: "notes",
			Meaning: doc.Plain("What follows is about the equations, and may not hold for the whole model. The notes say what is left out."),
		})
	}
	d.Verdicts = append(d.Verdicts, m.scopeVerdicts()...)
	for _, s := range stages {
		verdict := doc.Verdict{Tone: s.Tone, Headline: capital(s.Headline), Meaning: s.Meaning}
		if len(s.Blocks) > 0 && !s.Reference {
			verdict.Section = s.name
			d.Sections = append(d.Sections, doc.Section{ID: s.name, Title: s.title, Blocks: s.Blocks, PagesOnly: s.PagesOnly})
		}
		if s.Headline != "" {
			d.Verdicts = append(d.Verdicts, verdict)
		}
	}
	d.Verdicts = append(d.Verdicts, unfinished(stages)...)
	if notes := m.notes(ode.Warning, ode.Omission, ode.Assumption, ode.Remark); notes != nil {
		d.Sections = append(d.Sections, doc.Section{ID: "notes", Title: "Assumptions and notes", Blocks: []doc.Block{notes}})
	}
	d.Sections = append(d.Sections, doc.Section{ID: "model", Title: "The model", Blocks: m.reference(stages), PagesOnly: true})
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
		class = "kinetics that are not rational"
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
