package equilibrium

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Growth shows that there is no steady state: the sum of the equations, each
// times its multiplier, equals a formula whose terms show that it is positive.
type Growth struct {
	Multipliers map[string]string // by variable
	Equals      string
}

// callsWork bounds the linear program where calls vary. Their terms have open signs,
// and on a genome-scale model with logarithmic rates it had not ended after 5 s.
const callsWork = 4 * refuteWork

// FindGrowth looks for a Growth by one linear program on the fluxes. It returns
// nil if it finds none.
func (p *Problem) FindGrowth(ctx context.Context) (*Growth, error) {
	work := 0
	if !p.IsRational() {
		work = callsWork
	}
	multipliers, err := p.farkas(ctx, p.Rows, p.fluxMultiples(), work)
	if errors.Is(err, lp.ErrTooMuchWork) {
		return nil, nil
	}
	return p.growth(multipliers), err
}

// FindWiderGrowth also multiplies the equations by monomials, with a fixed
// amount of work. It returns nil if it finds no Growth.
func (p *Problem) FindWiderGrowth(ctx context.Context) (*Growth, error) {
	if g := p.factoredGrowth(ctx); g != nil {
		return g, nil
	}
	multipliers, err := p.refute(ctx)
	return p.growth(multipliers), err
}

// factoredGrowth looks for an equation each of whose factors is also a divisor,
// as in (x − 1)²/(x − 1). Its square is positive.
func (p *Problem) factoredGrowth(ctx context.Context) *Growth {
	if !slices.ContainsFunc(p.Columns, func(v int) bool { return p.Symbols[v].Range == function.NonZero }) {
		return nil
	}
	// A check adds symbols, so it is made on a problem of its own.
	scratch, err := New(ctx, p.Source)
	if err != nil {
		return nil
	}
	tidy := formula.Tidier(ctx, poly.NewRing(p.Source.Names()...))
	for i, equation := range p.Source.Zero {
		if len(p.Rows[i]) > mostFactoredTerms {
			continue
		}
		factored := tidy(equation)
		g := &Growth{Multipliers: map[string]string{p.Source.label(i): factored.String()}, Equals: expr.Pow(factored, expr.Int(2)).String()}
		if scratch.CheckGrowth(g) == nil {
			return g
		}
	}
	return nil
}

// mostFactoredTerms bounds the equations that factoredGrowth tries.
const mostFactoredTerms = 8

// growth leaves out the multipliers of the brackets' rows, which are identically zero.
func (p *Problem) growth(multipliers []newton.Sum) *Growth {
	if multipliers == nil {
		return nil
	}
	g := &Growth{Multipliers: map[string]string{}}
	var total []poly.Term
	for i, multiplier := range multipliers {
		for _, t := range multiplier {
			total = append(total, p.Rows[i].Times(t)...)
		}
		if i < p.Balances && len(multiplier) > 0 {
			g.Multipliers[p.Source.label(i)] = p.Expr(multiplier).String()
		}
	}
	g.Equals = p.Expr(newton.Collect(total)).String()
	return g
}

// CheckGrowth returns nil if g proves that there is no steady state.
func (p *Problem) CheckGrowth(g *Growth) error {
	growth, err := expr.Parse(g.Equals)
	if err != nil {
		return err
	}
	difference, formulas := []*expr.Expr{expr.Neg(growth)}, []*expr.Expr{growth}
	for _, label := range slices.Sorted(maps.Keys(g.Multipliers)) {
		i := slices.IndexFunc(indices.Below(p.Balances), func(i int) bool { return p.Source.label(i) == label })
		multiplier, err := expr.Parse(g.Multipliers[label])
		if err != nil || i < 0 {
			return fmt.Errorf("the multiplier of %q cannot be read, or belongs to no variable", label)
		}
		difference = append(difference, expr.Mul(multiplier, p.Source.Zero[i]))
		formulas = append(formulas, multiplier)
	}
	divisors, err := p.asSingleTerms(expr.Divisors(formulas...))
	if err != nil {
		return err
	}
	equal := p.Table.IsZero(p.Table.Expand(expr.Add(difference...)))
	expanded, asWritten := p.expand(growth), p.keepBrackets(growth)
	p.describeSymbols()
	switch {
	case p.Table.Err() != nil:
		return p.Table.Err()
	case !equal:
		return errors.New("the right-hand sides, times their multipliers, do not add up to the formula given")
	case p.Sign(expanded) <= 0 && p.Sign(asWritten) <= 0:
		return errors.New("the formula that is to be positive has a term that need not be")
	}
	for _, divisor := range divisors {
		if p.MayVanish(p.Table.Term(divisor[0].Index)) {
			return errors.New("the certificate divides by what can be zero")
		}
	}
	return nil
}

// keepBrackets returns positive multiples of the terms of e with their brackets
// kept, since the sign of (x − 2)² is lost once it is multiplied out.
func (p *Problem) keepBrackets(e *expr.Expr) (sum newton.Sum) {
	parts := []*expr.Expr{e}
	if e.Kind() == expr.KindSum {
		parts = e.Args()
	}
	for _, part := range parts {
		coefficient, factors := part.Factors()
		term := poly.Term{Coef: coefficient}
		for _, factor := range factors {
			base, n, whole := factor.WholePower()
			if !whole {
				base, n = factor, 1
			}
			bracket := p.Sum(p.Table.Bracket(p.Table.Expand(base)))
			if len(bracket) == 0 {
				return nil
			}
			term.Coef = term.Coef.Mul(rat.Int(int64(bracket[0].Coef.Sign())).Pow(n))
			term.Mono = term.Mono.Mul(bracket[0].Mono.Pow(n))
		}
		sum = append(sum, term)
	}
	return sum
}
