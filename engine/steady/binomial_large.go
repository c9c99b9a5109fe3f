package steady

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/binomial"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// manyVariables is where elimination over Q(parameters), whose formulas nest ever
// deeper along a chain of reactions, begins to cost more than decideOverNumbers.
const manyVariables = 60

// decideOverNumbers combines the equations with numbers alone, each term being a
// column. In a tree of reversible reactions that leaves one binomial for each. It
// returns nil unless it shows the ideal to be strictly binomial.
func decideOverNumbers(ctx context.Context, sys *ode.System, seed int) (*Binomiality, error) {
	const mostTermsPerVariable = 4 // a few more than so many binomials can have
	p, err := equilibrium.New(ctx, equilibrium.InAmounts(sys))
	if err != nil || len(p.Symbols) > p.Named || len(terms.DistinctTerms(p.Terms)) > mostTermsPerVariable*p.Variables {
		return nil, ctx.Err()
	}
	if slices.ContainsFunc(p.Divisors, func(d terms.Sum) bool { return p.Table.Varies(d[0].Index) }) {
		return nil, nil
	}
	rows, err := sparse.Reduce(ctx, p.Terms, p.Table.Len())
	if err != nil {
		return nil, err
	}
	formulas := make([]*expr.Expr, len(rows))
	for i, row := range rows {
		formulas[i] = p.Table.Expr(row)
	}
	field := lazy.NewField(seed, true)
	generators, err := binomial.Polynomials(ctx, sys, formulas, field)
	if err != nil || slices.ContainsFunc(generators, func(g lazy.Poly) bool { return len(g) != 2 }) {
		return nil, err
	}
	if err := field.Prove(ctx, sys.Ring()); err != nil {
		return nil, err
	}
	b := &Binomiality{Binomial: true, Exact: true, Method: ByLinearAlgebra, Generators: newWriter(ctx, sys).all(generators)}
	b.Strict, err = holdsNoMonomial(ctx, sys, b.Generators, seed)
	if err != nil || !b.Strict {
		return nil, err
	}
	return b, nil
}

// Ideals in separate variables have the union of their reduced bases as that of
// their sum, unless one of them holds 1. Shared parameters do not matter, as all are generic.

// decideComponents returns nil if the verdict turns on whether some ideal holds 1.
func decideComponents(ctx context.Context, split *components.Split, seed int) (*Binomiality, error) {
	whole := &Binomiality{Binomial: true, Strict: true, Exact: true, Method: ByLinearAlgebra}
	var refutation *Binomiality
	mayHoldOne := false
	for c := range split.Len() {
		sys := split.Model(c).System
		b, err := decideConnected(ctx, sys, seed)
		switch {
		case err != nil:
			return nil, err
		case b.isUnit():
			return b, nil
		case !b.Binomial:
			refutation = b
			continue
		case b.Method != ByLinearAlgebra:
			whole.Method = b.Method
		}
		whole.Generators, whole.Strict = append(whole.Generators, b.Generators...), whole.Strict && b.Strict
		mayHoldOne = mayHoldOne || !b.Strict && !vanishAtOrigin(sys, b.Generators)
	}
	switch {
	case refutation == nil:
		return whole, nil
	case mayHoldOne:
		return nil, nil
	}
	return refutation, nil
}

func (b *Binomiality) isUnit() bool { return len(b.Generators) == 1 && b.Generators[0].IsOne() }

func vanishAtOrigin(sys *ode.System, generators []*expr.Expr) bool {
	origin := map[string]*expr.Expr{}
	for _, v := range sys.Variables {
		origin[v.Name] = expr.Int(0)
	}
	substitute := expr.Substituter(origin)
	return !slices.ContainsFunc(generators, func(g *expr.Expr) bool { return !substitute(g).IsZero() })
}

// holdsByComponents reports whether b can be confirmed one component at a time.
func (b *Binomiality) holdsByComponents(ctx context.Context, split *components.Split) bool {
	if !b.Binomial {
		again, err := decideComponents(ctx, split, checkSeed)
		return err == nil && again != nil && !again.Binomial
	}
	generators := make([][]*expr.Expr, split.Len())
	for _, g := range b.Generators {
		c, ok := split.Of(g)
		if !ok {
			return false
		}
		generators[c] = append(generators[c], g)
	}
	strict := true
	for c, own := range generators {
		ownStrict, err := checkGenerators(ctx, split.Model(c).System, own)
		if err != nil {
			return false
		}
		strict = strict && ownStrict
	}
	return strict == b.Strict
}

// areHarvested reports whether interreduction turns the equations into just the
// claimed binomials. That spares their Gröbner basis, which for n sites of
// phosphorylation has some n² elements.
func areHarvested(ctx context.Context, sys *ode.System, claimed []lazy.Poly, field *lazy.Field) bool {
	r, binomials, err := reduceSystem(ctx, sys, field)
	if err != nil || len(r.Rows)+len(r.Denominators) > 0 || slices.ContainsFunc(claimed, func(p lazy.Poly) bool { return len(p) == 0 }) {
		return false
	}
	harvest := &groebner.Basis{Ring: groebner.Ring{Characteristic: uint32(field.Mod.P)}, Polys: images(binomials.All())}
	return isBasis(images(claimed), harvest) == nil
}
