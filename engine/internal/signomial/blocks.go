package signomial

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
)

// A block has unknowns, and equations in those and in the unknowns of earlier
// blocks. It has as many equations as unknowns, or none: then it can only be pruned.
type block struct {
	unknowns  []int
	equations []sum
	derived   []int  // the brackets and calls that the equations need, in order
	active    []bool // by constraint: whether it bears on this block and no later one
	cost      int64  // of a Jacobian
	lu        *newton.LU
}

func (s *Search) newBlock(unknowns []int, equations []sum) *block {
	b := &block{unknowns: unknowns, equations: equations, lu: newton.NewLU(len(unknowns))}
	needed := make([]bool, len(s.symbols))
	var need func(sum)
	need = func(terms sum) {
		for _, t := range terms {
			for _, p := range t.powers {
				b.cost += int64(40 + 6*len(s.symbols[p.symbol].support))
				if !needed[p.symbol] {
					needed[p.symbol] = true
					need(s.symbols[p.symbol].bracket)
				}
			}
		}
	}
	for _, equation := range equations {
		need(equation)
	}
	b.derived = slices.DeleteFunc(indices.Span(s.unknowns, len(s.symbols)), func(symbol int) bool { return !needed[symbol] })
	return b
}

// split finds the block-triangular form of the equations.
func (s *Search) split(ctx context.Context, b *builder, equations []sum) {
	all := indices.Below(s.unknowns)
	if len(equations) > s.unknowns {
		equations = s.independent(ctx, s.newBlock(all, equations))
	}
	pattern := make([][]int, len(equations))
	for i, equation := range equations {
		pattern[i] = b.support(equation)
	}
	var parts []pencil.Block
	if len(equations) == s.unknowns {
		parts, _ = pencil.Blocks(pattern)
	}
	if s.square = len(parts) > 0 || s.unknowns == 0; !s.square {
		parts = []pencil.Block{{Columns: all}}
	}
	known := make([]bool, s.unknowns)
	for len(parts) > 0 {
		next := slices.IndexFunc(parts, func(part pencil.Block) bool {
			used := slices.Concat(indices.Pick(pattern, part.Rows)...)
			return !slices.ContainsFunc(used, func(j int) bool { return !known[j] && !slices.Contains(part.Columns, j) })
		})
		block := s.newBlock(parts[next].Columns, indices.Pick(equations, parts[next].Rows))
		for _, j := range block.unknowns {
			known[j] = true
		}
		for _, c := range s.constraints {
			ready := !slices.ContainsFunc(c.support, func(j int) bool { return !known[j] })
			block.active = append(block.active, ready && slices.ContainsFunc(c.support, func(j int) bool { return slices.Contains(block.unknowns, j) }))
		}
		s.blocks, parts = append(s.blocks, block), slices.Delete(parts, next, next+1)
	}
}

// independent picks equations whose gradients are a basis at some point.
func (s *Search) independent(ctx context.Context, b *block) []sum {
	at, rng := make(box, len(s.symbols)), rand.New(rand.NewPCG(1, 1))
	for j := range s.unknowns {
		at[j] = interval.Point(s.sizes[j] * math.Exp(rng.NormFloat64()/2))
	}
	rows, _ := s.newLinearisation(b).jacobian(at)
	vectors := make([][]float64, len(rows))
	for i, row := range rows {
		vectors[i] = make([]float64, s.unknowns)
		for _, e := range row {
			vectors[i][e.Column] = e.Value.Mid()
		}
	}
	return indices.Pick(b.equations, newton.Basis(ctx, vectors, 1e-12, indices.Below(len(rows))))
}
