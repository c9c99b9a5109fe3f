package roots

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
)

// A faceSearch lists the signs of the unknowns under which each equation has
// terms of both signs, or none. For a reaction network the zeros form a siphon.
type faceSearch struct {
	*solver
	signer *signer
	rows   []terms.Sum
	order  []int // of the unknowns, the most used first
	visit  func(signs []int) bool
}

// facesShare of the work may go into the faces and the first attempt on each.
const facesShare = 0.5

// eachFace visits every face that can hold a solution, and reports whether it got through.
func (s *solver) eachFace(visit func(signs []int) bool) bool {
	table := terms.NewTable(s.ctx, s.Unknowns, nil)
	f := &faceSearch{solver: s, visit: visit, order: indices.Below(len(s.Unknowns))}
	uses := make([]int, len(s.Unknowns))
	for _, formula := range slices.Concat(s.Equations, s.Implied) {
		row := table.Expand(formula)
		f.rows = append(f.rows, row)
		for _, e := range row {
			for _, p := range table.Term(e.Index) {
				if int(p.Var) < len(uses) {
					uses[p.Var]++
				}
			}
		}
	}
	slices.SortStableFunc(f.order, func(a, b int) int { return uses[b] - uses[a] })
	shorter := slices.Clone(f.rows)
	for _, i := range s.shorten(shorter, indices.Below(len(shorter))) {
		f.rows = append(f.rows, shorter[i])
	}
	signs := slices.Repeat([]function.Signs{function.NonNegative}, len(s.Unknowns))
	for j, isReal := range s.Real {
		if isReal {
			signs[j] = function.Any
		}
	}
	f.signer = newSigner(table, s.Unknowns, signs)
	return table.Err() == nil && f.branch(signs, true)
}

func (f *faceSearch) branch(signs []function.Signs, first bool) bool {
	if !f.within(facesShare) {
		return false
	}
	for consistent := f.propagate(signs); ; consistent = f.propagate(signs) {
		if !consistent {
			return true
		}
		if !first || !f.learn() {
			break
		}
	}
	next := slices.IndexFunc(f.order, func(j int) bool { return signs[j].Strict() == 0 && signs[j] != function.Zero })
	if next < 0 {
		face := make([]int, len(signs))
		for j, sign := range signs {
			face[j] = sign.Strict()
		}
		return f.visit(face)
	}
	for _, sign := range []function.Signs{function.Positive, function.Negative, function.Zero} {
		if j := f.order[next]; signs[j].Has(sign) {
			chosen := slices.Clone(signs)
			if chosen[j] = sign; !f.branch(chosen, false) {
				return false
			}
		}
	}
	return true
}

// propagate narrows signs by the rows, and reports whether all can still be zero.
func (f *faceSearch) propagate(signs []function.Signs) bool {
	for before := []function.Signs(nil); !slices.Equal(before, signs); {
		before = slices.Clone(signs)
		f.signer.assume(signs)
		for _, row := range f.rows {
			f.spent += int64(4 + 8*len(row))
			if !f.revise(row, signs) {
				return false
			}
		}
		if slices.Contains(signs, 0) {
			return false
		}
	}
	return true
}

func (f *faceSearch) revise(row terms.Sum, signs []function.Signs) bool {
	var possible, certain function.Signs
	for _, e := range row {
		term := f.signer.term(e)
		if possible |= term; term.Strict() != 0 {
			certain |= term
		} else if term == 0 {
			return false
		}
	}
	if !possible.Has(function.Positive) || !possible.Has(function.Negative) {
		for _, e := range row {
			f.vanish(e, signs)
		}
		return certain == 0
	}
	if certain.Strict() != 0 {
		f.balance(row, certain.Neg(), signs)
	}
	return true
}

// vanish makes a term zero, if only one unknown can do that.
func (f *faceSearch) vanish(e terms.Entry, signs []function.Signs) {
	only := -1
	for _, p := range f.signer.table.Term(e.Index) {
		if p.Exp > 0 && f.signer.factor(int(p.Var)).Has(function.Zero) {
			if only >= 0 {
				return
			}
			only = int(p.Var)
		}
	}
	if only >= 0 && only < len(signs) {
		signs[only] = function.Zero
	}
}

// balance knows that some term has the needed sign, so an unknown that all such terms share is not zero.
func (f *faceSearch) balance(row terms.Sum, needed function.Signs, signs []function.Signs) {
	able := slices.DeleteFunc(slices.Clone(row), func(e terms.Entry) bool { return !f.signer.term(e).Has(needed) })
	for _, p := range f.signer.table.Content(able) {
		if p.Exp > 0 && int(p.Var) < len(signs) {
			signs[p.Var] &^= function.Zero
		}
	}
}

// learn adds a combination of the rows whose terms all have one sign, and so
// must all vanish. It reports whether there is a new one.
func (f *faceSearch) learn() bool {
	if !slices.ContainsFunc(f.signer.unknowns, func(s function.Signs) bool { return s.Strict() == 0 && s != function.Zero }) {
		return false
	}
	vanishing := map[int]bool{}
	for _, row := range f.rows {
		if len(row) == 1 {
			vanishing[row[0].Index] = true
		}
	}
	var live []terms.Sum
	for _, row := range f.rows[:len(f.Equations)+len(f.Implied)] {
		live = append(live, slices.DeleteFunc(slices.Clone(row), func(e terms.Entry) bool { return vanishing[e.Index] || f.signer.term(e) == function.Zero }))
	}
	combination := sparse.Combine(f.oneSigned(f.signer, live), live)
	if signs := f.signer.sum(combination); signs.Has(function.Negative) && signs.Has(function.Positive) {
		return false
	}
	for _, e := range combination {
		f.rows = append(f.rows, terms.Sum{e})
	}
	return len(combination) > 0
}
