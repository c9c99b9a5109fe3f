package complete

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Rank is the rank of a matrix at all points that meet some conditions.
type Rank struct {
	cases.Conditions
	Rank int
}

// ParametricRank divides a domain into disjoint sets on each of which a matrix,
// given by its rows, has one rank (Algorithm 3). It makes no case of what the
// domain's signs rule out. Its errors are that of the context,
// poly.ErrTooLarge, and a disagreement among the domain's solvers.
func ParametricRank(ctx context.Context, matrix [][]poly.Poly, domain cases.Domain) ([]Rank, error) {
	return ranksOn(ctx, cases.Whole(domain), matrix, -1)
}

// ranksOn fails with poly.ErrTooLarge beyond the most cases, unless that is negative.
func ranksOn(ctx context.Context, region *cases.Region, matrix [][]poly.Poly, most int) ([]Rank, error) {
	rows, width := make([]casewise.Row, len(matrix)), 0
	for i, row := range matrix {
		rows[i], width = sparse.FromDense(row), max(width, len(row))
	}
	var ranks []Rank
	for c, err := range casewise.Eliminate(ctx, region, rows, width) {
		if err != nil {
			return nil, err
		}
		if len(ranks) == most {
			return nil, poly.ErrTooLarge
		}
		conditions, err := c.Region.Conditions(ctx)
		if err != nil {
			return nil, err
		}
		ranks = append(ranks, Rank{Conditions: conditions, Rank: c.Rank()})
	}
	if len(ranks) > 1 && !slices.ContainsFunc(ranks, func(r Rank) bool { return r.Rank != ranks[0].Rank }) {
		conditions, err := region.Conditions(ctx)
		return []Rank{{conditions, ranks[0].Rank}}, err
	}
	return ranks, nil
}

// A rankSize bounds the Jacobians whose rank is taken by cases: their columns, the
// terms of all entries, the degree of each, and the cases that are followed.
type rankSize struct{ variables, terms, degree, cases int }

var (
	ranksToShow   = rankSize{variables: 4, terms: 24, degree: 5, cases: 6}
	ranksToDecide = rankSize{variables: 5, terms: 60, degree: 8, cases: 40}
)

// opened returns sums as polynomials without brackets, all times one function
// that vanishes nowhere, or poly.ErrTooLarge.
func (f *form) opened(size rankSize, sums ...newton.Sum) ([]poly.Poly, error) {
	polys := f.Cleared(sums...)
	for k, p := range polys {
		terms, ok := f.Open(p.Terms(), 20*size.terms)
		polys[k] = poly.New(terms...)
		if !ok || polys[k].Degree() > size.degree {
			return nil, poly.ErrTooLarge
		}
	}
	return polys, nil
}

// defined returns the points with the right signs at which no denominator is zero.
func (f *form) defined(ctx context.Context, size rankSize) (*cases.Region, error) {
	region := cases.Whole(cases.Domain{Real: true, Signs: f.Signs})
	for v, s := range f.Symbols {
		if f.IsBracket(v) && s.Assumed {
			value, err := f.opened(size, s.Value)
			if err != nil {
				return nil, err
			}
			if region, err = region.NotVanishing(ctx, value...); region == nil {
				return nil, errors.Join(err, poly.ErrTooLarge)
			}
		}
	}
	return region, nil
}

// ranks returns the rank of the property's Jacobian by cases, or poly.ErrTooLarge.
func (l *ladder) ranks(ctx context.Context, size rankSize) ([]Rank, error) {
	if l.form.Variables > size.variables || len(l.form.Calls()) > 0 {
		return nil, poly.ErrTooLarge
	}
	var matrix [][]poly.Poly
	terms := 0
	for _, row := range l.property.rows {
		gradient := make([]newton.Sum, l.form.Variables)
		for x := range gradient {
			gradient[x] = l.form.TotalEuler(row, x).Times(equilibrium.Unit(poly.VarPower(x, -1)))
		}
		entries, err := l.form.opened(size, gradient...)
		for _, entry := range entries {
			terms += entry.Len()
		}
		if err != nil || terms > size.terms {
			return nil, poly.ErrTooLarge
		}
		matrix = append(matrix, entries)
	}
	region, err := l.form.defined(ctx, size)
	if err != nil {
		return nil, err
	}
	return ranksOn(ctx, region, matrix, size.cases)
}

// byRank is Algorithms 4 and 5, with deduction in place of a solver.
func (l *ladder) byRank(ctx context.Context) (*Result, error) {
	if holds, _ := l.rankIsFull(ctx); !holds {
		return nil, nil
	}
	return &Result{Verdict: l.property.holds, Method: ByRank}, nil
}

// rankIsFull reports whether deduction shows that no case of short rank has a steady state.
func (l *ladder) rankIsFull(ctx context.Context) (bool, error) {
	ctx = limit.WithSteps(ctx, rankSteps)
	ranks, err := l.ranks(ctx, ranksToDecide)
	if err != nil {
		return false, err
	}
	ranks = slices.DeleteFunc(ranks, func(r Rank) bool { return r.Rank == l.property.full })
	short := make([]logic.Formula, len(ranks))
	for k, r := range ranks {
		short[k] = r.Formula()
	}
	l.shortRank = new(logic.Or(short...))
	steady, err := l.form.defined(ctx, ranksToDecide)
	if err != nil {
		return false, err
	}
	var equations []poly.Poly
	for _, row := range l.form.Rows[:l.form.Variables] {
		equation, err := l.form.opened(ranksToDecide, row)
		if err != nil {
			return false, err
		}
		equations = append(equations, equation...)
	}
	for _, r := range ranks {
		r.Zero = slices.Concat(equations, r.Zero)
		if parts, err := steady.Where(ctx, r.Conditions); len(parts) > 0 || err != nil {
			return false, err
		}
	}
	return true, nil
}

// describeRanks returns the rank by cases, or none if it is not short to write down.
func (l *ladder) describeRanks(ctx context.Context) (described []RankCase, err error) {
	const mostTerms = 8
	if len(l.model.Region.Real)+len(l.model.Region.Positive) > 0 {
		return nil, nil
	}
	ranks, err := l.ranks(limit.WithSteps(ctx, rankSteps), ranksToShow)
	if len(l.property.rows) == 0 || errors.Is(err, poly.ErrTooLarge) {
		return nil, nil
	}
	ring := l.form.ring()
	format := func(polys []poly.Poly) []string {
		texts := make([]string, len(polys))
		for k, p := range polys {
			texts[k] = ring.Format(p)
		}
		return texts
	}
	for _, r := range ranks {
		if len(r.NotAllZero) > 0 || slices.ContainsFunc(slices.Concat(r.Zero, r.NonZero), func(p poly.Poly) bool { return p.Len() > mostTerms }) {
			return nil, nil
		}
		described = append(described, RankCase{Zero: format(r.Zero), NonZero: format(r.NonZero), Doubtful: r.Doubtful, Rank: r.Rank})
	}
	return described, err
}
