package laws

// Algorithm 7. The gradient g of a law is a syzygy of the right-hand sides,
// Σ g_i·f_i = 0, and a syzygy is a gradient just if its curl is zero. A Gröbner
// basis of the module of syzygies, for an order by degree, gives a basis of those
// up to any degree; the kernel of the curl on these is then integrated.

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/syzygy"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A module is an ideal whose basis holds one of the syzygies. It is that of
// groebner.Syzygies, which would not serve here: the cases need the ideal itself, and
// symbols that a law must lack need more than one tag.
type module struct {
	layout     syzygy.Layout
	generators []poly.Poly
}

// newModule takes right-hand sides in n variables and other symbols. Syzygies
// are to be free of the symbols that are excluded, so each monomial in those
// must cancel by itself, and gets a tag: that is the elimination of Remark 55.
func newModule(flow []poly.Poly, excluded func(symbol int) bool) *module {
	n, tagOf := len(flow), map[string]int{}
	vectors := make([][]poly.Poly, n)
	for i, f := range flow {
		var components [][]poly.Term
		for _, t := range f.Terms() {
			outside := slices.DeleteFunc(slices.Clone(t.Mono), func(p poly.Power) bool { return int(p.Var) < n || !excluded(int(p.Var)) })
			tag, ok := tagOf[outside.Key()]
			if !ok {
				tag = len(tagOf)
				tagOf[outside.Key()] = tag
			}
			for len(components) <= tag {
				components = append(components, nil)
			}
			components[tag] = append(components[tag], poly.Term{Coef: t.Coef, Mono: t.Mono.Quo(outside)})
		}
		for _, summands := range components {
			vectors[i] = append(vectors[i], poly.New(summands...))
		}
	}
	layout := syzygy.Layout{Tags: max(1, len(tagOf)), Variables: n, Vectors: n}
	return &module{layout: layout, generators: layout.Ideal(vectors)}
}

// firstSymbol returns the number of e_1 in the ideal.
func (m *module) firstSymbol() int { return m.layout.Tags + m.layout.Variables }

func (m *module) ring() groebner.Ring {
	return groebner.Ring{Variables: m.firstSymbol() + m.layout.Vectors, Order: []groebner.Block{{Size: m.layout.Tags}, {Size: 2 * m.layout.Variables}}}
}

// basis is for generic parameters.
func (m *module) basis(ctx context.Context) (*groebner.Basis, error) {
	return groebner.Eliminate(ctx, m.ring(), m.generators, indices(m.layout.Tags), groebner.Options{Certify: true})
}

// maxSyzygyTerms keeps the exact matrix of the curl within memory.
const maxSyzygyTerms = 4 << 20

// checkSyzygySize refuses a degree whose gradients have too many coefficients.
func checkSyzygySize(n, degree int) error {
	size := func(d int) (unknowns, entries float64) {
		unknowns = float64(n) * binomial(n+d-1, d-1)
		return unknowns, unknowns * float64(n*min(n, d))
	}
	for fits := 1; fits < degree; fits++ {
		if _, entries := size(fits + 1); entries > 2*maxSyzygyTerms {
			unknowns, entries := size(degree)
			return &SizeError{degree, unknowns, entries, fits}
		}
	}
	return nil
}

// multiples returns a basis of the syzygies below a degree, as a vector space:
// one multiple of a Gröbner basis for each leading term (Remark 36).
func (m *module) multiples(ctx context.Context, basis []poly.Poly, degree int) ([]poly.Poly, error) {
	var all []poly.Poly
	seen, variables, size := map[string]bool{}, indices(m.firstSymbol())[m.layout.Tags:], 0
	for _, g := range basis {
		lead := m.ring().Lead(g)
		if _, places := lead.Split(m.firstSymbol()); places.Degree() != 1 || int(lead[0].Var) < m.layout.Tags || lead.Degree() > degree {
			continue
		}
		for _, u := range append(monomialsUpTo(variables, degree-lead.Degree()), nil) {
			if key := lead.Mul(u).Key(); !seen[key] {
				seen[key], all, size = true, append(all, g.MulTerm(poly.Term{Coef: rat.Int(1), Mono: u})), size+g.Len()
			}
			if size > maxSyzygyTerms {
				return nil, fmt.Errorf("the syzygies up to degree %d are %w", degree-1, poly.ErrTooLarge)
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

// curl returns the matrix of the curl on syzygies. A row stands for a monomial
// times e_i·e_j, in the entry ∂g_i/∂x_j − ∂g_j/∂x_i.
func (m *module) curl(ctx context.Context, syzygies []poly.Poly) ([]relation, error) {
	columns, rowOf := make([]relation, len(syzygies)), map[string]int{}
	for column, g := range syzygies {
		var entries []sparse.Entry[poly.Poly]
		for _, term := range g.Collect(m.firstSymbol() + m.layout.Vectors) {
			powers, place := term.Mono.Split(m.firstSymbol())
			for _, p := range powers {
				i, j, factor := int(place[0].Var), int(p.Var)+m.layout.Variables, rat.Int(int64(p.Exp))
				if i == j {
					continue
				} else if i > j {
					factor = factor.Neg()
				}
				key := term.Mono.Quo(poly.VarPower(int(p.Var), 1)).Mul(poly.VarPower(j, 1)).Key()
				if _, ok := rowOf[key]; !ok {
					rowOf[key] = len(rowOf)
				}
				entries = append(entries, sparse.Entry[poly.Poly]{Index: rowOf[key], Value: term.Coef.Scale(factor)})
			}
		}
		columns[column] = sparse.Collect(entries)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(sparse.Transpose(columns, len(rowOf)), func(row relation) bool { return len(row) == 0 }), nil
}

// integrate returns the law whose gradient is a combination of syzygies without
// curl. It integrates along the ray from the origin.
func (m *module) integrate(ctx context.Context, weights relation, syzygies []poly.Poly) (poly.Poly, error) {
	var summands []poly.Term
	for _, w := range weights {
		part, err := poly.Product(ctx, w.Value, syzygies[w.Index])
		if err != nil {
			return poly.Poly{}, err
		}
		for _, t := range part.Terms() {
			powers, rest := t.Mono.Split(m.firstSymbol())
			mono := powers.Mul(poly.VarPower(int(rest[0].Var)-m.layout.Variables, 1)).Mul(rest[1:])
			summands = append(summands, poly.Term{Coef: t.Coef.Quo(rat.Int(int64(powers.Degree() + 1))), Mono: mono})
		}
	}
	return poly.New(summands...).Rename(m.layout.Outward), nil
}

// bySyzygies goes on from the linear laws by Algorithm 7, on the generic branch.
func (g *generators) bySyzygies(ctx context.Context, degree int, over field) error {
	if degree == 1 {
		return nil
	}
	if err := checkSyzygySize(len(g.Variables), degree); err != nil {
		return err
	}
	// A common denominator changes no syzygy.
	flow := make([]poly.Poly, len(g.Variables))
	for i, sum := range g.table.Flatten(g.flow()) {
		if err := g.table.Err(); err != nil {
			return err
		}
		flow[i] = g.table.Poly(sum)
	}
	bases := map[field][]poly.Poly{}
	return g.grow(ctx, degree, over, func(ctx context.Context, known *algebra, over field) (laws []poly.Poly, err error) {
		if _, done := bases[over]; !done {
			if bases[over], err = g.integratedSyzygies(ctx, flow, degree, over); err != nil {
				return nil, err
			}
		}
		return slices.DeleteFunc(slices.Clone(bases[over]), func(law poly.Poly) bool {
			leader := g.leader(law)
			return leader.Degree() != known.degree() || known.known[leader.Key()]
		}), nil
	})
}

// integratedSyzygies returns the laws up to a degree, in reduced echelon form.
func (m *model) integratedSyzygies(ctx context.Context, flow []poly.Poly, degree int, over field) ([]poly.Poly, error) {
	if len(flow) == 0 {
		return nil, nil
	}
	mod := newModule(flow, func(factor int) bool { return !over.has(m.table.Factors()[factor]) })
	basis, err := mod.basis(ctx)
	if err != nil {
		return nil, err
	}
	syzygies, err := mod.multiples(ctx, basis.Polys, degree)
	if err != nil {
		return nil, err
	}
	curl, err := mod.curl(ctx, syzygies)
	if err != nil {
		return nil, err
	}
	kernel, err := cleared(ctx)(sparse.KernelOver(ctx, curl, len(syzygies)))
	if err != nil {
		return nil, err
	}
	laws := make([]poly.Poly, len(kernel))
	for i, weights := range kernel {
		if laws[i], err = mod.integrate(ctx, weights, syzygies); err != nil {
			return nil, err
		}
	}
	return echelonForm(ctx, laws, len(flow), degree)
}

// echelonForm gives laws in n variables distinct leaders, which the others lack.
func echelonForm(ctx context.Context, laws []poly.Poly, n, degree int) ([]poly.Poly, error) {
	monomials, columnOf := monomialsUpTo(indices(n), degree), map[string]int{}
	for column, mono := range monomials {
		columnOf[mono.Key()] = column
	}
	rows := make([]relation, len(laws))
	for i, law := range laws {
		for _, term := range law.Collect(n) {
			rows[i] = append(rows[i], sparse.Entry[poly.Poly]{Index: columnOf[term.Mono.Key()], Value: term.Coef})
		}
	}
	reduced, err := cleared(ctx)(sparse.ReduceOver(ctx, rows, len(monomials)))
	return polynomials(reduced, monomials), err
}

// cleared returns a function that clears the denominators of a solution.
func cleared(ctx context.Context) func([]sparse.Vector[poly.Fraction], error) ([]relation, error) {
	return func(vectors []sparse.Vector[poly.Fraction], err error) ([]relation, error) {
		whole := make([]relation, len(vectors))
		for i := 0; i < len(vectors) && err == nil; i++ {
			whole[i], err = sparse.ClearDenominators(ctx, vectors[i])
		}
		return whole, err
	}
}
