package pipeline

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/comprehensive"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/logic"
)

// Branches finds a comprehensive Gröbner system of the steady-state ideal, and
// says on each branch whether the ideal is binomial.
var Branches = define(stageSpec[BranchesResult]{
	Name:   "branches",
	Doc:    "decide binomiality for all parameter values, case by case",
	Uses:   []Node{Basis},
	Run:    onSteadyStates(findBranches),
	Verify: verifyBranches,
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
	// Generic stands in if no branch was finished. It is the basis for almost all
	// parameter values; the exceptions are not known.
	Generic *BasisResult `json:"generic,omitempty"`
}

func (r *BranchesResult) outlivesSkip() bool { return len(r.Branches) > 0 || r.Generic != nil }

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

// parametric returns the ideal with the denominators that have no variable too.
func (ideal *steadyIdeal) parametric() comprehensive.Ideal {
	return comprehensive.Ideal{
		Ring: ideal.ring, Generators: ideal.numerators, Denominators: slices.Concat(ideal.constantDenominators, ideal.denominators),
	}
}

// whole returns a domain of the model's parameters, with the signs of the opaque functions.
func (ideal *steadyIdeal) whole(domain cases.Domain) *cases.Region {
	return cases.Whole(domain.WithCalls(ideal.names))
}

const (
	// maxBranchBytes bounds the text of a result, and with it the stage's memory.
	maxBranchBytes = 256 << 20
	// maxMerged is the number of branches up to which they are merged where they can be.
	maxMerged = 2000
)

func findBranches(ctx context.Context, p *pass) (*BranchesResult, error) {
	if slices.Contains(expr.Symbols(p.System.RHS()...), p.System.Time) {
		return nil, skip("the equations depend on the time %s, so they have no steady states to describe", p.System.Time)
	}
	ideal, err := newSteadyIdeal(ctx, p.System)
	if err != nil {
		return nil, err
	}
	result := &BranchesResult{Domain: p.Options.Domain, Opaque: ideal.opaque()}
	if result.Denominators, err = ideal.format(ctx, ideal.denominators); err != nil {
		return nil, err
	}
	generic := basisInReserve(ctx, p)
	result.Branches, err = ideal.branches(ctx, ideal.whole(p.caseDomain()))
	result.Partial = err != nil
	if len(result.Branches) == 0 {
		result.Branches, result.Generic = []Branch{}, generic
	}
	slices.SortStableFunc(result.Branches, func(a, b Branch) int { return len(a.Zero) - len(b.Zero) })
	return result, err
}

// basisInReserve returns the basis of the generic branch by the method of the stage Basis,
// which is faster since it finds no conditions. It is nil if that fails: the search by
// cases may still succeed, or else has an error of its own.
func basisInReserve(ctx context.Context, p *pass) *BasisResult {
	if p.System.TiedFunction() != nil {
		return nil
	}
	basis := Basis.in(p)
	if basis == nil {
		basis, _ = genericBasis(ctx, p.System, nil)
	}
	return basis
}

func (ideal *steadyIdeal) isOpaque(v int) bool {
	return ideal.names.Atom(v).Kind() != expr.KindSymbol
}

// branches writes each branch as it is found, so that an error leaves those before it.
func (ideal *steadyIdeal) branches(ctx context.Context, whole *cases.Region) ([]Branch, error) {
	w := &branchWriter{ideal: ideal, isComplex: !whole.Real, texts: map[string]string{}}
	var few []comprehensive.Case
	for c, err := range comprehensive.Binomiality(ctx, ideal.parametric(), whole) {
		if err == nil {
			err = w.add(ctx, c)
		}
		if err != nil {
			return w.branches, err
		}
		if len(few) <= maxMerged {
			few = append(few, c)
		}
	}
	if len(few) > maxMerged {
		return w.branches, nil
	}
	// The branches are complete, so a failure to merge them costs only brevity.
	unmerged := w.branches
	w.branches = nil
	few, err := comprehensive.Merge(ctx, ideal.ring, whole, few)
	for i := 0; i < len(few) && err == nil; i++ {
		err = w.add(ctx, few[i])
	}
	if err != nil && !errors.Is(err, logic.ErrDisagreement) {
		return unmerged, nil
	}
	return w.branches, err
}

// A branchWriter formats each polynomial once, however many branches have it.
type branchWriter struct {
	isComplex bool // the domain
	ideal     *steadyIdeal
	texts     map[string]string
	bytes     int
	branches  []Branch
}

func (w *branchWriter) add(ctx context.Context, c comprehensive.Case) (err error) {
	branch := Branch{Basis: make([]string, len(c.Basis)), Undefined: c.Undefined,
		Binomial: c.Verdict != comprehensive.NotBinomial, Strict: c.Verdict == comprehensive.Strict}
	for i, p := range c.Basis {
		key := p.Key()
		if _, ok := w.texts[key]; !ok {
			texts, err := w.ideal.format(ctx, c.Basis[i:i+1])
			if err != nil {
				return err
			}
			w.texts[key], w.bytes = texts[0], w.bytes+len(key)
		}
		branch.Basis[i] = w.texts[key]
	}
	if branch.Conditions, err = storeConditions(ctx, w.ideal.names, c.Conditions); err != nil {
		return err
	}
	// A function need not take the values that an equation asks of it.
	for _, p := range c.Conditions.Zero {
		branch.Doubtful = branch.Doubtful || slices.ContainsFunc(p.Vars(), w.ideal.isOpaque)
	}
	const overhead = 16
	for _, text := range slices.Concat(branch.Basis, branch.Zero, branch.NotAllZero, slices.Concat(branch.Except...)) {
		w.bytes += len(text) + overhead
	}
	if w.branches = append(w.branches, branch); w.bytes > maxBranchBytes {
		advice := "try --set to fix parameters"
		if w.isComplex {
			advice += ", or --domain positive"
		}
		return skip("the first %d branches take %d MB already; %s", len(w.branches), maxBranchBytes>>20, advice)
	}
	return nil
}
