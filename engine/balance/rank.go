package balance

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

type rankedPool struct {
	weights  lp.Vector
	kind     LeakKind
	score    int
	suspects []string
}

func likelierFirst(a, b rankedPool) int {
	order := []LeakKind{Suspicious, Possible, Turnover}
	return cmp.Or(slices.Index(order, a.kind)-slices.Index(order, b.kind), b.score-a.score, len(a.weights)-len(b.weights))
}

// demoteEchoes takes the suspicion from a pool that only adds species to a likelier
// one: it follows the same loss further downstream. It keeps its place.
func demoteEchoes(pools []rankedPool) {
	for k := range pools {
		echo := &pools[k]
		isWithin := func(p rankedPool) bool {
			return p.kind == Suspicious && !slices.ContainsFunc(p.weights, func(e lp.Entry) bool { _, has := echo.weights.At(e.Index); return !has })
		}
		if echo.kind == Suspicious && slices.ContainsFunc(pools[:k], isWithin) {
			echo.kind, echo.suspects = Possible, nil
		}
	}
}

// clues are what speaks for and against a mistake.
type clues struct {
	losses, gains int  // leaking columns
	oneSided      bool // each of them only makes variables, or only uses them up
	kept          bool // other columns move the pool among its species
	homeless      bool // a species of the pool is in no moiety
	// stranded species are used up and never made, or on a gain the reverse.
	stranded []int
	// undeclared species stand in the rate law of a leaking reaction, and not in the reaction.
	undeclared []int
}

// rank weighs the clues. The points were chosen on leaks planted in the curated
// BioModels: see BenchmarkPlantedLeaks in package pipeline.
func (m *matrix) rank(weights lp.Vector, leaking []int) rankedPool {
	c := m.cluesOf(weights, leaking)
	p := rankedPool{weights: weights, kind: Possible}
	for _, clue := range []struct {
		holds  bool
		points int
	}{
		{len(c.undeclared) > 0, 6},
		{c.losses > 0 && c.gains > 0, -6},
		{len(leaking) > 1, -3},
		{c.gains == 0, 3},
		{c.homeless, 3},
		{c.kept, 2},
		{len(c.stranded) > 0, 1},
		{c.oneSided, -1},
	} {
		if clue.holds {
			p.score += clue.points
		}
	}
	switch {
	case len(c.undeclared) == 0 && c.oneSided && (!c.kept || c.losses > 0 && c.gains > 0):
		p.kind = Turnover
	case c.gains == 0 && c.homeless && (len(c.undeclared) > 0 || c.kept && !c.oneSided):
		p.kind = Suspicious
	}
	suspects := c.undeclared
	if len(suspects) == 0 && c.kept {
		suspects = c.stranded
	}
	for _, i := range suspects {
		if len(leaking) == 1 && m.closes(i, weights, leaking[0]) {
			p.suspects = append(p.suspects, m.system.Variables[i].Name)
		}
	}
	return p
}

// netChange is what one turn of a column adds to a pool.
func (m *matrix) netChange(weights lp.Vector, j int) (net rat.Rat) {
	for _, e := range m.columns[j].counts {
		weight, _ := weights.At(e.Index)
		net = net.Add(weight.Mul(e.Value))
	}
	return net
}

// closes reports whether one molecule of a species makes up for what a reaction changes.
func (m *matrix) closes(species int, weights lp.Vector, j int) bool {
	weight, _ := weights.At(species)
	_, takesPart := m.columns[j].counts.At(species)
	return m.columns[j].reaction != nil && !takesPart && weight.Equal(m.netChange(weights, j).Abs())
}

func (m *matrix) cluesOf(weights lp.Vector, leaking []int) clues {
	c := clues{oneSided: true}
	for _, j := range leaking {
		if m.netChange(weights, j).Sign() < 0 {
			c.losses++
		} else {
			c.gains++
		}
		counts := m.columns[j].counts
		c.oneSided = c.oneSided && !slices.ContainsFunc(counts, func(e lp.Entry) bool { return e.Value.Sign() != counts[0].Value.Sign() })
		c.undeclared = append(c.undeclared, m.undeclared(m.columns[j].reaction, weights)...)
	}
	for _, w := range weights {
		c.homeless = c.homeless || !m.inMoiety[w.Index]
		restored := false
		for _, e := range m.rows[w.Index] {
			c.kept = c.kept || !slices.Contains(leaking, e.Index)
			restored = restored || (e.Value.Sign() > 0) == (c.losses > 0)
		}
		if !restored {
			c.stranded = append(c.stranded, w.Index)
		}
	}
	return c
}

func (m *matrix) undeclared(r *ode.Reaction, weights lp.Vector) (species []int) {
	if r == nil {
		return nil
	}
	declared := slices.Clone(r.Modifiers)
	for _, p := range slices.Concat(r.Reactants, r.Products) {
		declared = append(declared, p.Species)
	}
	for _, name := range expr.Symbols(r.Rate) {
		i, isVariable := m.index[name]
		if _, inPool := weights.At(i); isVariable && inPool && !slices.Contains(declared, name) {
			species = append(species, i)
		}
	}
	return species
}
