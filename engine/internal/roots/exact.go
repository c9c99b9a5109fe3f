package roots

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/algebraic"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// solveByFormulas settles a piece on which every unknown has been solved for, if nothing is left to decide.
func (s *solver) solveByFormulas(p *piece) bool {
	if len(p.equations) > 0 || slices.ContainsFunc(p.conditions, func(c condition) bool { return !p.signer.sum(c.sum).Within(c.signs) }) {
		return false
	}
	root := s.lifted(p, func(context.Context, int) ([]interval.Big, error) { return nil, nil })
	if root != nil {
		p.settle([]*Root{root})
	}
	return root != nil
}

// lifted returns the problem's root for a solution of a reduced piece, or nil if it cannot be enclosed.
func (s *solver) lifted(p *piece, enclose func(ctx context.Context, bits int) ([]interval.Big, error)) *Root {
	code, refs := p.lifting()
	root := &Root{Precise: func(ctx context.Context, bits uint) []interval.Big {
		box, err := enclose(ctx, int(bits))
		if err != nil {
			return nil
		}
		return run(program.Enclose(code, interval.WithBits(bits), refs), box[:len(p.unknowns)], refs)
	}}
	s.spent += int64(300 * len(code.Steps()))
	for _, side := range root.Precise(s.ctx, 128) {
		if !interval.IsZero(side) && (side.Float().Has(0) || side.Float().Width() > newton.NarrowWidth*side.Float().Magnitude()) {
			return nil
		}
		root.Box = append(root.Box, side.Float())
	}
	if len(root.Box) != len(refs) || !s.admits(root.Box) {
		return nil
	}
	return root
}

func (s *solver) solveExactly(p *piece) {
	if len(p.equations) >= len(p.unknowns) {
		s.solveWithin(p, (s.Work-s.spent)*4/5)
	}
}

// solveWithin settles a rational piece by algebra, if that takes no more than the given work.
func (s *solver) solveWithin(p *piece, work int64) {
	system, ok := s.polynomials(p)
	if system.Work = work; !ok || work <= 0 {
		return
	}
	result, err := algebraic.Solve(s.ctx, system.Problem)
	if result != nil {
		s.spent += result.Work
	} else {
		s.spent += work / 2
	}
	if err != nil || result.Dimension > 0 {
		return
	}
	var found []*Root
	for _, solution := range result.Roots {
		inside := true
		for _, border := range system.borders {
			sign, err := solution.Sign(s.ctx, border.poly)
			if err != nil {
				return
			}
			inside = inside && border.signs.Has(function.SignsOf(sign))
		}
		if !inside {
			continue
		}
		root := s.lifted(p, solution.Enclose)
		if root == nil {
			return
		}
		found = append(found, root)
	}
	p.settle(found)
	p.byAlgebra, p.modular = true, !result.Proved
}
