package newton

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// NarrowWidth is the relative width of the sides of a proved box, which gives 13 digits.
const NarrowWidth = 0x1p-44

// Prove returns a box near x that holds exactly one root, at which the Jacobian
// is regular. Each side holds 0 or has at most NarrowWidth. It works in float64,
// and with more bits where that fails.
func (e *Equations) Prove(ctx context.Context, x []float64) ([]interval.Float, bool) {
	if box, ok := e.ProveQuickly(x); ok {
		return box, true
	}
	precise, ok := e.ProvePrecisely(ctx, x, 192)
	box := floatsOf(precise)
	return box, ok && isNarrow(box)
}

// ProveQuickly is like Prove, but keeps the Jacobian in float64, so it fails
// where the condition is beyond about 10^14.
func (e *Equations) ProveQuickly(x []float64) ([]interval.Float, bool) {
	n := len(x)
	if !e.factorAt(x, sizesOf(x), make([]float64, n)) {
		return nil, false
	}
	e.Work += int64(n * n * n / 2)
	inverse, finite := points(e.lu.Inverse(), n)
	if !finite {
		return nil, false
	}
	centre := pointsOf(x)
	plain := program.Enclose(e.Program, interval.Float{}, e.Rows)
	e.Work += floatIntervalWork * int64(plain.Cost())
	if box, ok := inflate(e, centre, valuesOn(e, plain, centre), inverse, e.Slopes, 0x1p-52); ok && isNarrow(box) {
		return box, true
	}
	// Most often the fault is cancellation in the residual, which alone needs more bits.
	centre, residual, ok := e.polish(x)
	if !ok {
		return nil, false
	}
	box, ok := inflate(e, centre, residual, inverse, e.Slopes, 0x1p-52)
	return box, ok && isNarrow(box)
}

// polish takes steps with the last LU and precise residuals, until x stops changing.
func (e *Equations) polish(start []float64) (centre, residual []interval.Float, ok bool) {
	const mostSteps = 8
	like := interval.WithBits(128)
	m := program.Enclose(e.Program, like, e.Rows)
	centre, step := pointsOf(start), make([]float64, len(start))
	for taken, previous := 0, math.Inf(1); ; taken++ {
		e.Work += bigIntervalWork * int64(m.Cost())
		residual = floatsOf(valuesOn(e, m, bigsOf(like, centre)))
		for i, value := range residual {
			step[i] = value.Mid()
		}
		e.lu.Solve(step)
		length := relativeLength(step, sizesOf(start))
		if length < 0x1p-49 || taken == mostSteps || !(length < previous/2) {
			return centre, residual, interval.IsFinite(length)
		}
		for j := range centre {
			centre[j] = interval.Point(centre[j].Lo - step[j])
		}
		previous = length
	}
}

// inflate looks for a box round centre that passes Krawczyk's test, by widening
// the test's own image (Rump, "Verification methods"). It returns that image.
func inflate[T interval.Number[T]](e *Equations, centre, residual []T, inverse [][]T,
	slopes func([]T) ([][]interval.Entry[T], bool), roundoff float64) ([]T, bool) {
	const mostRounds = 5
	n := len(centre)
	l := interval.Linearisation[T]{Offsets: make([]T, n), Residual: residual}
	image, box := make([]T, n), make([]T, n)
	for i, row := range inverse {
		image[i] = centre[i].From(interval.Point(0))
		for j, factor := range row {
			image[i] = image[i].Add(factor.Mul(residual[j]))
		}
	}
	for range mostRounds {
		for j, c := range centre {
			reach := 2*image[j].Float().Magnitude() + roundoff*c.Float().Magnitude() + 1e-290
			l.Offsets[j] = c.From(interval.Around(0, reach))
			box[j] = c.Add(l.Offsets[j])
		}
		var smooth, unique bool
		if l.Jacobian, smooth = slopes(box); !smooth {
			return nil, false
		}
		e.Work += e.krawczykWork()
		if image, unique = l.Krawczyk(inverse); unique {
			for j, c := range centre {
				box[j] = c.Add(image[j])
			}
			return box, true
		}
	}
	return nil, false
}

func (e *Equations) krawczykWork() int64 {
	n := len(e.Rows)
	return 2 * floatIntervalWork * int64(n*(len(e.outputs)+n))
}

// Contract applies Krawczyk's test to a bounded box. It returns the part of the
// box that can hold roots, or nil if there is none, and whether the box is
// proved to hold exactly one.
func (e *Equations) Contract(box []interval.Float) (rest []interval.Float, unique bool) {
	n := len(box)
	jacobian, smooth := e.Slopes(box)
	if !smooth {
		return box, false
	}
	l := interval.Linearisation[interval.Float]{Offsets: make([]interval.Float, n), Jacobian: jacobian}
	centre, widths := make([]interval.Float, n), make([]float64, n)
	for j, side := range box {
		centre[j] = interval.Point(side.Mid())
		l.Offsets[j], widths[j] = side.Sub(centre[j]), max(side.Width(), 1e-150)
	}
	inverse := e.middleInverse(jacobian, widths)
	if inverse == nil {
		return box, false
	}
	l.Residual = valuesOn(e, e.boxes, centre)
	e.Work += e.krawczykWork() + floatIntervalWork*int64(e.boxes.Cost())
	rest, unique = l.Krawczyk(inverse)
	for j, side := range box {
		if rest[j].IsEmpty() {
			return box, false
		}
		if rest[j] = centre[j].Add(rest[j]).Meet(side); rest[j].IsEmpty() {
			return nil, false
		}
	}
	return rest, unique
}

func (e *Equations) middleInverse(jacobian [][]interval.Entry[interval.Float], sizes []float64) [][]interval.Float {
	n := len(sizes)
	e.room()
	e.Work += FactorWork(n) + int64(n*n*n/2)
	return MiddleInverse(e.lu, jacobian, sizes)
}

// IsRegular reports whether the Jacobian is proved to be continuous and regular
// on a narrow box, so that a root in it is isolated. The box may touch the edge
// of the formulas' domain.
func (e *Equations) IsRegular(ctx context.Context, box []interval.Float) bool {
	middle := make([]float64, len(box))
	for j, side := range box {
		middle[j] = side.Mid()
	}
	sizes := sizesOf(middle)
	jacobian, smooth := e.Slopes(box)
	if !smooth {
		return false
	}
	if inverse := e.middleInverse(jacobian, sizes); inverse != nil && contracts(e, jacobian, inverse, sizes) {
		return true
	}
	precise, _ := e.PreciseSlopes(bigsOf(interval.WithBits(160), box))
	inverse := PreciseInverse(ctx, precise, sizes)
	return inverse != nil && contracts(e, precise, inverse, sizes)
}

// contracts looks for weights under which I − inverse·jacobian has a norm below 1.
func contracts[T interval.Number[T]](e *Equations, jacobian [][]interval.Entry[T], inverse [][]T, sizes []float64) bool {
	const mostRounds = 4
	n, like := len(sizes), inverse[0][0]
	l := interval.Linearisation[T]{Offsets: make([]T, n), Residual: slices.Repeat([]T{like.From(interval.Point(0))}, n), Jacobian: jacobian}
	for j, size := range sizes {
		l.Offsets[j] = like.From(interval.Around(0, size))
	}
	for range mostRounds {
		e.Work += e.krawczykWork()
		image, unique := l.Krawczyk(inverse)
		if unique {
			return true
		}
		for j, size := range sizes {
			l.Offsets[j] = like.From(interval.Around(0, size+2*image[j].Float().Magnitude()))
		}
	}
	return false
}

func isNarrow(box []interval.Float) bool {
	for _, side := range box {
		if !side.IsBounded() || !side.Has(0) && side.Width() > NarrowWidth*side.Magnitude() {
			return false
		}
	}
	return true
}

func pointsOf(x []float64) []interval.Float {
	box := make([]interval.Float, len(x))
	for j, value := range x {
		box[j] = interval.Point(value)
	}
	return box
}

func floatsOf(precise []interval.Big) []interval.Float {
	box := make([]interval.Float, len(precise))
	for j, side := range precise {
		box[j] = side.Float()
	}
	return box
}

func bigsOf(like interval.Big, box []interval.Float) []interval.Big {
	precise := make([]interval.Big, len(box))
	for j, side := range box {
		precise[j] = like.From(side)
	}
	return precise
}
