package roots

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/rat"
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
	combination := f.oneSigned(f.signer, live)
	if signs := f.signer.sum(combination); signs.Has(function.Negative) && signs.Has(function.Positive) {
		return false
	}
	for _, e := range combination {
		f.rows = append(f.rows, terms.Sum{e})
	}
	return len(combination) > 0
}

// oneSigned looks for a combination of rows that is not empty, and in which no
// term can be negative (Stiemke's alternative).
func (s *solver) oneSigned(g *signer, rows []terms.Sum) terms.Sum {
	const mostWork = 200_000 // operations on fractions: about 10 ms
	p, columns, signed := lp.Problem{Work: mostWork}, map[int]int{}, []int{}
	for _, row := range rows {
		var entries []lp.Entry
		var bound rat.Rat
		for _, e := range row {
			if _, seen := columns[e.Index]; !seen {
				signs := g.term(terms.Entry{Index: e.Index, Value: rat.Int(1)})
				columns[e.Index], signed = len(signed), append(signed, (signs&^function.Zero).Strict())
				p.Free = append(p.Free, signed[len(signed)-1] == 0)
			}
			column, value := columns[e.Index], e.Value
			if signed[column] != 0 { // the term's magnitude is 1 more than its variable
				value = value.Mul(rat.Int(int64(signed[column])))
				bound = bound.Sub(value)
			}
			entries = append(entries, lp.Entry{Index: column, Value: value})
		}
		p.Constraints = append(p.Constraints, lp.Constraint{Row: sparse.Collect(entries), Bound: bound})
		s.spent += int64(len(row) * (300 + 30*len(rows)))
	}
	p.Variables = len(signed)
	solution, err := lp.Solve(s.ctx, p)
	if err != nil || solution.Feasible {
		return nil
	}
	return sparse.Combine(sparse.FromDense(solution.Farkas), rows)
}

// shorten subtracts rows from each other, in place, as long as that leaves fewer
// terms. It starts from the rows that are fresh, and returns those that changed.
func (s *solver) shorten(rows []terms.Sum, fresh []int) (changed []int) {
	for fresh = slices.Clone(fresh); len(fresh) > 0 && s.ctx.Err() == nil; fresh = fresh[1:] {
		for j := range rows {
			for _, pair := range [][2]int{{j, fresh[0]}, {fresh[0], j}} {
				target, by := pair[0], pair[1]
				s.spent += int64(2 + len(rows[by])/2)
				if target == by || !cancel(&rows[target], rows[by]) {
					continue
				}
				s.spent += int64(60 * len(rows[target]))
				if changed = append(changed, target); !slices.Contains(fresh[1:], target) {
					fresh = append(fresh, target)
				}
			}
		}
	}
	slices.Sort(changed)
	return slices.Compact(changed)
}

// cancel subtracts a multiple of by from target if that shortens it.
func cancel(target *terms.Sum, by terms.Sum) bool {
	shared := 0
	for a, b := *target, by; len(a) > 0 && len(b) > 0; {
		switch {
		case a[0].Index < b[0].Index:
			a = a[1:]
		case a[0].Index > b[0].Index:
			b = b[1:]
		default:
			shared, a, b = shared+1, a[1:], b[1:]
		}
	}
	if 2*shared <= len(by) {
		return false
	}
	var ratios []rat.Rat
	var counts []int
	for _, e := range by {
		if value, ok := target.At(e.Index); ok {
			ratio := value.Quo(e.Value)
			if at := slices.IndexFunc(ratios, ratio.Equal); at >= 0 {
				counts[at]++
			} else {
				ratios, counts = append(ratios, ratio), append(counts, 1)
			}
		}
	}
	most := slices.Max(counts)
	if shared+most <= len(by) {
		return false
	}
	*target = lp.AddScaled(*target, ratios[slices.Index(counts, most)].Neg(), by)
	return true
}
