package lp

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrTooManyRays reports that Rays reached its limit.
var ErrTooManyRays = limit.TooLarge("the cone has too many extreme rays")

// Rays returns the extreme rays of {v ≥ 0: S·v = 0}, where S has the given
// rows: the solutions of minimal support, each with coprime whole coordinates,
// sorted by support. It fails with ErrTooManyRays if it would have to hold more
// than limit rays, at the end or on the way.
//
// This is the double description method started from a kernel basis (Wagner,
// "Nullspace approach to determine the elementary modes of chemical reaction
// systems"), with the combinatorial test of adjacency (Fukuda and Prodon,
// "Double description method revisited").
func Rays(ctx context.Context, rows []Vector, columns, limit int) ([]Vector, error) {
	rays, pending, err := simplicialStart(ctx, rows, columns)
	if err != nil {
		return nil, err
	}
	for imposed := 0; len(pending) > 0; imposed++ {
		k := cheapestCut(rays, pending, columns)
		if rays, err = cut(ctx, rays, pending[k], imposed, limit); err != nil {
			return nil, err
		}
		pending = slices.Delete(pending, k, k+1)
	}
	if len(rays) > limit {
		return nil, ErrTooManyRays
	}
	out := make([]Vector, len(rays))
	for k, r := range rays {
		out[k] = r.vector
	}
	slices.SortFunc(out, func(v, w Vector) int {
		return slices.CompareFunc(v, w, func(a, b Entry) int { return cmp.Compare(a.Index, b.Index) })
	})
	return out, nil
}

type ray struct {
	vector  Vector
	support bitset // among the columns whose sign is imposed so far
}

// simplicialStart solves each row for one column. It returns the rays of the
// cone in which only the other columns are non-negative, and the solved columns.
func simplicialStart(ctx context.Context, rows []Vector, columns int) (rays []ray, solved []int, err error) {
	t := newTableau(make([]Vector, len(rows)), make([]rat.Rat, len(rows)), make([]rat.Rat, columns))
	for i, row := range rows {
		t.rows[i] = slices.Clone(row) // without the artificial column
	}
	uses, isSolved := sparse.Transpose(rows, columns), make([]bool, columns)
	for i := range t.rows {
		if len(t.rows[i]) == 0 {
			continue
		}
		j := slices.MinFunc(t.rows[i], func(a, b Entry) int { return len(uses[a.Index]) - len(uses[b.Index]) }).Index
		if err := t.pivot(ctx, i, j); err != nil {
			return nil, nil, err
		}
		solved, isSolved[j] = append(solved, j), true
	}
	for j, column := range sparse.Transpose(t.rows, columns) {
		if isSolved[j] {
			continue
		}
		r := ray{Vector{entry(j, rat.Int(1))}, newBitset(columns)}
		for _, e := range column {
			r.vector = append(r.vector, entry(t.basic[e.Index], e.Value.Neg()))
		}
		slices.SortFunc(r.vector, func(a, b Entry) int { return cmp.Compare(a.Index, b.Index) })
		r.vector = sparse.Primitive(r.vector)
		r.support.set(j)
		rays = append(rays, r)
	}
	return rays, solved, nil
}

// cheapestCut returns the place in pending of the column that can add the fewest rays.
func cheapestCut(rays []ray, pending []int, columns int) int {
	above, below := make([]int64, columns), make([]int64, columns)
	for _, r := range rays {
		for _, e := range r.vector {
			if e.Value.Sign() > 0 {
				above[e.Index]++
			} else {
				below[e.Index]++
			}
		}
	}
	growth := func(j int) int64 { return (above[j] - 1) * below[j] }
	return slices.Index(pending, slices.MinFunc(pending, func(a, b int) int { return cmp.Compare(growth(a), growth(b)) }))
}

// cut imposes v_j ≥ 0 on a cone that has had the given number of cuts.
func cut(ctx context.Context, rays []ray, j, imposed, limit int) ([]ray, error) {
	var kept, above, below []ray
	for _, r := range rays {
		switch at(r.vector, j).Sign() {
		case 1:
			above = append(above, r)
		case -1:
			below = append(below, r)
		default:
			kept = append(kept, r)
		}
	}
	var tree *supportTree
	if len(above) > 0 && len(below) > 0 {
		tree = newSupportTree(rays)
	}
	// The pairs are counted first, since the arithmetic costs far more.
	var pairs [][2]ray
	for _, a := range above {
		union := make(bitset, len(a.support))
		for k, b := range below {
			if k%256 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			// Two rays are adjacent if no third has its support within theirs.
			if union.setUnion(a.support, b.support) > imposed+2 || tree.within(union, 3) > 2 {
				continue
			}
			pairs = append(pairs, [2]ray{a, b})
			if len(kept)+len(pairs)+len(above) > limit {
				return nil, ErrTooManyRays
			}
		}
	}
	for _, pair := range pairs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		a, b := pair[0], pair[1]
		c, union := at(a.vector, j).Quo(at(b.vector, j)).Neg(), make(bitset, len(a.support))
		union.setUnion(a.support, b.support)
		kept = append(kept, ray{sparse.Primitive(AddScaled(a.vector, c, b.vector)), union})
	}
	for _, a := range above {
		a.support.set(j)
	}
	return append(kept, above...), ctx.Err()
}
