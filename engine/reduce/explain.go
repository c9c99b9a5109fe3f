package reduce

import (
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// explain says why a solver stopped short.
func (r *reducer) explain(s *solver, unknowns []int) error {
	open := slices.DeleteFunc(r.names(unknowns), func(name string) bool { return !s.unknown[name] })
	var stuck []string
	for _, e := range s.left {
		if names, _ := s.unknowns(e.numerator); len(names) > 0 && e.variable != "" {
			stuck = append(stuck, e.variable)
		} else if len(names) > 0 {
			stuck = append(stuck, e.symbols[0])
		}
	}
	law := r.missingLaw(unknowns, open)
	if len(stuck) > 0 && law == nil {
		return fmt.Errorf("the fast equations of %s cannot be solved for %s: they are neither linear nor quadratic; try fewer fast variables", list(stuck), list(open))
	}
	if law == nil {
		return fmt.Errorf("the fast equations leave %s undetermined, and no linear law gives what is missing; try fewer fast variables", list(open))
	}
	return fmt.Errorf("the fast equations leave %s undetermined. The missing law is %s: it changes at the rate %s, which no fast variable affects, "+
		"so it is a slow variable. Leave %s out of --fast, or use --limit", list(open), law.Brief(100), r.rate(law).Brief(100), open[0])
}

// missingLaw returns a sum of unknowns, an open one among them, whose rate depends on no unknown and which no law of the model fixes; or nil.
func (r *reducer) missingLaw(unknowns []int, open []string) *expr.Expr {
	anew := map[string]*expr.Expr{}
	for _, name := range r.names(unknowns) {
		anew[name] = expr.Sym(name + " before")
	}
	// A rate that depends on no unknown is the same at two values of them.
	differences := &ode.System{Time: r.system.Time, Parameters: slices.Clone(r.system.Parameters), Inputs: slices.Clone(r.system.Inputs)}
	for i, v := range r.system.Variables {
		if !slices.Contains(unknowns, i) {
			differences.Inputs = append(differences.Inputs, v.Name)
			continue
		}
		differences.Inputs = append(differences.Inputs, anew[v.Name].Name())
		differences.Variables = append(differences.Variables, ode.Variable{Name: v.Name, RHS: expr.Sub(v.RHS, expr.Substitute(v.RHS, anew))})
	}
	basis, _ := r.linearBasis(differences)
	for _, law := range basis {
		broken, _ := r.unbroken([]*expr.Expr{law}, false)
		if slices.ContainsFunc(expr.Symbols(law), func(name string) bool { return slices.Contains(open, name) }) && (!r.rate(law).IsZero() || len(broken) == 0) {
			return law
		}
	}
	return nil
}
