package pipeline

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Parametric finds the parameter values at which further polynomial laws appear.
var Parametric = define(stageSpec[ParametricResult]{
	Name:   "parametric",
	Doc:    "find the parameter values at which further laws up to --degree appear",
	Run:    runParametric,
	Verify: verifyParametric,
})

// A ParametricResult divides the domain into branches, the generic one first.
type ParametricResult struct {
	Degree int              `json:"degree"`
	Domain Domain           `json:"domain"`
	Method PolynomialMethod `json:"method"`
	// Partial says that time or room ran out: the branches are right, but do not cover the domain.
	Partial  bool               `json:"partial"`
	Branches []ParametricBranch `json:"branches"`
	// Generic stands in if no branch was finished. Its laws hold for all parameter
	// values, and are a basis for almost all; the exceptions are not known.
	Generic *GenericLaws `json:"generic,omitempty"`
}

// GenericLaws are the laws of the generic branch, without its conditions.
type GenericLaws struct {
	Laws []ParametricLaw `json:"laws"`
}

func (r *ParametricResult) outlivesSkip() bool { return len(r.Branches) > 0 || r.Generic != nil }

// A ParametricBranch is a set of parameter values with its laws.
type ParametricBranch struct {
	Conditions
	// Undefined says that a denominator of the system is zero on the branch.
	Undefined bool `json:"undefined,omitempty"`
	// Laws are a basis of the laws up to the degree, at every point of the branch.
	Laws []ParametricLaw `json:"laws"`
}

// A ParametricLaw is a member of a branch's basis.
type ParametricLaw struct {
	Expr   string `json:"expr"`
	Degree int    `json:"degree"`
	// Generator is false for a product of other members.
	Generator bool `json:"generator,omitempty"`
	// New marks generators which, with the generic laws, generate those of the branch.
	New            bool `json:"new,omitempty"`
	BrokenByEvents bool `json:"broken_by_events,omitempty"`
}

// maxParametricBytes bounds the text of all laws of all branches.
const maxParametricBytes = 128 << 20

func runParametric(ctx context.Context, p *pass) (*ParametricResult, error) {
	if p.Options.Degree > laws.MaxDegree {
		return nil, refuse("--degree %d is above the limit of %d", p.Options.Degree, laws.MaxDegree)
	}
	if err := p.needRational(); err != nil {
		return nil, err
	}
	r := &ParametricResult{Degree: p.Options.Degree, Domain: p.Options.Domain, Method: p.Options.Polynomial.method(), Branches: []ParametricBranch{}}
	// The last branch may come just after the deadline.
	storing, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace/4, cancel) })()
	size := 0
	for branch, failure := range p.Options.Polynomial.branches(ctx, p.System, p.Options.Degree, p.caseDomain()) {
		if tooLarge, ok := errors.AsType[*laws.SizeError](failure); ok {
			return nil, refuse("%v: try --degree %d", tooLarge, tooLarge.Fits)
		}
		if failure != nil && (branch.Ring == nil || len(r.Branches) > 0) {
			r.Partial = true
			return r, cmp.Or(ctx.Err(), failure)
		}
		// The laws come first: they stand alone if the first branch's conditions cannot be stored.
		stored, err := storeParametricLaws(storing, p.System, branch.Basis, &size)
		if err == nil && len(r.Branches) == 0 && !branch.Undefined {
			r.Generic = &GenericLaws{Laws: stored}
		}
		var conditions Conditions
		if err = cmp.Or(failure, err); err == nil {
			conditions, err = storeConditions(storing, branch.Ring, branch.Conditions)
		}
		if err != nil {
			r.Partial = true
			return r, cmp.Or(ctx.Err(), err)
		}
		r.Generic, r.Branches = nil, append(r.Branches, ParametricBranch{Conditions: conditions, Undefined: branch.Undefined, Laws: stored})
	}
	return r, nil
}

// storeParametricLaws adds the length of the laws' text to size.
func storeParametricLaws(ctx context.Context, s *ode.System, basis []laws.ParametricLaw, size *int) ([]ParametricLaw, error) {
	stored := make([]ParametricLaw, len(basis))
	for i, law := range basis {
		stored[i] = ParametricLaw{Expr: law.Expr.String(), Degree: law.Degree, Generator: law.Factors == nil, New: law.New}
		if *size += len(stored[i].Expr); *size > maxParametricBytes {
			return stored, skip("the laws of all branches take over %d MB; try a lower --degree, or --set to fix parameters", maxParametricBytes>>20)
		}
		if law.Factors == nil {
			broken, err := laws.BrokenBy(ctx, s, []*expr.Expr{law.Expr})
			if err != nil {
				return stored, err
			}
			stored[i].BrokenByEvents = len(broken[0]) > 0
		} else {
			stored[i].BrokenByEvents = slices.ContainsFunc(law.Factors, func(j int) bool { return stored[j].BrokenByEvents })
		}
		if err := ctx.Err(); err != nil {
			return stored, err
		}
	}
	return stored, nil
}
