package equilibrium

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Problem writes the steady states as the zeros of Laurent polynomials. Each
// denominator D is a symbol d, a bracket, with the equation D − d = 0. That
// multiplies the Jacobian's determinant by the d, so rational kinetics need no
// other treatment than polynomial ones.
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
	Signs     []int // of the symbols: 0 if unknown

	// Rows are the equations of Source, and then those of the brackets, of which
	// the ones that vary come first.
	Rows     []newton.Sum
	Balances int // how many rows are equations of Source
	// Columns are the variables and the brackets that vary. Row Balances+k
	// defines the bracket Columns[Variables+k].
	Columns []int
	Laws    []newton.Sum

	// Terms has the equations of Source by the numbers of their terms in Table.
	Terms []terms.Sum
	// Divisors has each divisor of Source as one such term.
	Divisors []terms.Sum

	fluxScales []poly.Monomial // made when first asked for
}

// A Symbol describes a variable, a constant, a bracket or a call.
type Symbol struct {
	Value     newton.Sum // of a bracket
	Varies    bool
	Used      bool // by a row, a divisor or a law
	MayVanish bool // at a steady state
}

// New expands equations into terms. Its errors are that of the context, or match
// limit.ErrNotApplicable or limit.ErrTooLarge.
func New(ctx context.Context, e Equations) (*Problem, error) {
	p := &Problem{
		Source:    e,
		Table:     terms.NewTable(ctx, e.Variables, e.Constants),
		Variables: len(e.Variables),
		Named:     len(e.Variables) + len(e.Constants),
		Signs:     slices.Clone(e.Signs),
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
	p.describeSymbols()
	for _, divisor := range p.Divisors {
		for _, power := range p.Table.Term(divisor[0].Index) {
			p.Symbols[power.Var].MayVanish = false
		}
		p.markUsed(p.Sum(divisor))
	}
	p.markUsed(slices.Concat(p.Rows, p.Laws)...)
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

// describeSymbols takes in the factors that the table has gained.
func (p *Problem) describeSymbols() {
	for v := len(p.Symbols); v < len(p.Table.Factors()); v++ {
		factor := p.Table.Factors()[v]
		symbol := Symbol{Value: p.Sum(factor.Value), Varies: factor.Varies}
		switch {
		case factor.Value != nil:
			p.Signs = append(p.Signs, p.Sign(symbol.Value))
		case v >= p.Named:
			p.Signs = append(p.Signs, p.callSign(p.Table.FactorExpr(v)))
		}
		symbol.MayVanish = p.Signs[v] == 0
		p.Symbols = append(p.Symbols, symbol)
	}
}

func (p *Problem) markUsed(sums ...newton.Sum) {
	for _, v := range p.Reach(sums...) {
		p.Symbols[v].Used = true
	}
}

func (p *Problem) addBracketRows() {
	for _, varies := range []bool{true, false} {
		for v, symbol := range p.Symbols {
			if !symbol.Used || !p.IsBracket(v) || symbol.Varies != varies {
				continue
			}
			itself := poly.Term{Coef: rat.Int(-1), Mono: poly.VarPower(v, 1)}
			p.Rows = append(p.Rows, append(slices.Clone(symbol.Value), itself))
			if varies {
				p.Columns = append(p.Columns, v)
			}
		}
	}
}

// checkSymbols refuses what is not rational in the variables, a constant that is
// no number, and a law with a pole at which the equations are defined.
func (p *Problem) checkSymbols() error {
	for _, v := range p.Calls() {
		call := p.Table.FactorExpr(v)
		if p.Symbols[v].Varies || call.Kind() == expr.KindSymbol {
			return limit.NotApplicable("%s is not rational in the system's symbols", call.Brief(80))
		}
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
