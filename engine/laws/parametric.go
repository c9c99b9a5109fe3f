package laws

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/casewise"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A ParametricBranch is a set of parameter values with the laws that hold there.
type ParametricBranch struct {
	// Conditions are in the variables of Ring, which begins as System.Ring does.
	Conditions cases.Conditions
	Ring       *poly.Ring
	// Undefined says that a denominator of the system is zero on the branch.
	Undefined bool
	// Basis is, at every point of the branch, a basis of the laws up to the degree,
	// constants aside. It comes by rising degree.
	Basis []ParametricLaw
}

// A ParametricLaw is a member of a branch's basis.
type ParametricLaw struct {
	Expr   *expr.Expr
	Degree int
	// Factors is nil for a generator. Any other law is the product of the
	// generators at these places in the basis.
	Factors []int
	// New marks generators which, with the generic laws, generate those of the branch.
	New bool
}

// Parametric yields disjoint branches that cover a domain, each with its polynomial
// laws up to a degree, for a system whose class is polynomial or rational. The
// generic branch comes first, and the others by rising number of equations. The
// signs of the domain go by the variables of System.Ring. An error ends the
// sequence; the branches before it are right, but do not cover the domain. The
// generic laws are found first, and come with an error that precedes all branches: as
// a branch with a Ring and no conditions, whose laws are a basis for almost all values.
func Parametric(ctx context.Context, s *ode.System, degree int, domain cases.Domain) iter.Seq2[ParametricBranch, error] {
	return genericFirst(ctx, s, degree, func() (iter.Seq2[ParametricBranch, error], error) {
		m, blocks, err := newCaseMatrix(ctx, s, s.Ring(), degree)
		return func(yield func(ParametricBranch, error) bool) {
			if err := m.build(ctx, blocks, domain, forSearching); err != nil {
				yield(ParametricBranch{}, err)
				return
			}
			m.search(ctx, yield)
		}, err
	})
}

func (m *caseMatrix) search(ctx context.Context, yield func(ParametricBranch, error) bool) {
	generic := map[string]bool{} // the leaders that the generic laws have everywhere
	for stratum, err := range m.tied(ctx, casewise.Stratify(ctx, m.defined, m.analyse)) {
		if err != nil {
			yield(ParametricBranch{}, err)
			return
		}
		for _, p := range stratum.Result.products {
			if p.sure && len(stratum.Conditions.Zero) == 0 {
				generic[p.leader.Key()] = true
			}
		}
		if !yield(m.branch(stratum.Conditions, stratum.Result, generic), nil) {
			return
		}
	}
	for _, region := range m.undefined {
		conditions, err := region.Conditions(ctx)
		if !yield(ParametricBranch{Conditions: m.coordinates.toModel.conditions(conditions), Ring: m.ring, Undefined: true}, err) || err != nil {
			return
		}
	}
}

// analyse is a casewise.Analysis.
func (m *caseMatrix) analyse(ctx context.Context, region *cases.Region) (*caseLaws, []casewise.Locus, error) {
	if needed, err := m.canBeTied(ctx, region); !needed {
		return nil, nil, cmp.Or(err, casewise.ErrEmpty)
	}
	derivative := m.operator.On(region)
	found, err := m.lawsOn(ctx, region, derivative)
	if err != nil {
		return nil, nil, err
	}
	return m.exceptions(ctx, region, derivative, found)
}

// caseLaws are generators, and products of them with distinct leading monomials.
type caseLaws struct {
	generators []casewise.Row
	products   []lawProduct
}

// exceptions takes the generic laws of a region, and returns them with the loci where
// they are not a basis: where they become dependent, and where there are more.
func (m *caseMatrix) exceptions(ctx context.Context, region *cases.Region, derivative *casewise.Restriction, found *caseLaws) (*caseLaws, []casewise.Locus, error) {
	sinks, err := m.spareSinks(ctx, region, found.generators)
	if err != nil {
		return nil, nil, err
	}
	// With spare sinks, a law that falls in degree brings further products.
	loci, err := m.dependence(ctx, region, found, len(sinks) > 0)
	if err != nil {
		return nil, nil, err
	}
	degree := m.degree
	if m.linearOnly {
		degree = 1
	}
	columns, width := m.columns(func(monomial poly.Monomial) bool {
		return monomial.Degree() <= degree && !slices.ContainsFunc(sinks, func(v int) bool { return monomial.Exp(v) > 0 })
	})
	loci, enough, err := derivative.Exceptions(ctx, columns, width-found.countWithout(len(sinks), degree), loci)
	if !enough {
		return nil, nil, err
	}
	return found, loci, err
}

// countWithout returns the number of laws up to a degree that are free of some
// spare sinks. All laws are polynomials over these in as many linear laws, and each
// such variable turns the numbers by degree into their running sums.
func (l *caseLaws) countWithout(sinks, degree int) int {
	upTo := slices.Repeat([]int{1}, degree+1) // with the constants
	for _, p := range l.products {
		for d := p.leader.Degree(); d <= degree; d++ {
			upTo[d]++
		}
	}
	for range sinks {
		for d := degree; d > 0; d-- {
			upTo[d] -= upTo[d-1]
		}
	}
	return upTo[degree] - 1
}

// lawsOn finds the generic laws of a region: degree by degree, those that no product of earlier ones leads.
func (m *caseMatrix) lawsOn(ctx context.Context, region *cases.Region, derivative *casewise.Restriction) (*caseLaws, error) {
	var generators []casewise.Row
	var products lawProducts
	for d := 1; d <= m.degree; d++ {
		if err := products.multiply(ctx, d); err != nil {
			return nil, err
		}
		if m.linearOnly && d > 1 {
			continue
		}
		columns, _ := m.columns(func(monomial poly.Monomial) bool { return monomial.Degree() <= d && !products.has(monomial) })
		kernel, err := derivative.Kernel(ctx, columns)
		if err != nil {
			return nil, err
		}
		for _, law := range kernel {
			generators = append(generators, law)
			products.addGenerator(m.monomials[law[0].Index], region.IsUnit(law[0].Value))
		}
	}
	return &caseLaws{generators: generators, products: products.all}, nil
}

func (m *caseMatrix) branch(conditions cases.Conditions, found caseLaws, generic map[string]bool) ParametricBranch {
	b := ParametricBranch{Conditions: m.coordinates.toModel.conditions(conditions), Ring: m.ring}
	// Functions of parameters count as independent, which they need not be.
	b.Conditions.Doubtful = conditions.Doubtful || slices.ContainsFunc(b.Conditions.Zero, m.hasCall)
	generators := make([]ParametricLaw, len(found.generators))
	for _, p := range found.products {
		if len(p.factors) == 1 {
			law := found.generators[p.factors[0]]
			generators[p.factors[0]] = ParametricLaw{
				Expr: m.formulaOf(law), Degree: m.degreeOf(law), New: len(conditions.Zero) > 0 && !generic[p.leader.Key()],
			}
		}
	}
	b.Basis = basisOf(found.products, generators)
	return b
}

// formulaOf writes a law with coprime whole numbers, the first of them positive.
func (m *caseMatrix) formulaOf(vector casewise.Row) *expr.Expr {
	law := m.sums.apply(renumbered(m.polynomial(mapValues(vector, m.coordinates.toModel.apply)), m.order))
	sign := law.Collect(len(m.Variables))[0].Coef.Lead().Coef.Sign()
	if content, primitive := law.Primitive(); content.Sign() == sign {
		law = primitive
	} else {
		law = primitive.Neg()
	}
	return m.ring.ExprIn(law, len(m.Variables))
}
