// Package reports draws what the pipeline found: for one model as terminal
// text, JSON, Markdown or HTML, and for a batch as a site with an index.
// It works from a report as JSON stores it, and computes nothing anew.
//
// # Presenting a stage
//
// A stage is presented once, for all formats, by a function in a file
// stage_NAME.go that returns a finding:
//
//	func init() { present(pipeline.Linear, "Linear conservation laws", "Linear laws", presentLinear) }
//
//	func presentLinear(m *model, r *pipeline.LinearResult) finding {
//		table := doc.Table{Columns: []string{"Conserved", "Total"}}
//		for _, law := range r.Laws {
//			table.AddLit(m.species(law.Expr), m.Formula(law.Expr), m.Formula(law.Total))
//		}
//		return finding{
//			Tone:     doc.Good,
//			Headline: count(len(r.Laws), "linear conservation law"),
//			Meaning:  doc.Plain("Each total is fixed by the initial state."),
//			Cell:     strconv.Itoa(len(r.Laws)),
//			Blocks:   []doc.Block{table},
//		}
//	}
//
// The model's methods Formula, Formulas, Equation, Relation and Rate take
// formulas as they are stored, and show them in the model's own names; doc.Textf
// puts them into sentences. A presenter neither escapes nor shortens anything:
// each format does that. Stages that were skipped, failed or ran out of time
// are reported for it. It must not fail on any result that JSON can hold.
package reports

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/term"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

// A Format is a way to write a report.
type Format string

// The formats.
const (
	Text     Format = "text"
	JSON     Format = "json"
	Markdown Format = "markdown"
	HTML     Format = "html"
)

// ParseFormat returns the format of a name, which may also be a file's extension without the dot.
func ParseFormat(name string) (Format, error) {
	names := []string{string(Text), string(JSON), string(Markdown), string(HTML)}
	for _, known := range names {
		if f := Format(known); slices.Contains([]string{known, f.Extension()[1:]}, strings.ToLower(name)) {
			return f, nil
		}
	}
	hint := expr.DidYouMean(name, names)
	if hint == "" {
		hint = "; choose from " + strings.Join(names, ", ")
	}
	return "", fmt.Errorf("the format %q is unknown%s", name, hint)
}

// Extension returns how the name of a file in the format ends, such as ".md".
func (f Format) Extension() string {
	switch f {
	case Text:
		return ".txt"
	case Markdown:
		return ".md"
	}
	return "." + string(f)
}

// Write writes the report on one model. If w has the method Fd of a file, and
// that is a terminal, text fits its width and is coloured unless the variable
// NO_COLOR is set; otherwise it fits the variable COLUMNS, or 100 columns.
func Write(w io.Writer, r *pipeline.Report, f Format) error {
	if f == JSON {
		return r.WriteJSON(w)
	}
	if f == DiagramSVG || f == DiagramCSV {
		return newModel(r).writeDiagram(w, f)
	}
	return writeDocument(w, newModel(r).document(), f)
}

func writeDocument(w io.Writer, d *doc.Document, f Format) error {
	switch f {
	case Text:
		return terminalOf(w).Write(w, d)
	case Markdown:
		return doc.WriteMarkdown(w, d)
	case HTML:
		return doc.WriteHTML(w, d)
	}
	return fmt.Errorf("the format %q is unknown", f)
}

func terminalOf(w io.Writer) doc.Terminal {
	const usual, widest = 100, 140 // longer lines are hard to read
	if file, ok := w.(interface{ Fd() uintptr }); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			// Windows' old console shows escape codes as text; Windows Terminal names itself.
			capable := os.Getenv("TERM") != "" && os.Getenv("TERM") != "dumb" || os.Getenv("WT_SESSION") != ""
			return doc.Terminal{Width: min(width, widest), Colour: capable && os.Getenv("NO_COLOR") == ""}
		}
	}
	if width, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && width > 0 {
		return doc.Terminal{Width: width}
	}
	return doc.Terminal{Width: usual}
}
