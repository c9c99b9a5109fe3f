package laws

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

const (
	// fewRays is how many moieties it is worth listing, to choose the shortest.
	fewRays = 200
	// Moieties only polish a basis, so their search is bounded for each cone. Where
	// laws have coefficients of more than longBits, as those of a random network do,
	// a moiety is of no use to a reader and each step is dear (BenchmarkRandomExchanges).
	spanningWork = 20_000_000
	longBits     = 24
	longWork     = 50_000
)

// spanningMoieties returns minimal semi-positive vectors that span all such in
// the span of a reduced echelon basis, or as many as its work allows. It needs no full list of them.
func spanningMoieties(ctx context.Context, basis []numberVector, width int) ([]numberVector, error) {
	var moieties []numberVector
	for _, c := range cones(basis, width) {
		var rays []numberVector
		var err error
		if c.hasLongNumbers() {
			rays, err = c.spanningRays(ctx, longWork)
		} else if rays, err = c.rays(ctx, fewRays+2*len(c.basis)); errors.Is(err, lp.ErrTooManyRays) {
			rays, err = c.spanningRays(ctx, spanningWork)
		}
		if err != nil {
			return nil, err
		}
		moieties = append(moieties, rays...)
	}
	return moieties, nil
}

// hasLongNumbers is false for a cone so small that its rays cost little anyway.
func (c cone) hasLongNumbers() bool {
	const fewLaws = 8
	return len(c.basis) > fewLaws && slices.ContainsFunc(slices.Concat(c.equations...), func(e lp.Entry) bool { return e.Value.BitLen() > longBits })
}

// spanningRays returns extreme rays that span the cone. For a direction at right
// angles to all so far, a linear program finds a ray that is not at right angles
// to it, unless the whole cone is.
func (c cone) spanningRays(ctx context.Context, work int) ([]numberVector, error) {
	var rays, done []numberVector
	for range c.basis {
		directions, err := sparse.Kernel(ctx, done, len(c.basis))
		if err != nil {
			return nil, err
		}
		ray, err := c.rayAlong(ctx, directions[0], &work)
		if errors.Is(err, lp.ErrTooMuchWork) {
			break
		} else if err != nil {
			return nil, err
		}
		if ray == nil {
			done = append(done, directions[0])
		} else {
			rays, done = append(rays, sparse.Combine(ray, c.basis)), append(done, ray)
		}
	}
	return rays, nil
}

// rayAlong returns the weights of a small extreme ray whose product with a
// direction is not zero, or nil if there is none. It takes what it spends from work.
func (c cone) rayAlong(ctx context.Context, direction numberVector, work *int) (numberVector, error) {
	for _, side := range []int64{1, -1} {
		problem := lp.Problem{Variables: c.dimension(), Work: max(*work, 1)}
		for _, equation := range c.equations {
			problem.Constraints = append(problem.Constraints, lp.Constraint{Row: equation, Relation: lp.Equal})
		}
		problem.Constraints = append(problem.Constraints, lp.Constraint{Row: direction, Relation: lp.Equal, Bound: rat.Int(side)})
		solution, err := lp.Solve(ctx, problem)
		if *work -= solution.Work; err != nil || solution.Feasible {
			return c.weights(sparse.FromDense(solution.Point)), err
		}
	}
	return nil, nil
}
