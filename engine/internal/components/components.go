// Package components splits a model into parts that share no variable, so that an
// analysis costs the sum of their costs. The steady states of the whole are all
// combinations of those of the parts, at parameter values that agree.
//
// Parts may share parameters. What holds in each for all values then still holds
// in the whole, but an example in one needs steady states of the others to go with
// it, which may not exist: see Split.Extend.
package components

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Model is a system with the formulas that an analysis adds to it. Each of
// those ties its variables together, as an equation or a reaction does.
type Model struct {
	System *ode.System
	Region ode.Region
	Laws   []*expr.Expr
}

// A Split is a model with its components, which come in the order of their first variables.
type Split struct {
	whole     Model
	index     map[string]int // of the variables
	home      []int          // the component of each variable
	members   []members
	constants map[string]int // the places of the parameters, and then of the inputs
}

// members are positions in the lists of the whole model.
type members struct{ variables, reactions, laws, positive, real []int }

// Find takes time linear in the size of the formulas.
func Find(m Model) *Split {
	sys := m.System
	s := &Split{whole: m, index: places(sys.VariableNames()), constants: places(slices.Concat(sys.ParameterNames(), sys.Inputs))}
	sets := newForest(len(sys.Variables))
	// anchor joins the variables of a formula, and returns one of them, or -1.
	anchor := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) int) int {
		if v, isVariable := s.index[e.Name()]; isVariable && e.Kind() == expr.KindSymbol {
			return v
		}
		first := -1
		for _, arg := range e.Args() {
			first = sets.join(first, recur(arg))
		}
		return first
	})
	for i, v := range sys.Variables {
		sets.join(i, anchor(v.RHS))
		if v.Size != nil {
			sets.join(i, anchor(v.Size))
		}
	}
	anchors := func(formulas []*expr.Expr) (list []int) {
		for _, e := range formulas {
			list = append(list, anchor(e))
		}
		return list
	}
	laws, positive, reactions := anchors(m.Laws), anchors(m.Region.Positive), make([]int, len(sys.Reactions))
	for k, r := range sys.Reactions {
		reactions[k] = -1
		for _, v := range anchors(formulasOf(r)) {
			reactions[k] = sets.join(reactions[k], v)
		}
	}
	s.home = sets.number()
	s.members = make([]members, slices.Max(append([]int{-1}, s.home...))+1)
	for v, c := range s.home {
		s.members[c].variables = append(s.members[c].variables, v)
	}
	s.deal(reactions, func(m *members) *[]int { return &m.reactions })
	s.deal(laws, func(m *members) *[]int { return &m.laws })
	s.deal(positive, func(m *members) *[]int { return &m.positive })
	s.deal(anchors(symbols(m.Region.Real)), func(m *members) *[]int { return &m.real })
	return s
}

// deal gives each item to the component of its variable, and one without any to the first.
func (s *Split) deal(anchors []int, list func(*members) *[]int) {
	if len(s.members) == 0 {
		return
	}
	for k, v := range anchors {
		own := list(&s.members[s.home[max(v, 0)]])
		*own = append(*own, k)
	}
}

func places(names []string) map[string]int {
	index := make(map[string]int, len(names))
	for i, name := range names {
		index[name] = i
	}
	return index
}

func symbols(names []string) (list []*expr.Expr) {
	for _, name := range names {
		list = append(list, expr.Sym(name))
	}
	return list
}

// formulasOf returns the rate of a reaction, and the species that it turns over.
func formulasOf(r ode.Reaction) (list []*expr.Expr) {
	if r.Rate != nil {
		list = append(list, r.Rate)
	}
	for _, p := range slices.Concat(r.Reactants, r.Products) {
		list = append(list, expr.Sym(p.Species))
	}
	return list
}

// Len returns the number of components.
func (s *Split) Len() int { return len(s.members) }

// Variables returns the positions of a component's variables in the whole system.
func (s *Split) Variables(c int) []int { return s.members[c].variables }

// Of returns the component of a formula's variables, unless it has none, or they lie in several.
func (s *Split) Of(formula *expr.Expr) (c int, ok bool) {
	for _, name := range expr.Symbols(formula) {
		if v, isVariable := s.index[name]; isVariable && ok && s.home[v] != c {
			return 0, false
		} else if isVariable {
			c, ok = s.home[v], true
		}
	}
	return c, ok
}

// A model of up to FewVariables is analysed in one piece, which is quick and gives
// one piece of evidence. So is one with under leastGain outside its largest component.
const (
	FewVariables = 50
	leastGain    = 16
)

// Pays reports whether the components are worth analysing one by one.
func (s *Split) Pays() bool {
	largest := 0
	for _, m := range s.members {
		largest = max(largest, len(m.variables))
	}
	return len(s.home) > FewVariables && len(s.home)-largest >= leastGain
}

// A forest holds disjoint sets of numbers, each under its least one.
type forest []int

func newForest(n int) forest {
	f := make(forest, n)
	for v := range f {
		f[v] = v
	}
	return f
}

func (f forest) root(v int) int {
	for f[v] != v {
		f[v] = f[f[v]]
		v = f[v]
	}
	return v
}

// join merges two sets and returns a member. A negative number stands for none.
func (f forest) join(a, b int) int {
	if a < 0 || b < 0 {
		return max(a, b)
	}
	a, b = f.root(a), f.root(b)
	f[max(a, b)] = min(a, b)
	return a
}

// number returns the set of each number, counted in the order of their least members.
func (f forest) number() []int {
	sets, count := make([]int, len(f)), 0
	for v := range f {
		if root := f.root(v); root < v {
			sets[v] = sets[root]
		} else {
			sets[v] = count
			count++
		}
	}
	return sets
}
