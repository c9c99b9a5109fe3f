package network

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrNotMassAction is wrapped by the error for a system that is no network,
// which names the term in the way.
var ErrNotMassAction = limit.NotApplicable("not a mass-action network")

// maxMolecules caps the change of one species in one reaction.
const maxMolecules = 1000

// Recover returns a network whose equations are those of sys, in amounts. It
// follows the model's reactions where they account for its equations: each term
// of a rate law is a reaction, backward if it is negative, whose reactants are
// the variables of the term. Otherwise it reads the terms of the equations. Many
// networks have the same equations, and their deficiencies may differ.
func Recover(ctx context.Context, sys *ode.System) (*Network, error) {
	r := &recovery{
		sys: sys, table: terms.NewTable(ctx, append(sys.VariableNames(), sys.Time), sys.ParameterNames()),
		sign: formula.Signer(sys.ParameterNames(), sys.Signs()),
	}
	equations := make([]terms.Sum, len(sys.Variables))
	for i, volume := range sys.Volumes() {
		if r.sign(volume) <= 0 {
			return nil, fmt.Errorf("%w: the size %s may be negative", ErrNotMassAction, volume.Brief(60))
		}
		equations[i] = r.table.Expand(expr.Mul(volume, sys.Variables[i].RHS))
	}
	flows, faithful := r.reactionFlows(equations)
	if err := r.table.Err(); err != nil {
		return nil, err
	}
	if faithful {
		if network, err := r.build(flows); err == nil {
			return network, nil
		}
	}
	return r.build(r.equationFlows(equations))
}

// A flow adds a term, times an entry of its change, to the equation of each species.
type flow struct {
	term   int
	change sparse.Vector[rat.Rat]
}

type recovery struct {
	sys   *ode.System
	table *terms.Table
	sign  func(*expr.Expr) int
}

// reactionFlows splits the model's rate laws, and reports whether they add up
// to the equations.
func (r *recovery) reactionFlows(equations []terms.Sum) (flows []flow, faithful bool) {
	index := map[string]int{}
	for i, v := range r.sys.Variables {
		index[v.Name] = i
	}
	sums := make([]terms.Sum, len(equations))
	for _, reaction := range r.sys.Reactions {
		change, ok := netChange(reaction, index)
		if !ok || reaction.Rate == nil {
			return nil, false
		}
		for _, t := range r.table.Expand(reaction.Rate) {
			f := flow{t.Index, lp.Scale(change, t.Value)}
			for _, e := range f.change {
				sums[e.Index] = append(sums[e.Index], terms.Entry{Index: t.Index, Value: e.Value})
			}
			flows = append(flows, f)
		}
	}
	same := func(a, b terms.Entry) bool { return a.Index == b.Index && a.Value.Equal(b.Value) }
	return flows, slices.EqualFunc(sums, equations, func(sum, equation terms.Sum) bool {
		return slices.EqualFunc(sparse.Collect(sum), equation, same)
	})
}

func netChange(reaction ode.Reaction, index map[string]int) (change sparse.Vector[rat.Rat], ok bool) {
	for k, p := range slices.Concat(reaction.Reactants, reaction.Products) {
		i, varies := index[p.Species]
		if !varies {
			continue
		}
		count, err := expr.Exact(p.Stoichiometry, nil)
		if err != nil {
			return nil, false
		}
		if k < len(reaction.Reactants) {
			count = count.Neg()
		}
		change = append(change, terms.Entry{Index: i, Value: count})
	}
	return sparse.Collect(change), true
}

func (r *recovery) equationFlows(equations []terms.Sum) (flows []flow) {
	for term, change := range sparse.Transpose(equations, r.table.Len()) {
		flows = append(flows, flow{term, change})
	}
	return flows
}

func (r *recovery) build(flows []flow) (*Network, error) {
	b := newBuilder(r.sys.VariableNames())
	for _, f := range flows {
		if len(f.change) == 0 {
			continue
		}
		source, constant, err := r.read(f.term)
		if err != nil {
			return nil, err
		}
		if r.sign(constant) < 0 {
			constant, f.change = expr.Neg(constant), lp.Scale(f.change, rat.Int(-1))
		}
		if b.addScaled(source, constant, f.change) {
			continue
		}
		// A reaction for each species always does (Hárs and Tóth), unless a
		// species is consumed at a rate that does not vanish with it.
		for i, e := range f.change {
			if !b.addScaled(source, constant, f.change[i:i+1]) {
				return nil, fmt.Errorf("%w: %s is consumed at the rate %s, which does not depend on it",
					ErrNotMassAction, b.Species[e.Index], r.describe(f.term))
			}
		}
	}
	return &b.Network, nil
}

// read splits a term into a complex and a constant of known sign.
func (r *recovery) read(term int) (source poly.Monomial, constant *expr.Expr, err error) {
	source, rest := r.table.Term(term).Split(len(r.sys.Variables))
	negative := func(p poly.Power) bool { return p.Exp < 0 }
	varies := func(p poly.Power) bool { return r.table.Factors()[p.Var].Varies }
	if slices.ContainsFunc(source, negative) || slices.ContainsFunc(rest, varies) {
		return nil, nil, fmt.Errorf("%w: the rate %s is no constant times a product of species", ErrNotMassAction, r.describe(term))
	}
	constant = r.table.Expr(terms.Sum{{Index: r.table.Intern(rest), Value: rat.Int(1)}})
	if r.sign(constant) == 0 {
		return nil, nil, fmt.Errorf("%w: the sign of %s is not fixed", ErrNotMassAction, constant.Brief(60))
	}
	return source, constant, nil
}

func (r *recovery) describe(term int) string {
	return r.table.Expr(terms.Sum{{Index: term, Value: rat.Int(1)}}).Brief(60)
}

// addScaled adds one reaction whose net change is a positive multiple of
// change, if there is one: change itself, or else the least whole multiple.
func (b *builder) addScaled(source poly.Monomial, constant *expr.Expr, change sparse.Vector[rat.Rat]) bool {
	for _, whole := range []sparse.Vector[rat.Rat]{change, sparse.Primitive(change)} {
		if product, ok := apply(source, whole); ok {
			b.add(source, product, expr.Mul(expr.Num(change[0].Value.Quo(whole[0].Value)), constant))
			return true
		}
	}
	return false
}

func apply(source poly.Monomial, change sparse.Vector[rat.Rat]) (product poly.Monomial, ok bool) {
	for _, e := range change {
		count, ok := e.Value.Int64()
		if !ok || count > maxMolecules || count < -int64(source.Exp(e.Index)) {
			return nil, false
		}
		product = append(product, poly.Power{Var: int32(e.Index), Exp: int32(count)})
	}
	return source.Mul(product), true
}
