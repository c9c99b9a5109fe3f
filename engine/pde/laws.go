package pde

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Law has a flux for each independent variable, such that the sum of their
// total derivatives is zero on every solution.
type Law struct {
	Fluxes []*expr.Expr
	// Essential is false for a trivial law: on solutions its fluxes are a curl,
	// such as (D_x f, -D_t f).
	Essential bool
}

// A Condition is an integrability condition that the equations do not state:
// those on two lines give a derivative values whose Difference must be zero.
type Condition struct {
	Derivative string
	Lines      [2]int
	Difference *expr.Expr
}

// A Result lists the laws within an ansatz, for generic values of the constants.
type Result struct {
	Variables []string // of the ansatz
	Degree    int
	// Laws are a basis modulo the laws whose divergence, in normal form, is zero
	// with no equation used, as the paper counts (Remark 2). The essential ones
	// come first, the simplest first.
	Laws []Law
	// PotentialDegree is -1 if the essential laws are proved to be independent
	// modulo all trivial laws. Otherwise they are so modulo the curls of
	// potentials of at most this degree.
	PotentialDegree int

	Leaders  []string     // the derivatives that the equations were solved for
	Implicit []*expr.Expr // the equations, each = 0, that are not leading linear
	Missing  []Condition
	// AnalyticLeaders, unless nil, solve the equations so that Riquier's theorem
	// on analytic solutions applies. Then Laws is complete for those too.
	AnalyticLeaders []string
}

// Complete reports whether the system is a Riquier basis, which proves that no
// law of its formal solutions is missing within the ansatz (Proposition 1).
func (r *Result) Complete() bool { return len(r.Implicit) == 0 && len(r.Missing) == 0 }

// Laws finds the conservation laws of s within an ansatz, exactly.
func Laws(ctx context.Context, s *System, a Ansatz) (*Result, error) {
	j := newJet(ctx, s)
	o, err := j.orient()
	if err != nil {
		return nil, err
	}
	b, err := s.basis(a, o.rules)
	if err != nil {
		return nil, err
	}
	r := newRewriter(j, o.rules)
	result := r.describe(o)
	for _, v := range j.variablesOf(b) {
		result.Variables = append(result.Variables, j.ring.Atom(v).Name())
	}
	result.Degree = a.Degree

	search := search{r, newIdeal(r, o.implicit).reduce}
	all := search.solve(j.template(b, a.Degree))
	identities := j.relations(len(all), func(i int) []poly.Poly { return []poly.Poly{divergence(all[i], j.total)} })
	var trivial []combination
	if r.isNormal() && len(o.implicit) == 0 {
		trivial, result.PotentialDegree = j.relations(len(all), func(i int) []poly.Poly { return r.characteristic(all[i]) }), -1
	} else {
		var potentials []poly.Monomial
		potentials, result.PotentialDegree = r.potentials(b, a.Degree)
		trivial = search.amongCurls(all, identities, potentials)
	}
	if j.failed() {
		return nil, j.err
	}
	if result.Laws = j.choose(all, trivial, identities); j.err != nil {
		return nil, j.err
	}
	return result, nil
}

// describe says how the equations were read, and how far that proves completeness.
func (r *rewriter) describe(o orientation) *Result {
	leaders := func(rules []rule) (names []string) {
		for _, rule := range rules {
			names = append(names, r.name(rule.leader))
		}
		return names
	}
	result := &Result{Leaders: leaders(o.rules)}
	for _, p := range o.implicit {
		result.Implicit = append(result.Implicit, r.tidy(p)[0])
	}
	for _, c := range r.conflicts() {
		if len(r.derivativesIn(c.difference)) == 0 && !slices.ContainsFunc(c.difference.Vars(), r.isConstant) {
			r.fail(atLine(c.lines[1], fmt.Errorf("this contradicts line %d: no function has both their values of %s", c.lines[0], r.name(c.at))))
		}
		result.Missing = append(result.Missing, Condition{r.name(c.at), c.lines, r.tidy(c.difference)[0]})
	}
	if result.Complete() {
		result.AnalyticLeaders = leaders(r.analyticLeaders(o.rules))
	}
	return result
}

// A search rewrites by the rules, and then reduces by the other equations.
type search struct {
	*rewriter
	reduce func(poly.Poly) poly.Poly
}

// solve returns the fluxes, in normal form, of all laws of a template. Those of
// a later law never have the most involved term of an earlier one.
func (s search) solve(t template) [][]poly.Poly {
	kernel := s.relations(t.size(), func(i int) []poly.Poly {
		axis, m := t.unknown(i)
		return []poly.Poly{s.reduce(s.onShell(s.normal(monomial(m)), axis))}
	})
	laws := make([][]poly.Poly, len(kernel))
	for i, v := range kernel {
		terms := make([][]poly.Poly, len(s.Independent))
		for _, e := range v {
			axis, m := t.unknown(e.Index)
			terms[axis] = append(terms[axis], e.Value.MulTerm(poly.Term{Coef: rat.Int(1), Mono: m}))
		}
		for _, flux := range terms {
			laws[i] = append(laws[i], s.reduce(s.normal(poly.Sum(flux...))))
		}
	}
	return laws
}

// amongCurls returns the combinations of laws that are sums of identities and
// of the curls of potentials.
func (s search) amongCurls(laws [][]poly.Poly, identities []combination, potentials []poly.Monomial) []combination {
	tuples := slices.Concat(laws, s.curls(potentials, s.reduce))
	for _, v := range identities {
		tuples = append(tuples, combine(v, laws))
	}
	var trivial []combination
	for _, v := range s.relations(len(tuples), func(i int) []poly.Poly { return tuples[i] }) {
		if v = slices.DeleteFunc(v, func(e sparse.Entry[poly.Poly]) bool { return e.Index >= len(laws) }); len(v) > 0 {
			trivial = append(trivial, v)
		}
	}
	return trivial
}

func combine(weights combination, laws [][]poly.Poly) []poly.Poly {
	sum := make([]poly.Poly, len(laws[0]))
	for _, w := range weights {
		for axis, flux := range laws[w.Index] {
			sum[axis] = sum[axis].Add(flux.Mul(w.Value))
		}
	}
	return sum
}

// choose picks the laws to report. The identities lie within the trivial laws,
// and these within all, each in echelon form: so the vectors of one space that
// start where none of the smaller space does are a basis modulo that space.
func (j *jet) choose(all [][]poly.Poly, trivial, identities []combination) []Law {
	starts := make([]combination, len(all))
	for _, v := range trivial {
		starts[v[0].Index] = v
	}
	dropped := make([]bool, len(all))
	for _, v := range identities {
		dropped[v[0].Index] = true
	}
	var essential, others [][]poly.Poly
	for i, fluxes := range slices.Backward(all) {
		if starts[i] == nil {
			essential = append(essential, fluxes)
		} else if !dropped[i] {
			others = append(others, combine(starts[i], all))
		}
	}
	var laws []Law
	for i, group := range [][][]poly.Poly{essential, others} {
		slices.SortStableFunc(group, func(a, b []poly.Poly) int { return cmp.Compare(j.degree(a), j.degree(b)) })
		for _, fluxes := range group {
			laws = append(laws, Law{Fluxes: j.tidy(fluxes...), Essential: i == 0})
		}
	}
	return laws
}

// degree orders laws for the reader: those with no independent variable first,
// and then by the degree of the density.
func (j *jet) degree(fluxes []poly.Poly) (degree int) {
	explicit := 0
	for axis, flux := range fluxes {
		for _, t := range flux.Terms() {
			_, m := j.splitConstants(t)
			if axis == j.timeAxis() {
				degree = max(degree, m.Degree())
			}
			for a := range j.Independent {
				explicit = max(explicit, m.Exp(j.axisVariable(a)))
			}
		}
	}
	return explicit*mostUnknowns + degree
}
