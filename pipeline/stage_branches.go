package pipeline

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/comprehensive"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Branches finds a comprehensive Gröbner system of the steady-state ideal, and
// says on each branch whether the ideal is binomial.
var Branches = define(stageSpec[BranchesResult]{
	Name: "branches",
	Doc:  "decide binomiality for all parameter values, case by case",
	Run:  onSteadyStates(findBranches),
	Properties: map[string]func(*BranchesResult) bool{
		"binomial-everywhere": func(r *BranchesResult) bool {
			return !slices.ContainsFunc(r.Branches, func(b Branch) bool { return !b.Binomial && !b.Undefined })
		},
		"strictly-binomial-everywhere": func(r *BranchesResult) bool {
			return !slices.ContainsFunc(r.Branches, func(b Branch) bool { return !b.Strict && !b.Undefined })
		},
	},
})

// BranchesResult is the result of the stage Branches.
type BranchesResult struct {
	Domain Domain `json:"domain"`
	// Partial says that the branches do not cover the domain.
	Partial bool `json:"partial"`
	// Denominators and Opaque are as in a BasisResult.
	Denominators []string `json:"denominators"`
	Opaque       []string `json:"opaque"`
	// Branches are disjoint, and come by rising number of equations.
	Branches []Branch `json:"branches"`
}

// A Branch is a set of parameter values. All that it says holds at each of them.
type Branch struct {
	Conditions
	// Basis is the reduced grevlex basis, up to factors that do not vanish.
	Basis    []string `json:"basis"`
	Binomial bool     `json:"binomial"` // no element has more than two terms
	Strict   bool     `json:"strict"`   // each has exactly two
	// Undefined says that the equations divide by zero. The basis is then 1.
	Undefined bool `json:"undefined,omitempty"`
}

// parametricIdeal is a steadyIdeal with the denominators that have no variable too.
type parametricIdeal struct {
	*steadyIdeal
	comprehensive.Ideal
}

func newParametricIdeal(ctx context.Context, system *ode.System) (*parametricIdeal, error) {
	steady, err := newSteadyIdeal(ctx, system)
	if err != nil {
		return nil, err
	}
	fractions, err := steady.names.Fractions(ctx, system.RHS()...)
	if err != nil {
		return nil, err
	}
	var denominators []poly.Poly
	for _, f := range fractions {
		var coefs []poly.Poly
		for _, g := range steady.ring.Terms(f.Den) {
			coefs = append(coefs, g.Coef)
		}
		content, err := poly.GCD(ctx, coefs...)
		if err != nil {
			return nil, err
		}
		_, divisors, err := poly.Factor(ctx, content)
		if err != nil {
			return nil, err
		}
		for _, d := range divisors {
			if !slices.ContainsFunc(denominators, d.Poly.Equal) {
				denominators = append(denominators, d.Poly)
			}
		}
	}
	return &parametricIdeal{steady, comprehensive.Ideal{
		Ring: steady.ring, Generators: steady.numerators, Denominators: append(denominators, steady.denominators...),
	}}, nil
}

// maxBranchBytes bounds the text of a result, and with it the stage's memory.
const maxBranchBytes = 512 << 20

func findBranches(ctx context.Context, p *pass) (*BranchesResult, error) {
	if slices.Contains(expr.Symbols(p.System.RHS()...), p.System.Time) {
		return nil, skip("the equations depend on the time %s, so they have no steady states to describe", p.System.Time)
	}
	ideal, err := newParametricIdeal(ctx, p.System)
	if err != nil {
		return nil, err
	}
	result := &BranchesResult{Domain: p.Options.Domain, Opaque: []string{}}
	if result.Denominators, err = ideal.format(ctx, ideal.denominators); err != nil {
		return nil, err
	}
	w := &branchWriter{ideal: ideal, texts: map[string]string{}}
	for c, failure := range comprehensive.Binomiality(ctx, ideal.Ideal, cases.Whole(p.caseDomain())) {
		var branch Branch
		if err = failure; err == nil {
			branch, err = w.write(ctx, c)
		}
		if err != nil {
			break
		}
		if result.Branches = append(result.Branches, branch); w.bytes > maxBranchBytes {
			return nil, skip("has more than %d branches, which is too many to list; try --set to fix parameters, or --domain positive", len(result.Branches))
		}
	}
	if result.Partial = err != nil; len(result.Branches) == 0 {
		return nil, err
	}
	slices.SortStableFunc(result.Branches, func(a, b Branch) int { return len(a.Zero) - len(b.Zero) })
	return result, err
}

// A branchWriter formats each polynomial once, however many branches have it.
type branchWriter struct {
	ideal *parametricIdeal
	texts map[string]string
	bytes int
}

func (w *branchWriter) write(ctx context.Context, c comprehensive.Case) (Branch, error) {
	branch := Branch{Basis: make([]string, len(c.Basis)), Undefined: c.Undefined,
		Binomial: c.Verdict != comprehensive.NotBinomial, Strict: c.Verdict == comprehensive.Strict}
	for i, p := range c.Basis {
		key := p.Key()
		if _, ok := w.texts[key]; !ok {
			texts, err := w.ideal.format(ctx, c.Basis[i:i+1])
			if err != nil {
				return branch, err
			}
			w.texts[key], w.bytes = texts[0], w.bytes+len(key)
		}
		branch.Basis[i] = w.texts[key]
	}
	conditions, err := c.Region.Conditions(ctx)
	if err != nil {
		return branch, err
	}
	branch.Conditions, err = storeConditions(ctx, w.ideal.names, conditions)
	for _, text := range slices.Concat(branch.Basis, branch.Zero, branch.NotAllZero, slices.Concat(branch.Except...)) {
		w.bytes += len(text)
	}
	return branch, err
}
