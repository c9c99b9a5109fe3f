package ode

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
)

// A labelled symbol is a variable, a parameter, an input or a rule.
type labelled struct{ id, label string }

func (s *System) labelled() (all []labelled) {
	for _, v := range s.Variables {
		all = append(all, labelled{id: v.Name, label: v.Label})
	}
	for _, p := range s.Parameters {
		all = append(all, labelled{id: p.Name, label: p.Label})
	}
	for _, name := range s.Inputs {
		all = append(all, labelled{id: name})
	}
	for _, r := range s.Derived {
		all = append(all, labelled{id: r.Name, label: r.Label})
	}
	return all
}

// Reports write a label that several symbols share with the id in brackets.
var labelWithID = regexp.MustCompile(`^(.+) \(([^ ()]+)\)$`)

// reads reports whether text is whole, or its start followed by an ellipsis.
func reads(text, whole string) bool {
	start, cut := strings.CutSuffix(text, "…")
	return text == strings.TrimSpace(whole) || cut && start != "" && strings.HasPrefix(strings.TrimSpace(whole), start)
}

// Resolve returns the id of the variable, parameter, input or rule that a user
// names: by its id, or as reports print it, which may be by its label or with
// "(0)" for an initial value. The id is empty if there is none, and the error says
// that a label is ambiguous.
func (s *System) Resolve(name string) (id string, err error) {
	name = strings.TrimSpace(name)
	all, parts := s.labelled(), labelWithID.FindStringSubmatch(name)
	if slices.ContainsFunc(all, func(l labelled) bool { return l.id == name }) {
		return name, nil
	}
	var ids []string
	for _, l := range all {
		if l.label != "" && (reads(name, l.label) || parts != nil && reads(parts[1], l.label) && reads(parts[2], l.id)) {
			ids = append(ids, l.id)
		}
	}
	switch variable, initial := strings.CutSuffix(name, "(0)"); {
	case len(ids) == 1:
		return ids[0], nil
	case len(ids) > 1:
		return "", fmt.Errorf("%q is the name of %d quantities; write one of their ids: %.200s", name, len(ids), strings.Join(ids, ", "))
	case initial:
		if id, err = s.Resolve(variable); slices.Contains(s.VariableNames(), id) {
			return id, nil
		}
	}
	return "", err
}

// ParseFormula reads a user's formula in the system's names, which may be labels
// as for Resolve. It substitutes rules and outputs.
func (s *System) ParseFormula(text string) (*expr.Expr, error) {
	if id, err := s.Resolve(text); err != nil {
		return nil, err
	} else if id != "" && !strings.HasSuffix(strings.TrimSpace(text), "(0)") {
		return s.withIDs(expr.Sym(id))
	}
	e, err := expr.Parse(text)
	if err == nil {
		e, err = s.withIDs(e)
	}
	if err == nil {
		return e, nil
	}
	// Only now is ERK-PP a label, and not a difference.
	if rewritten := s.withoutOddLabels(text); rewritten != text {
		return s.ParseFormula(rewritten)
	}
	return nil, err
}

func (s *System) withIDs(e *expr.Expr) (*expr.Expr, error) {
	if call := finder(algebra.IsUnknownCall)(e); call != nil {
		return nil, fmt.Errorf("%s calls no known function", call.Brief(60))
	}
	defined, known := map[string]*expr.Expr{s.Time: expr.Sym(s.Time)}, []string{}
	for _, l := range s.labelled() {
		defined[l.id], known = expr.Sym(l.id), append(known, l.id, l.label)
	}
	for _, rule := range s.Derived {
		defined[rule.Name] = rule.Expr
	}
	for _, output := range s.Outputs {
		defined[output.Name], known = output.Expr, append(known, output.Name)
	}
	for _, name := range expr.Symbols(e) {
		if defined[name] != nil {
			continue
		}
		id, err := s.Resolve(name)
		if err != nil {
			return nil, err
		} else if id == "" {
			known = slices.DeleteFunc(known, func(name string) bool { return name == "" })
			return nil, fmt.Errorf("the model has no name %q%s", name, expr.DidYouMean(name, known))
		}
		defined[name] = defined[id]
	}
	return expr.Substitute(e, defined), nil
}

// withoutOddLabels puts ids for the labels that Parse would not read as names, the longest first.
func (s *System) withoutOddLabels(text string) string {
	var odd []labelled
	for _, l := range s.labelled() {
		if l.label = strings.TrimSpace(l.label); l.label == "" || !strings.Contains(text, l.label) {
			continue
		}
		odd = append(odd, labelled{id: l.id, label: l.label + " (" + l.id + ")"})
		parsed, err := expr.Parse(l.label)
		if id, _ := s.Resolve(l.label); id == l.id && !expr.IsName(l.label) && (err != nil || parsed.Kind() != expr.KindNumber) {
			odd = append(odd, l)
		}
	}
	slices.SortStableFunc(odd, func(a, b labelled) int { return cmp.Compare(len(b.label), len(a.label)) })
	for _, l := range odd {
		if pattern, err := regexp.Compile(`(^|[^\pL\d_])` + regexp.QuoteMeta(l.label) + `($|[^\pL\d_])`); err == nil {
			text = pattern.ReplaceAllString(text, "${1}"+l.id+"${2}")
		}
	}
	return text
}
