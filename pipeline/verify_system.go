package pipeline

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// verifySystem holds what a report says of its model to the stored equations.
func verifySystem(ctx context.Context, a *audit) error {
	if class, _ := a.System.Class(); class.String() != a.Report.System.Class {
		return fmt.Errorf("the class is %v, not %s", class, a.Report.System.Class)
	}
	if len(a.System.Reactions) == 0 {
		return nil
	}
	if i := slices.IndexFunc(a.System.Reactions, func(r ode.Reaction) bool { return r.Rate == nil }); i >= 0 {
		return fmt.Errorf("the reaction %.60s has no rate", a.System.Reactions[i].Name)
	}
	marked := slices.ContainsFunc(a.System.Variables, func(v ode.Variable) bool { return v.Conversion != nil })
	s := *a.System
	if !marked {
		s.Variables = drivenByReactions(a.System)
	}
	others, err := notFromReactions(ctx, &s)
	switch {
	case err != nil || len(others) == 0:
		return err
	case marked || slices.Contains([]string{".crn", ".ode"}, strings.ToLower(path.Ext(a.Report.Source))):
		// The text formats have neither conversion factors nor rules for species.
		return fmt.Errorf("the equation of %s does not follow from the reactions", others[0])
	}
	a.unchecked("the equations of %.100s are not those of their reactions, and the report does not say whether a rule or a conversion factor is the cause",
		strings.Join(others, ", "))
	return nil
}

// drivenByReactions returns the variables, with a Conversion of 1 for each that takes part in a reaction.
func drivenByReactions(s *ode.System) []ode.Variable {
	takesPart := map[string]bool{}
	for _, r := range s.Reactions {
		for _, p := range slices.Concat(r.Reactants, r.Products) {
			takesPart[p.Species] = true
		}
	}
	variables := slices.Clone(s.Variables)
	for i, v := range variables {
		if takesPart[v.Name] {
			variables[i].Conversion = expr.Int(1)
		}
	}
	return variables
}

// notFromReactions names the variables with a Conversion whose equations differ from what the reactions give.
func notFromReactions(ctx context.Context, s *ode.System) (names []string, err error) {
	assembled, err := s.Assemble()
	if err != nil {
		return nil, err
	}
	for i, v := range assembled.Variables {
		if v.Conversion == nil || expr.Equal(v.RHS, s.Variables[i].RHS) {
			continue
		}
		one := ode.System{Variables: s.Variables[i : i+1]}
		same, err := one.HasRHS(ctx, []*expr.Expr{v.RHS})
		if err != nil {
			return nil, err
		}
		if !same {
			names = append(names, v.Name)
		}
	}
	return names, nil
}
