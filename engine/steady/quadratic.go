package steady

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// Binomial relations may leave a few equations that still fix their variables.
// Two steps lose no positive solution, and add none:
//
//   - a·v + b = 0, where a and b have opposite signs, says that v = −b/a;
//   - a·v² + b·v + c = 0, where a and c have opposite signs, has one positive root.
//
// If they use up the equations and leave no variable of those free, the positive
// steady states are one coset of a torus, though the ideal is not binomial.

// The equations that are tried. These bound the work alone, and were not tuned.
const (
	mostLeftoverRows  = 6
	mostLeftoverTerms = 60 // of one row, with the parameters multiplied out
)

// mayBeSolvable reports whether the rows of r are few, and as many as their variables.
func mayBeSolvable(r *binomial.Reduction) bool {
	variables := slices.DeleteFunc(variablesOf(slices.Concat(slices.Concat(r.Rows, r.Denominators)...)), func(v int32) bool { return int(v) >= r.Variables })
	return len(r.Rows) > 0 && len(r.Rows) <= mostLeftoverRows && len(variables) <= len(r.Rows)
}

// A leftover holds the equations that are still to be solved.
type leftover struct {
	ring     *poly.Ring
	sign     func(*expr.Expr) int
	rows     []poly.Poly
	unknowns []int
	solved   []ode.Quantity // each may use later ones, and roots found earlier
}

// solveLeftover returns the one positive solution of the rows of r as formulas in
// the parameters, or nil if the two steps do not find it.
func solveLeftover(ctx context.Context, sys *ode.System, r *binomial.Reduction) (map[string]*expr.Expr, error) {
	l := &leftover{ring: sys.Ring(), sign: formula.Signer(sys.ParameterNames(), sys.Signs())}
	for _, d := range r.Denominators {
		if binomial.Sign(d, func(x lazy.Number) int { return l.sign(x.Formula) }) == 0 {
			return nil, nil
		}
	}
	for _, row := range r.Rows {
		numerator, _, ok := r.Numerator(row, mostLeftoverTerms)
		if !ok {
			return nil, nil
		}
		if fits, err := l.take(ctx, polyExpr(l.ring, numerator)); !fits {
			return nil, err
		}
	}
	l.unknowns = indices.Below(r.Variables)
	for len(l.rows) > 0 {
		if progress, err := l.step(ctx); !progress {
			return nil, err
		}
	}
	values := map[string]*expr.Expr{}
	for range l.solved { // enough rounds to substitute each into each
		for _, q := range l.solved {
			values[q.Name] = expr.Substitute(q.Expr, values)
		}
	}
	isVariable := func(name string) bool { return slices.Contains(sys.VariableNames(), name) }
	if slices.ContainsFunc(expr.Symbols(slices.Collect(maps.Values(values))...), isVariable) {
		return nil, nil
	}
	return values, nil
}

// take adds the equation e = 0, and reports whether it is short enough.
func (l *leftover) take(ctx context.Context, e *expr.Expr) (bool, error) {
	f, err := l.ring.Fraction(ctx, e)
	if errors.Is(err, limit.ErrTooLarge) || err == nil && f.Num.Len() > mostLeftoverTerms {
		return false, nil
	}
	if err == nil && !f.Num.IsZero() {
		_, row := f.Num.SplitMonomial()
		l.rows = append(l.rows, row)
	}
	return err == nil, err
}

// step solves one row, a linear one if it can, and reports whether it did.
func (l *leftover) step(ctx context.Context) (bool, error) {
	for _, degree := range []int{1, 2} {
		for i, row := range l.rows {
			for _, v := range l.unknowns {
				if row.DegreeIn(v) != degree {
					continue
				}
				if value := l.positiveRoot(row, v); value != nil {
					return l.settle(ctx, i, v, value, degree == 1)
				}
			}
		}
	}
	return false, ctx.Err()
}

// positiveRoot returns nil unless the signs show that row has just one in v.
func (l *leftover) positiveRoot(row poly.Poly, v int) *expr.Expr {
	coefficients := row.Coefficients(v)
	last := len(coefficients) - 1
	lead := l.sign(l.ring.Expr(coefficients[last]))
	if lead*l.sign(l.ring.Expr(coefficients[0])) >= 0 {
		return nil
	}
	signed := func(power, sign int) *expr.Expr { return l.ring.Expr(coefficients[power].Scale(rat.Int(int64(sign)))) }
	a, minusC := signed(last, lead), signed(0, -lead)
	if last == 1 {
		return expr.Div(minusC, a)
	}
	if slices.ContainsFunc(row.Vars(), func(w int) bool { return w != v && slices.Contains(l.unknowns, w) }) {
		return nil
	}
	minusB := signed(1, -lead)
	discriminant := expr.Add(expr.Pow(minusB, expr.Int(2)), expr.Mul(expr.Int(4), a, minusC))
	return expr.Div(expr.Add(minusB, expr.Pow(discriminant, expr.Num(rat.New(1, 2)))), expr.Mul(expr.Int(2), a))
}

// settle records that row i gives v its value. A rational value is put into the
// other rows; there a root keeps the name of v, which is known to be positive.
func (l *leftover) settle(ctx context.Context, i, v int, value *expr.Expr, rational bool) (bool, error) {
	name := l.ring.Atom(v).Name()
	l.solved = append(l.solved, ode.Quantity{Name: name, Expr: value})
	l.unknowns = indices.Without(l.unknowns, []int{v})
	l.rows = slices.Delete(l.rows, i, i+1)
	if !rational {
		return true, nil
	}
	rows := l.rows
	l.rows = nil
	for _, row := range rows {
		if fits, err := l.take(ctx, expr.Substitute(l.ring.Expr(row), map[string]*expr.Expr{name: value})); !fits {
			return false, err
		}
	}
	return true, nil
}

// fix gives some free variables of toric states the values of formulas in the parameters.
func (s *PositiveStates) fix(sys *ode.System, values map[string]*expr.Expr) {
	substitute := expr.Substituter(values)
	all := maps.Clone(values)
	for _, q := range s.Values {
		all[q.Name] = substitute(q.Expr)
	}
	s.Free = slices.DeleteFunc(s.Free, func(name string) bool { return values[name] != nil })
	s.Values, s.Robust = nil, nil
	varies := expr.Mentions(func(name string) bool { return slices.Contains(s.Free, name) })
	for _, name := range sys.VariableNames() {
		if all[name] == nil {
			continue
		}
		q := ode.Quantity{Name: name, Expr: all[name]}
		s.Values = append(s.Values, q)
		if !varies(q.Expr) {
			s.Robust = append(s.Robust, q)
		}
	}
}
