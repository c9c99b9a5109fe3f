package equilibrium

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// The checks in this file use the formulas as they are written, and share no
// code with the expansion into terms, whose results they confirm.

// CheckSigns demands a value of the right sign for each variable and constant, and no other.
func (e Equations) CheckSigns(values map[string]rat.Rat) error {
	names := e.Names()
	for v, name := range names {
		if value, given := values[name]; !given || e.Signs[v] != 0 && value.Sign() != e.Signs[v] {
			return fmt.Errorf("%s is missing, zero or of the wrong sign", name)
		}
	}
	if len(values) != len(names) {
		return errors.New("a value is given for a name that the model does not have")
	}
	return nil
}

// CheckSteady demands that values are exactly a steady state, with the right signs.
func (e Equations) CheckSteady(ctx context.Context, values map[string]rat.Rat) error {
	if err := e.CheckSigns(values); err != nil {
		return err
	}
	formulas, err := e.resolveExactly(slices.Concat(e.Zero, e.Positive), values, false)
	if err != nil {
		return err
	}
	for i, formula := range formulas {
		value, err := expr.Exact(formula, values)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if i >= len(e.Zero) && value.Sign() <= 0 {
			return fmt.Errorf("%s is not positive", formula.Brief(60))
		}
		if i < len(e.Zero) && !value.IsZero() {
			return fmt.Errorf("%s' is not zero", e.label(i))
		}
	}
	return nil
}

// label names an equation: by its variable, if each has one.
func (e Equations) label(i int) string {
	if len(e.Zero) == len(e.Variables) {
		return e.Variables[i]
	}
	return "equation " + strconv.Itoa(i+1)
}

// Jacobian returns the exact derivatives of formulas by the variables at a point.
func (e Equations) Jacobian(ctx context.Context, formulas []*expr.Expr, values map[string]rat.Rat) ([]lp.Vector, error) {
	columns := make(map[string]int, len(e.Variables))
	for j, name := range e.Variables {
		columns[name] = j
	}
	formulas, err := e.resolveExactly(formulas, values, true)
	if err != nil {
		return nil, err
	}
	rows := make([]lp.Vector, len(formulas))
	forward := rationalGradient(columns, values)
	for i, formula := range formulas {
		if g := forward(formula); g != nil {
			rows[i] = slices.Clone(g.slopes)
			continue
		}
		for _, name := range expr.Symbols(formula) {
			column, varies := columns[name]
			if !varies {
				continue
			}
			derivative, err := expr.Derivative(formula, name)
			if err != nil {
				return nil, err
			}
			value, err := expr.Exact(derivative, values)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			rows[i] = append(rows[i], lp.Entry{Index: column, Value: value})
		}
		rows[i] = sparse.Collect(rows[i])
	}
	return rows, ctx.Err()
}

// Rank returns the exact rank of the Jacobian of formulas at a point.
func (e Equations) Rank(ctx context.Context, formulas []*expr.Expr, values map[string]rat.Rat) (int, error) {
	rows, err := e.Jacobian(ctx, formulas, values)
	if err != nil {
		return 0, err
	}
	kernel, err := sparse.Kernel(ctx, rows, len(e.Variables))
	return len(e.Variables) - len(kernel), err
}
