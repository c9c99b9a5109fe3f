package multistationarity

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// A rate with a switch has no derivative, but it may still be monotone in each
// variable. Moving one variable at a time then splits its change in the same way as
// the mean value theorem does, except that a part may be zero.

// newSwitchedSystem is newRateSystem for a problem with kinks.
func newSwitchedSystem(ctx context.Context, p *equilibrium.Problem) (*rateSystem, error) {
	s, signs := &rateSystem{}, map[string]function.Signs{}
	for v, name := range p.Source.Names() {
		signs[name] = function.Known(p.Source.Signs[v])
	}
	oracle := formula.Oracle(func(name string) function.Signs { return signs[name] })
	smooth, columns := p.Source, []lp.Vector(nil)
	smooth.Zero, smooth.Smooth = nil, true
	for _, g := range gatherTerms(p) {
		e := p.Expr(g.sum)
		if !slices.ContainsFunc(p.Reach(g.sum), func(v int) bool { return slices.Contains(p.Kinks, v) }) {
			smooth.Zero, columns = append(smooth.Zero, e), append(columns, g.column)
			continue
		}
		r, names := rate{column: g.column}, expr.Symbols(e)
		for x, name := range p.Source.Variables {
			if slices.Contains(names, name) && ctx.Err() == nil {
				change := trendOf(e, name, oracle)
				r.slopes = append(r.slopes, slope{variable: x, sign: (change &^ function.Zero).Strict(), mayBeFlat: change.Has(function.Zero)})
			}
		}
		s.rates = append(s.rates, r)
	}
	rest, err := equilibrium.New(ctx, smooth)
	if isRefusal(err) {
		return &rateSystem{obstacle: err.Error()}, nil
	} else if err != nil {
		return nil, err
	}
	s.obstacle = obstacleToConvexity(rest)
	for i, column := range columns {
		if len(rest.Rows[i]) > 0 && ctx.Err() == nil {
			s.rates = append(s.rates, newRate(rest, group{column: column, sum: rest.Rows[i]}))
		}
	}
	return s, ctx.Err()
}

// trendOf returns the signs of the change in e as one symbol rises. They are Any
// unless each part of e that has the symbol has a value wherever the oracle looks.
func trendOf(e *expr.Expr, name string, oracle func(*expr.Expr) function.Signs) function.Signs {
	has := expr.Mentions(func(other string) bool { return other == name })
	trend := expr.Memo(func(e *expr.Expr, trend func(*expr.Expr) function.Signs) function.Signs {
		args, change := e.Args(), function.Zero
		switch {
		case !has(e):
		case e.Kind() == expr.KindSymbol:
			change = function.Positive
		case e.Kind() == expr.KindSum:
			for _, arg := range args {
				change = change.Add(trend(arg))
			}
		case e.Kind() == expr.KindProduct:
			for i, arg := range args {
				if has(arg) {
					change = change.Add(trend(arg).Mul(oracle(expr.Mul(slices.Concat(args[:i], args[i+1:])...))))
				}
			}
		case e.Kind() == expr.KindPower && !has(args[1]) && oracle(e).Within(function.NonNegative) && oracle(args[0]).Within(function.NonNegative):
			change = trend(args[0]).Mul(oracle(args[1]))
		case e.Kind() == expr.KindCall:
			change = callTrend(e, trend, oracle)
		default:
			change = function.Any
		}
		return change
	})
	return trend(e)
}

// directions has 1 for a comparison that comes to hold as its left side rises, and -1 for the others.
var directions = map[string]int{"gt": 1, "geq": 1, "lt": -1, "leq": -1}

func callTrend(e *expr.Expr, trend, oracle func(*expr.Expr) function.Signs) function.Signs {
	switch name, args := e.Name(), e.Args(); {
	case len(args) == 1 && isDefinedFor(name, oracle(args[0])):
		side := oracle(expr.Add(args[0], expr.Int(-function.Origin(name))))
		return trend(args[0]).Mul(function.Trend(name, side))
	case name == "min", name == "max":
		var change function.Signs
		for _, arg := range args {
			change |= trend(arg)
		}
		return change.Add(change) // which is Any if the arguments disagree
	case name == "piecewise" && len(args) == 3 && directions[args[1].Name()] != 0 && args[1].Kind() == expr.KindCall && len(args[1].Args()) == 2:
		test := args[1]
		towardsFirst := trend(expr.Sub(test.Args()[0], test.Args()[1])).Mul(function.SignsOf(directions[test.Name()]))
		jump := towardsFirst.Mul(oracle(expr.Sub(args[0], args[2]))) | function.Zero
		return (trend(args[0]) | trend(args[2])).Add(jump)
	}
	return function.Any
}

// isDefinedFor reports whether a function has a value at every number with the given signs.
func isDefinedFor(name string, signs function.Signs) bool {
	side := interval.Float{Lo: math.Inf(-1), Hi: math.Inf(1)}
	if signs.Within(function.NonNegative) {
		side.Lo = 0
	}
	code := program.New([]string{"x"})
	value := code.Add(expr.Call(name, expr.Sym("x")))
	machine := program.Enclose(code, interval.Float{}, value)
	machine.Run([]interval.Float{side})
	return machine.Regularity(value) >= program.Defined
}
