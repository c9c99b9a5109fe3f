package pipeline

import (
	"cmp"
	"fmt"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A formulaReader parses a stored system's formulas, with its definitions
// substituted. It keeps its first error, and gives 0 for a faulty formula.
type formulaReader struct {
	substitute func(*expr.Expr) *expr.Expr
	err        error
}

func newFormulaReader(s *System) *formulaReader {
	defined := make(map[string]*expr.Expr, len(s.Definitions))
	r := &formulaReader{substitute: expr.Substituter(defined)}
	for _, d := range s.Definitions {
		defined[d.Name] = r.read(d.Name, d.Expr)
	}
	return r
}

func (r *formulaReader) parse(text string) (*expr.Expr, error) {
	e, err := expr.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%.60q: %w", text, err)
	}
	return r.substitute(e), nil
}

func (r *formulaReader) read(owner, text string) *expr.Expr {
	e, err := r.parse(text)
	if err != nil {
		r.err = cmp.Or(r.err, fmt.Errorf("a formula of %s: %w", owner, err))
		return expr.Int(0)
	}
	return e
}

func (r *formulaReader) optional(owner string, text *string) *expr.Expr {
	if text == nil || *text == "" {
		return nil
	}
	return r.read(owner, *text)
}

func (r *formulaReader) quantities(stored []Quantity) (quantities []ode.Quantity) {
	for _, q := range stored {
		quantities = append(quantities, ode.Quantity{Name: q.Name, Expr: r.read(q.Name, q.Expr)})
	}
	return quantities
}

func (r *formulaReader) participants(owner string, stored []Participant) (participants []ode.Participant) {
	for _, p := range stored {
		participants = append(participants, ode.Participant{Species: p.Species, Stoichiometry: r.read(owner, p.Stoichiometry)})
	}
	return participants
}

// Parse rebuilds the system from its stored form.
func (s *System) Parse() (*ode.System, error) { return newFormulaReader(s).system(s) }

func (r *formulaReader) system(s *System) (*ode.System, error) {
	system := &ode.System{Name: s.Name, BioModelsID: s.BioModelsID, Time: s.Time, Notes: s.Notes, Outputs: r.quantities(s.Outputs)}
	for _, v := range s.Variables {
		system.Variables = append(system.Variables, ode.Variable{
			Name: v.Name, Label: v.Label, RHS: r.read(v.Name, v.RHS), Initial: r.optional(v.Name, v.Initial), Size: r.optional(v.Name, &v.Size),
			Conversion: r.optional(v.Name, &v.Conversion),
		})
	}
	for _, p := range s.Parameters {
		if p.Input {
			system.Inputs = append(system.Inputs, p.Name)
		} else {
			system.Parameters = append(system.Parameters, ode.Parameter{Name: p.Name, Label: p.Label, Value: r.optional(p.Name, p.Value)})
		}
	}
	for _, x := range s.Reactions {
		system.Reactions = append(system.Reactions, ode.Reaction{
			Name: x.Name, Label: x.Label, Modifiers: x.Modifiers, Reversible: x.Reversible, Rate: r.optional(x.Name, &x.Rate),
			Reactants: r.participants(x.Name, x.Reactants), Products: r.participants(x.Name, x.Products),
		})
	}
	for _, divisor := range s.Cancelled {
		system.Cancelled = append(system.Cancelled, r.read("a divisor", divisor))
	}
	for _, e := range s.Events {
		system.Events = append(system.Events, ode.Event{Name: e.Name, Trigger: r.optional(e.Name, &e.Trigger), Assignments: r.quantities(e.Assignments)})
	}
	if err := cmp.Or(r.err, checkNames(system)); err != nil {
		return nil, err
	}
	return system, nil
}

// checkNames holds a stored system to what the engine takes for granted.
func checkNames(s *ode.System) error {
	declared := map[string]bool{}
	for _, names := range [][]string{{s.Time}, s.VariableNames(), s.ParameterNames(), s.Inputs} {
		for _, name := range names {
			if declared[name] {
				return fmt.Errorf("the name %q is declared twice", name)
			}
			declared[name] = true
		}
	}
	for _, name := range expr.Symbols(s.RHS()...) {
		if !declared[name] {
			return fmt.Errorf("the name %q is used but not declared", name)
		}
	}
	return nil
}
