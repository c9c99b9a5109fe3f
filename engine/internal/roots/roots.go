// Package roots finds the real solutions of equations in a region, proves each,
// and proves where it can that there are no more.
//
// Signs alone say which unknowns can be zero together. That cuts the region into
// faces, on which each unknown has one sign, and switches cut a face into smooth
// pieces. On a piece, unknowns that an equation gives as positive formulas are
// eliminated. Interval branch and prune then bounds the number of solutions, and
// Krawczyk's test on the original equations proves as many. Where intervals
// fail, rational equations go to exact algebra. Newton's method from many starts
// looks for what an unfinished proof has not found, and checks a finished one.
package roots

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// A Problem has as many equations as unknowns, and no other symbols.
type Problem struct {
	Unknowns []string
	// Real marks the unknowns that may be negative.
	Real      []bool
	Equations []*expr.Expr
	// Implied are zero wherever the Equations are, and a solution must give them a value.
	Implied []*expr.Expr
	// Positive bound the region.
	Positive []*expr.Expr
	// Start is where the search begins. Its magnitudes count as typical.
	Start []float64
	// Hints are further points that may be near solutions.
	Hints [][]float64
	// Rates, unless nil, gives for each equation the unknown whose rate of change it is, or -1.
	Rates []int
	// Work bounds the effort, in units of about 3 ns of counted operations.
	Work int64
}

// A Root is a proved solution.
type Root struct {
	// Box has sides that are exactly 0, or else lack 0 and give 13 digits.
	Box []interval.Float
	// Precise encloses the root with about half the given bits right, or returns nil.
	Precise func(ctx context.Context, bits uint) []interval.Big
}

// Values returns the middle of the box.
func (r *Root) Values() []float64 {
	values := make([]float64, len(r.Box))
	for j, side := range r.Box {
		values[j] = side.Mid()
	}
	return values
}

// A Family is a continuum of solutions.
type Family struct {
	// Example is a solution near which they form a manifold of this Dimension.
	Example   []float64
	Dimension int
	// Equations hold on the family, beside the zeros of the Example.
	Equations []*expr.Expr

	linear bool // whether it is a polyhedron, and so holds all that its face's boundary has
}

// A Result lists solutions.
type Result struct {
	// Roots are proved to be isolated. Doubtful are solutions that may lie on a continuum.
	Roots, Doubtful []*Root
	Families        []Family
	// Complete says that there is no other solution. If not, Obstacle says why that is unproved.
	Complete bool
	Obstacle Obstacle
	// Algebra says that Complete rests on Gröbner bases, and Modular that an unlucky prime could make it false.
	Algebra, Modular bool
	Work             int64
}

// An Obstacle is what kept a list from being proved complete.
type Obstacle int

// The obstacles. A result has the greatest that it met.
const (
	None      Obstacle = iota
	OutOfWork          // more Work may help
	Unbounded          // solutions next to 0, a pole or infinity are not excluded
	Singular           // a point that may be a multiple solution, or lie on a continuum or a switch
	Continuum          // there is one, and it is not known in full
	Conflict           // two methods disagree, which is a fault
)

// Find solves a problem. If ctx ends, its error comes with what was found.
func Find(ctx context.Context, p Problem) (*Result, error) {
	s := newSolver(ctx, p)
	s.run()
	return s.result(), ctx.Err()
}

// Prove looks for one solution, near a point and with the same zeros. It returns
// nil unless that is proved, and in the region.
func Prove(ctx context.Context, p Problem, near []float64) *Root {
	s := newSolver(ctx, p)
	if root := s.prove(near); root != nil {
		return root
	}
	return s.proveRational(near)
}

// Excludes reports whether it is proved that no solution in the region is within a relative tolerance of a point.
func Excludes(p Problem, x []float64, tolerance float64) bool {
	s, box := newSolver(context.Background(), p), make([]interval.Float, len(x))
	for j, value := range x {
		if box[j] = interval.Point(value).Mul(interval.Around(1, tolerance)); value < 0 && !p.Real[j] {
			return true
		}
	}
	s.bounds.Run(box)
	return slices.ContainsFunc(s.formulas, func(ref program.Ref) bool { return !s.bounds.Value(ref).Has(0) }) ||
		slices.ContainsFunc(s.borders, func(ref program.Ref) bool { return !(s.bounds.Value(ref).Hi > 0) })
}

// IsSimple reports whether at most one solution is proved to be within a relative tolerance of a point.
func IsSimple(ctx context.Context, p Problem, x []float64, tolerance float64) bool {
	box := make([]interval.Float, len(x))
	for j, value := range x {
		box[j] = interval.Point(value).Mul(interval.Around(1, tolerance))
	}
	return len(x) == 0 || newSolver(ctx, p).whole().IsRegular(ctx, box)
}
