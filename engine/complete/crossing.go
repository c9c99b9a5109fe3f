package complete

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Where two branches of steady states cross, the system of a fold is singular,
// and a search stalls next to the point. Two causes are common, and each gives
// further equations that make the point a regular solution.

// byFactors looks for a steady state at which two factors of one right-hand side
// vanish, or a repeated one does. The gradient of that side is zero there.
func (l *ladder) byFactors(ctx context.Context) (*Result, error) {
	const mostTerms, mostSystems, starts = 16, 8, 4
	f, tried := l.form, 0
	if len(f.Calls()) > 0 || len(f.Columns) > mostColumnsToMove {
		return nil, nil
	}
	for i, row := range f.Rows[:f.Variables] {
		if len(row) < 3 || len(row) > mostTerms {
			continue
		}
		_, divisors, _ := poly.Factor(limit.WithSteps(ctx, rankSteps), f.Cleared(row)[0])
		var factors []*expr.Expr
		for _, d := range divisors {
			if f.Sign(d.Poly.Terms()) == 0 {
				factors = append(factors, slices.Repeat([]*expr.Expr{f.Expr(d.Poly.Terms())}, min(d.Exp, 2))...)
			}
		}
		for k := 1; k < len(factors) && tried < mostSystems; k++ {
			tried++
			equations := f.Source
			equations.Zero = slices.Concat(equations.Zero[:i], equations.Zero[i+1:], factors[k-1:k+1])
			problem, err := equilibrium.New(ctx, equations)
			if err != nil {
				continue
			}
			if values, _ := problem.FindExact(ctx, nil, starts); values != nil && f.checkDegenerate(ctx, values) == nil {
				return &Result{Verdict: Incomplete, Method: ByWitness, Evidence: Evidence{Witness: values}}, nil
			}
		}
	}
	return nil, nil
}

// symmetries returns an equation for each variable that is nearly equal to an
// earlier one, as at a point where a symmetric steady state gives birth to others.
func (f *form) symmetries(at newton.Point) (rows []newton.Sum) {
	const closeness = 1e-3 // in logarithms
	for v := range f.Variables {
		for w := range v {
			if at.Signs[v] == at.Signs[w] && math.Abs(at.Logs[v]-at.Logs[w]) < closeness {
				rows = append(rows, newton.Sum{equilibrium.Unit(poly.VarPower(v, 1)), {Coef: rat.Int(-1), Mono: poly.VarPower(w, 1)}})
				break
			}
		}
	}
	return rows
}

// exactCrossing returns a rational degenerate steady state with the symmetries of a fold's point, or nil.
func (s *search) exactCrossing(ctx context.Context, fo *fold) map[string]rat.Rat {
	const steps = 20
	symmetries := s.form.symmetries(fo.at)
	if len(symmetries) == 0 || len(s.form.Calls()) > 0 {
		return nil
	}
	rows := slices.Concat(fo.rows, symmetries)
	at, ok := newton.NewSystem(rows, fo.movable).Project(ctx, fo.at, steps)
	if !ok {
		return nil
	}
	c := s.form.Candidate(rows, fo.movable, at.Point)
	t := c.Tiers
	return c.Exact(ctx, s.checkDegenerate, t.Brackets, t.Linear, t.Constants, fo.kernel, t.Variables)
}
