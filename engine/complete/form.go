package complete

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A form writes the steady states as the zeros of Laurent polynomials. Each
// denominator D is a symbol d, a bracket, with the equation D − d = 0. That
// multiplies the Jacobian's determinant by the d, so rational kinetics need no
// other treatment than polynomial ones.
//
// The symbols are the variables, the parameters and inputs, and then brackets
// and calls, each after those it uses.
type form struct {
	sys       *ode.System
	table     *terms.Table
	variables int
	named     int // the number of variables, parameters and inputs
	symbols   []symbol
	signs     []int // of the symbols: 0 if unknown

	// rows are the right-hand sides, and then the equations of the brackets, of
	// which those that vary come first.
	rows []newton.Sum
	// columns are the variables and the brackets that vary. Row i belongs to columns[i].
	columns  []int
	laws     []newton.Sum
	lawExprs []*expr.Expr

	fluxScales []poly.Monomial // made when first asked for
}

type symbol struct {
	value     newton.Sum // of a bracket
	varies    bool
	used      bool // by a row or a law
	mayVanish bool
}

// An UnsupportedError says why the question does not apply to a system.
type UnsupportedError struct{ Reason string }

func (e *UnsupportedError) Error() string { return e.Reason }

func unsupported(format string, args ...any) error {
	return &UnsupportedError{fmt.Sprintf(format, args...)}
}

func newForm(ctx context.Context, sys *ode.System, laws []*expr.Expr) (*form, error) {
	if class, term := sys.Class(); class == ode.Other {
		return nil, unsupported("the term %s is not rational in the variables", term.Brief(80))
	}
	constants := slices.Concat(sys.ParameterNames(), sys.Inputs)
	f := &form{
		sys: sys, lawExprs: laws, table: terms.NewTable(ctx, sys.VariableNames(), constants),
		variables: len(sys.Variables), named: len(sys.Variables) + len(constants),
	}
	for i, v := range sys.Variables {
		f.rows, f.columns = append(f.rows, f.expand(v.RHS)), append(f.columns, i)
	}
	for _, law := range laws {
		f.laws = append(f.laws, f.expand(law))
	}
	divisors, err := f.divisors(sys.RHS())
	if err != nil {
		return nil, err
	}
	f.describeSymbols()
	for _, divisor := range divisors {
		for _, p := range divisor[0].Mono {
			f.symbols[p.Var].mayVanish = false
		}
	}
	f.markUsed(slices.Concat(f.rows, f.laws, divisors))
	f.addBracketRows()
	return f, f.checkSymbols()
}

func (f *form) expand(e *expr.Expr) newton.Sum { return f.sum(f.table.Expand(e)) }

func (f *form) sum(s terms.Sum) newton.Sum {
	out := make(newton.Sum, len(s))
	for k, e := range s {
		out[k] = poly.Term{Coef: e.Value, Mono: f.table.Term(e.Index)}
	}
	return out
}

// divisors returns, each as one term, all that the formulas divide by.
func (f *form) divisors(formulas []*expr.Expr) (found []newton.Sum, err error) {
	walk := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		base, n, whole := e.WholePower()
		if e.Kind() == expr.KindCall || e.Kind() == expr.KindPower && !whole {
			return false
		}
		if n < 0 && base.Kind() != expr.KindSymbol {
			term := f.sum(f.table.Bracket(f.table.Expand(base)))
			if found = append(found, term); len(term) == 0 {
				err = unsupported("the model divides by %s, which is zero", base.Brief(80))
			}
		}
		for _, arg := range e.Args() {
			recur(arg)
		}
		return false
	})
	for _, e := range formulas {
		walk(e)
	}
	if f.table.Err() != nil {
		return nil, f.table.Err()
	}
	return found, err
}

// describeSymbols takes in the factors that the table has gained.
func (f *form) describeSymbols() {
	if f.signs == nil {
		f.signs = slices.Concat(slices.Repeat([]int{1}, f.variables), f.sys.Signs(), slices.Repeat([]int{1}, len(f.sys.Inputs)))
	}
	for v := len(f.symbols); v < len(f.table.Factors()); v++ {
		factor := f.table.Factors()[v]
		s := symbol{value: f.sum(factor.Value), varies: factor.Varies}
		switch {
		case factor.Value != nil:
			f.signs = append(f.signs, f.sign(s.value))
		case v >= f.named:
			f.signs = append(f.signs, f.callSign(f.table.FactorExpr(v)))
		}
		s.mayVanish = f.signs[v] == 0
		f.symbols = append(f.symbols, s)
	}
}

func (f *form) isBracket(v int) bool { return len(f.symbols[v].value) > 0 }
func (f *form) isCall(v int) bool    { return v >= f.named && !f.isBracket(v) }

// termSign returns the sign of t, or 0 if that is unknown or t may vanish.
func (f *form) termSign(t poly.Term) int {
	for _, p := range t.Mono {
		if int(p.Var) >= len(f.symbols) || f.symbols[p.Var].mayVanish {
			return 0
		}
	}
	return newton.Sign(t, f.signs)
}

// sign returns the sign that all terms of s are known to have, or 0.
func (f *form) sign(s newton.Sum) (sign int) {
	for k, t := range s {
		own := f.termSign(t)
		if k > 0 && own != sign {
			return 0
		}
		sign = own
	}
	return sign
}

// callSign returns the sign of a function of the parameters, or 0 if it is not evident.
func (f *form) callSign(e *expr.Expr) int {
	args := e.Args()
	signOf := func(arg *expr.Expr) int { return f.sign(f.expand(arg)) }
	switch name := e.Name(); {
	case name == "exp", name == "cosh", name == "pi", name == "exponentiale":
		return 1
	case e.Kind() == expr.KindPower && signOf(args[0]) > 0, name == "abs" && signOf(args[0]) != 0:
		return 1
	case name == "ln" && args[0].Kind() == expr.KindNumber && args[0].Value().Sign() > 0:
		return args[0].Value().Cmp(rat.Int(1))
	case name == "tanh", name == "sinh", name == "arctan":
		return signOf(args[0])
	case name == "max", name == "min", name == "piecewise" && len(args)%2 == 1:
		sign := signOf(args[0])
		for k, arg := range args {
			if (name != "piecewise" || k%2 == 0) && signOf(arg) != sign {
				return 0
			}
		}
		return sign
	}
	return 0
}

func (f *form) markUsed(sums []newton.Sum) {
	for _, s := range sums {
		for _, t := range s {
			for _, p := range t.Mono {
				if s := &f.symbols[p.Var]; !s.used {
					s.used = true
					f.markUsed([]newton.Sum{s.value})
				}
			}
		}
	}
}

func (f *form) addBracketRows() {
	for _, varies := range []bool{true, false} {
		for v, s := range f.symbols {
			if s.used && f.isBracket(v) && s.varies == varies {
				f.rows = append(f.rows, append(slices.Clone(s.value), poly.Term{Coef: rat.Int(-1), Mono: poly.VarPower(v, 1)}))
				if varies {
					f.columns = append(f.columns, v)
				}
			}
		}
	}
}

// checkSymbols refuses a law that is not rational or has a pole at which the
// system is defined, and a constant that is no number.
func (f *form) checkSymbols() error {
	for _, v := range f.calls() {
		e := f.table.FactorExpr(v)
		if f.symbols[v].varies || e.Kind() == expr.KindSymbol {
			return unsupported("%s is not rational in the system's symbols", e.Brief(80))
		}
		if value := expr.Float(e, nil); len(expr.Symbols(e)) == 0 && (math.IsNaN(value) || math.IsInf(value, 0)) {
			return unsupported("the model uses %s, which is not a number", e.Brief(80))
		}
	}
	for _, t := range slices.Concat(f.laws...) {
		for _, p := range t.Mono {
			if p.Exp < 0 && f.symbols[p.Var].mayVanish {
				return unsupported("a law has a pole where %s is zero", f.table.FactorExpr(int(p.Var)).Brief(80))
			}
		}
	}
	return f.table.Err()
}

func (f *form) name(v int) string { return f.table.FactorExpr(v).String() }

func (f *form) expr(s newton.Sum) *expr.Expr {
	parts := make([]*expr.Expr, len(s))
	for k, t := range s {
		factors := []*expr.Expr{expr.Num(t.Coef)}
		variables, rest := t.Mono.Split(f.variables)
		for _, p := range slices.Concat(rest, variables) {
			factors = append(factors, expr.Pow(f.table.FactorExpr(int(p.Var)), expr.Int(int64(p.Exp))))
		}
		parts[k] = expr.Mul(factors...)
	}
	return expr.Add(parts...)
}

// cleared returns the sums times the monomial that makes them polynomials with
// no common monomial factor that cannot vanish. Any variable beyond the form's
// symbols, such as one of a kernel vector, can vanish.
func (f *form) cleared(sums ...newton.Sum) []poly.Poly {
	common := slices.DeleteFunc(slices.Clone(content(slices.Concat(sums...))), func(p poly.Power) bool {
		return p.Exp > 0 && (int(p.Var) >= len(f.symbols) || f.symbols[p.Var].mayVanish)
	})
	out := make([]poly.Poly, len(sums))
	for k, s := range sums {
		out[k] = poly.New(s.Times(poly.Term{Coef: rat.Int(1), Mono: common.Pow(-1)})...)
	}
	return out
}

// content returns the monomial with the least exponents of the terms of s.
func content(s newton.Sum) (common poly.Monomial) {
	for k, t := range s {
		if k == 0 {
			common = t.Mono
		}
		common = common.GCD(t.Mono)
	}
	return common
}

// euler returns symbol v times the derivative of s by v.
func euler(s newton.Sum, v int) (out newton.Sum) {
	for _, t := range s {
		if n := t.Mono.Exp(v); n != 0 {
			out = append(out, poly.Term{Coef: t.Coef.Mul(rat.Int(int64(n))), Mono: t.Mono})
		}
	}
	return out
}
