package reduce

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A writer turns the steps of a solver into formulas as a biochemist writes them:
// S*E/Km, total*Km/(Km + S), or total/(1 + A/K1 + B/K2).
type writer struct {
	solver *solver
	fresh  func(string) string
	values map[string]float64
	// constant reports whether a formula has only parameters that may go into a named constant.
	constant func(*expr.Expr) bool

	constants []ode.Parameter
	fractions []poly.Fraction // of the constants
}

// solutions returns a formula for each solved variable, free of the others.
// The laws get the given values, and then each bracket passes through tidy.
func (w *writer) solutions(lawValues map[string]*expr.Expr, tidy func(*expr.Expr) *expr.Expr) map[string]*expr.Expr {
	w.solver.backSubstitute()
	chain := map[string]*expr.Expr{}
	for _, st := range w.solver.steps {
		if st.root == nil {
			chain[st.name] = w.fraction(st.linear, st.name)
			continue
		}
		lead := st.root.coefficients[len(st.root.coefficients)-1]
		value, _ := w.solver.value(lead)
		quotient := func(a, b poly.Poly) *expr.Expr { return w.quotient(a, b, st.name) }
		chain[st.name] = st.root.formula(quotient, int64(math.Copysign(1, value)), value != 0 && w.constant(w.solver.ring.Expr(lead)))
	}
	resolved := maps.Clone(lawValues)
	for k, sum := range w.solver.brackets {
		resolved[bracketName(k)] = tidy(expr.Substitute(sum, lawValues))
	}
	var resolve func(*expr.Expr) *expr.Expr
	resolve = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() != expr.KindSymbol || chain[e.Name()] == nil && resolved[e.Name()] == nil {
			return withoutSquaredRoots(e)
		}
		if resolved[e.Name()] == nil {
			resolved[e.Name()] = resolve(chain[e.Name()])
		}
		return resolved[e.Name()]
	})
	solutions := map[string]*expr.Expr{}
	for _, st := range w.solver.steps {
		solutions[st.name] = resolve(expr.Sym(st.name))
	}
	return solutions
}

func (w *writer) quotient(a, b poly.Poly, variable string) *expr.Expr {
	f, err := poly.NewFraction(w.solver.ctx, a, b)
	if err != nil {
		return expr.Div(w.solver.ring.Expr(a), w.solver.ring.Expr(b))
	}
	return w.fraction(f, variable)
}

// groups gathers the terms of p by their factors that are not constant, the lowest degree first.
func (w *writer) groups(p poly.Poly) (groups []poly.Group) {
	for _, t := range p.Terms() {
		varying := slices.DeleteFunc(slices.Clone(t.Mono), func(power poly.Power) bool { return w.constant(w.solver.ring.Atom(int(power.Var))) })
		at := slices.IndexFunc(groups, func(g poly.Group) bool { return g.Mono.Equal(varying) })
		if at < 0 {
			at, groups = len(groups), append(groups, poly.Group{Mono: varying})
		}
		groups[at].Coef = groups[at].Coef.Add(poly.New(poly.Term{Coef: t.Coef, Mono: t.Mono.Quo(varying)}))
	}
	slices.SortStableFunc(groups, func(a, b poly.Group) int {
		if difference := a.Mono.Degree() - b.Mono.Degree(); difference != 0 {
			return difference
		}
		return b.Mono.Compare(a.Mono)
	})
	return groups
}

// fraction writes the value of a variable.
func (w *writer) fraction(f poly.Fraction, variable string) *expr.Expr {
	const mostGroups = 16
	ring := w.solver.ring
	above, below := w.groups(f.Num), w.groups(f.Den)
	if f.IsZero() || len(above)+len(below) > mostGroups {
		return ring.FractionExpr(f)
	}
	// All is divided by one coefficient of the denominator, which gives K + S or 1 + A/K1 + B/K2.
	unit := below[0].Coef
	if len(below) == 2 && len(below[0].Mono) == 0 {
		unit = below[1].Coef
	}
	if expr.Float(ring.Expr(unit), w.values) == 0 {
		return ring.FractionExpr(f)
	}
	sum := func(groups []poly.Group, inDenominator bool) *expr.Expr {
		common := groups[0].Mono
		for _, g := range groups {
			common = common.GCD(g.Mono)
		}
		var gains, losses []*expr.Expr
		for _, g := range groups {
			coefficient := w.ratio(g, unit, variable, inDenominator)
			term := expr.Mul(coefficient, ring.MonomialExpr(g.Mono.Quo(common)))
			if number, _ := coefficient.Factors(); number.Sign() < 0 {
				losses = append(losses, term)
			} else {
				gains = append(gains, term)
			}
		}
		return expr.Mul(ring.MonomialExpr(common), factored(expr.Add(append(gains, losses...)...)))
	}
	denominator := sum(below, true)
	return expr.Div(sum(above, false), denominator)
}

// ratio writes a group's coefficient over unit. It names that, or its inverse, if the name is shorter or customary.
func (w *writer) ratio(g poly.Group, unit poly.Poly, variable string, inDenominator bool) *expr.Expr {
	ring := w.solver.ring
	f, err := poly.NewFraction(w.solver.ctx, g.Coef, unit)
	if err != nil {
		return expr.Div(ring.Expr(g.Coef), ring.Expr(unit))
	}
	number, numerator := f.Num.Primitive()
	bare, inverse := poly.Fraction{Num: numerator, Den: f.Den}, poly.Fraction{Num: f.Den, Den: numerator}
	for k, known := range w.fractions {
		switch symbol := expr.Sym(w.constants[k].Name); {
		case known.Equal(bare):
			return expr.Mul(expr.Num(number), symbol)
		case known.Equal(inverse):
			return expr.Div(expr.Num(number), symbol)
		}
	}
	plain, hasSum := ring.FractionExpr(f), f.Num.Len()+f.Den.Len() > 2
	value := expr.Float(plain, w.values)
	customary := len(expr.Symbols(plain)) > 1 && (inDenominator || g.Mono.Degree() > 1)
	if !hasSum && !customary || f.Num.CoefficientSign()*f.Den.CoefficientSign() == 0 || value == 0 || math.IsInf(value, 0) {
		return plain
	}
	stem := "K_"
	if hasSum && (inDenominator || g.Mono.Degree() > 1) {
		stem = "Km_"
	}
	if names := expr.Symbols(ring.MonomialExpr(g.Mono)); inDenominator && len(names) > 0 && !strings.Contains(strings.Join(names, ""), " ") {
		variable = strings.Join(names[:min(len(names), 2)], "_")
	}
	symbol := expr.Sym(w.fresh(stem + variable))
	if g.Mono.Degree() == 0 {
		w.name(symbol, bare)
		return expr.Mul(expr.Num(number), symbol)
	}
	w.name(symbol, inverse)
	return expr.Div(expr.Num(number), symbol)
}

func (w *writer) name(symbol *expr.Expr, f poly.Fraction) {
	w.fractions = append(w.fractions, f)
	w.constants = append(w.constants, ode.Parameter{Name: symbol.Name(), Value: w.solver.ring.FractionExpr(f)})
}
