package steady

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// PositiveStates is what the equations, once solved, say about the steady states at
// which every variable is positive, for generic parameters. It is exact.
type PositiveStates struct {
	// None says that there is no such state. The other fields are then empty.
	None bool
	// Toric says that, where all Conditions are positive, the states are just
	// those that Values give for positive values of the Free variables, poles
	// aside. Where a condition is not positive, there is no state.
	Toric      bool
	Free       []string
	Values     []ode.Quantity // a monomial in the free variables, for each other one
	Conditions []*expr.Expr
	// Robust lists variables that have one value at every positive steady state,
	// whatever the totals are. It is complete if Toric.
	Robust []ode.Quantity
}

// Parametrise solves the binomial relations that hold at the positive steady
// states, and what they leave if that comes down to quadratic equations. The states
// can be toric though the ideal is not binomial. Generators, if there are any, are
// those of the steady-state ideal, as from DecideBinomiality.
func Parametrise(ctx context.Context, sys *ode.System, generators []*expr.Expr) (*PositiveStates, error) {
	return parametrise(ctx, sys, generators, mayBeSolvable)
}

// parametrise solves the equations that are no binomials only where that is worthwhile.
func parametrise(ctx context.Context, sys *ode.System, generators []*expr.Expr, worthwhile func(*binomial.Reduction) bool) (*PositiveStates, error) {
	if len(generators) == 0 {
		generators = equilibrium.InAmounts(sys).Zero
	}
	return withLuck(func(seed int) (*PositiveStates, error) {
		r, l, err := solveOnTorus(ctx, sys, generators, lazy.NewField(seed, false))
		if err != nil || len(r.Rows) > 0 && !slices.ContainsFunc(l.Solved, isFixed) && !worthwhile(r) {
			return &PositiveStates{}, err
		}
		r, l, err = solveOnTorus(ctx, sys, generators, lazy.NewField(seed, true))
		if err != nil {
			return nil, err
		}
		var values map[string]*expr.Expr
		if worthwhile(r) && !slices.ContainsFunc(l.Roots, isRoot) {
			values, err = solveLeftover(ctx, sys, r)
		}
		if err != nil {
			return nil, err
		}
		if err := r.Field.Prove(ctx, sys.Ring()); err != nil {
			return nil, err
		}
		states := positiveStates(ctx, l, sys, values != nil || len(r.Rows) == 0 && !mayLieOnPole(l, sys, r.Denominators))
		if values != nil && !states.None {
			states.fix(sys, values)
		}
		return states, ctx.Err()
	})
}

func isRoot(relation *lazy.Term) bool { return relation != nil }

// mayLieOnPole reports whether a denominator could vanish on the positive root of
// a relation, though not on its other roots.
func mayLieOnPole(l *binomial.Lattice, sys *ode.System, denominators []lazy.Poly) bool {
	sign := formula.Signer(sys.ParameterNames(), sys.Signs())
	mayVanish := func(d lazy.Poly) bool {
		return len(d) > 1 && binomial.Sign(d, func(x lazy.Number) int { return sign(x.Formula) }) == 0
	}
	return slices.ContainsFunc(l.Roots, isRoot) && slices.ContainsFunc(denominators, mayVanish)
}

func isFixed(value *lazy.Term) bool { return value != nil && len(value.Mono) == 0 }

func solveOnTorus(ctx context.Context, sys *ode.System, generators []*expr.Expr, field *lazy.Field) (*binomial.Reduction, *binomial.Lattice, error) {
	eq, err := binomial.NewEquations(ctx, sys, generators, field)
	if err != nil {
		return nil, nil, err
	}
	l := binomial.NewLattice(eq)
	r, err := binomial.Interreduce(ctx, eq, l)
	return r, l, err
}

func positiveStates(ctx context.Context, l *binomial.Lattice, sys *ode.System, toric bool) *PositiveStates {
	if l.Empty {
		return &PositiveStates{None: true}
	}
	tidy, sign := formula.Tidier(ctx, sys.Ring()), formula.Signer(sys.ParameterNames(), sys.Signs())
	states := &PositiveStates{Toric: toric}
	for _, t := range slices.Concat(l.Roots, l.Solved) {
		if t == nil {
			continue
		}
		t.Coef.Formula = tidy(t.Coef.Formula)
		condition := doubtfulPart(t.Coef.Formula, sign)
		known := func(other *expr.Expr) bool { return expr.Equal(other, condition) }
		if sign(condition) < 0 {
			return &PositiveStates{None: true}
		} else if toric && sign(condition) == 0 && !slices.ContainsFunc(states.Conditions, known) {
			states.Conditions = append(states.Conditions, condition)
		}
	}
	for v, value := range solvedValues(l) {
		name := sys.Variables[v].Name
		if value.constant == nil {
			states.Free = append(states.Free, name)
			continue
		}
		q := ode.Quantity{Name: name, Expr: value.formula(sys)}
		states.Values = append(states.Values, q)
		if len(value.exponents) == 0 {
			states.Robust = append(states.Robust, q)
		}
	}
	if !toric {
		states.Free, states.Values = nil, nil
	}
	return states
}

// doubtfulPart returns a formula with the sign of e, without the factors whose
// sign is plain.
func doubtfulPart(e *expr.Expr, sign func(*expr.Expr) int) *expr.Expr {
	number, factors := e.Factors()
	plain := number.Sign()
	var doubtful []*expr.Expr
	for _, factor := range factors {
		base, n, isPower := factor.WholePower()
		switch {
		case sign(factor) != 0:
			plain *= sign(factor)
		case !isPower:
			doubtful = append(doubtful, factor)
		case n%2 != 0:
			doubtful = append(doubtful, base)
		}
	}
	if plain < 0 && len(doubtful) > 0 && doubtful[0].Kind() == expr.KindSum {
		var opposite []*expr.Expr
		for _, term := range slices.Backward(doubtful[0].Args()) {
			opposite = append(opposite, expr.Neg(term))
		}
		plain, doubtful[0] = 1, expr.Add(opposite...)
	}
	return expr.Mul(append(doubtful, expr.Int(int64(plain)))...)
}

// A realMonomial is a constant times rational powers of the free variables.
type realMonomial struct {
	constant  *expr.Expr // nil for a free variable
	exponents sparse.Vector[rat.Rat]
}

func (m realMonomial) formula(sys *ode.System) *expr.Expr {
	factors := []*expr.Expr{m.constant}
	for _, e := range m.exponents {
		factors = append(factors, expr.Pow(expr.Sym(sys.Variables[e.Index].Name), expr.Num(e.Value)))
	}
	return expr.Mul(factors...)
}

// solvedValues takes the positive roots, each of which has only earlier variables,
// and puts them into the solved variables.
func solvedValues(l *binomial.Lattice) []realMonomial {
	values := make([]realMonomial, len(l.Solved))
	raise := func(t lazy.Term, power rat.Rat) realMonomial {
		result := realMonomial{constant: expr.Pow(t.Coef.Formula, expr.Num(power))}
		for _, p := range t.Mono {
			e, value := power.Mul(rat.Int(int64(p.Exp))), values[p.Var]
			if value.constant == nil {
				result.exponents = append(result.exponents, lp.Entry{Index: int(p.Var), Value: e})
				continue
			}
			result.constant = expr.Mul(result.constant, expr.Pow(value.constant, expr.Num(e)))
			result.exponents = append(result.exponents, lp.Scale(value.exponents, e)...)
		}
		result.exponents = sparse.Collect(result.exponents)
		return result
	}
	for v, relation := range l.Roots {
		if relation != nil {
			last := len(relation.Mono) - 1
			rest := lazy.Term{Coef: relation.Coef, Mono: relation.Mono[:last]}
			values[v] = raise(rest, rat.New(-1, int64(relation.Mono[last].Exp)))
		}
	}
	for v, value := range l.Solved {
		if value != nil {
			values[v] = raise(*value, rat.Int(1))
		}
	}
	return values
}
