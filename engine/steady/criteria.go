package steady

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// criteria rule out two positive steady states in one class, for all parameter values.
var criteria = []Method{ByGrowth, ByDeficiencyZero, ByDeficiencyOne, ByInjectivity, ByRelations}

// The terms that one expansion of a determinant may multiply.
const glance, earnest = 20_000, 1_000_000

func (q *question) rulesOut(ctx context.Context, method Method, work int) (bool, error) {
	switch method {
	case ByGrowth:
		return q.grows(ctx)
	case ByInjectivity:
		return q.injective(ctx, nil, work)
	case ByRelations:
		if !q.universal || len(q.relations) == 0 {
			return false, nil
		}
		return q.injective(ctx, q.relations, work)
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

// findRelations solves the binomials that linear algebra finds. They hold for all
// parameter values if nothing that it divided by can vanish.
func (q *question) findRelations(ctx context.Context) error {
	_, err := withLuck(func(seed int) (bool, error) {
		field := lazy.NewField(seed, true)
		_, l, err := solveOnTorus(ctx, q.sys, amountRates(q.sys), field)
		if err != nil || l.empty {
			return false, err
		}
		if q.relations = l.exponents(); len(q.relations) == 0 {
			return false, nil
		}
		tidy := formula.Tidier(ctx, q.sys.Ring())
		if slices.ContainsFunc(field.Divisors(), func(d *expr.Expr) bool { return q.sign(d) == 0 && q.sign(tidy(d)) == 0 }) {
			return false, ctx.Err()
		}
		err = field.Prove(ctx, q.sys.Ring())
		q.universal = err == nil
		return false, err
	})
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

func exponentVector(m poly.Monomial) (v lp.Vector) {
	for _, p := range m {
		v = append(v, lp.Entry{Index: int(p.Var), Value: rat.Int(int64(p.Exp))})
	}
	return v
}
