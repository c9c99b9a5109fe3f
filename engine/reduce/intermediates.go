package reduce

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
)

// intermediates returns those of the network, or where the model has other kinetics than mass action, those of its reactions.
func (r *reducer) intermediates() (variables []int, err error) {
	all := indices.Below(len(r.kept))
	n, err := network.Recover(r.ctx, r.system)
	switch {
	case errors.Is(err, network.ErrNotMassAction):
		variables = slices.DeleteFunc(all, func(i int) bool { return r.kept[i] || !r.isIntermediate(i) })
	case err != nil:
		return nil, err
	default:
		core, err := n.Core(r.ctx, slices.DeleteFunc(all, func(i int) bool { return !r.kept[i] })...)
		if err != nil {
			return nil, err
		}
		for _, intermediate := range core.Intermediates {
			variables = append(variables, intermediate.Species)
		}
	}
	if len(variables) == 0 {
		return nil, errors.New("--fast intermediates: the model has no species that is made, and used only by itself at first order; name the fast variables instead")
	}
	return variables, nil
}

// isIntermediate reports whether a variable is made and used, is always alone on its
// side of a reaction, and enters only the rates of those reactions, in proportion.
func (r *reducer) isIntermediate(i int) bool {
	name := r.system.Variables[i].Name
	has := func(side []ode.Participant) bool {
		return slices.ContainsFunc(side, func(p ode.Participant) bool { return p.Species == name })
	}
	isAlone := func(side []ode.Participant) bool { return len(side) == 1 && side[0].Stoichiometry.IsOne() }
	var made, used bool
	for _, reaction := range r.system.Reactions {
		takes, gives := has(reaction.Reactants), has(reaction.Products)
		if takes && !isAlone(reaction.Reactants) || gives && !isAlone(reaction.Products) {
			return false
		}
		made = made || gives || takes && reaction.Reversible
		if !slices.Contains(expr.Symbols(reaction.Rate), name) {
			continue
		}
		slope, err := expr.Derivative(reaction.Rate, name)
		if err != nil || takes == gives || slices.ContainsFunc(expr.Symbols(slope), r.isVariable) {
			return false
		}
		used = true
	}
	return made && used && r.reacts(i)
}
