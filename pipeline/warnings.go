package pipeline

import (
	"fmt"
	"slices"
	"sync"

	"github.com/moiety-crn/moiety/engine/ode"
)

// Warnings returns the text of each note that the user should see at once.
func (r *Report) Warnings() []string {
	if r.System == nil {
		return nil
	}
	var texts []string
	for _, note := range r.System.Notes {
		if note.Kind == ode.Warning {
			texts = append(texts, note.Text)
		}
	}
	return texts
}

// stageWarnings has a lock, since a stage that overran its budget may still add to it.
type stageWarnings struct {
	mu    sync.Mutex
	notes []ode.Note
}

// warn adds a warning to the report, however the stage ends.
func (p *pass) warn(format string, args ...any) { p.note(ode.Warning, fmt.Sprintf(format, args...)) }

// assume is like warn, for a note on what a verdict rests on.
func (p *pass) assume(format string, args ...any) {
	p.note(ode.Assumption, fmt.Sprintf(format, args...))
}

func (p *pass) note(kind ode.NoteKind, text string) {
	p.warnings.mu.Lock()
	defer p.warnings.mu.Unlock()
	p.warnings.notes = append(p.warnings.notes, ode.Note{Kind: kind, Text: text})
}

// addTo gives the report each warning that it does not have yet.
func (w *stageWarnings) addTo(r *Report) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, note := range w.notes {
		if !slices.Contains(r.System.Notes, note) {
			system := *r.System // a salvaged report shares the old one
			system.Notes = append(slices.Clip(system.Notes), note)
			r.System = &system
		}
	}
}
