package complete

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/pencil"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A rate gathers the terms that have the same brackets and parallel columns of
// S, such as those of V·(1 − x)/(K + 1 − x). The signs of its derivatives are
// often plain where those of its terms and brackets are not.
type rate struct {
	column    lp.Vector
	numerator newton.Sum    // free of brackets that vary
	brackets  poly.Monomial // those that vary
	sign      int           // at any steady state; 0 if unknown
}

func (f *form) gatherRates() []*rate {
	s, v := stoichiometry(f.fluxRows())
	var rates []*rate
	known := map[string]*rate{}
	for j, column := range sparse.Transpose(s, len(v)) {
		lead := column[0].Value
		brackets := slices.DeleteFunc(slices.Clone(v[j]), func(p poly.Power) bool { return !f.isBracket(int(p.Var)) || !f.symbols[p.Var].varies })
		r := &rate{column: lp.Scale(column, lead.Inv()), brackets: brackets}
		if key := fmt.Sprint(r.column, brackets); known[key] != nil && len(brackets) > 0 {
			r = known[key]
		} else {
			known[key], rates = r, append(rates, r)
		}
		r.numerator = append(r.numerator, poly.Term{Coef: lead, Mono: v[j].Quo(brackets)})
	}
	for _, r := range rates {
		r.sign = f.sign(r.numerator.Times(poly.Term{Coef: rat.Int(1), Mono: r.brackets}))
	}
	return rates
}

// forcedSign returns the sign that the balances force on rate j, or 0.
func forcedSign(ctx context.Context, rates []*rate, j, rows int) (int, error) {
	p := lp.Problem{Variables: len(rates), Free: slices.Repeat([]bool{true}, len(rates))}
	var columns []lp.Vector
	for k, r := range rates {
		if columns = append(columns, r.column); r.sign != 0 {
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

// open multiplies out the brackets that have positive exponents in s, unless
// that takes more than the given number of terms.
func (f *form) open(s newton.Sum, mostTerms int) (newton.Sum, bool) {
	var done []poly.Term
	for todo := slices.Clone(s); len(todo) > 0; mostTerms-- {
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		at := slices.IndexFunc(t.Mono, func(p poly.Power) bool {
			return p.Exp > 0 && int(p.Var) < len(f.symbols) && f.isBracket(int(p.Var))
		})
		if at < 0 {
			done = append(done, t)
		} else {
			v := int(t.Mono[at].Var)
			todo = append(todo, f.symbols[v].value.Times(poly.Term{Coef: t.Coef, Mono: t.Mono.Quo(poly.VarPower(v, 1))})...)
		}
		if len(todo) > mostTerms {
			return nil, false
		}
	}
	return newton.Collect(done), true
}

// totalEuler returns variable x times the derivative of s by x, through the brackets.
func (f *form) totalEuler(s newton.Sum, x int) newton.Sum {
	total := euler(s, x)
	for _, t := range s {
		for _, p := range t.Mono {
			if v := int(p.Var); f.isBracket(v) && f.symbols[v].varies {
				outer := poly.Term{Coef: t.Coef.Mul(rat.Int(int64(p.Exp))), Mono: t.Mono.Quo(poly.VarPower(v, 1))}
				total = append(total, f.totalEuler(f.symbols[v].value, x).Times(outer)...)
			}
		}
	}
	return newton.Collect(total)
}

// slope returns the sign of the derivative of a rate by variable x, or 0 if it
// is unknown. If relative, that is to be multiplied by the sign of the rate.
func (f *form) slope(r *rate, x int) (sign int, relative bool) {
	const mostTerms = 4000
	one := rat.Int(1)
	derivative := f.totalEuler(r.numerator.Times(poly.Term{Coef: one, Mono: r.brackets}), x)
	if len(derivative) == 0 {
		return 0, false
	}
	common := content(derivative)
	rest, ok := f.open(derivative.Times(poly.Term{Coef: one, Mono: common.Pow(-1)}), mostTerms)
	if !ok {
		return 0, false
	}
	if sign := f.sign(rest.Times(poly.Term{Coef: one, Mono: common})); sign != 0 {
		return sign, false
	}
	own := content(r.numerator)
	quotient, divides := poly.New(rest...).Divide(poly.New(r.numerator.Times(poly.Term{Coef: one, Mono: own.Pow(-1)})...))
	if !divides {
		return 0, false
	}
	return f.sign(newton.Sum(quotient.Terms()).Times(poly.Term{Coef: one, Mono: common.Quo(own).Quo(r.brackets)})), true
}

// exponent returns the exponent of x in r, if r is that power of x times something free of x.
func (f *form) exponent(r *rate, x int) (n int, ok bool) {
	n = r.numerator[0].Mono.Exp(x)
	return n, !slices.ContainsFunc(r.numerator, func(t poly.Term) bool { return t.Mono.Exp(x) != n }) &&
		!slices.Contains(f.reach(newton.Sum{{Mono: r.brackets}}), x)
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
	relaxed := &relaxation{variables: f.variables, rows: make([]lp.Vector, f.variables)}
	type derivative struct {
		*rate
		x, sign int
	}
	var loose []derivative
	for j, r := range rates {
		var exponents lp.Vector
		asked := r.sign != 0
		for _, x := range f.reach(r.numerator, newton.Sum{{Mono: r.brackets}}) {
			if x >= f.variables {
				break
			}
			if n, ok := f.exponent(r, x); ok {
				exponents = append(exponents, unitVector(x, n)...)
				continue
			}
			sign, relative := f.slope(r, x)
			err := ctx.Err()
			if relative && !asked {
				r.sign, err = forcedSign(ctx, rates, j, f.variables)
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
			relaxed.addTerm(0, r.column, sign, exponents)
		}
	}
	relaxed.balances = slices.Clone(relaxed.rows)
	for _, d := range loose {
		for _, sign := range eitherSign(d.sign) {
			relaxed.addTerm(0, d.column, sign, unitVector(d.x, 1))
		}
	}
	relaxed.addGroup(f, scaled(f.laws, f.scales(f.laws, -1)), f.signs)
	return relaxed, nil
}

// regularByRates tries a block with the relaxation by rates.
func (m *minor) regularByRates(ctx context.Context, b pencil.Block, e effort) (outcome pencil.Outcome, err error) {
	if m.lawsHaveBrackets() {
		return pencil.Mixed, nil
	}
	if m.rates == nil {
		if m.rates, err = m.relaxRates(ctx); err != nil {
			return pencil.TooLarge, err
		}
	}
	rows := slices.Clone(b.Rows)
	for k, i := range rows {
		if i >= m.variables {
			rows[k] -= len(m.columns) - m.variables
		}
	}
	return m.rates.regular(ctx, pencil.Block{Rows: rows, Columns: b.Columns}, e)
}

func (f *form) lawsHaveBrackets() bool {
	return slices.ContainsFunc(f.reach(f.laws...), func(v int) bool { return f.isBracket(v) && f.symbols[v].varies })
}
