package reduce

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A change is what a reaction makes of each species, net. The order is that of first mention.
type change struct {
	species []string
	amounts map[string]rat.Rat
}

func (c *change) add(species string, amount rat.Rat) {
	if c.amounts == nil {
		c.amounts = map[string]rat.Rat{}
	}
	if _, seen := c.amounts[species]; !seen {
		c.species = append(c.species, species)
	}
	c.amounts[species] = c.amounts[species].Add(amount)
}

// changes returns that of each reaction, or nil if a stoichiometry is no number.
func changes(reactions []ode.Reaction) []change {
	all := make([]change, len(reactions))
	for j, reaction := range reactions {
		for k, p := range slices.Concat(reaction.Reactants, reaction.Products) {
			if p.Stoichiometry.Kind() != expr.KindNumber {
				return nil
			}
			if amount := p.Stoichiometry.Value(); k < len(reaction.Reactants) {
				all[j].add(p.Species, amount.Neg())
			} else {
				all[j].add(p.Species, amount)
			}
		}
	}
	return all
}

func (c change) apply(to *ode.Reaction) {
	to.Reactants, to.Products = nil, nil
	for _, species := range c.species {
		p := ode.Participant{Species: species, Stoichiometry: expr.Num(c.amounts[species].Abs())}
		if sign := c.amounts[species].Sign(); sign < 0 {
			to.Reactants = append(to.Reactants, p)
		} else if sign > 0 {
			to.Products = append(to.Products, p)
		}
	}
}

// reacts reports whether the amount of a variable changes by just what the reactions say.
func (r *reducer) reacts(i int) bool {
	v := r.system.Variables[i]
	return v.Conversion != nil && v.Conversion.IsOne() && (v.Size == nil || r.system.Volumes()[i] == v.Size)
}

// lumped joins reactions into paths that leave the steady variables unchanged. At their
// steady state, some rates are sums of the others, and each of those others carries one path.
func (r *reducer) lumped(reactions []ode.Reaction, steady []int) []ode.Reaction {
	net := changes(reactions)
	names := r.names(slices.DeleteFunc(slices.Clone(steady), func(i int) bool { return !r.reacts(i) }))
	if net == nil || len(names) == 0 {
		return reactions
	}
	var best []ode.Reaction
	fewest := 0
	// Reversible rates are differences, so they go first. Then those that make a steady variable go, or else those that use one.
	for _, sign := range []int{1, -1} {
		order := indices.Below(len(reactions))
		rank := func(j int) int {
			uses := slices.ContainsFunc(names, func(name string) bool { return net[j].amounts[name].Sign() == -sign })
			return 2*penalty(!reactions[j].Reversible) + penalty(uses)
		}
		slices.SortStableFunc(order, func(a, b int) int { return rank(a) - rank(b) })
		rows := make([]sparse.Vector[rat.Rat], len(names))
		for k, name := range names {
			row := make([]rat.Rat, len(order))
			for column, j := range order {
				row[column] = net[j].amounts[name]
			}
			rows[k] = sparse.FromDense(row)
		}
		echelon, err := sparse.Reduce(r.ctx, rows, len(order))
		if err != nil {
			return reactions
		}
		if paths, backwards := pathsOf(reactions, net, order, echelon); best == nil || backwards < fewest {
			best, fewest = paths, backwards
		}
	}
	return best
}

// pathsOf returns a reaction for each column that is no pivot, and how often they run an irreversible step backwards.
func pathsOf(reactions []ode.Reaction, net []change, order []int, echelon []sparse.Vector[rat.Rat]) (paths []ode.Reaction, backwards int) {
	paths = []ode.Reaction{}
	for j, reaction := range reactions {
		column := slices.Index(order, j)
		if slices.ContainsFunc(echelon, func(row sparse.Vector[rat.Rat]) bool { return row[0].Index == column }) {
			continue
		}
		var sum change
		include := func(step int, times rat.Rat) {
			for _, species := range net[step].species {
				sum.add(species, times.Mul(net[step].amounts[species]))
			}
		}
		for _, row := range echelon {
			if times, used := row.At(column); used {
				step := order[row[0].Index]
				include(step, times.Neg())
				backwards += penalty(times.Sign() > 0 && !reactions[step].Reversible)
			}
		}
		if sum.species != nil {
			include(j, rat.Int(1))
			sum.apply(&reaction)
		}
		paths = append(paths, reaction)
	}
	return paths, backwards
}

// poolAsSpecies lets the reactions change a slow variable, if that is a plain sum of species in one compartment.
func (r *reducer) poolAsSpecies(s *ode.System, pool usedLaw) {
	at, net, slopes := slices.Index(s.VariableNames(), pool.name), changes(s.Reactions), r.slopes(pool.Law)
	size := r.system.Variables[slopes[0].Index].Size
	weights := map[string]rat.Rat{}
	for _, slope := range slopes {
		v, weight := r.system.Variables[slope.Index], slope.Value
		if v.Size != nil && size != nil {
			weight = expr.Div(expr.Mul(weight, size), v.Size)
		}
		if !r.reacts(slope.Index) || (v.Size == nil) != (size == nil) || weight.Kind() != expr.KindNumber || weight.Value().Sign() < 0 {
			return
		}
		weights[v.Name] = weight.Value()
	}
	if at < 0 || net == nil {
		return
	}
	for j := range s.Reactions {
		var gain rat.Rat
		for species, weight := range weights {
			gain = gain.Add(weight.Mul(net[j].amounts[species]))
		}
		p, reaction := ode.Participant{Species: pool.name, Stoichiometry: expr.Num(gain.Abs())}, &s.Reactions[j]
		if gain.Sign() < 0 {
			reaction.Reactants = append(slices.Clip(reaction.Reactants), p)
		} else if gain.Sign() > 0 {
			reaction.Products = append(slices.Clip(reaction.Products), p)
		}
	}
	s.Variables[at].Size, s.Variables[at].Conversion = size, expr.Int(1)
}

// pruneReactions takes from the reactions all that they no longer change, and drops those that then do nothing.
func (r *reducer) pruneReactions(s *ode.System) {
	reacting, species := map[string]bool{}, map[string]bool{}
	for _, v := range s.Variables {
		reacting[v.Name] = v.Conversion != nil
	}
	for _, reaction := range s.Reactions {
		for _, p := range slices.Concat(reaction.Reactants, reaction.Products) {
			species[p.Species] = true
		}
	}
	gone := func(p ode.Participant) bool {
		return !reacting[p.Species] && !slices.Contains(s.ParameterNames(), p.Species)
	}
	var kept []ode.Reaction
	for _, reaction := range s.Reactions {
		reaction.Reactants = slices.DeleteFunc(slices.Clone(reaction.Reactants), gone)
		reaction.Products = slices.DeleteFunc(slices.Clone(reaction.Products), gone)
		taking := slices.Concat(reaction.Reactants, reaction.Products)
		modifiers := reaction.Modifiers
		reaction.Modifiers = slices.DeleteFunc(expr.Symbols(reaction.Rate), func(name string) bool {
			return !species[name] && !slices.Contains(modifiers, name) || slices.ContainsFunc(taking, func(p ode.Participant) bool { return p.Species == name })
		})
		if slices.ContainsFunc(taking, func(p ode.Participant) bool { return reacting[p.Species] }) && !reaction.Rate.IsZero() {
			kept = append(kept, reaction)
		}
	}
	s.Reactions = kept
}
