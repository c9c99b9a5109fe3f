package export

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/typeset"
)

// latex writes a document of its own, whose body can be pasted into a paper.
func latex(_ context.Context, s *ode.System) (string, error) {
	s = s.InASCII()
	s.Reactions, s.Events = nil, nil
	s, err := s.Folded()
	if err != nil {
		return "", err
	}
	var out strings.Builder
	comments(&out, "%", noteTexts(s)...)
	out.WriteString("\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n")
	var equations, rules []string
	for _, v := range s.Variables {
		equations = append(equations, equation(fmt.Sprintf(`\frac{\mathrm{d}%s}{\mathrm{d}%s}`, tex(expr.Sym(v.Name)), tex(expr.Sym(s.Time))), v.RHS))
	}
	for _, q := range s.Outputs {
		equations = append(equations, equation(tex(expr.Sym(q.Name)), q.Expr))
	}
	for _, r := range s.Derived {
		rules = append(rules, equation(tex(expr.Sym(r.Name)), r.Expr))
	}
	align(&out, "", equations)
	align(&out, "where\n", rules)
	out.WriteString("\\mbox{}\n\\end{document}\n")
	return out.String(), nil
}

func tex(e *expr.Expr) string { return typeset.Names(nil).TeX(e) }

// align starts a new environment now and then, since TeX holds a whole one in memory.
func align(out *strings.Builder, heading string, lines []string) {
	const perEnvironment = 50
	for chunk := range slices.Chunk(lines, perEnvironment) {
		fmt.Fprintf(out, "%s\\begin{align*}\n%s\n\\end{align*}\n", heading, strings.Join(chunk, " \\\\\n"))
		heading = ""
	}
}

// equation breaks a long sum between its terms.
func equation(left string, right *expr.Expr) string {
	const lineWidth = 70 // in characters of plain text
	if right.Kind() != expr.KindSum {
		return left + " &= " + tex(right)
	}
	text, width := left+" &= ", 0
	for i, term := range right.Args() {
		length := len(term.Brief(lineWidth))
		if width += length; i > 0 && width > lineWidth {
			text, width = text+" \\\\\n  &\\quad", length
		}
		next := tex(term)
		if i > 0 && !strings.HasPrefix(next, "-") {
			next = "+ " + next
		}
		text = strings.TrimSuffix(text, " ") + " " + next
	}
	return text
}
