package components

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Model returns a component as a model of its own, without events or outputs. Its
// parameters have the values and signs that they have in the whole.
func (s *Split) Model(c int) Model {
	whole, own := s.whole.System, s.members[c]
	m := Model{
		System: &ode.System{
			Time: whole.Time, Notes: whole.Notes,
			Variables: indices.Pick(whole.Variables, own.variables), Reactions: indices.Pick(whole.Reactions, own.reactions),
		},
		Region: ode.Region{Real: indices.Pick(s.whole.Region.Real, own.real), Positive: indices.Pick(s.whole.Region.Positive, own.positive)},
		Laws:   indices.Pick(s.whole.Laws, own.laws),
	}
	formulas := m.formulas()
	for _, v := range m.System.Variables {
		formulas = append(formulas, v.Size, v.Initial)
	}
	for _, r := range m.System.Reactions {
		formulas = append(formulas, r.Rate)
	}
	constants, others := s.needed(c, expr.Symbols(formulas...))
	for _, k := range constants {
		if k < len(whole.Parameters) {
			m.System.Parameters = append(m.System.Parameters, whole.Parameters[k])
		} else {
			m.System.Inputs = append(m.System.Inputs, whole.Inputs[k-len(whole.Parameters)])
		}
	}
	for _, v := range indices.Pick(whole.Variables, others) {
		m.System.Parameters = append(m.System.Parameters, ode.Parameter{Name: v.Name, Value: v.Initial})
	}
	return m
}

// formulas returns those that say what a steady state is.
func (m Model) formulas() []*expr.Expr {
	return slices.Concat(m.System.RHS(), m.Laws, m.Region.Positive)
}

// needed follows names through their values. It returns the constants among them, and
// the variables of other components, which stand there for their initial values.
func (s *Split) needed(c int, names []string) (constants, others []int) {
	whole, seen := s.whole.System, map[string]bool{}
	for ; len(names) > 0; names = names[1:] {
		name := names[0]
		if seen[name] {
			continue
		}
		seen[name] = true
		var value *expr.Expr
		if k, isConstant := s.constants[name]; isConstant {
			constants = append(constants, k)
			if k < len(whole.Parameters) {
				value = whole.Parameters[k].Value
			}
		} else if v, isVariable := s.index[name]; isVariable && s.home[v] != c {
			others, value = append(others, v), whole.Variables[v].Initial
		}
		if value != nil && value.Kind() != expr.KindNumber {
			names = append(names, expr.Symbols(value)...)
		}
	}
	slices.Sort(constants)
	return constants, others
}

// constantsOf returns the parameters and inputs on which a component's steady states depend.
func (s *Split) constantsOf(m Model) []string {
	return slices.DeleteFunc(expr.Symbols(m.formulas()...), func(name string) bool {
		_, isConstant := s.constants[name]
		return !isConstant
	})
}

// ShareConstants reports whether some parameter or input bears on two of the given components.
func (s *Split) ShareConstants(some []int) bool {
	seen := map[string]bool{}
	for _, c := range some {
		for _, name := range s.constantsOf(s.Model(c)) {
			if seen[name] {
				return true
			}
			seen[name] = true
		}
	}
	return false
}
