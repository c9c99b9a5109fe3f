package laws

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An algebra stands for the known laws by their leading monomials. A product of
// laws leads with the product of their leaders, so it is never multiplied out,
// and a further law can be taken to have none of those monomials.
type algebra struct {
	leaders  []poly.Monomial   // of the laws that are no products
	byDegree [][]poly.Monomial // all leaders, from degree 1 to the present one
	known    map[string]bool
}

func (a *algebra) degree() int { return len(a.byDegree) }

// advance starts on the next degree, with the products of earlier laws.
func (a *algebra) advance() {
	if a.known == nil {
		a.known = map[string]bool{}
	}
	a.byDegree = append(a.byDegree, nil)
	for _, leader := range a.leaders {
		for _, m := range a.byDegree[a.degree()-leader.Degree()-1] {
			a.note(m.Mul(leader))
		}
	}
}

// unknowns returns the descending monomials in n variables, up to the present
// degree, that lead no known law.
func (a *algebra) unknowns(n int) []poly.Monomial {
	return slices.DeleteFunc(monomialsUpTo(indices(n), a.degree()), func(m poly.Monomial) bool { return a.known[m.Key()] })
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func (a *algebra) note(m poly.Monomial) {
	if key := m.Key(); !a.known[key] {
		a.known[key], a.byDegree[len(a.byDegree)-1] = true, append(a.byDegree[len(a.byDegree)-1], m)
	}
}

// A lawSource returns a law over a field for each leader of the algebra's present
// degree that the algebra lacks.
type lawSource func(ctx context.Context, known *algebra, over field) ([]poly.Poly, error)

// extend brings an algebra up to a degree, and returns the laws of that degree which it needed.
func (m *model) extend(ctx context.Context, known *algebra, degree int, over field, source lawSource) (laws []poly.Poly, err error) {
	for known.degree() < degree {
		known.advance()
		if laws, err = source(ctx, known, over); err != nil {
			return nil, err
		}
		for _, law := range laws {
			known.leaders = append(known.leaders, m.leader(law))
			known.note(m.leader(law))
		}
	}
	return laws, nil
}

// leader returns the greatest monomial in the variables of a polynomial in the table's factors.
func (m *model) leader(law poly.Poly) poly.Monomial { return law.Collect(len(m.Variables))[0].Mono }

func (m *model) hasParameter(law poly.Poly) bool {
	return slices.ContainsFunc(law.Vars(), func(factor int) bool { return factor >= len(m.Variables) })
}

// generators is a result that grows by whole degrees, and so is right at any time.
type generators struct {
	*model
	PolynomialLaws
	linear []linearLaw
}

func (m *model) newGenerators(linear []linearLaw) *generators {
	g := &generators{model: m, linear: linear, PolynomialLaws: PolynomialLaws{Dimensions: []int{len(linear)}}}
	for _, law := range linear {
		g.Generators = append(g.Generators, Generator{m.linearLaw(law), 1})
	}
	return g
}

// grow goes on, from degrees that have only products of linear laws, up to a degree.
func (g *generators) grow(ctx context.Context, degree int, over field, source lawSource) error {
	var kept []poly.Poly
	for _, law := range g.linear {
		var entries []terms.Entry
		for _, e := range law.form {
			entries = append(entries, g.table.Mul(e.Value, g.table.Power(e.Index, 1))...)
		}
		kept = append(kept, g.withoutBrackets(sparse.Collect(entries)))
	}
	var all, unconditional algebra
	for d := len(g.Dimensions) + 1; d <= degree; d++ {
		candidates, err := g.extend(ctx, &all, d, over, source)
		if slices.ContainsFunc(candidates, g.hasParameter) {
			// A law with parameters may be one without, plus products of others.
			var plain []poly.Poly
			plain, err = g.extend(ctx, &unconditional, d, overNumbers, source)
			candidates = append(plain, candidates...)
		}
		if err != nil {
			return err
		}
		var added []Generator
		for _, law := range candidates {
			if redundant, err := g.generates(ctx, kept, law); err != nil {
				return err
			} else if !redundant {
				kept, added = append(kept, law), append(added, Generator{g.polynomialLaw(law), d})
			}
		}
		if err := g.table.Err(); err != nil {
			return err
		}
		g.Dimensions, g.Generators = append(g.Dimensions, len(all.known)), append(g.Generators, added...)
	}
	return nil
}

// withoutBrackets returns a multiple of a linear law, by parameters alone, as a polynomial.
func (m *model) withoutBrackets(law terms.Sum) poly.Poly {
	// The constant beside it keeps Flatten from taking out a variable.
	return m.table.Poly(m.table.Flatten([]terms.Sum{law, m.table.FromPoly(poly.Int(1))})[0])
}

func (m *model) polynomialLaw(law poly.Poly) Law {
	groups := law.Collect(len(m.Variables))
	f := make(form, len(groups))
	for i, g := range groups {
		f[i] = sparse.Entry[terms.Sum]{Index: i, Value: m.table.FromPoly(g.Coef)}
	}
	coefficients, numeric := m.coefficients(f)
	return Law{Unconditional: numeric, Expr: combine(coefficients, func(i int) *expr.Expr {
		return m.table.Expr(m.table.FromPoly(poly.New(poly.Term{Coef: rat.Int(1), Mono: groups[i].Mono})))
	})}
}

// fewProducts is how many products generates tries beyond the law's own degree.
const fewProducts = 300

// generates reports whether it finds a law to be a polynomial in others. Where
// leading terms cancel, that takes products of a higher degree than its own; it
// goes up to twice that degree while they are few.
func (m *model) generates(ctx context.Context, laws []poly.Poly, law poly.Poly) (bool, error) {
	if m.isIndependent(laws, law) {
		return false, nil
	}
	type product struct {
		value poly.Poly
		last  int // the highest of its factors
	}
	degree := m.leader(law).Degree()
	byDegree, functions := [][]product{{{poly.Int(1), 0}}}, []terms.Sum{m.table.FromPoly(law)}
	for d := 1; d <= degree || d <= 2*degree && len(functions) < fewProducts/len(laws); d++ {
		byDegree = append(byDegree, nil)
		for i, factor := range laws {
			rest := d - m.leader(factor).Degree()
			for j := 0; rest >= 0 && j < len(byDegree[rest]) && byDegree[rest][j].last <= i; j++ {
				value, err := poly.Product(ctx, byDegree[rest][j].value, factor)
				if err != nil {
					return false, err
				}
				byDegree[d], functions = append(byDegree[d], product{value, i}), append(functions, m.table.FromPoly(value))
			}
		}
	}
	found, err := relations(ctx, m.table, functions, overParameters)
	return len(found) > 0 && found[0][0].Index == 0, err
}

// isIndependent reports whether, at a sample, the gradient of a law lies outside
// the span of the gradients of others. Then it is no function of them.
func (m *model) isIndependent(laws []poly.Poly, law poly.Poly) bool {
	p := newPoint(m.table, overParameters, 0)
	span, grew := sparse.NewEchelon(p.Field), false
	for _, q := range append(slices.Clip(laws), law) {
		gradient := make([]uint64, len(m.Variables))
		for _, v := range q.Vars() {
			if v < len(gradient) {
				gradient[v] = p.sum(m.table.FromPoly(q.Derivative(v)))
			}
		}
		grew = span.Add(sparse.FromDenseMod(gradient))
	}
	return grew
}
