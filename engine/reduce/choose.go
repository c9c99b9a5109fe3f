package reduce

import (
	"cmp"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// linearLaws returns laws that no event breaks, and that can each eliminate a variable.
func (r *reducer) linearLaws(truncated *ode.System) ([]Drift, error) {
	candidates, err := r.unbrokenLinear(r.system, true)
	if err != nil {
		return nil, err
	}
	if truncated != nil {
		approximate, err := r.unbrokenLinear(truncated, false)
		if err != nil {
			return nil, err
		}
		// A variable that is slow by itself is the best slow variable.
		slices.SortStableFunc(approximate, func(a, b *expr.Expr) int { return cmp.Compare(min(len(r.slopes(a)), 2), min(len(r.slopes(b)), 2)) })
		candidates = append(candidates, approximate...)
	}
	drifts, err := Drifts(r.ctx, r.system, candidates)
	if err != nil {
		return nil, err
	}
	drifts = slices.DeleteFunc(drifts, func(d Drift) bool {
		slopes := r.slopes(d.Law)
		if d.Rate.IsZero() || len(slopes) > 1 {
			return false
		}
		r.kept[slopes[0].Index] = true
		r.note(ode.Remark, "%s is a slow variable as it stands", r.system.Variables[slopes[0].Index].Name)
		return true
	})
	solvable := r.newSpan(func(i int) bool { return !r.kept[i] })
	return slices.DeleteFunc(drifts, func(d Drift) bool {
		if solvable(d.Law) {
			return false
		}
		r.leave(d.Law, "it could eliminate only a variable that is kept")
		return true
	}), r.failure()
}

// unbrokenLinear returns linear laws of s that span those which its events keep.
func (r *reducer) unbrokenLinear(s *ode.System, tell bool) ([]*expr.Expr, error) {
	basis, err := r.linearBasis(s)
	if err != nil {
		return nil, err
	}
	whole, err := r.unbroken(basis, tell)
	if err != nil || len(whole) == len(basis) {
		return whole, err
	}
	// An event may break two laws and keep their sum. Such sums are the laws of a
	// system in which each event's jump is one more reaction, of unknown rate.
	jumping := s.Substitute(nil)
	for _, event := range s.Events {
		rate := expr.Call(r.fresh("jump"), expr.Sym(s.Time))
		for _, a := range event.Assignments {
			if r.isVariable(a.Name) {
				v := &jumping.Variables[r.index[a.Name]]
				v.RHS = expr.Add(v.RHS, expr.Mul(rate, expr.Sub(a.Expr, expr.Sym(a.Name))))
			}
		}
	}
	sums, err := r.linearBasis(jumping)
	if err == nil {
		sums, err = r.unbroken(sums, false)
	}
	return append(whole, sums...), err
}

func (r *reducer) linearBasis(s *ode.System) ([]*expr.Expr, error) {
	found, err := laws.Linear(r.ctx, s)
	basis := make([]*expr.Expr, len(found))
	for i, law := range found {
		basis[i] = law.Expr
	}
	return basis, err
}

func (r *reducer) unbroken(quantities []*expr.Expr, tell bool) ([]*expr.Expr, error) {
	broken, err := laws.BrokenBy(r.ctx, r.system, quantities)
	if err != nil {
		return nil, err
	}
	var whole []*expr.Expr
	for i, q := range quantities {
		if len(broken[i]) == 0 {
			whole = append(whole, q)
		} else if tell {
			r.leave(q, "it is broken by the event "+eventNames(r.system, broken[i]))
		}
	}
	return whole, nil
}
