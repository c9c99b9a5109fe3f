package ode

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// Folded returns s in a form for writing out, not for analysis: formulas that
// hold at all times mention the names in Derived, to which it adds large parts
// that occur repeatedly. It passes over formulas that are nil, and its error
// says that a value is too large to write.
func (s *System) Folded() (*System, error) {
	const longestValue = 1 << 20
	for name, value := range s.startingFormulas() {
		if value != nil && value.Size() > longestValue {
			return nil, limit.TooLarge(fmt.Sprintf("the value of %s, written out, has more than %d parts", name, longestValue))
		}
	}
	bare := *s
	bare.Parameters, bare.Variables = nil, edited(s.Variables, func(v *Variable) { v.Initial = nil })
	f := folder{names: map[*expr.Expr]string{}, system: &bare}
	f.nameParts()
	fold := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		if name := f.names[e]; name != "" {
			return expr.Sym(name)
		}
		return withArgs(e, recur)
	})
	c := bare.rewritten(fold)
	for i, rule := range bare.Derived {
		if f.names[rule.Expr] == rule.Name {
			c.Derived[i].Expr = withArgs(rule.Expr, fold)
		}
	}
	c.Parameters = s.Parameters
	for i, v := range s.Variables {
		c.Variables[i].Initial = v.Initial
	}
	return c, nil
}

func withArgs(e *expr.Expr, change func(*expr.Expr) *expr.Expr) *expr.Expr {
	return e.WithArgs(edited(e.Args(), func(arg **expr.Expr) { *arg = change(*arg) }))
}

type folder struct {
	system *System
	names  map[*expr.Expr]string
}

func (f *folder) nameParts() {
	const worthNaming = 60 // nodes
	s, fresh := f.system, f.system.Namer()
	for _, rule := range s.Derived {
		if len(rule.Expr.Args()) > 0 {
			f.names[rule.Expr] = cmp.Or(f.names[rule.Expr], rule.Name)
		}
	}
	seen := map[*expr.Expr]bool{}
	var added []Rule
	var count func(*expr.Expr)
	count = func(e *expr.Expr) {
		switch {
		case e.Size() < worthNaming:
		case !seen[e]:
			seen[e] = true
			for _, arg := range e.Args() {
				count(arg)
			}
		case f.names[e] == "":
			f.names[e] = fresh("term")
			added = append(added, Rule{Name: f.names[e], Expr: e})
		}
	}
	s.eachFormula(count)
	s.Derived = slices.Concat(s.Derived, added)
}

// Functions returns the names of the unknown functions that s calls: those that
// are neither MathML's nor delay.
func (s *System) Functions() []string {
	var names []string
	seen := map[string]bool{"delay": true}
	collect := finder(func(e *expr.Expr) bool {
		if algebra.IsUnknownCall(e) && !seen[e.Name()] {
			seen[e.Name()], names = true, append(names, e.Name())
		}
		return false
	})
	s.eachFormula(func(e *expr.Expr) { collect(e) })
	return names
}

// InASCII returns s with names of ASCII letters, digits and _ alone, in which γ
// becomes gamma. A name that changes lives on as the label, if there was none.
func (s *System) InASCII() *System {
	fresh, renamed := s.Namer(), map[string]string{}
	rename := func(name *string) {
		if !strings.ContainsFunc(*name, func(r rune) bool { return r > unicode.MaxASCII }) {
			return
		}
		if renamed[*name] == "" {
			renamed[*name] = fresh(spellOut(*name))
		}
		*name = renamed[*name]
	}
	relabel := func(name, label *string) {
		old := *name
		if rename(name); *name != old {
			*label = cmp.Or(*label, old)
		}
	}
	c := s.rewritten(expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		name := e.Name()
		switch rename(&name); {
		case name == e.Name():
			return e
		case e.Kind() == expr.KindCall:
			return expr.Call(name, e.Args()...)
		}
		return expr.Sym(name)
	}))
	quantity, participant := func(q *Quantity) { rename(&q.Name) }, func(p *Participant) { rename(&p.Species) }
	rename(&c.Time)
	c.Variables = edited(c.Variables, func(v *Variable) { relabel(&v.Name, &v.Label) })
	c.Parameters = edited(c.Parameters, func(p *Parameter) { relabel(&p.Name, &p.Label) })
	c.Derived = edited(c.Derived, func(r *Rule) { relabel(&r.Name, &r.Label) })
	c.Inputs, c.Outputs = edited(c.Inputs, rename), edited(c.Outputs, quantity)
	c.Reactions = edited(c.Reactions, func(r *Reaction) {
		relabel(&r.Name, &r.Label)
		r.Reactants, r.Products, r.Modifiers = edited(r.Reactants, participant), edited(r.Products, participant), edited(r.Modifiers, rename)
	})
	c.Events = edited(c.Events, func(e *Event) {
		rename(&e.Name)
		e.Assignments = edited(e.Assignments, quantity)
	})
	return c
}

var greekLetters = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho
	sigma sigma tau upsilon phi chi psi omega`)

func spellOut(name string) string {
	var out strings.Builder
	for _, r := range norm.NFKD.String(name) {
		switch lower := unicode.ToLower(r); {
		case r <= unicode.MaxASCII && expr.IsName("_"+string(r)):
			out.WriteRune(r)
		case 'α' <= r && r <= 'ω':
			out.WriteString(greekLetters[r-'α'])
		case 'α' <= lower && lower <= 'ω':
			letter := greekLetters[lower-'α']
			out.WriteString(strings.ToUpper(letter[:1]) + letter[1:])
		case !unicode.IsMark(r):
			fmt.Fprintf(&out, "u%04X", r)
		}
	}
	return out.String()
}
