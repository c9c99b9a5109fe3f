package steady

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// criteria rule out two positive steady states in one class, for all parameter values.
var criteria = []Method{ByGrowth, ByDeficiencyZero, ByDeficiencyOne, ByInjectivity, ByBalances}

// The terms that one expansion of a determinant may multiply.
const glance, earnest = 20_000, 1_000_000

func (q *question) rulesOut(ctx context.Context, method Method, work int) (bool, error) {
	switch method {
	case ByGrowth:
		if grows, err := q.grows(ctx); grows || err != nil || work == glance {
			return grows, err
		}
		result, err := q.degeneracy(ctx)
		return err == nil && result.Verdict == complete.Vacuous, err
	case ByInjectivity:
		return q.injective(ctx, nil, work)
	case ByBalances:
		return q.balanced(ctx, work)
	}
	n, err := network.Recover(ctx, q.sys)
	if errors.Is(err, network.ErrNotMassAction) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	s, err := n.Structure(ctx)
	return method == ByDeficiencyZero && s.Deficiency == 0 || method == ByDeficiencyOne && s.DeficiencyOne, err
}

// balanced tries the equations as balances, and the binomial relations with either form of the rest.
func (q *question) balanced(ctx context.Context, work int) (bool, error) {
	try := func(relations []lp.Vector, balances []balance) (bool, error) {
		s := q.newStack(ctx, relations)
		s.addBalances(balances)
		outcome, err := pencil.Regular(ctx, s.square(), work)
		return err == nil && outcome == pencil.OneSign, err
	}
	if holds, err := try(nil, q.written); holds || err != nil || !q.universal {
		return holds, err
	}
	if holds, err := try(q.relations, q.reduced); holds || err != nil || len(q.relations) == 0 {
		return holds, err
	}
	if holds, err := try(q.relations, q.written); holds || err != nil {
		return holds, err
	}
	return q.injective(ctx, q.relations, work)
}

func (q *question) termExpr(term int) *expr.Expr { return q.Expr(terms.Sum{{Index: term, Value: one}}) }

// withSigns returns v times the sign, or times both if that is unknown.
func withSigns(v lp.Vector, sign int) []lp.Vector {
	if sign == 0 {
		return []lp.Vector{v, lp.Scale(v, one.Neg())}
	}
	return []lp.Vector{lp.Scale(v, rat.Int(int64(sign)))}
}

// grows reports whether no terms of the right signs balance, so that some
// combination of the variables only grows.
func (q *question) grows(ctx context.Context) (bool, error) {
	var columns []lp.Vector
	for term, column := range sparse.Transpose(q.rows, q.Len()) {
		if len(column) > 0 {
			columns = append(columns, withSigns(column, q.sign(q.termExpr(term)))...)
		}
	}
	solution, err := lp.PositiveKernel(ctx, sparse.Transpose(columns, q.n), len(columns))
	return !solution.Feasible, err
}

// findBalances reads the equations as they are, and again after solving the
// binomials that linear algebra finds.
func (q *question) findBalances(ctx context.Context, seed int) error {
	tidy := formula.Tidier(ctx, q.sys.Ring())
	sign := func(e *expr.Expr) int {
		if sign := q.sign(e); sign != 0 {
			return sign
		}
		return q.sign(tidy(e))
	}
	field := lazy.NewField(seed, true)
	// What was derived holds for all parameter values if no divisor can vanish.
	universal := func(eq *equations) ([]balance, bool, error) {
		if slices.ContainsFunc(field.Divisors(), func(d *expr.Expr) bool { return sign(d) == 0 }) {
			return nil, false, ctx.Err()
		}
		if err := field.Prove(ctx, q.sys.Ring()); err != nil {
			return nil, false, err
		}
		return eq.balances(func(x lazy.Number) int { return sign(x.Formula) }), true, nil
	}
	eq, err := newEquations(ctx, q.sys, amountRates(q.sys), field)
	if err != nil {
		return err
	}
	if q.written, _, err = universal(eq); err != nil {
		return err
	}
	l := newLattice(eq)
	r, err := interreduce(ctx, eq, l)
	if err != nil || l.empty {
		return err
	}
	q.relations = l.exponents()
	q.reduced, q.universal, err = universal(&r.equations)
	return err
}

// exponents returns a basis of the lattice.
func (l *lattice) exponents() (basis []lp.Vector) {
	for v, value := range l.solved {
		if value != nil {
			basis = append(basis, exponentVector(poly.VarPower(v, 1).Quo(value.Mono)))
		}
		if root := l.roots[v]; root != nil {
			basis = append(basis, exponentVector(root.Mono))
		}
	}
	return basis
}
