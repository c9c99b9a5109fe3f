package equilibrium

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Problem writes the steady states as the zeros of Laurent polynomials. Each
// denominator D is a symbol d, a bracket, with the equation D − d = 0. That
// multiplies the Jacobian's determinant by the d, so rational kinetics need no
// other treatment than polynomial ones.
//
// A call is a symbol too. If it has a variable, no equation defines it, but its
// sign and its differential are known: see Differential. So what is proved of a
// Problem holds for every function with those properties, such as x^n for all n.
//
// The symbols are the variables, the constants, and then brackets and calls,
// each after those it uses. A Problem is not safe for concurrent use.
type Problem struct {
	Source Equations
	// Table numbers the symbols, which are its factors, and the terms.
	Table     *terms.Table
	Variables int // how many symbols are variables
	Named     int // how many are variables or constants
	Symbols   []Symbol
	Signs     []int // of the symbols: 0 if unknown, or if one may vanish

	// Rows are the equations of Source, and then those of the brackets, of which
	// the ones among Columns come first.
	Rows     []newton.Sum
	Balances int // how many rows are equations of Source
	// Columns are the variables, and the brackets and calls through which the
	// equations and laws depend on them, in order.
	Columns []int
	Laws    []newton.Sum

	// Terms has the equations of Source by the numbers of their terms in Table.
	Terms []terms.Sum
	// Divisors has each divisor of Source as one such term.
	Divisors []terms.Sum
	// Conditions are what Source and the domains of its functions demand.
	Conditions []Condition
	// Kinks are the calls that may lack a derivative somewhere in the region, or a
	// value. Without any, the formulas are smooth wherever no divisor is zero.
	Kinks []int

	assumed    map[int]function.Signs // what Conditions say of single symbols
	fluxScales []poly.Monomial        // made when first asked for
}

// A Symbol describes a variable, a constant, a bracket or a call.
type Symbol struct {
	Value newton.Sum // of a bracket
	// Operands are those of a call that varies, unless it switches or jumps.
	Operands  []Operand
	Range     function.Signs // at the steady states
	MayVanish bool           // whether Range has zero
	// Assumed says that Range is narrower than the symbol's form shows.
	Assumed bool
	Varies  bool
	Used    bool // by a row, a condition or a law
}

// New expands equations into terms. Its errors are that of the context, or match
// limit.ErrNotApplicable or limit.ErrTooLarge.
func New(ctx context.Context, e Equations) (*Problem, error) {
	p := &Problem{
		Source:    e,
		Table:     terms.NewTable(ctx, e.Variables, e.Constants),
		Variables: len(e.Variables),
		Named:     len(e.Variables) + len(e.Constants),
		assumed:   map[int]function.Signs{},
		Balances:  len(e.Zero),
		Columns:   indices.Below(len(e.Variables)),
	}
	for _, formula := range e.Zero {
		sum := p.Table.Expand(formula)
		p.Terms, p.Rows = append(p.Terms, sum), append(p.Rows, p.Sum(sum))
	}
	for _, law := range e.Laws {
		p.Laws = append(p.Laws, p.expand(law))
	}
	var err error
	if p.Divisors, err = p.asSingleTerms(e.Divisors()); err != nil {
		return nil, err
	}
	if err := p.addConditions(); err != nil {
		return nil, err
	}
	if err := p.addOperands(); err != nil {
		return nil, err
	}
	p.addBracketRows()
	if err := p.checkSymbols(); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Problem) expand(e *expr.Expr) newton.Sum { return p.Sum(p.Table.Expand(e)) }

// asSingleTerms puts each divisor in brackets.
func (p *Problem) asSingleTerms(divisors []*expr.Expr) ([]terms.Sum, error) {
	single := make([]terms.Sum, len(divisors))
	for k, divisor := range divisors {
		single[k] = p.Table.Bracket(p.Table.Expand(divisor))
		if len(single[k]) == 0 {
			return nil, cmp.Or(p.Table.Err(), limit.NotApplicable("the model divides by %s, which is zero", divisor.Brief(80)))
		}
	}
	return single, p.Table.Err()
}

// addBracketRows finds the columns and the symbols that are used, and gives each such bracket its row.
func (p *Problem) addBracketRows() {
	sums := slices.Concat(p.Rows, p.Laws)
	for _, c := range p.Conditions {
		sums = append(sums, newton.Sum{c.Term})
	}
	for _, v := range p.Reach(sums...) {
		if v >= p.Variables && p.Symbols[v].Varies {
			p.Columns = append(p.Columns, v)
		}
		for _, operand := range p.Symbols[v].Operands {
			sums = append(sums, operand.Slope)
		}
	}
	used := p.Reach(sums...)
	for _, v := range used {
		p.Symbols[v].Used = true
	}
	for _, v := range p.symbolsOf(p.callFormulas()...) {
		p.Symbols[v].Used = true
	}
	for _, v := range slices.Concat(p.Columns, indices.Without(used, p.Columns)) {
		if p.IsBracket(v) {
			p.Rows = append(p.Rows, p.Definition(v).Terms)
		}
	}
}

// checkSymbols refuses the time, a constant that is no number,
// and a law with a pole at which the equations are defined.
func (p *Problem) checkSymbols() error {
	for _, name := range expr.Symbols(p.callFormulas()...) {
		if !slices.Contains(p.Source.Variables, name) && !slices.Contains(p.Source.Constants, name) {
			return limit.NotApplicable("%s is neither a variable nor a constant", name)
		}
	}
	for _, v := range p.Calls() {
		call := p.Table.FactorExpr(v)
		if value := expr.Float(call, nil); len(expr.Symbols(call)) == 0 && (math.IsNaN(value) || math.IsInf(value, 0)) {
			return limit.NotApplicable("the model uses %s, which is not a number", call.Brief(80))
		}
	}
	for _, t := range slices.Concat(p.Laws...) {
		for _, power := range t.Mono {
			if power.Exp < 0 && p.Symbols[power.Var].MayVanish {
				return limit.NotApplicable("a law has a pole where %s is zero", p.Table.FactorExpr(int(power.Var)).Brief(80))
			}
		}
	}
	return p.Table.Err()
}

// IsBracket reports whether symbol v stands for a sum.
func (p *Problem) IsBracket(v int) bool { return len(p.Symbols[v].Value) > 0 }

// IsCall reports whether symbol v stands for a function call, or a power that is not whole.
func (p *Problem) IsCall(v int) bool { return v >= p.Named && !p.IsBracket(v) }

// Name returns symbol v as text.
func (p *Problem) Name(v int) string { return p.Table.FactorExpr(v).String() }
