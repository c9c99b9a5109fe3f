package dynamics

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/ode"
)

// At given values, parts of a model that share no variable are independent. The
// steady states of the whole are all combinations of theirs, and its Jacobian has
// the eigenvalues of all.

func (c *class) split() *components.Split {
	m := components.Model{System: c.reading.System, Region: c.reading.Region}
	for _, law := range c.laws {
		m.Laws = append(m.Laws, law.Expr)
	}
	return components.Find(m)
}

// parts returns the components as classes where that pays, and otherwise the whole as one.
// They hold no variable and set none aside.
func (c *class) parts() ([]*class, error) {
	if split := c.split(); split.Pays() {
		return c.partsOf(split)
	}
	whole := &class{reading: c.within(c.reading.System, c.reading.Region), laws: c.laws}
	return []*class{whole}, whole.choosePivots()
}

func (c *class) within(sys *ode.System, region ode.Region) *ode.Reading {
	return &ode.Reading{System: sys, Region: region, Delayed: c.reading.Delayed}
}

func (c *class) partsOf(split *components.Split) ([]*class, error) {
	parts := make([]*class, split.Len())
	for k := range parts {
		m := split.Model(k)
		parts[k] = &class{reading: c.within(m.System, m.Region)}
	}
	for _, law := range c.laws {
		k, _ := split.Of(law.Expr) // a law ties its variables
		law.Coefficients = slices.Clone(law.Coefficients)
		for i, coefficient := range law.Coefficients {
			law.Coefficients[i].Variable, _ = slices.BinarySearch(split.Variables(k), coefficient.Variable)
		}
		parts[k].laws = append(parts[k].laws, law)
	}
	for _, part := range parts {
		if err := part.choosePivots(); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// A list of combinations ends at mostCombinations, or once it has mostValues numbers.
const mostCombinations, mostValues = 256, 250_000

// A choice is a steady state of a part, or a continuum with an example.
type choice struct {
	State
	doubtful  bool
	dimension int
}

func (c choice) isStable() bool { return c.Stability == Stable && !c.doubtful }

func choicesOf(e *Equilibria) (list []choice) {
	for _, state := range e.States {
		list = append(list, choice{State: state})
	}
	for _, state := range e.Doubtful {
		list = append(list, choice{State: state, doubtful: true})
	}
	for _, f := range e.Families {
		list = append(list, choice{State: State{Values: f.Example}, dimension: f.Dimension})
	}
	return list
}

// combine lists the stable states first, in case it cannot list all.
func combine(parts []*Equilibria, variables int) *Equilibria {
	if len(parts) == 1 {
		return parts[0]
	}
	whole, count := &Equilibria{Exhaustive: true}, big.NewInt(1)
	all, stable := make([][]choice, len(parts)), make([][]choice, len(parts))
	for k, part := range parts {
		all[k] = choicesOf(part)
		if part.Exhaustive && len(all[k]) == 0 {
			return part
		}
		stable[k] = slices.DeleteFunc(slices.Clone(all[k]), func(c choice) bool { return !c.isStable() })
		count.Mul(count, big.NewInt(int64(len(all[k]))))
		whole.Exhaustive, whole.Modular = whole.Exhaustive && part.Exhaustive, whole.Modular || part.Modular
		if !part.Exhaustive && (whole.Reason == "" || whole.MoreWorkMayHelp) {
			whole.Reason, whole.MoreWorkMayHelp = part.Reason, part.MoreWorkMayHelp
		}
	}
	most, listed := max(2, min(mostCombinations, mostValues/variables)), 0
	for pass, choices := range [][][]choice{stable, all} {
		for chosen := range combinations(choices) {
			if listed == most {
				whole.Exhaustive, whole.MoreWorkMayHelp, whole.Modular = false, false, false
				whole.Reason = fmt.Sprintf("the model falls into %d parts that share no variable, and what was found in them combines in %.9g ways, of which the stable ones are listed first",
					len(parts), new(big.Float).SetInt(count))
				return whole
			}
			if pass == 0 || slices.ContainsFunc(chosen, func(c choice) bool { return !c.isStable() }) {
				whole.add(chosen)
				listed++
			}
		}
	}
	whole.Modular = whole.Modular && whole.Exhaustive
	return whole
}

// combinations yields each way to take one of every list, always in the same slice.
func combinations(lists [][]choice) iter.Seq[[]choice] {
	return func(yield func([]choice) bool) {
		if slices.ContainsFunc(lists, func(list []choice) bool { return len(list) == 0 }) {
			return
		}
		at, chosen := make([]int, len(lists)), make([]choice, len(lists))
		for {
			for k, list := range lists {
				chosen[k] = list[at[k]]
			}
			if !yield(chosen) {
				return
			}
			k := len(lists) - 1
			for ; k >= 0 && at[k] == len(lists[k])-1; k-- {
				at[k] = 0
			}
			if k < 0 {
				return
			}
			at[k]++
		}
	}
}

// add takes in one combination.
func (e *Equilibria) add(chosen []choice) {
	states, doubtful, dimension := make([]State, len(chosen)), false, 0
	for k, c := range chosen {
		states[k], doubtful, dimension = c.State, doubtful || c.doubtful, dimension+c.dimension
	}
	switch state := joined(states); {
	case dimension > 0 && doubtful:
		// A continuum of unknown dimension.
		e.Exhaustive, e.Reason = false, cmp.Or(e.Reason, "the steady states form a continuum, which is not known in full")
	case dimension > 0:
		e.Families = append(e.Families, Family{Example: state.Values, Dimension: dimension})
	case doubtful:
		e.Doubtful = append(e.Doubtful, state)
	default:
		e.States = append(e.States, state)
	}
}

// joined returns the state that is made of one of each part.
func joined(states []State) State {
	whole := State{Values: map[string]float64{}, Stability: Stable}
	for _, state := range states {
		maps.Copy(whole.Values, state.Values)
		whole.Eigenvalues = append(whole.Eigenvalues, state.Eigenvalues...)
		whole.UnstableDirections += state.UnstableDirections
		if state.Stability == Unstable || state.Stability == Unknown && whole.Stability == Stable {
			whole.Stability, whole.Doubt = state.Stability, state.Doubt
		}
	}
	if slices.ContainsFunc(states, func(s State) bool { return s.UnstableDirections < 0 }) {
		whole.UnstableDirections = -1
	}
	if slices.ContainsFunc(states, func(s State) bool { return len(s.Eigenvalues) == 0 && s.Stability == Unknown }) {
		whole.Eigenvalues = nil // those of the others need not be the leading ones
	}
	slices.SortStableFunc(whole.Eigenvalues, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	return whole
}
