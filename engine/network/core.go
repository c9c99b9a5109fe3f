package network

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"gonum.org/v1/gonum/graph/topo"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Core is a network without its intermediates (Sadeghimanesh and Feliu,
// "Gröbner bases of reaction networks with intermediate species", section 2).
// Its equations, and one for each intermediate, generate the steady-state ideal
// of the whole network.
type Core struct {
	// Network keeps the whole network's list of species. It has a reaction for
	// each path through intermediates, and its constants are the map φ.
	Network       *Network
	Intermediates []Intermediate
	// Independent says that the constants are proved algebraically independent,
	// so that a Gröbner basis for free constants holds for them too.
	Independent bool
}

// An Intermediate is a species that forms a complex by itself and is part of
// no other, and that is both produced and consumed. At a steady state its
// concentration is the sum, over its inputs, of Mu times the input's monomial.
type Intermediate struct {
	Species int
	Inputs  []Input
}

// An Input is a complex from which a path through intermediates leads to one.
type Input struct {
	Complex poly.Monomial
	Mu      *expr.Expr
}

// Core removes as many intermediates as it can, except for the species in
// keep. Enzymes stay: removing them can change whether the ideal is binomial.
func (n *Network) Core(ctx context.Context, keep ...int) (*Core, error) {
	ring := poly.NewRing(n.Species...)
	for _, r := range n.Reactions {
		for _, name := range expr.Symbols(r.Constant) {
			ring.Intern(expr.Sym(name))
		}
	}
	tidy := formula.Tidier(ctx, ring)
	c := newContraction(n, tidy)
	if err := c.removeAll(ctx, n.intermediates(keep)); err != nil {
		return nil, err
	}
	b := newBuilder(n.Species)
	for from, targets := range c.out {
		for _, to := range slices.Sorted(maps.Keys(targets)) {
			b.add(n.Complexes[from], n.Complexes[to], targets[to])
		}
	}
	core := &Core{Network: &b.Network, Intermediates: c.intermediates(n)}
	var err error
	if len(b.Reactions) <= ring.Len()-len(n.Species) {
		core.Independent, err = independent(ctx, b.Reactions)
	}
	return core, cmp.Or(err, ctx.Err())
}

// intermediates returns their complexes. Where some only turn into each other,
// the first stays, as their equations would not determine them.
func (n *Network) intermediates(keep []int) (complexes []int) {
	uses := make([]int, len(n.Species))
	for _, m := range n.Complexes {
		for _, p := range m {
			uses[p.Var]++
		}
	}
	g := n.graph()
	candidate := make([]bool, len(n.Complexes))
	for c, m := range n.Complexes {
		candidate[c] = m.Degree() == 1 && uses[m[0].Var] == 1 && !slices.Contains(keep, int(m[0].Var)) &&
			g.From(int64(c)).Len() > 0 && g.To(int64(c)).Len() > 0
	}
	for _, class := range n.terminal(sorted(topo.TarjanSCC(g))) {
		if !slices.ContainsFunc(class, func(c int) bool { return !candidate[c] }) {
			candidate[class[0]] = false
		}
	}
	for c, is := range candidate {
		if is {
			complexes = append(complexes, c)
		}
	}
	return complexes
}

// A contraction removes nodes from the weighted graph one by one, passing the
// flow into each on to its targets. This solves the intermediates' linear
// equations without a subtraction, so that every result is visibly positive.
type contraction struct {
	in, out []map[int]*expr.Expr
	tidy    func(*expr.Expr) *expr.Expr
	removed []removal
}

// A removal says that a node equals a combination of those that were left.
type removal struct {
	node    int
	weights map[int]*expr.Expr
}

func newContraction(n *Network, tidy func(*expr.Expr) *expr.Expr) *contraction {
	c := &contraction{tidy: tidy}
	for range n.Complexes {
		c.in, c.out = append(c.in, map[int]*expr.Expr{}), append(c.out, map[int]*expr.Expr{})
	}
	for _, r := range n.Reactions {
		c.in[r.To][r.From], c.out[r.From][r.To] = r.Constant, r.Constant
	}
	return c
}

func (c *contraction) removeAll(ctx context.Context, nodes []int) error {
	fill := func(node int) int { return len(c.in[node]) * len(c.out[node]) }
	for len(nodes) > 0 && ctx.Err() == nil {
		next := slices.MinFunc(nodes, func(a, b int) int { return fill(a) - fill(b) })
		c.remove(next)
		nodes = slices.DeleteFunc(nodes, func(node int) bool { return node == next })
	}
	return ctx.Err()
}

func (c *contraction) remove(node int) {
	targets := slices.Sorted(maps.Keys(c.out[node]))
	var exits []*expr.Expr
	for _, to := range targets {
		exits = append(exits, c.out[node][to])
		delete(c.in[to], node)
	}
	total, weights := c.tidy(expr.Add(exits...)), c.in[node]
	for _, from := range slices.Sorted(maps.Keys(weights)) {
		delete(c.out[from], node)
		weights[from] = expr.Div(weights[from], total)
		for i, to := range targets {
			if to != from {
				c.accumulate(c.out[from], to, expr.Mul(weights[from], exits[i]))
				c.in[to][from] = c.out[from][to]
			}
		}
	}
	c.in[node], c.out[node] = nil, nil
	c.removed = append(c.removed, removal{node, weights})
}

func (c *contraction) accumulate(sums map[int]*expr.Expr, key int, term *expr.Expr) {
	if sum := sums[key]; sum != nil {
		term = c.tidy(expr.Add(sum, term))
	}
	sums[key] = term
}

// intermediates substitutes backward, from the node that was removed last.
func (c *contraction) intermediates(n *Network) (list []Intermediate) {
	mu := map[int]map[int]*expr.Expr{}
	for _, r := range slices.Backward(c.removed) {
		sums := map[int]*expr.Expr{}
		for _, from := range slices.Sorted(maps.Keys(r.weights)) {
			if mu[from] == nil {
				c.accumulate(sums, from, r.weights[from])
			}
			for _, input := range slices.Sorted(maps.Keys(mu[from])) {
				c.accumulate(sums, input, expr.Mul(r.weights[from], mu[from][input]))
			}
		}
		mu[r.node] = sums
		y := Intermediate{Species: int(n.Complexes[r.node][0].Var)}
		for _, input := range slices.Sorted(maps.Keys(sums)) {
			y.Inputs = append(y.Inputs, Input{n.Complexes[input], sums[input]})
		}
		list = append(list, y)
	}
	slices.SortFunc(list, func(a, b Intermediate) int { return a.Species - b.Species })
	return list
}

// independent reports whether the Jacobian of the constants has full rank at
// one point modulo a prime, which proves them algebraically independent.
func independent(ctx context.Context, reactions []Reaction) (bool, error) {
	field := zp.Prime(0)
	point, columns := sample.Random(field, 1), map[string]int{}
	span := sparse.NewEchelon(field)
	for _, r := range reactions {
		var row sparse.Vector[uint64]
		for _, name := range expr.Symbols(r.Constant) {
			slope, err := expr.Derivative(r.Constant, name)
			if err != nil || ctx.Err() != nil {
				return false, ctx.Err()
			}
			if _, known := columns[name]; !known {
				columns[name] = len(columns)
			}
			row = append(row, sparse.Entry[uint64]{Index: columns[name], Value: point.Expr(slope)})
		}
		if !span.Add(sparse.CollectMod(field, row)) {
			return false, nil
		}
	}
	return !point.Pole(), nil
}
