package ode

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/typeset"
)

// Text writes s in the format that Parse reads: as reactions if they have
// no compartments, and otherwise as equations. Labels and notes
// become comments.
func (s *System) Text() (string, error) {
	reactions, c := s.reactionLines(), s.clone()
	// Only whole rates are written as formulas, and so folded.
	for j := range c.Reactions {
		if reactions == nil || strings.HasSuffix(reactions[j], "]") {
			c.Reactions[j].Rate = nil
		}
	}
	for i, v := range c.Variables {
		if reactions != nil && v.Conversion != nil {
			c.Variables[i].RHS = nil
		}
	}
	c, err := c.Folded()
	if err != nil {
		return "", err
	}
	for j := range reactions {
		if rate := c.Reactions[j].Rate; rate != nil {
			reactions[j] += "; " + rate.String()
		}
	}
	w := textWriter{System: c}
	w.comment(s.Name)
	for _, note := range s.Notes {
		w.comment(string(note.Kind) + ": " + note.Text)
	}
	w.declarations(s, reactions != nil)
	w.equations(reactions)
	w.values()
	w.events()
	return strings.TrimSpace(w.out.String()) + "\n", nil
}

const namesPerLine = 12

type textWriter struct {
	*System
	out strings.Builder
}

func (w *textWriter) line(label, format string, args ...any) {
	fmt.Fprintf(&w.out, format, args...)
	if label == "" {
		w.out.WriteByte('\n')
		return
	}
	w.out.WriteString("  ")
	w.comment(label)
}

func (w *textWriter) comment(text string) {
	if words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' }); len(words) > 0 {
		w.out.WriteString("# " + strings.Join(words, " "))
	}
	w.paragraph(1)
}

// paragraph ends the text so far, if there is any, with at least n line ends.
func (w *textWriter) paragraph(n int) {
	for w.out.Len() > 0 && !strings.HasSuffix(w.out.String(), strings.Repeat("\n", n)) {
		w.out.WriteByte('\n')
	}
}

func (w *textWriter) list(keyword string, names []string) {
	for chunk := range slices.Chunk(names, namesPerLine) {
		w.line("", "%s %s", keyword, strings.Join(chunk, ", "))
	}
}

func (w *textWriter) declarations(whole *System, withSpecies bool) {
	w.paragraph(2)
	timed, hasTime := false, expr.Mentions(func(name string) bool { return name == w.Time })
	whole.eachFormula(func(e *expr.Expr) { timed = timed || hasTime(e) })
	if timed {
		w.line("", "time %s", w.Time)
	}
	if withSpecies {
		w.list("species", w.VariableNames())
	}
	w.list("parameter", w.ParameterNames())
	w.list("input", w.Inputs)
	w.list("function", w.Functions())
}

func (w *textWriter) equations(reactions []string) {
	w.paragraph(2)
	for _, rule := range w.Derived {
		w.line(rule.Label, "let %s = %s", rule.Name, rule.Expr)
	}
	w.paragraph(2)
	for _, line := range reactions {
		w.line("", "%s", line)
	}
	for _, v := range w.Variables {
		if v.RHS != nil {
			w.line(v.Label, "%s' = %s", v.Name, v.RHS)
		}
	}
	w.paragraph(2)
	w.sizes()
	for _, q := range w.Outputs {
		w.line("", "output %s = %s", q.Name, q.Expr)
	}
}

func (w *textWriter) sizes() {
	var sizes []string
	contents := map[string][]string{}
	for _, v := range w.Variables {
		if v.Size == nil {
			continue
		}
		size := v.Size.String()
		if contents[size] == nil {
			sizes = append(sizes, size)
		}
		contents[size] = append(contents[size], v.Name)
	}
	for _, size := range sizes {
		for names := range slices.Chunk(contents[size], namesPerLine) {
			w.line("", "size %s = %s", strings.Join(names, ", "), size)
		}
	}
}

func (w *textWriter) values() {
	starts := map[string]*expr.Expr{}
	for _, v := range w.Variables {
		// A symbol, as a variable named like a function would not make a plain call.
		starts[v.Name] = expr.Sym(v.Name + "(0)")
	}
	atStart := expr.Substituter(starts)
	text := func(value *expr.Expr) string {
		if value.Kind() == expr.KindNumber {
			return typeset.Names(nil).Text(value)
		}
		return atStart(value).String()
	}
	w.paragraph(2)
	for _, v := range w.Variables {
		if v.Initial != nil {
			w.line("", "%s(0) = %s", v.Name, text(v.Initial))
		}
	}
	for _, p := range w.Parameters {
		if p.Value != nil {
			w.line(p.Label, "%s = %s", p.Name, text(p.Value))
		}
	}
}

func (w *textWriter) events() {
	w.paragraph(2)
	for _, e := range w.Events {
		head := "event " + e.Name
		if e.Trigger != nil {
			head += " when " + e.Trigger.String()
		}
		if e.Delay != nil {
			head += " after " + e.Delay.String()
		}
		assignments := make([]string, len(e.Assignments))
		for i, a := range e.Assignments {
			assignments[i] = fmt.Sprintf(" %s = %s", a.Name, a.Expr)
		}
		w.line("", "%s:%s", head, strings.Join(assignments, ","))
	}
}

// reactionLines returns the reactions as text, or nil unless the text format can say just what they do.
// One that does not have mass action still lacks its rate.
func (s *System) reactionLines() []string {
	changing, reacting := map[string]bool{}, map[string]bool{}
	for _, v := range s.Variables {
		if v.Size != nil || v.Conversion != nil && !v.Conversion.IsOne() {
			return nil
		}
		changing[v.Name], reacting[v.Name] = true, v.Conversion != nil
	}
	for _, name := range s.ParameterNames() {
		reacting[name] = true
	}
	changes := expr.Mentions(func(name string) bool { return changing[name] })
	var lines []string
	for _, r := range s.Reactions {
		for _, p := range slices.Concat(r.Reactants, r.Products) {
			if !reacting[p.Species] || p.Stoichiometry.Value().Sign() <= 0 {
				return nil
			}
		}
		constants, arrow := r.constants(), "->"
		if r.Reversible {
			arrow = "<->"
		}
		line := fmt.Sprintf("%s: %s %s %s", r.Name, complexText(r.Reactants), arrow, complexText(r.Products))
		switch {
		case len(r.Reactants)+len(r.Products) == 0 || finder(algebra.IsUnknownCall)(r.Rate) != nil:
			return nil
		case constants == nil || slices.ContainsFunc(constants, func(k *expr.Expr) bool { return changes(k) || k.Size() > 100 }):
		case r.Reversible:
			line += fmt.Sprintf(" [%s, %s]", constants[0], constants[1])
		default:
			line += fmt.Sprintf(" [%s]", constants[0])
		}
		lines = append(lines, line)
	}
	return lines
}

// constants returns what massAction would need to give the rate of r, or nil.
func (r *Reaction) constants() []*expr.Expr {
	forward := (&Reaction{Reactants: r.Reactants}).massAction([]*expr.Expr{expr.Int(1)})
	backward := (&Reaction{Reactants: r.Products}).massAction([]*expr.Expr{expr.Int(-1)})
	switch terms := r.Rate.Args(); {
	case !r.Reversible:
		return []*expr.Expr{expr.Div(r.Rate, forward)}
	case r.Rate.Kind() == expr.KindSum && len(terms) == 2:
		return []*expr.Expr{expr.Div(terms[0], forward), expr.Div(terms[1], backward)}
	}
	return nil
}

func complexText(side []Participant) string {
	parts := make([]string, len(side))
	for i, p := range side {
		if parts[i] = p.Species; !p.Stoichiometry.IsOne() {
			parts[i] = p.Stoichiometry.String() + " " + p.Species
		}
	}
	if len(parts) == 0 {
		return "0"
	}
	return strings.Join(parts, " + ")
}
