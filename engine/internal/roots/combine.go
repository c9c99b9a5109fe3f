package roots

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/rat"
)

// oneSigned looks for weights that combine rows to a sum that is not empty, and in
// which no term can be negative (Stiemke's alternative).
func (s *solver) oneSigned(g *signer, rows []terms.Sum) lp.Vector {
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
	return sparse.FromDense(solution.Farkas)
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
