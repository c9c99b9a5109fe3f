package equilibrium

import (
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Unit returns a monomial as a term with the coefficient 1.
func Unit(m poly.Monomial) poly.Term { return poly.Term{Coef: rat.Int(1), Mono: m} }

// Sum spells out a sum of the table's terms.
func (p *Problem) Sum(s terms.Sum) newton.Sum {
	sum := make(newton.Sum, len(s))
	for k, e := range s {
		sum[k] = poly.Term{Coef: e.Value, Mono: p.Table.Term(e.Index)}
	}
	return sum
}

// Expr returns s as a formula, with the variables last in each term.
func (p *Problem) Expr(s newton.Sum) *expr.Expr {
	parts := make([]*expr.Expr, len(s))
	for k, t := range s {
		factors := []*expr.Expr{expr.Num(t.Coef)}
		variables, rest := t.Mono.Split(p.Variables)
		for _, power := range slices.Concat(rest, variables) {
			factors = append(factors, expr.Pow(p.Table.FactorExpr(int(power.Var)), expr.Int(int64(power.Exp))))
		}
		parts[k] = expr.Mul(factors...)
	}
	return expr.Add(parts...)
}

// Reach returns the symbols that sums use, also within brackets and Operands, in order.
func (p *Problem) Reach(sums ...newton.Sum) []int {
	seen := map[int]bool{}
	for todo := slices.Clone(sums); len(todo) > 0; todo = todo[1:] {
		for _, t := range todo[0] {
			for _, power := range t.Mono {
				if v := int(power.Var); !seen[v] {
					seen[v] = true
					if p.IsBracket(v) {
						todo = append(todo, p.Symbols[v].Value)
					}
					for _, operand := range p.Symbols[v].Operands {
						todo = append(todo, operand.Sum)
					}
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// Uses counts, for each symbol, the terms in which it occurs.
func (p *Problem) Uses(sums []newton.Sum) []int {
	uses := make([]int, len(p.Symbols))
	for _, s := range sums {
		for _, t := range s {
			for _, power := range t.Mono {
				uses[power.Var]++
			}
		}
	}
	return uses
}

// Cleared returns the sums times the monomial that makes them polynomials with
// no common monomial factor that cannot vanish. Any symbol beyond the problem's
// own, such as one of a kernel vector, can vanish.
func (p *Problem) Cleared(sums ...newton.Sum) []poly.Poly {
	common := slices.DeleteFunc(slices.Clone(Content(slices.Concat(sums...))), func(power poly.Power) bool {
		return power.Exp > 0 && p.MayVanish(poly.Monomial{power})
	})
	polys := make([]poly.Poly, len(sums))
	for k, s := range sums {
		polys[k] = poly.New(s.Times(Unit(common.Pow(-1)))...)
	}
	return polys
}

// Content returns the monomial with the least exponents of the terms of s.
func Content(s newton.Sum) (common poly.Monomial) {
	for k, t := range s {
		if k == 0 {
			common = t.Mono
		}
		common = common.GCD(t.Mono)
	}
	return common
}

// Open multiplies out the brackets that have positive exponents in s, unless
// that takes more than the given number of terms.
func (p *Problem) Open(s newton.Sum, mostTerms int) (newton.Sum, bool) {
	var done []poly.Term
	for todo := slices.Clone(s); len(todo) > 0; mostTerms-- {
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		at := slices.IndexFunc(t.Mono, func(power poly.Power) bool {
			return power.Exp > 0 && int(power.Var) < len(p.Symbols) && p.IsBracket(int(power.Var))
		})
		if at < 0 {
			done = append(done, t)
		} else {
			v := int(t.Mono[at].Var)
			todo = append(todo, p.Symbols[v].Value.Times(poly.Term{Coef: t.Coef, Mono: t.Mono.Quo(poly.VarPower(v, 1))})...)
		}
		if len(todo) > mostTerms {
			return nil, false
		}
	}
	return newton.Collect(done), true
}

// Stoichiometry writes rows as S·v, for distinct monomials v.
func Stoichiometry(rows []newton.Sum) (s []lp.Vector, v []poly.Monomial) {
	s = make([]lp.Vector, len(rows))
	numbers := map[string]int{}
	for i, row := range rows {
		for _, t := range row {
			key := t.Mono.Key()
			j, known := numbers[key]
			if !known {
				j = len(v)
				numbers[key], v = j, append(v, t.Mono)
			}
			s[i] = append(s[i], lp.Entry{Index: j, Value: t.Coef})
		}
		s[i] = sparse.Collect(s[i])
	}
	return s, v
}
