package multistationarity

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Let two steady states of one class differ by μ: in the logarithm of a positive
// variable, and in the value of any other. By the mean value theorem a term x^a
// differs by a positive multiple of a·μ, and any other rate by a sum of multiples
// of the μ_i, with the signs of its derivatives. So the equations, the laws and the
// binomial relations give linear equations for μ, whose matrix is a sum of known
// ones with unknown positive weights. If n of its rows are regular for all weights,
// μ is zero.

// A stack is that matrix. Its entry (i, j) has the index i*n + j.
type stack struct {
	n, rows    int
	generators []lp.Vector
	// optional generators may have the weight 0. Each generator has rank one, so a
	// determinant of one sign has coefficients of one sign. It is then enough that it
	// is not zero without these.
	optional []lp.Vector
}

// add takes in the product of a column, counted from the first row still to
// come, and a row.
func (s *stack) add(column, row lp.Vector, sign int) {
	var product lp.Vector
	for _, c := range column {
		for _, r := range row {
			product = append(product, lp.Entry{Index: (s.rows+c.Index)*s.n + r.Index, Value: c.Value.Mul(r.Value)})
		}
	}
	if len(product) > 0 {
		s.generators = append(s.generators, withSigns(product, sign)...)
	}
}

func unit(index int) lp.Vector { return lp.Vector{{Index: index, Value: one}} }

func (m *model) injective(ctx context.Context, relations []lp.Vector, work int) (bool, error) {
	if m.rates == nil {
		rates, err := newRateSystem(ctx, m.problem)
		if err != nil {
			return false, err
		}
		m.rates = rates
	}
	if m.rates.obstacle != "" {
		m.obstacle = "no criterion applies, as " + m.rates.obstacle
		return false, nil
	}
	outcome, err := pencil.Regular(ctx, m.rateStack(ctx, relations).square(), work)
	m.obstacle = "the test of injectivity fails"
	if outcome == pencil.TooLarge {
		m.obstacle = "the determinant that tests injectivity is too large to expand"
	}
	return err == nil && outcome == pencil.OneSign, err
}

func (m *model) rateStack(ctx context.Context, relations []lp.Vector) *stack {
	s := m.newStack(ctx, relations)
	for _, r := range m.rates.rates {
		s.add(r.column, r.exponents, r.sign)
		s.addSlopes(r)
	}
	s.rows += m.n
	return s
}

// signsSuffice reports whether the system is injective with a weight of its own for
// each derivative. It is then so for all rates whose derivatives have those signs.
func (m *model) signsSuffice(ctx context.Context) bool {
	if _, err := m.injective(ctx, nil, glance); err != nil || m.rates.obstacle != "" {
		return false
	}
	s := m.newStack(ctx, nil)
	for _, r := range m.rates.rates {
		for _, e := range r.exponents {
			s.add(r.column, unit(e.Index), r.sign*e.Value.Sign())
		}
		s.addSlopes(r)
	}
	s.rows += m.n
	outcome, err := pencil.Regular(ctx, s.square(), glance)
	return err == nil && outcome == pencil.OneSign
}

func (s *stack) addSlopes(r rate) {
	for _, slope := range r.slopes {
		before := len(s.generators)
		s.add(r.column, unit(slope.variable), slope.sign)
		if slope.mayBeFlat && slope.sign != 0 {
			s.optional, s.generators = append(s.optional, s.generators[before:]...), s.generators[:before]
		}
	}
}

func (m *model) newStack(ctx context.Context, relations []lp.Vector) *stack {
	s := &stack{n: m.n}
	m.stackLaws(ctx, s)
	for _, relation := range relations {
		s.add(unit(0), relation, 1)
		s.rows++
	}
	return s
}

// stackLaws lets the coefficients of a variable share a weight if they differ by numbers.
func (m *model) stackLaws(ctx context.Context, s *stack) {
	type share struct {
		factor *expr.Expr
		column lp.Vector
	}
	shares, tidy := make([][]share, m.n), formula.Tidier(ctx, m.sys.Ring())
	for i, law := range m.laws {
		for _, c := range law.Coefficients {
			number, factors := tidy(c.Value).Factors()
			factor, own := expr.Mul(factors...), shares[c.Variable]
			at := slices.IndexFunc(own, func(s share) bool { return expr.Equal(s.factor, factor) })
			if at < 0 {
				at, own = len(own), append(own, share{factor: factor})
			}
			own[at].column = append(own[at].column, lp.Entry{Index: i, Value: number})
			shares[c.Variable] = own
		}
	}
	for v, own := range shares {
		for _, share := range own {
			s.add(share.column, unit(v), m.sign(share.factor))
		}
	}
	s.rows += len(m.laws)
}

// square keeps the earliest rows that are independent for random weights, the optional ones at 0.
func (s *stack) square() pencil.Pencil {
	mod, random := zp.Prime(0), rand.New(rand.NewPCG(1, 2))
	sampled := make([]sparse.Vector[uint64], s.rows)
	for _, g := range s.generators {
		weight := mod.Random(random)
		for _, e := range g {
			value, _ := mod.Rat(e.Value)
			sampled[e.Index/s.n] = append(sampled[e.Index/s.n], sparse.Entry[uint64]{Index: e.Index % s.n, Value: mod.Mul(weight, value)})
		}
	}
	echelon, place := sparse.NewEchelon(mod), make([]int, s.rows)
	for i, row := range sampled {
		place[i] = echelon.Rank()
		if !echelon.Add(sparse.CollectMod(mod, row)) {
			place[i] = -1
		}
	}
	p := pencil.Pencil{Size: s.n}
	for _, g := range slices.Concat(s.generators, s.optional) {
		var kept sparse.Vector[rat.Rat]
		for _, e := range g {
			if i := place[e.Index/s.n]; i >= 0 {
				kept = append(kept, lp.Entry{Index: i*s.n + e.Index%s.n, Value: e.Value})
			}
		}
		if len(kept) > 0 {
			p.Generators = append(p.Generators, kept)
		}
	}
	return p
}
