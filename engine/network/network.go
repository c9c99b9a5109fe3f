// Package network treats a model as a graph of mass-action reactions between
// complexes: its linkage classes, deficiency, enzymes and intermediates, and
// the core network that is left without those.
package network

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Network is a set of reactions with mass-action kinetics. The amount of
// species i changes by the sum, over the reactions, of the rate constant times
// the monomial of From, times what To has of i more than From has.
type Network struct {
	Species []string
	// Complexes are distinct. Each is the monomial whose exponents are the
	// numbers of its molecules, with species i as variable i.
	Complexes []poly.Monomial
	// Reactions join distinct complexes, and no two join the same in one direction.
	Reactions []Reaction
}

// A Reaction turns one complex into another, each given by its index.
type Reaction struct {
	From, To int
	// Constant is a positive formula in the parameters. Reactions may share parameters.
	Constant *expr.Expr
}

// Sum writes a complex as a sum of species, or as 0.
func (n *Network) Sum(c poly.Monomial) *expr.Expr {
	var terms []*expr.Expr
	for _, p := range c {
		terms = append(terms, expr.Mul(expr.Int(int64(p.Exp)), expr.Sym(n.Species[p.Var])))
	}
	return expr.Add(terms...)
}

// Structure holds what the graph of a network says whatever its rate constants
// are (Feinberg's theory of the deficiency).
type Structure struct {
	// LinkageClasses are the connected sets of complexes.
	LinkageClasses [][]int
	// Rank is the dimension of the span of the reactions' net changes.
	Rank int
	// Deficiency is the number of complexes, less the linkage classes and the rank.
	Deficiency int
	// WeaklyReversible says that every reaction lies on a directed cycle.
	WeaklyReversible bool
	// DeficiencyOne says that the hypotheses of the Deficiency One Theorem hold:
	// each linkage class has one terminal strong class and a deficiency of at
	// most one, and those deficiencies add up to that of the network.
	DeficiencyOne bool
	// Enzymes are the species that take part in reactions, and that none changes.
	Enzymes []int
}

// Structure analyses the graph of n.
func (n *Network) Structure(ctx context.Context) (s Structure, err error) {
	g := n.graph()
	strong := sorted(topo.TarjanSCC(g))
	s.LinkageClasses = sorted(topo.ConnectedComponents(graph.Undirect{G: g}))
	s.WeaklyReversible = len(strong) == len(s.LinkageClasses)
	s.Enzymes = n.enzymes()
	if s.Rank, err = n.rank(ctx, s.LinkageClasses...); err != nil {
		return s, err
	}
	s.Deficiency = len(n.Complexes) - len(s.LinkageClasses) - s.Rank
	s.DeficiencyOne = len(n.terminal(strong)) == len(s.LinkageClasses)
	rest := s.Deficiency
	for _, class := range s.LinkageClasses {
		rank, err := n.rank(ctx, class)
		if err != nil {
			return s, err
		}
		own := len(class) - 1 - rank
		s.DeficiencyOne, rest = s.DeficiencyOne && own <= 1, rest-own
	}
	s.DeficiencyOne = s.DeficiencyOne && rest == 0
	return s, nil
}

func (n *Network) graph() *simple.DirectedGraph {
	g := simple.NewDirectedGraph()
	for _, r := range n.Reactions {
		g.SetEdge(simple.Edge{F: simple.Node(r.From), T: simple.Node(r.To)})
	}
	return g
}

// sorted puts classes of nodes, which Gonum gives in any order, in a fixed one.
func sorted(classes [][]graph.Node) [][]int {
	result := make([][]int, len(classes))
	for i, class := range classes {
		for _, node := range class {
			result[i] = append(result[i], int(node.ID()))
		}
		slices.Sort(result[i])
	}
	slices.SortFunc(result, slices.Compare)
	return result
}

// terminal returns those of the strong classes that no reaction leaves.
func (n *Network) terminal(strong [][]int) (classes [][]int) {
	home, left := make([]int, len(n.Complexes)), make([]bool, len(strong))
	for i, class := range strong {
		for _, c := range class {
			home[c] = i
		}
	}
	for _, r := range n.Reactions {
		left[home[r.From]] = left[home[r.From]] || home[r.From] != home[r.To]
	}
	for i, class := range strong {
		if !left[i] {
			classes = append(classes, class)
		}
	}
	return classes
}

// rank returns the dimension that the reactions of some linkage classes span.
func (n *Network) rank(ctx context.Context, classes ...[]int) (int, error) {
	var rows []sparse.Vector[rat.Rat]
	for _, class := range classes {
		for _, c := range class[1:] {
			var row sparse.Vector[rat.Rat]
			for _, p := range n.Complexes[c].Quo(n.Complexes[class[0]]) {
				row = append(row, sparse.Entry[rat.Rat]{Index: int(p.Var), Value: rat.Int(int64(p.Exp))})
			}
			rows = append(rows, row)
		}
	}
	if len(rows) < 2 {
		return len(rows), nil
	}
	reduced, err := sparse.Reduce(ctx, rows, len(n.Species))
	return len(reduced), err
}

func (n *Network) enzymes() (enzymes []int) {
	present, changed := make([]bool, len(n.Species)), make([]bool, len(n.Species))
	for _, r := range n.Reactions {
		for _, p := range n.Complexes[r.From] {
			present[p.Var] = true
		}
		for _, p := range n.change(r) {
			changed[p.Var] = true
		}
	}
	for i := range n.Species {
		if present[i] && !changed[i] {
			enzymes = append(enzymes, i)
		}
	}
	return enzymes
}

func (n *Network) change(r Reaction) poly.Monomial { return n.Complexes[r.To].Quo(n.Complexes[r.From]) }

// Equations returns the rate of change of each species' amount.
func (n *Network) Equations() []*expr.Expr {
	ring := poly.NewRing(n.Species...)
	terms := make([][]*expr.Expr, len(n.Species))
	for _, r := range n.Reactions {
		rate := expr.Mul(r.Constant, ring.MonomialExpr(n.Complexes[r.From]))
		for _, p := range n.change(r) {
			terms[p.Var] = append(terms[p.Var], expr.Mul(expr.Int(int64(p.Exp)), rate))
		}
	}
	equations := make([]*expr.Expr, len(terms))
	for i := range terms {
		equations[i] = expr.Add(terms[i]...)
	}
	return equations
}

// A builder numbers complexes, and merges reactions that join the same ones.
type builder struct {
	Network
	complexes map[string]int
	reactions map[[2]int]int
}

func newBuilder(species []string) *builder {
	return &builder{Network{Species: species}, map[string]int{}, map[[2]int]int{}}
}

func (b *builder) complex(m poly.Monomial) int {
	c, known := b.complexes[m.Key()]
	if !known {
		c = len(b.Complexes)
		b.complexes[m.Key()], b.Complexes = c, append(b.Complexes, m)
	}
	return c
}

func (b *builder) add(from, to poly.Monomial, constant *expr.Expr) {
	ends := [2]int{b.complex(from), b.complex(to)}
	if i, known := b.reactions[ends]; known {
		b.Reactions[i].Constant = expr.Add(b.Reactions[i].Constant, constant)
		return
	}
	b.reactions[ends] = len(b.Reactions)
	b.Reactions = append(b.Reactions, Reaction{ends[0], ends[1], constant})
}
