package complete

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A rate gathers the terms that have the same brackets and calls, and parallel
// columns of S, such as those of V·(1 − x)/(K + 1 − x). The signs of its derivatives are
// often plain where those of its terms and brackets are not.
type rate struct {
	column    lp.Vector
	numerator newton.Sum    // free of brackets and calls that vary
	brackets  poly.Monomial // those that vary
	sign      int           // at any steady state; 0 if unknown
}

func (f *form) gatherRates() []*rate {
	s, v := equilibrium.Stoichiometry(f.FluxRows())
	var rates []*rate
	known := map[string]*rate{}
	for j, column := range sparse.Transpose(s, len(v)) {
		lead := column[0].Value
		brackets := slices.DeleteFunc(slices.Clone(v[j]), func(p poly.Power) bool { return !f.isInner(int(p.Var)) })
		r := &rate{column: lp.Scale(column, lead.Inv()), brackets: brackets}
		if key := fmt.Sprint(r.column, brackets); known[key] != nil && len(brackets) > 0 {
			r = known[key]
		} else {
			known[key], rates = r, append(rates, r)
		}
		r.numerator = append(r.numerator, poly.Term{Coef: lead, Mono: v[j].Quo(brackets)})
	}
	for _, r := range rates {
		r.sign = f.Sign(r.numerator.Times(equilibrium.Unit(r.brackets)))
	}
	return rates
}

// forcedSign returns the sign that the balances force on rate j, or 0.
func forcedSign(ctx context.Context, rates []*rate, j, rows int) (int, error) {
	p := lp.Problem{Variables: len(rates), Free: slices.Repeat([]bool{true}, len(rates))}
	var columns []lp.Vector
	for k, r := range rates {
		columns = append(columns, r.column)
		if r.sign != 0 {
			p.Constraints = append(p.Constraints, lp.Constraint{Row: unitVector(k, r.sign), Relation: lp.AtLeast, Bound: rat.Int(1)})
		}
	}
	for _, row := range sparse.Transpose(columns, rows) {
		p.Constraints = append(p.Constraints, lp.Constraint{Row: row})
	}
	for _, sign := range []int{1, -1} {
		contrary := p
		contrary.Constraints = append(slices.Clip(p.Constraints), lp.Constraint{Row: unitVector(j, sign), Relation: lp.AtMost})
		if solution, err := lp.Solve(ctx, contrary); err != nil || !solution.Feasible {
			return sign, err
		}
	}
	return 0, nil
}

func unitVector(index, sign int) lp.Vector {
	return lp.Vector{{Index: index, Value: rat.Int(int64(sign))}}
}

// slope returns the sign of the derivative of a rate by variable x, or 0 if it
// is unknown. If relative, that is to be multiplied by the sign of the rate.
func (f *form) slope(r *rate, x int) (sign int, relative bool) {
	const mostTerms = 4000
	derivative := f.TotalEuler(r.numerator.Times(equilibrium.Unit(r.brackets)), x)
	if len(derivative) == 0 {
		return 0, false
	}
	if f.Symbols[x].MayVanish {
		derivative = derivative.Times(equilibrium.Unit(poly.VarPower(x, -1)))
	}
	common := equilibrium.Content(derivative)
	rest, ok := f.Open(derivative.Times(equilibrium.Unit(common.Pow(-1))), mostTerms)
	if !ok {
		return 0, false
	}
	if sign := f.Sign(rest.Times(equilibrium.Unit(common))); sign != 0 {
		return sign, false
	}
	own := equilibrium.Content(r.numerator)
	quotient, divides := poly.New(rest...).Divide(poly.New(r.numerator.Times(equilibrium.Unit(own.Pow(-1)))...))
	if !divides {
		return 0, false
	}
	return f.Sign(newton.Sum(quotient.Terms()).Times(equilibrium.Unit(common.Quo(own).Quo(r.brackets)))), true
}

// exponent returns the exponent of x in r, if r is that power of x times something free of x.
func (f *form) exponent(r *rate, x int) (n int, ok bool) {
	n = r.numerator[0].Mono.Exp(x)
	return n, !f.Symbols[x].MayVanish && !slices.ContainsFunc(r.numerator, func(t poly.Term) bool { return t.Mono.Exp(x) != n }) &&
		!slices.Contains(f.Reach(newton.Sum{{Mono: r.brackets}}), x)
}

func eitherSign(sign int) []int {
	if sign == 0 {
		return []int{1, -1}
	}
	return []int{sign}
}

// relaxRates returns a relaxation without brackets. Each derivative of a rate
// that is not a fixed multiple of it is a term of its own, in no balance, of
// which only the sign is kept.
func (f *form) relaxRates(ctx context.Context) (*relaxation, error) {
	rates := f.gatherRates()
	relaxed := &relaxation{variables: f.Variables}
	relaxed.addRows(f.Variables, true)
	type derivative struct {
		*rate
		x, sign int
	}
	var loose []derivative
	for j, r := range rates {
		var exponents lp.Vector
		asked := r.sign != 0
		for _, x := range f.Reach(r.numerator, newton.Sum{{Mono: r.brackets}}) {
			if x >= f.Variables {
				break
			}
			if n, ok := f.exponent(r, x); ok {
				exponents = append(exponents, unitVector(x, n)...)
				continue
			}
			sign, relative := f.slope(r, x)
			err := ctx.Err()
			if relative && !asked {
				r.sign, err = forcedSign(ctx, rates, j, f.Variables)
				asked = true
			}
			if err != nil {
				return nil, err
			}
			if relative {
				sign *= r.sign
			}
			loose = append(loose, derivative{r, x, sign})
		}
		for _, sign := range eitherSign(r.sign) {
			relaxed.addTerm(0, r.column, sign, exponents, true)
		}
	}
	for _, d := range loose {
		for _, sign := range eitherSign(d.sign) {
			relaxed.addTerm(0, d.column, sign, unitVector(d.x, 1), false)
		}
	}
	relaxed.addGroup(f, f.ScaledLaws(), f.Signs, false)
	return relaxed, nil
}

// regularByRates tries a block with the relaxation by rates.
func (m *minor) regularByRates(ctx context.Context, b pencil.Block, e effort) (outcome pencil.Outcome, err error) {
	if m.form.lawsHaveInnerSymbols() {
		return pencil.Mixed, nil
	}
	if m.rates == nil {
		if m.rates, err = m.form.relaxRates(ctx); err != nil {
			return pencil.TooLarge, err
		}
	}
	rows := slices.Clone(b.Rows)
	for k, i := range rows {
		if i >= m.form.Variables {
			rows[k] -= len(m.form.Columns) - m.form.Variables
		}
	}
	return m.rates.regular(ctx, pencil.Block{Rows: rows, Columns: b.Columns}, e)
}
