package reports

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A Site is the pages of many models in one folder, with their index. It keeps
// only a line for each model, and is safe for concurrent use.
type Site struct {
	dir     string
	formats []Format
	mutex   sync.Mutex
	entries []entry
}

// An entry is what the index knows of a model.
type entry struct {
	name, source, title, id, class, failure string
	variables, parameters, reactions        int
	seconds                                 float64
	version                                 string
	cells                                   map[string]cell // by the key of their column, which for a stage's own is its name
	warns                                   bool            // its page does, under the question whether anything is wrong
}

type cell struct {
	text    string
	tone    doc.Tone
	status  pipeline.Status
	seconds float64
}

// The class that the index gives to a file which could not be checked.
const unreadable = "unreadable"

// NewSite returns a site in an existing folder, drawn in those of the formats
// that are not JSON. With no such format it writes no file.
func NewSite(dir string, formats ...Format) *Site {
	return &Site{dir: dir, formats: slices.DeleteFunc(slices.Clone(formats), func(f Format) bool { return f == JSON })}
}

// Add draws the pages of a model and lists it. The name is that of its JSON
// file, without folder and extension.
func (s *Site) Add(name string, r *pipeline.Report) error {
	if !filepath.IsLocal(name+".html") || filepath.Base(name) != name || strings.EqualFold(name, "index") {
		return fmt.Errorf("%q cannot be the name of a page", name)
	}
	m := newModel(r)
	stages := m.stages()
	e := m.entry(name, stages)
	defer func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.entries = append(s.entries, e)
	}()
	if len(s.formats) == 0 {
		return nil
	}
	d := m.documentOf(stages)
	e.warns = warns(d)
	for _, f := range s.formats {
		d.Up = doc.Join(" · ", doc.Link("All models", "index"+f.Extension()), doc.Link("JSON", fileLink(name+JSON.Extension())))
		if err := s.write(name+f.Extension(), func(w io.Writer) error { return writeDocument(w, d, f) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *Site) write(name string, write func(io.Writer) error) error {
	return pipeline.WriteFile(filepath.Join(s.dir, name), write)
}

func (m *model) entry(name string, stages []shownStage) entry {
	e := entry{name: name, source: m.Source, class: unreadable, failure: m.Error, version: m.Version, cells: map[string]cell{}}
	if s := m.System; s != nil {
		e.title, e.id, e.class = s.Name, s.BioModelsID, s.Class
		e.variables, e.parameters, e.reactions = len(s.Variables), len(s.Parameters), len(s.Reactions)
	}
	for _, s := range stages {
		e.cells[s.name] = cell{text: doc.Shorten(s.Cell, 40), tone: s.Tone, status: s.Status, seconds: s.Seconds}
		for i, text := range s.Further {
			e.cells[furtherKey(s.name, s.further[i])] = cell{text: text}
		}
		e.seconds += s.Seconds
	}
	return e
}

// survey returns the entries by name, whatever order they came in.
func (s *Site) survey() survey {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	v := survey{entries: slices.SortedFunc(slices.Values(s.entries), func(a, b entry) int { return cmp.Compare(a.name, b.name) })}
	for _, stage := range pipeline.Stages() {
		if slices.ContainsFunc(v.entries, func(e entry) bool { return e.cells[stage.Name()].status != "" }) {
			v.stages = append(v.stages, stage)
		}
	}
	return v
}

// WriteIndex writes the index of the models added, in each format, and summary.csv.
func (s *Site) WriteIndex() error {
	if len(s.formats) == 0 {
		return nil
	}
	v := s.survey()
	charts, err := v.charts()
	if err != nil {
		return fmt.Errorf("drawing the index's charts: %w", err)
	}
	for _, f := range s.formats {
		if err := s.write("index"+f.Extension(), func(w io.Writer) error { return writeDocument(w, v.index(f, charts), f) }); err != nil {
			return err
		}
	}
	for _, chart := range charts {
		if !slices.Contains(s.formats, Markdown) {
			break
		}
		if err := s.write(chart.File, func(w io.Writer) error { _, err := io.WriteString(w, chart.SVG()); return err }); err != nil {
			return err
		}
	}
	return s.write("summary.csv", v.writeCSV)
}

// WriteSummary writes for a terminal how each stage ended on the models added.
func (s *Site) WriteSummary(w io.Writer) error {
	v := s.survey()
	return writeDocument(w, &doc.Document{Title: v.title(), Lead: v.lead(), Sections: []doc.Section{{Blocks: []doc.Block{v.summary()}}}}, Text)
}
