package multistationarity

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A rateSystem writes the equations as a sum of rates, each times a column of
// numbers, and knows the signs of the rates' derivatives on the straight line
// between any two steady states.
type rateSystem struct {
	rates []rate
	// obstacle says why that line may leave the part of space on which they are smooth.
	obstacle string
}

// A rate is a monomial in some positive variables, times a function of the others.
type rate struct {
	column    lp.Vector
	sign      int // 0 if unknown
	exponents lp.Vector
	slopes    []slope // by the others
}

// A slope is the sign of a derivative, or 0 if that is unknown.
type slope struct {
	variable, sign int
	mayBeFlat      bool
}

func newRateSystem(ctx context.Context, p *equilibrium.Problem) (*rateSystem, error) {
	if len(p.Kinks) > 0 {
		return newSwitchedSystem(ctx, p)
	}
	if !p.IsRational() {
		source := p.Source
		source.Smooth = true
		smooth, err := equilibrium.New(ctx, source)
		if isRefusal(err) {
			return &rateSystem{obstacle: err.Error()}, nil
		} else if err != nil {
			return nil, err
		}
		p = smooth
	}
	s := &rateSystem{obstacle: obstacleToConvexity(p)}
	if s.obstacle != "" {
		return s, nil
	}
	for _, g := range gatherTerms(p) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.rates = append(s.rates, newRate(p, g))
	}
	return s, nil
}

// obstacleToConvexity returns "" if all that p assumes of signs, since it holds at
// two points, holds between them. That is so for the sign of a sum that is linear
// in the variables, or monotone in its only one.
func obstacleToConvexity(p *equilibrium.Problem) string {
	for v, symbol := range p.Symbols {
		if !symbol.Assumed || !symbol.Varies {
			continue
		}
		itself, name := newton.Sum{equilibrium.Unit(poly.VarPower(v, 1))}, p.Table.FactorExpr(v).Brief(60)
		variables := variablesOf(p, itself)
		switch {
		case p.Signs[v] == 0:
			return "the denominator " + name + " may vanish"
		case v < p.Variables, p.IsBracket(v) && isLinear(p, symbol.Value):
		case len(variables) != 1 || slopeOf(p, symbol.Value, variables[0]) == 0:
			return "the states at which " + name + " keeps its sign need not form a convex set"
		}
	}
	for _, c := range p.Conditions {
		if term := (newton.Sum{c.Term}); len(variablesOf(p, term)) > 0 && !p.TermRange(c.Term).Within(c.Range) {
			return "the sign of " + p.Expr(term).Brief(60) + " may change"
		}
	}
	return ""
}

func variablesOf(p *equilibrium.Problem, s newton.Sum) []int {
	return slices.DeleteFunc(p.Reach(s), func(v int) bool { return v >= p.Variables })
}

// varyingPart returns the factors of m that have a variable, from symbol first on.
func varyingPart(p *equilibrium.Problem, m poly.Monomial, first int) poly.Monomial {
	return slices.DeleteFunc(slices.Clone(m), func(power poly.Power) bool { return int(power.Var) < first || !p.Symbols[power.Var].Varies })
}

func isLinear(p *equilibrium.Problem, s newton.Sum) bool {
	return !slices.ContainsFunc(s, func(t poly.Term) bool {
		m := varyingPart(p, t.Mono, 0)
		return len(m) > 1 || len(m) == 1 && (m[0].Exp != 1 || int(m[0].Var) >= p.Variables)
	})
}

// A group is a sum of terms that enters the equations as a whole.
type group struct {
	column lp.Vector
	sum    newton.Sum
}

// gatherTerms joins the terms that have the same brackets and calls, and parallel
// columns. The slope of V·(1 − x)/(K + 1 − x) has a sign, though its terms' differ.
func gatherTerms(p *equilibrium.Problem) (groups []group) {
	stoichiometry, monomials := equilibrium.Stoichiometry(p.Rows[:p.Balances])
	known := map[string]int{}
	for j, column := range sparse.Transpose(stoichiometry, len(monomials)) {
		lead, compound := column[0].Value, varyingPart(p, monomials[j], p.Named)
		column = lp.Scale(column, lead.Inv())
		key := fmt.Sprint(column, compound)
		at, seen := known[key]
		if !seen || len(compound) == 0 {
			at, known[key] = len(groups), len(groups)
			groups = append(groups, group{column: column})
		}
		groups[at].sum = append(groups[at].sum, poly.Term{Coef: lead, Mono: monomials[j]})
	}
	return groups
}

func newRate(p *equilibrium.Problem, g group) rate {
	first := g.sum[0].Mono
	r := rate{column: g.column, sign: openSign(p, g.sum)}
	var compounds newton.Sum
	for _, t := range g.sum {
		compounds = append(compounds, equilibrium.Unit(varyingPart(p, t.Mono, p.Named)))
	}
	inner := variablesOf(p, compounds)
	for _, x := range variablesOf(p, g.sum) {
		differs := func(t poly.Term) bool { return t.Mono.Exp(x) != first.Exp(x) }
		if p.Source.Signs[x] > 0 && !slices.Contains(inner, x) && !slices.ContainsFunc(g.sum, differs) {
			r.exponents = append(r.exponents, lp.Entry{Index: x, Value: rat.Int(int64(first.Exp(x)))})
		} else {
			r.slopes = append(r.slopes, slope{variable: x, sign: slopeOf(p, g.sum, x)})
		}
	}
	return r
}

// slopeOf returns the sign of the derivative of s by variable x, or 0 if it is unknown.
func slopeOf(p *equilibrium.Problem, s newton.Sum, x int) int {
	return openSign(p, p.TotalEuler(s, x).Times(equilibrium.Unit(poly.VarPower(x, -1))))
}

// openSign is the problem's Sign, with the brackets multiplied out where that is needed.
func openSign(p *equilibrium.Problem, s newton.Sum) int {
	const mostTerms = 4000 // bounds the work alone, and was not tuned
	if sign := p.Sign(s); sign != 0 || len(s) == 0 {
		return sign
	}
	common := equilibrium.Content(s)
	rest, ok := p.Open(s.Times(equilibrium.Unit(common.Pow(-1))), mostTerms)
	if !ok {
		return 0
	}
	if sign := p.Sign(rest.Times(equilibrium.Unit(common))); sign != 0 || len(rest) == 0 {
		return sign
	}
	// A sum whose sign is assumed may have been multiplied out.
	for v, symbol := range p.Symbols {
		if !symbol.Assumed || !p.IsBracket(v) || p.Signs[v] == 0 || len(symbol.Value) > len(rest) {
			continue
		}
		if quotient, divides := poly.New(slices.Clone(rest)...).Divide(poly.New(slices.Clone(symbol.Value)...)); divides {
			return p.Signs[v] * openSign(p, newton.Sum(quotient.Terms()).Times(equilibrium.Unit(common)))
		}
	}
	return 0
}
