package laws

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/comprehensive"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// ParametricBySyzygies is Parametric by Algorithm 7, which is far slower. It
// splits wherever the Gröbner basis of the syzygies changes, so that several
// branches may have the same laws. Unlike the paper it also splits where the
// kernel of the curl grows, and so misses no law at special values.
func ParametricBySyzygies(ctx context.Context, s *ode.System, degree int, domain cases.Domain) iter.Seq2[ParametricBranch, error] {
	return genericFirst(ctx, s, degree, func() (iter.Seq2[ParametricBranch, error], error) {
		if err := checkRequest(s, ode.Rational, degree); err != nil {
			return nil, err
		}
		return func(yield func(ParametricBranch, error) bool) {
			b := &syzygyBranches{caseMatrix: &caseMatrix{System: s, ring: s.Ring(), degree: degree}, generic: map[string]bool{}, yield: yield}
			if err := b.run(ctx, domain); err != nil && !errors.Is(err, errStopped) {
				yield(ParametricBranch{}, err)
			}
		}, checkSyzygySize(len(s.Variables), degree)
	})
}

var errStopped = errors.New("no more branches are wanted")

// syzygyBranches has its regions and laws in the indices of the module, until it
// yields them. Of the caseMatrix it has all but the rows.
type syzygyBranches struct {
	*caseMatrix
	module  *module
	generic map[string]bool // the leaders of the generic laws
	yield   func(ParametricBranch, error) bool
}

func (b *syzygyBranches) run(ctx context.Context, domain cases.Domain) error {
	n := len(b.Variables)
	blocks, err := b.byDenominator(ctx)
	if err != nil {
		return err
	}
	joined, err := joinBlocks(ctx, blocks)
	if err != nil {
		return err
	}
	b.module, b.monomials, b.columnOf = newModule(joined.numerators.Dense(n), b.isInput), monomialsUpTo(indices(n), b.degree), map[string]int{}
	for j, monomial := range b.monomials {
		b.columnOf[monomial.Key()] = j
	}
	domain = domain.WithCalls(b.ring)
	domain.Signs = append(make([]int, b.module.layout.Tags+n), domain.Signs...)
	b.defined = cases.Whole(domain)
	for i := 0; i < len(blocks) && b.defined != nil; i++ {
		var pole []poly.Poly
		for _, g := range b.byShape(blocks[i].denominator) {
			pole = append(pole, g.Coef.Rename(b.module.layout.Inward))
		}
		var parts []*cases.Region
		if b.defined, parts, err = b.defined.Split(ctx, pole...); err != nil {
			return err
		}
		b.undefined = append(b.undefined, parts...)
	}
	if b.defined != nil {
		for branch, err := range comprehensive.Branches(ctx, comprehensive.Ideal{Ring: b.module.ring(), Generators: b.module.generators}, b.defined) {
			if err == nil {
				err = b.integrateBranch(ctx, branch)
			}
			if err != nil {
				return err
			}
		}
	}
	for _, region := range b.undefined {
		if err := b.emit(ctx, region, nil, true); err != nil {
			return err
		}
	}
	return nil
}

func (b *syzygyBranches) integrateBranch(ctx context.Context, branch comprehensive.Branch) error {
	syzygies, err := b.module.multiples(ctx, branch.Basis, b.degree)
	if err != nil {
		return err
	}
	curl, err := b.module.curl(ctx, syzygies)
	if err != nil {
		return err
	}
	for c, err := range casewise.Eliminate(ctx, branch.Region, curl, len(syzygies)) {
		if err != nil {
			return err
		}
		kernel, err := c.Kernel(ctx)
		if err != nil {
			return err
		}
		laws := make([]relation, len(kernel))
		for i, weights := range kernel {
			law, err := b.module.integrate(ctx, weights, syzygies)
			if err != nil {
				return err
			}
			row, _ := b.vector(law)
			laws[i] = mapValues(row, func(p poly.Poly) poly.Poly { return p.Rename(b.module.layout.Inward) })
		}
		// Laws of low degree come first, so that others are not mixed into them.
		slices.SortStableFunc(laws, func(p, q relation) int { return q[0].Index - p[0].Index })
		if err := b.separate(ctx, c.Region, nil, laws); err != nil {
			return err
		}
	}
	return nil
}

// separate splits a region until its laws, which are independent at every point,
// have distinct leaders whose coefficients never vanish. Those that are done do.
func (b *syzygyBranches) separate(ctx context.Context, region *cases.Region, done, rest []relation) error {
	if len(rest) == 0 {
		return b.emit(ctx, region, done, false)
	}
	law := rest[0]
	for {
		normal, err := casewise.Normal(ctx, region, []relation{law})
		if err != nil || len(normal) == 0 {
			return err // a law that is zero shows the region to be empty
		}
		law = normal[0]
		at := slices.IndexFunc(done, func(other relation) bool { return other[0].Index == law[0].Index })
		if at < 0 {
			break
		}
		law = sparse.Combine(relation{{Index: 0, Value: done[at][0].Value}, {Index: 1, Value: law[0].Value.Neg()}}, []relation{law, done[at]})
	}
	leading, vanishing, err := region.Split(ctx, law[0].Value)
	if err == nil && leading != nil {
		err = b.separate(ctx, leading, append(slices.Clip(done), law), rest[1:])
	}
	for i := 0; i < len(vanishing) && err == nil; i++ {
		err = b.separate(ctx, vanishing[i], done, append([]relation{law[1:]}, rest[1:]...))
	}
	return err
}

func (b *syzygyBranches) emit(ctx context.Context, region *cases.Region, laws []relation, undefined bool) error {
	c, err := region.Conditions(ctx)
	if err == nil {
		laws, err = casewise.Normal(ctx, region, laws)
	}
	if err != nil {
		return err
	}
	outward := func(p poly.Poly) poly.Poly { return p.Rename(b.module.layout.Outward) }
	c = mapConditions(c, outward)
	for i, law := range laws {
		if laws[i] = mapValues(law, outward); len(c.Zero) == 0 {
			b.generic[b.monomials[law[0].Index].Key()] = true
		}
	}
	branch := b.branch(c, b.asProducts(laws), b.generic)
	if branch.Undefined = undefined; !b.yield(branch, nil) {
		return errStopped
	}
	return nil
}

// asProducts puts a product of earlier laws in the place of each law that has its leader.
func (b *syzygyBranches) asProducts(laws []relation) (found caseLaws) {
	slices.SortFunc(laws, func(p, q relation) int { return q[0].Index - p[0].Index })
	var leaders []poly.Monomial // of the generators
	factorsOf := map[string][]int{}
	for _, law := range laws {
		leader, factors := b.monomials[law[0].Index], []int{len(leaders)}
		g := slices.IndexFunc(leaders, func(g poly.Monomial) bool { return g.Divides(leader) && factorsOf[leader.Quo(g).Key()] != nil })
		if g < 0 {
			leaders, found.generators = append(leaders, leader), append(found.generators, law)
		} else {
			factors = append(slices.Clone(factorsOf[leader.Quo(leaders[g]).Key()]), g)
			slices.Sort(factors)
		}
		factorsOf[leader.Key()], found.products = factors, append(found.products, lawProduct{factors, leader, true})
	}
	return found
}
