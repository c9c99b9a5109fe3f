package dynamics

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/integrate"
	"github.com/moiety-crn/moiety/engine/internal/stability"
)

const negligible = integrate.Negligible

// atRest asks more of a point that is no known steady state: the solution must have stayed there for
// half of the time. Beside a variable that grows for ever, a trace of another can seem to balance it.
func (f *follower) atRest() bool {
	const still = 1e-4
	if f.solver.Time() < f.carefulUntil || !f.solver.AtRest() {
		return false
	}
	f.seemedAtRest = true
	_, distance := f.nearest()
	return distance <= sameState || f.path.End() == 0 || f.distance(f.path.At(f.path.End()/2), f.solver.State()) <= still
}

// repeatCarefully reports whether the solution rests at a point that repels, for
// the first time. Long implicit steps are drawn to such a point, so it then
// limits the steps to what resolves the growing mode.
func (f *follower) repeatCarefully() bool {
	const growthTimes = 25
	s, n := f.solver, len(f.names)
	var present []int // a variable that has never left 0 cannot grow
	for i, peak := range s.Peaks() {
		if peak > 0 {
			present = append(present, i)
		}
	}
	m := len(present)
	if cost := int64(2 * m * m * m); f.carefulUntil > 0 || m == 0 || s.Time() == 0 || cost > f.work {
		return false
	}
	var matrix []float64
	for _, i := range present {
		matrix = append(matrix, indices.Pick(s.Jacobian()[i*n:], present)...)
	}
	var leading complex128
	fastest := 0.0
	for _, value := range stability.Eigenvalues(matrix, m) {
		if fastest = max(fastest, cmplx.Abs(value)); real(value) > real(leading) {
			leading = value
		}
	}
	if real(leading) <= max(1e-7*fastest, 1e-4*cmplx.Abs(leading)) {
		return false
	}
	s.LongestStep, f.carefulUntil = 0.3/cmplx.Abs(leading), f.settlingTime(s.State())+growthTimes/real(leading)
	return true
}

// distance returns the largest difference between x and a point, each relative
// to the point's value, or where that is gone to the variable's peak.
func (f *follower) distance(x, point []float64) float64 {
	worst := 0.0
	for i, value := range point {
		size, peak := math.Abs(value), f.solver.Peaks()[i]
		if size < 1e3*negligible*peak {
			size = peak
		}
		if gap := math.Abs(x[i] - value); gap > 0 {
			worst = max(worst, gap/size)
		}
	}
	return worst
}

// nearest returns the known state that is nearest to the solution, and its distance.
// A state that names none of the variables followed is nowhere.
func (f *follower) nearest() (state int, distance float64) {
	distance = math.Inf(1)
	for k, point := range f.states {
		named := slices.ContainsFunc(point, func(value float64) bool { return !math.IsNaN(value) })
		if d := f.distance(f.solver.State(), point); named && d < distance {
			state, distance = k, d
		}
	}
	return state, distance
}

// sameState is the distance within which the solution is at a known state.
const sameState = 1e-3

// closesIn reports whether the solution has been at a known state for half of the time, and is not moving away.
func (f *follower) closesIn() bool {
	state, distance := f.nearest()
	if distance > sameState || f.solver.Timed() || f.path.End() == 0 {
		return false
	}
	point, half := f.states[state], f.path.End()/2
	low, high := f.path.Range(half, f.path.End())
	return f.settlingTime(point) < half && distance <= max(f.distance(low, point), f.distance(high, point), 1e-7)/2 && f.carefulUntil == 0
}

func (f *follower) arrival() *Course {
	if state, distance := f.nearest(); distance <= sameState {
		return &Course{Fate: Reaches, State: state, Time: f.settlingTime(f.states[state])}
	}
	point := slices.Clone(f.solver.State())
	course := &Course{Fate: Rests, Point: map[string]float64{}}
	for i, name := range f.names {
		if math.Abs(point[i]) < negligible*f.solver.Peaks()[i] {
			point[i] = 0
		}
		course.Point[name] = point[i]
	}
	course.Time = f.settlingTime(point)
	return course
}

// settlingTime returns from when the solution stays within 1% of a point.
func (f *follower) settlingTime(point []float64) float64 {
	const near, parts = 0.01, 16
	k := len(f.path.Times) - 1
	for k > 0 && f.distance(f.path.State(k-1), point) <= near {
		k--
	}
	if k == 0 {
		return 0
	}
	t, part := f.path.Times[k], (f.path.Times[k]-f.path.Times[k-1])/parts
	for range parts - 1 {
		if f.distance(f.path.At(t-part), point) <= near {
			t -= part
		}
	}
	return t
}
