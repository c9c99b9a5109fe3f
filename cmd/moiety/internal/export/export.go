// Package export writes a system for other programs to read.
package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/sbml"
)

// A Format is a language that a system can be written in.
type Format struct {
	Name       string
	extensions []string
	// Render returns the whole text, so that a refusal leaves nothing half written.
	Render func(context.Context, *ode.System) (string, error)
}

// The formats that hold a whole model.
var (
	ODE  = Format{"ode", []string{".ode", ".crn"}, func(_ context.Context, s *ode.System) (string, error) { return s.Text() }}
	SBML = Format{"sbml", []string{".xml", ".sbml"}, func(_ context.Context, s *ode.System) (string, error) {
		var out strings.Builder
		err := sbml.Write(&out, s)
		return out.String(), err
	}}
)

// All are the formats of moiety export.
var All = []Format{
	ODE, SBML,
	{"singular", []string{".sing", ".singular"}, steadyStates(singular)},
	{"macaulay2", []string{".m2"}, steadyStates(macaulay2)},
	{"msolve", []string{".ms"}, steadyStates(msolve)},
	{"smtlib", []string{".smt2", ".smt"}, steadyStates(smtlib)},
	{"latex", []string{".tex"}, latex},
}

// Names returns the names of formats.
func Names(formats []Format) []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.Name
	}
	return names
}

// Choose returns the format with a name or, if that is empty, the one that suits a file's name.
func Choose(formats []Format, name, file string) (Format, error) {
	for _, f := range formats {
		for _, extension := range f.extensions {
			if name == "" && strings.HasSuffix(strings.ToLower(file), extension) || strings.EqualFold(name, f.Name) {
				return f, nil
			}
		}
	}
	choices := "choose from " + strings.Join(Names(formats), ", ")
	if name == "" {
		return Format{}, fmt.Errorf("--to is missing; %s", choices)
	}
	return Format{}, fmt.Errorf("--to: %q is unknown%s", name, cmp.Or(expr.DidYouMean(name, Names(formats)), "; "+choices))
}

// comments writes each text that is not empty as a comment of one line, in plain ASCII.
func comments(out io.Writer, mark string, texts ...string) {
	for _, text := range texts {
		// Some readers continue a line after a backslash.
		words := strings.FieldsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' || r == '\\' })
		if len(words) > 0 {
			fmt.Fprintln(out, mark, strings.Join(words, " "))
		}
	}
}

func noteTexts(s *ode.System) []string {
	texts := []string{s.Name}
	for _, note := range s.Notes {
		texts = append(texts, string(note.Kind)+": "+note.Text)
	}
	return texts
}
