package multistationarity

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A pair holds the equations of two steady states with the same totals. Their
// variables are the ratios of the second state to the first, which is among the
// constants. One ratio is fixed, to keep the two apart.
type pair struct {
	equations  equilibrium.Equations
	ratios     []*expr.Expr
	ratioNames []string // by variable; that of the fixed one is in no equation
}

func (m *model) newPair(fixed int, ratio rat.Rat) pair {
	source := m.problem.Source
	p := pair{equations: equilibrium.Equations{Constants: slices.Concat(source.Constants, source.Variables)}}
	newName, moved := m.sys.Namer(), map[string]*expr.Expr{}
	for v, name := range source.Variables {
		p.ratioNames = append(p.ratioNames, newName("ratio"))
		factor := expr.Num(ratio)
		if v != fixed {
			factor = expr.Sym(p.ratioNames[v])
			p.equations.Variables = append(p.equations.Variables, p.ratioNames[v])
		}
		p.ratios = append(p.ratios, factor)
		moved[name] = expr.Mul(factor, expr.Sym(name))
	}
	p.equations.Zero = m.pairEquations(expr.Substituter(moved))
	p.equations.Signs = slices.Concat(slices.Repeat([]int{1}, m.n-1), source.Signs[m.n:], source.Signs[:m.n])
	return p
}

// searchPairs tries random starts in floating point.
func (m *model) searchPairs(ctx context.Context) (*Witness, error) {
	const mostVariables, mostSystems, starts = 60, 8, 4
	if result, err := m.degeneracy(ctx); err != nil || result.Verdict == complete.Complete || result.Verdict == complete.Vacuous || m.n > mostVariables {
		return nil, err
	}
	varying := slices.DeleteFunc(indices.Below(m.n), func(v int) bool {
		return slices.ContainsFunc(m.relations, func(r lp.Vector) bool { return len(r) == 1 && r[0].Index == v })
	})
	for i := 0; i < mostSystems && len(varying) > 0 && m.degenerate == nil; i++ {
		fixed, root := varying[i*max(1, len(varying)/mostSystems)%len(varying)], rat.Int(int64(2+i/len(varying)))
		if w, err := m.solvePair(ctx, m.newPair(fixed, root.Pow(2)), nil, starts); w != nil || err != nil {
			return w, err
		}
	}
	return nil, nil
}

func (m *model) solvePair(ctx context.Context, p pair, start map[string]float64, starts int) (*Witness, error) {
	problem, err := equilibrium.New(ctx, p.equations)
	if isRefusal(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	values, err := problem.FindExact(ctx, start, starts)
	if values == nil {
		return nil, err
	}
	first, second := make([]rat.Rat, m.problem.Named), make([]rat.Rat, m.n)
	for v := range first {
		first[v] = values[m.problem.Name(v)]
	}
	for v, e := range p.ratios {
		ratio, _ := expr.Exact(e, values)
		second[v] = ratio.Mul(first[v])
	}
	return m.offer(ctx, first, second), nil
}

// pairEquations say that a state and the one that move makes of it are steady, with the same totals.
func (m *model) pairEquations(move func(*expr.Expr) *expr.Expr) []*expr.Expr {
	equations := slices.Clone(m.problem.Source.Zero)
	for _, rate := range equations {
		equations = append(equations, move(rate))
	}
	for _, law := range m.laws {
		equations = append(equations, expr.Sub(move(law.Expr), law.Expr))
	}
	return equations
}
