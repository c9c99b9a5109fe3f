package ode

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
)

// Set returns s with parameters fixed. An assignment is "k=FORMULA" in numbers
// and other parameters; "k", for its value in the model; "all", for that of
// every parameter that no event changes; or "x(0)=FORMULA", for an initial
// value. One text may hold several, with commas between them.
func (s *System) Set(assignments []string) (*System, error) {
	if len(assignments) == 0 {
		return s, nil
	}
	t := setter{system: s.clone(), values: map[string]*expr.Expr{}}
	for _, text := range assignments {
		parts := piece{text: plainText(text)}.split(',')
		for i, part := range parts {
			if i > 0 && part.text != "" && isDigit(rune(part.text[0])) {
				return nil, fmt.Errorf("cannot set %.60s: a decimal comma is ambiguous; write a point, as in 0.5", text)
			}
			if err := t.read(part); err != nil {
				return nil, fmt.Errorf("cannot set %.60s: %w", part.text, err)
			}
		}
	}
	result, err := t.apply()
	if err != nil {
		return nil, fmt.Errorf("cannot set %.200s: %w", strings.Join(assignments, ", "), err)
	}
	return result, nil
}

type setter struct {
	system *System
	values map[string]*expr.Expr // of the named parameters; nil for the model's own
	all    bool
}

func (t *setter) read(assignment piece) error {
	s := t.system
	left, right, valued := assignment.cut("=")
	name, initial := nameIn(initialSide, left)
	if id, err := s.Resolve(name.text); err != nil {
		return err
	} else if id != "" {
		name.text = id
	}
	v, p := slices.Index(s.VariableNames(), name.text), slices.Index(s.ParameterNames(), name.text)
	var value *expr.Expr
	if valued {
		var err error
		if value, err = s.parameterFormula(right.text); err != nil {
			return err
		}
	}
	switch _, repeated := t.values[name.text]; {
	case assignment.text == "all":
		t.all = true
	case v >= 0 && initial && valued:
		s.Variables[v].Initial = value
	case v >= 0:
		return fmt.Errorf("%[1]s is a variable; %[1]s(0)=VALUE sets its initial value", name.text)
	case initial:
		return fmt.Errorf("the model has no variable %s%s", name.text, expr.DidYouMean(name.text, s.VariableNames()))
	case slices.ContainsFunc(s.Derived, func(q Rule) bool { return q.Name == name.text }):
		return fmt.Errorf("a rule gives %s its value; set the parameters of that rule", name.text)
	case p < 0:
		return fmt.Errorf("the model has no parameter %s%s", name.text, s.nearestParameter(name.text))
	case repeated:
		return fmt.Errorf("%s is set twice", name.text)
	default:
		if t.values[name.text] = value; valued {
			s.Parameters[p].Value = value
		}
	}
	return nil
}

func (s *System) nearestParameter(name string) string {
	for _, p := range s.Parameters {
		if p.Label == name || strings.HasSuffix(p.Name, "_"+name) {
			return "; did you mean " + p.Name + "?"
		}
	}
	return expr.DidYouMean(name, append(s.ParameterNames(), "all"))
}

func (s *System) parameterFormula(text string) (*expr.Expr, error) {
	e, err := expr.Parse(text)
	if err != nil {
		return nil, err
	}
	for _, name := range expr.Symbols(e) {
		if !slices.Contains(s.ParameterNames(), name) {
			return nil, fmt.Errorf("the model has no parameter %s%s", name, s.nearestParameter(name))
		}
	}
	if call := finder(algebra.IsUnknownCall)(e); call != nil {
		return nil, fmt.Errorf("%s calls no known function", call.Brief(60))
	}
	return e, nil
}

func (t *setter) apply() (*System, error) {
	s := t.system
	if err := s.Validate(); err != nil {
		return nil, err
	}
	numbers, switched := s.Values(), s.EventTargets()
	hasValue := func(name string) bool { x, ok := numbers[name]; return ok && !math.IsInf(x, 0) }
	own := s.valueResolver(hasValue)
	fixed := map[string]*expr.Expr{}
	var left []string
	for _, p := range s.Parameters {
		value, named := t.values[p.Name]
		switch {
		case value != nil:
			fixed[p.Name] = value
		case named && !hasValue(p.Name):
			return nil, fmt.Errorf("the model gives %[1]s no value; write %[1]s=VALUE", p.Name)
		case named, t.all && hasValue(p.Name) && !switched[p.Name]:
			fixed[p.Name] = own(p.Value)
		case t.all:
			left = append(left, p.Name)
		}
	}
	result, err := s.fixed(closed(fixed))
	if err != nil {
		return nil, err
	}
	for _, p := range s.Parameters {
		if _, named := t.values[p.Name]; named {
			result.note(Assumption, "%s is fixed at %s%s", p.Name, fixed[p.Name].Brief(60), despiteEvents(switched[p.Name]))
		}
	}
	if t.all && len(left) == 0 {
		result.note(Assumption, "every parameter is fixed at its value")
	} else if t.all {
		result.note(Assumption, "every parameter is fixed at its value, but for those that have none or that an event changes: %.200s", strings.Join(left, ", "))
	}
	return result, nil
}

func despiteEvents(switched bool) string {
	if switched {
		return ", although an event would change it"
	}
	return ""
}

// EventTargets returns the names of the variables and parameters that some event sets.
func (s *System) EventTargets() map[string]bool {
	targets := map[string]bool{}
	for _, event := range s.Events {
		for _, a := range event.Assignments {
			targets[a.Name] = true
		}
	}
	return targets
}

// valueResolver returns a function that replaces the chosen names by their values, again and again.
func (s *System) valueResolver(chosen func(name string) bool) func(*expr.Expr) *expr.Expr {
	formulas := s.startingFormulas()
	maps.DeleteFunc(formulas, func(name string, _ *expr.Expr) bool { return !chosen(name) })
	return resolver(formulas)
}

// resolver returns a function that substitutes formulas until none applies. They must form no cycle.
func resolver(formulas map[string]*expr.Expr) func(*expr.Expr) *expr.Expr {
	return algebra.Unfolder(formulas, func(e *expr.Expr) *expr.Expr { return e })
}

// closed returns values with each substituted into the others.
func closed(values map[string]*expr.Expr) map[string]*expr.Expr {
	resolve, result := resolver(values), make(map[string]*expr.Expr, len(values))
	for name, value := range values {
		result[name] = resolve(value)
	}
	return result
}

// fixed returns s without the parameters that values replaces.
func (s *System) fixed(values map[string]*expr.Expr) (*System, error) {
	c := s.Substitute(values).rewritten(expr.Rewriter(algebra.Fold))
	c.Fixed = slices.Clone(c.Fixed)
	for _, p := range c.Parameters {
		if values[p.Name] != nil {
			c.Fixed = append(c.Fixed, Quantity{p.Name, values[p.Name]})
		}
	}
	c.Parameters = slices.DeleteFunc(c.Parameters, func(p Parameter) bool { return values[p.Name] != nil })
	for i := range c.Events {
		e := &c.Events[i]
		e.Assignments = slices.DeleteFunc(e.Assignments, func(q Quantity) bool { return values[q.Name] != nil })
	}
	dividesByZero := zeroDivisionFinder()
	for i, v := range c.Variables {
		if dividesByZero(v.RHS) && !dividesByZero(s.Variables[i].RHS) {
			return nil, fmt.Errorf("the equation of %s would divide by zero", v.Name)
		}
	}
	return c, c.Validate()
}
