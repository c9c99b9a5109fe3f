package hopf

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Write the system in amounts as S·v, with positive terms v. If they are products
// of powers, with the exponents A, the Jacobian is similar to S·diag(v)·A·diag(h),
// where h is positive. At a steady state v lies in the cone S·v = 0, so it is a
// positive sum of that cone's rays (Clarke, "Stability of complex reaction
// networks"). Of a derivative that is no fixed multiple of v/x, only the sign is kept.

// A network holds S and the derivatives of v.
type network struct {
	variables []string
	columns   []lp.Vector // of S
	exponents []lp.Vector // for each term, by variable
	slopes    []slope
}

// A slope adds any positive multiple of a vector to one column of the Jacobian.
type slope struct {
	variable int
	vector   lp.Vector
}

func eitherSign(sign int) []rat.Rat {
	if sign == 0 {
		return []rat.Rat{rat.Int(1), rat.Int(-1)}
	}
	return []rat.Rat{rat.Int(int64(sign))}
}

// newNetwork writes a term or a slope of unknown sign as the difference of two.
func newNetwork(ctx context.Context, sys *ode.System) (*network, error) {
	e := equilibrium.InAmounts(sys)
	signOf := formula.Signer(e.Names(), e.Signs)
	if slices.ContainsFunc(sys.Volumes(), func(volume *expr.Expr) bool { return signOf(volume) != 1 }) {
		e = equilibrium.Of(sys)
	}
	table := terms.NewTable(ctx, e.Variables, e.Constants)
	rows := make([]lp.Vector, len(e.Zero))
	for i, rate := range e.Zero {
		rows[i] = table.Expand(rate)
	}
	net, tidy := &network{variables: e.Variables}, formula.Tidier(ctx, sys.Ring())
	for t, column := range sparse.Transpose(rows, table.Len()) {
		if len(column) == 0 {
			continue
		}
		term := table.Expr(terms.Sum{{Index: t, Value: rat.Int(1)}})
		powers, rest := table.Term(t).Split(len(e.Variables))
		var inner []string
		for _, power := range rest {
			if table.Factors()[power.Var].Varies {
				inner = append(inner, expr.Symbols(table.FactorExpr(int(power.Var)))...)
			}
		}
		var exponents lp.Vector
		for j, name := range e.Variables {
			if !slices.Contains(inner, name) {
				if n := powers.Exp(j); n != 0 {
					exponents = append(exponents, lp.Entry{Index: j, Value: rat.Int(int64(n))})
				}
				continue
			}
			sign := 0
			if derivative, err := expr.Derivative(term, name); err == nil {
				if sign = signOf(derivative); sign == 0 {
					sign = signOf(tidy(derivative))
				}
			}
			for _, factor := range eitherSign(sign) {
				net.slopes = append(net.slopes, slope{variable: j, vector: lp.Scale(column, factor)})
			}
		}
		for _, factor := range eitherSign(signOf(term)) {
			net.columns, net.exponents = append(net.columns, lp.Scale(column, factor)), append(net.exponents, exponents)
		}
	}
	return net, table.Err()
}

func (net *network) rows() []lp.Vector { return sparse.Transpose(net.columns, len(net.variables)) }

// blocks returns the sets of two or more variables that all act on each other.
func (net *network) blocks() (blocks [][]int) {
	pattern := make([][]int, len(net.variables))
	for i := range pattern {
		pattern[i] = []int{i}
	}
	for t, column := range net.columns {
		for _, row := range column {
			for _, e := range net.exponents[t] {
				pattern[row.Index] = append(pattern[row.Index], e.Index)
			}
		}
	}
	for _, s := range net.slopes {
		for _, row := range s.vector {
			pattern[row.Index] = append(pattern[row.Index], s.variable)
		}
	}
	all, _ := pencil.Blocks(pattern)
	for _, b := range all {
		if len(b.Columns) > 1 {
			blocks = append(blocks, b.Columns)
		}
	}
	return blocks
}

// A cone holds the matrices (Σ w·mode)·diag(h) + Σ e·slope, for positive w, h and e.
// Each of its generators is given row after row.
type cone struct {
	size          int
	modes, slopes [][]rat.Rat
}

// cone returns the cone of a block, where v is a positive sum of the given rays.
func (net *network) cone(block []int, rays []lp.Vector) cone {
	c := cone{size: len(block)}
	add := func(matrix []rat.Rat, column lp.Vector, variable int, factor rat.Rat) {
		j, within := slices.BinarySearch(block, variable)
		for _, e := range column {
			if i, also := slices.BinarySearch(block, e.Index); within && also {
				matrix[i*c.size+j] = matrix[i*c.size+j].Add(e.Value.Mul(factor))
			}
		}
	}
	for _, ray := range rays {
		matrix := make([]rat.Rat, c.size*c.size)
		for _, flux := range ray {
			for _, e := range net.exponents[flux.Index] {
				add(matrix, net.columns[flux.Index], e.Index, flux.Value.Mul(e.Value))
			}
		}
		c.modes = withGenerator(c.modes, matrix)
	}
	for _, s := range net.slopes {
		matrix := make([]rat.Rat, c.size*c.size)
		add(matrix, s.vector, s.variable, rat.Int(1))
		c.slopes = withGenerator(c.slopes, matrix)
	}
	return c
}

// withGenerator adds a matrix, unless it is zero or a positive multiple is there.
func withGenerator(generators [][]rat.Rat, matrix []rat.Rat) [][]rat.Rat {
	var content rat.Rat
	for _, entry := range matrix {
		content = rat.GCD(content, entry)
	}
	if content.IsZero() {
		return generators
	}
	for k, entry := range matrix {
		matrix[k] = entry.Quo(content)
	}
	if slices.ContainsFunc(generators, func(other []rat.Rat) bool { return slices.EqualFunc(other, matrix, rat.Rat.Equal) }) {
		return generators
	}
	return append(generators, matrix)
}
