package steady

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Witness is two positive steady states, for the same parameter values, that
// agree on every linear conservation law.
type Witness struct {
	Parameters map[string]rat.Rat   `json:"parameters"`
	States     []map[string]rat.Rat `json:"states"`
	// Isolated says that the Jacobian of the equations and the laws is proved to
	// have full rank at both, so that they outlast small changes of the parameters.
	// Otherwise they may be part of a continuum.
	Isolated bool `json:"isolated"`
}

// offer takes values for the variables, parameters and inputs, and for the
// variables in a second state. It returns a witness if they are an isolated one.
func (q *question) offer(ctx context.Context, first, second []rat.Rat) *Witness {
	w := &Witness{Parameters: map[string]rat.Rat{}, States: []map[string]rat.Rat{{}, {}}}
	for v := range q.named {
		if name := q.name(v); v < q.n {
			w.States[0][name], w.States[1][name] = first[v], second[v]
		} else {
			w.Parameters[name] = first[v]
		}
	}
	var err error
	if w.Isolated, err = q.examine(ctx, w); err == nil && w.Isolated {
		return w
	} else if err == nil && q.degenerate == nil {
		q.degenerate = w
	}
	return nil
}

func (q *question) name(v int) string { return q.FactorExpr(v).Name() }

// examine checks a witness on the formulas as they are written.
func (q *question) examine(ctx context.Context, w *Witness) (isolated bool, err error) {
	if len(w.States) != 2 || maps.EqualFunc(w.States[0], w.States[1], rat.Rat.Equal) {
		return false, errors.New("the witness does not have two different states")
	}
	isolated = true
	totals := make([]rat.Rat, len(q.laws))
	for i, state := range w.States {
		values, err := q.steadyValues(ctx, w.Parameters, state)
		if err != nil {
			return false, fmt.Errorf("state %d: %w", i+1, err)
		}
		for j, law := range q.laws {
			total, err := expr.Exact(law.Expr, values)
			if err != nil {
				return false, err
			} else if i > 0 && !total.Equal(totals[j]) {
				return false, fmt.Errorf("the states differ in the total %s", law.Expr.Brief(60))
			}
			totals[j] = total
		}
		regular, err := q.isRegular(ctx, values)
		if err != nil {
			return false, err
		}
		isolated = isolated && regular
	}
	return isolated, nil
}

// steadyValues joins parameters and a state, which must be a positive steady one.
func (q *question) steadyValues(ctx context.Context, parameters, state map[string]rat.Rat) (map[string]rat.Rat, error) {
	values := make(map[string]rat.Rat, q.named)
	for v, sign := range q.signs {
		name := q.name(v)
		if values[name] = parameters[name]; v < q.n {
			values[name] = state[name]
		}
		if values[name].Sign() != sign {
			return nil, fmt.Errorf("%s is missing, zero or of the wrong sign", name)
		}
	}
	if len(parameters)+len(state) != q.named {
		return nil, errors.New("a value is given for a name that the model does not have")
	}
	for _, v := range q.sys.Variables {
		if rate, err := expr.Exact(v.RHS, values); err != nil {
			return nil, err
		} else if !rate.IsZero() {
			return nil, fmt.Errorf("%s' is not zero", v.Name)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// isRegular reports whether the Jacobian of the laws and the equations has full
// rank modulo a prime, and so over Q. It demands that the laws alone have, for
// otherwise they would not fix the class at these parameter values.
func (q *question) isRegular(ctx context.Context, values map[string]rat.Rat) (bool, error) {
	mod, defined := zp.Prime(0), true
	point := sample.NewPoint(mod, func(symbol *expr.Expr) uint64 {
		image, ok := mod.Rat(values[symbol.Name()])
		defined = defined && ok
		return image
	})
	span, index := sparse.NewEchelon(mod), variableIndex(q.sys)
	for _, law := range q.laws {
		var row sparse.Vector[uint64]
		for _, c := range law.Coefficients {
			row = append(row, sparse.Entry[uint64]{Index: c.Variable, Value: point.Expr(c.Value)})
		}
		if !span.Add(sparse.CollectMod(mod, row)) {
			return false, errors.New("the linear laws are not independent at these parameter values")
		}
	}
	for _, v := range q.sys.Variables {
		var row sparse.Vector[uint64]
		for _, name := range expr.Symbols(v.RHS) {
			if column, varies := index[name]; varies && ctx.Err() == nil {
				slope, err := expr.Derivative(v.RHS, name)
				if err != nil {
					return false, err
				}
				row = append(row, sparse.Entry[uint64]{Index: column, Value: point.Expr(slope)})
			}
		}
		span.Add(sparse.CollectMod(mod, row))
	}
	return span.Rank() == q.n && defined && !point.Pole(), ctx.Err()
}
