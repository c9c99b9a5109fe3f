package roots

import (
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/terms"
)

// A signer gives the signs that sums of a table can have where they are defined.
// The unknowns are the table's first factors.
type signer struct {
	table    *terms.Table
	unknowns []function.Signs
	factors  []function.Signs // 0 until known
	index    map[string]int
	oracle   func(*expr.Expr) function.Signs
}

func newSigner(table *terms.Table, names []string, signs []function.Signs) *signer {
	g := &signer{table: table, index: map[string]int{}}
	for j, name := range names {
		g.index[name] = j
	}
	g.assume(signs)
	return g
}

// assume changes the signs of the unknowns.
func (g *signer) assume(signs []function.Signs) {
	g.unknowns, g.oracle = signs, nil
	for f := range g.factors {
		if g.table.Factors()[f].Varies {
			g.factors[f] = 0
		}
	}
}

func (g *signer) formula(e *expr.Expr) function.Signs {
	if g.oracle == nil {
		g.oracle = formula.Oracle(func(name string) function.Signs { return g.unknowns[g.index[name]] })
	}
	return g.oracle(e) & function.Any
}

func (g *signer) factor(f int) function.Signs {
	if f < len(g.unknowns) {
		return g.unknowns[f]
	}
	if f >= len(g.factors) {
		g.factors = append(g.factors, make([]function.Signs, f+1-len(g.factors))...)
	}
	if g.factors[f] == 0 {
		var signs function.Signs
		switch factor := g.table.Factors()[f]; {
		case !factor.Varies:
			value, _ := program.Constant(g.table.FactorExpr(f), interval.Float{})
			signs = function.Known(interval.Sign(value))
		case factor.Value != nil:
			signs = g.sum(factor.Value)
		default:
			signs = g.formula(g.table.FactorExpr(f))
		}
		g.factors[f] = signs
	}
	return g.factors[f]
}

// term returns no signs if the term is nowhere defined.
func (g *signer) term(e terms.Entry) function.Signs {
	signs := function.SignsOf(e.Value.Sign())
	for _, p := range g.table.Term(e.Index) {
		factor := g.factor(int(p.Var))
		if p.Exp < 0 {
			factor &^= function.Zero
		}
		if factor == 0 {
			return 0
		}
		if factor != function.Positive {
			signs = signs.Mul(factor.Pow(int(p.Exp))) & function.Any
		}
	}
	return signs
}

func (g *signer) sum(s terms.Sum) function.Signs {
	signs := function.Zero
	for _, e := range s {
		term := g.term(e)
		if term == 0 {
			return 0
		}
		signs = signs.Add(term)
	}
	return signs
}
