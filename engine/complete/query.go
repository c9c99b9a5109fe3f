package complete

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
)

// opener returns a function that writes a sum as a polynomial in which short
// brackets are multiplied out, for solvers suffer from every further variable.
func (f *form) opener() func(poly.Poly) poly.Poly {
	const mostTerms = 12
	values := map[int]poly.Poly{}
	for v, s := range f.Symbols {
		if s.Used && f.IsBracket(v) && len(s.Value) <= mostTerms && !slices.ContainsFunc(poly.New(slices.Clone(s.Value)...).Vars(), f.IsBracket) {
			values[v] = poly.New(slices.Clone(s.Value)...)
		}
	}
	size := func(t poly.Term) int {
		size := 1
		for _, p := range t.Mono {
			for n := int32(0); n < p.Exp && size < 1<<20; n++ {
				size *= max(1, values[int(p.Var)].Len())
			}
		}
		return size
	}
	for _, p := range f.Rows {
		if slices.ContainsFunc(f.Cleared(p)[0].Terms(), func(t poly.Term) bool { return size(t) > 200 }) {
			clear(values)
		}
	}
	return func(p poly.Poly) poly.Poly { return p.Substitute(values) }
}

// query returns the formula that the symbols are a steady state at which a
// condition holds, which may use further variables.
func (f *form) query(condition func(open func(poly.Poly) poly.Poly) logic.Formula) logic.Formula {
	open := f.opener()
	var parts []logic.Formula
	for v, s := range f.Symbols {
		if (s.Used || v < f.Variables) && s.Range != function.Any && (!f.IsBracket(v) || s.Assumed) {
			parts = append(parts, logic.Compare(open(poly.Var(v)), relationOf(s.Range)))
		}
	}
	for _, c := range f.Conditions {
		if !f.TermRange(c.Term).Within(c.Range) {
			// A negative power has the sign of the positive one.
			sameSign := poly.Term{Coef: c.Term.Coef, Mono: c.Term.Mono.LCM(c.Term.Mono.Pow(-1))}
			parts = append(parts, logic.Compare(open(poly.New(sameSign)), relationOf(c.Range)))
		}
	}
	for _, row := range f.Rows {
		parts = append(parts, logic.Compare(open(f.Cleared(row)[0]), logic.Eq))
	}
	return logic.And(append(parts, condition(open))...)
}

func relationOf(signs function.Signs) (relation logic.Relation) {
	for sign, own := range map[function.Signs]logic.Relation{function.Negative: logic.Lt, function.Zero: logic.Eq, function.Positive: logic.Gt} {
		if signs.Has(sign) {
			relation |= own
		}
	}
	return relation
}

// steadyAnd is query for a condition without brackets.
func (f *form) steadyAnd(condition logic.Formula) logic.Formula {
	return f.query(func(func(poly.Poly) poly.Poly) logic.Formula { return condition })
}

// kernelQuery asks for a steady state at which the Jacobian has a kernel vector.
func (f *form) kernelQuery() logic.Formula {
	return f.query(func(open func(poly.Poly) poly.Poly) logic.Formula {
		first := len(f.Symbols)
		var equations, scale []logic.Formula
		for _, row := range f.stack() {
			var along newton.Sum
			for c, v := range f.Columns {
				along = append(along, f.derivative(row, v).Times(equilibrium.Unit(poly.VarPower(first+c, 1)))...)
			}
			equations = append(equations, logic.Compare(open(f.Cleared(along)[0]), logic.Eq))
		}
		for c := range f.Variables {
			scale = append(scale, logic.Compare(poly.Var(first+c).Sub(poly.Int(1)), logic.Eq))
		}
		return logic.And(append(equations, logic.Or(scale...))...)
	})
}

// minorQuery asks for a steady state at which an open block is singular. A no
// proves completeness; a yes refutes it if exact.
func (l *ladder) minorQuery(ctx context.Context) (query logic.Formula, exact, ok bool, err error) {
	minors, err := l.smoothMinors(ctx)
	if err != nil {
		return query, false, false, err
	}
	m := minors[0]
	if _, err := m.settle(ctx, glance, true); err != nil || m.singular() {
		return query, false, false, err
	}
	exact = !l.form.lawsHaveInnerSymbols() && l.form.areConserved(l.form.Source.Laws) && l.form.minorIsExact(ctx, m.rows)
	var determinants []poly.Poly
	for _, b := range m.open {
		det, ok, err := l.form.determinant(ctx, b.Block, 20_000)
		if !ok {
			return query, false, false, err
		}
		determinants = append(determinants, l.form.Cleared(det)[0])
	}
	return l.form.query(func(open func(poly.Poly) poly.Poly) logic.Formula {
		var singular []logic.Formula
		for _, det := range determinants {
			singular = append(singular, logic.Compare(open(det), logic.Eq))
		}
		return logic.Or(singular...)
	}), exact, true, nil
}

// minorIsExact reports whether the stacked rows that a minor leaves out are
// combinations of its own at every steady state, if the laws are conserved.
func (f *form) minorIsExact(ctx context.Context, rows []int) bool {
	laws := indices.Span(len(f.Columns), len(f.Columns)+len(f.Laws))
	dropped := indices.Without(indices.Below(f.Variables), rows)
	if len(dropped) != len(laws) {
		return false
	}
	det, ok, _ := f.determinant(ctx, pencil.Block{Rows: laws, Columns: dropped}, 20_000)
	return ok && f.Sign(det) != 0
}

// degenerateQuery returns a formula that holds just at the degenerate steady states.
func (l *ladder) degenerateQuery(ctx context.Context) (logic.Formula, error) {
	query, exact, ok, err := l.minorQuery(ctx)
	if ok && exact || err != nil {
		return query, err
	}
	if l.shortRank != nil {
		return l.form.steadyAnd(*l.shortRank), nil
	}
	return l.form.kernelQuery(), nil
}
