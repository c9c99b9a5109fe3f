package cases

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/moiety-crn/moiety/engine/internal/share"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// signOf returns the one sign that a variable takes, or 0.
func (d Domain) signOf(v int) int {
	if d.Real && v < len(d.Signs) {
		return d.Signs[v]
	}
	return 0
}

// sign returns the sign that the terms of p give it on the whole domain, or 0.
func (d Domain) sign(p poly.Poly) int {
	if !d.Real && !p.IsConstant() {
		return 0
	}
	common, strict := 0, false
	for _, t := range p.Terms() {
		sign, vanishes := t.Coef.Sign(), false
		for _, power := range t.Mono {
			s := d.signOf(int(power.Var))
			if vanishes = vanishes || s == 0; power.Exp%2 == 1 {
				sign *= s
			}
		}
		if sign == 0 || sign == -common {
			return 0
		}
		common, strict = sign, strict || !vanishes
	}
	if !strict {
		return 0
	}
	return common
}

// signSolutions notes, in place, what the signs of the solved variables ask of
// the others. It reports false if that cannot be.
func (r *Region) signSolutions(ctx context.Context) (bool, error) {
	for _, s := range r.solved {
		want := r.signOf(s.variable)
		if want == 0 {
			continue
		}
		p := poly.Int(int64(want))
		for _, part := range []poly.Poly{s.Num, s.Den} {
			if ok, err := r.imply(ctx, part); !ok {
				return false, err
			}
			if sign := r.sign(part); sign != 0 {
				part = poly.Int(int64(sign))
			}
			p = p.Mul(part)
		}
		switch r.sign(p) {
		case -1:
			return false, nil
		case 0:
			r.positive = insert(r.positive, p)
		}
	}
	return true, nil
}

// solverBudget is the time that a solver gets for one region: two seconds, or
// more from a user who waits longer than a minute.
func solverBudget(budget time.Duration) time.Duration { return max(2*time.Second, budget/30) }

// inhabited returns r, marked if it is doubtful, or nil if it has no point. Over
// the complex numbers a region that was built has one.
func (r *Region) inhabited(ctx context.Context) (*Region, error) {
	if !r.Real {
		return r, nil
	}
	if slices.ContainsFunc(r.ideal, func(g poly.Poly) bool { return r.sign(g) != 0 }) {
		return nil, nil
	}
	s := *r
	if s.doubtful = !r.hasSample(ctx); !s.doubtful || r.Solver == nil {
		return &s, nil
	}
	brief, cancel := share.Of(ctx, r.Solver, solverBudget)
	defer cancel()
	decision, err := r.Solver.Decide(brief, r.freeFormula())
	if err != nil || decision.Verdict == logic.Unsat {
		return nil, err
	}
	s.doubtful = decision.Verdict != logic.Sat
	return &s, ctx.Err()
}

// freeFormula describes the region in the variables that are not solved for.
func (r *Region) freeFormula() logic.Formula {
	f := logic.All(r.positive, logic.Gt)
	if len(r.ideal) > 0 {
		c := Conditions{Zero: r.ideal, NonZero: slices.Concat(r.nonzero, r.implied), NotAllZero: r.clauses}
		f = logic.And(f, c.Formula())
	}
	for _, v := range f.Vars() {
		if sign := r.signOf(v); sign != 0 {
			f = logic.And(f, logic.Compare(poly.Var(v).Scale(rat.Int(int64(sign))), logic.Gt))
		}
	}
	return f
}

// samples is the number of random points that hasSample tries.
const samples = 48

// hasSample reports whether random points show that the region has a real one.
// With one equation, which is irreducible, it looks for a change of sign: then
// the real zeros are dense among the complex ones, and some escape the inequations.
func (r *Region) hasSample(ctx context.Context) bool {
	if len(r.ideal) > 1 || len(r.ideal) == 1 && len(r.positive) > 0 {
		return false
	}
	used := variablesOf(slices.Concat(r.positive, r.ideal))
	if len(used) == 0 {
		return true
	}
	if prime, _ := r.isPrime(ctx); !prime {
		return false
	}
	source, point, seen := rand.New(rand.NewPCG(1, 2)), make([]rat.Rat, slices.Max(used)+1), map[int]bool{}
	for try := range samples {
		for _, v := range used {
			sign := r.signOf(v)
			if sign == 0 {
				sign = 2*source.IntN(2) - 1
			}
			spread := 1 + try/4
			point[v] = rat.New(int64(sign*(4+source.IntN(4)))<<source.IntN(spread), 5<<source.IntN(spread))
		}
		if len(r.ideal) == 1 {
			if seen[r.ideal[0].Eval(point).Sign()] = true; seen[1] && seen[-1] {
				return true
			}
		} else if !slices.ContainsFunc(r.positive, func(p poly.Poly) bool { return p.Eval(point).Sign() <= 0 }) {
			return true
		}
	}
	return false
}
