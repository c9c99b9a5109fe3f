package roots

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/signomial"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
)

// attempt prunes a reduced piece, and tries a little algebra if that is small or among the first to resist.
func (s *solver) attempt(p *piece, work int64) {
	if len(p.equations) < len(p.unknowns) {
		work /= 8
	}
	s.prune(p, work)
	if !p.settled && len(p.unknowns) > 2 && !p.signer.sum(sparse.Combine(s.oneSigned(p.signer, p.stated), p.stated)).Has(function.Zero) {
		p.settle(nil)
	}
	if !p.settled && len(p.equations) >= len(p.unknowns) && (len(p.unknowns) <= 2 || !s.listed && len(s.open()) <= 2) {
		s.solveWithin(p, s.share(0.1))
	}
}

// prune runs a piece's interval search for some more work.
func (s *solver) prune(p *piece, work int64) {
	if p.search == nil {
		p.search = signomial.New(s.ctx, p.signomials(s.sizes))
		s.spent += p.search.Work
	}
	before := p.search.Work
	outcome := p.search.Run(s.ctx, before+work)
	s.spent += p.search.Work - before
	var found []*Root
	for _, candidate := range p.search.Candidates {
		root := s.prove(p.lift(candidate))
		if root != nil && p.holds(root) && !slices.ContainsFunc(found, root.overlaps) {
			found = append(found, root)
		}
	}
	switch {
	case outcome == signomial.OutOfWork || p.table.Err() != nil:
		p.obstacle = OutOfWork
	case outcome == signomial.Escapes:
		p.obstacle = Unbounded
	case outcome == signomial.Singular || len(found) < len(p.search.Candidates):
		p.obstacle = Singular
	default:
		p.settle(found)
	}
}

// reduceOtherwise tries a piece under the other policies, and keeps a spare
// reduction whose search gets further.
func (s *solver) reduceOtherwise(p *piece) {
	for _, allowed := range []policy{withGrowth, byMonomials} {
		other := *p
		other.reduction, other.search = s.newReduction(p.signs, p.zeros, p.sides), nil
		other.stated = slices.Clone(other.equations)
		if allowed.monomials { // shortening a rate can hide that it falls with its own variable
			other.implied = append(other.implied, other.stated...)
		}
		switch other.reduce(allowed); {
		case other.empty:
			other.settle(nil)
		case other.table.Err() != nil || !allowed.monomials && len(other.unknowns) == len(p.unknowns):
			continue
		default:
			s.bound(&other)
			s.attempt(&other, s.share(0.04))
			s.findFamily(&other)
		}
		if other.settled || other.hasFamily {
			*p = other
			return
		}
		if best := cmp.Or(p.spare, p); other.obstacle == OutOfWork && (best.obstacle != OutOfWork || other.search.Progress() >= best.search.Progress()) {
			p.spare = &other
		}
	}
}

func (s *solver) pruneLonger(p *piece) {
	if p.spare != nil {
		*p = *p.spare
	}
	if p.obstacle == OutOfWork && p.search.IsSquare() {
		s.prune(p, s.Work-s.spent)
	} else if p.obstacle == OutOfWork {
		s.prune(p, s.share(0.05))
	}
}

// bound adds combinations of the equations in which all unbounded terms have one
// sign, such as total decay against total synthesis. Each bounds those terms.
func (s *solver) bound(p *piece) {
	const mostRounds = 5
	rows := slices.Concat(p.equations, p.implied)
	for round := 0; s.within(1); round++ {
		p.search = signomial.New(s.ctx, p.signomials(s.sizes))
		s.spent += p.search.Work
		bounded, unbounded := map[int]bool{}, make([]terms.Sum, len(rows))
		for i, row := range rows {
			for _, e := range row {
				if _, known := bounded[e.Index]; !known {
					bounded[e.Index] = p.search.IsBounded(e.Index)
				}
				if !bounded[e.Index] {
					unbounded[i] = append(unbounded[i], e)
				}
			}
		}
		weights := s.oneSigned(p.signer, unbounded)
		combination := sparse.Combine(weights, rows)
		if round == mostRounds || len(combination) == 0 || slices.ContainsFunc(p.implied, func(row terms.Sum) bool { return isSameSum(row, combination) }) {
			return
		}
		p.implied = append(p.implied, combination)
	}
}

func isSameSum(a, b terms.Sum) bool {
	return slices.EqualFunc(a, b, func(x, y terms.Entry) bool { return x.Index == y.Index && x.Value.Equal(y.Value) })
}
