package hopf

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/stability"
	"github.com/moiety-crn/moiety/engine/ode"
)

// The work of a search, in the units of newton.FactorWork. The long one takes about a second.
const (
	shortSearch = 30_000_000
	longSearch  = 600_000_000
)

// A search walks on the steady states, in the variables and the parameters at once,
// towards a pair of complex eigenvalues on the imaginary axis. It is seeded.
type search struct {
	whole, sys *ode.System        // as given, and as written
	own        map[string]float64 // the model's values
	problem    *equilibrium.Problem
	starts     *equilibrium.Search
	rates      *newton.Equations // in the variables and the constants
	random     *rand.Rand
	tried      int // steady states
	work       int64
}

// A sample is a steady state.
type sample struct {
	newton.Solution
	// growth is the cosine of the angle between the positive real axis and the
	// eigenvalue nearest to the imaginary one. It is infinite if all are real.
	growth float64
}

func newSearch(ctx context.Context, whole, sys *ode.System) (*search, error) {
	e := equilibrium.Of(sys)
	problem, err := equilibrium.New(ctx, e)
	if err != nil {
		return nil, err
	}
	return &search{whole: whole, sys: sys, own: whole.Values(), problem: problem, starts: problem.NewSearch(),
		rates: newton.Compile(e.Zero, e.Names()), random: rand.New(rand.NewPCG(18, 1))}, nil
}

// run goes on until it has a witness, or has done the given work in all. A nil search finds nothing.
func (s *search) run(ctx context.Context, work int64) *Witness {
	for s != nil && s.work < work && ctx.Err() == nil {
		at, landed := s.start(ctx)
		if !landed {
			continue
		}
		if near, ok := s.walk(ctx, s.sample(at), work); ok {
			if witness := s.witnessNear(ctx, near); witness != nil {
				return witness
			}
		}
	}
	return nil
}

// projectionWork is about that of one projection on the steady states, with its eigenvalues.
func (s *search) projectionWork() int64 { return 10_000 + 40*newton.FactorWork(len(s.problem.Rows)) }

// start takes every fourth start near the model's own values, if it has any.
func (s *search) start(ctx context.Context) (newton.Solution, bool) {
	s.work += 4 * s.projectionWork()
	if s.starts.Starts%4 != 0 || len(s.own) == 0 {
		return s.starts.Land(ctx)
	}
	own := maps.Clone(s.own)
	for _, name := range s.problem.Source.Names() {
		own[name] *= math.Exp(min(1, float64(s.starts.Starts)/40) * s.random.NormFloat64())
	}
	const steps = 60
	s.starts.Starts++
	return s.starts.System.Project(ctx, s.problem.PointNear(own), steps)
}

func (s *search) values(at newton.Point) []float64 {
	values := make([]float64, s.problem.Named)
	for v := range values {
		values[v] = float64(at.Signs[v]) * math.Exp(at.Logs[v])
	}
	return values
}

func (s *search) sample(at newton.Solution) sample {
	// Beyond these, the search has run off towards a limit in which terms vanish.
	// A model without values starts near 1, which gives a witness with plain values.
	leastShare, farthest := 1e-12, 60.0 // the latter in logarithms
	if len(s.own) == 0 {
		farthest = min(farthest, 6+float64(s.tried)/200)
	}
	s.tried++
	n, values := s.problem.Variables, s.values(at.Point)
	jacobian, square := make([]float64, n*len(values)), make([]float64, 0, n*n)
	s.rates.Linearise(values, make([]float64, n), jacobian)
	for row := range slices.Chunk(jacobian, len(values)) {
		square = append(square, row[:n]...)
	}
	z := bifurcation.NearestPair(stability.Eigenvalues(square, n))
	if z == 0 || max(slices.Max(at.Logs), -slices.Min(at.Logs)) > farthest || s.starts.System.LeastShare(at.Point) < leastShare {
		return sample{Solution: at, growth: math.Inf(1)}
	}
	return sample{Solution: at, growth: bifurcation.Growth(z)}
}

// move returns the steady state that is nearest to a step from another.
func (s *search) move(ctx context.Context, from sample, step float64, direction []float64) (sample, bool) {
	const steps = 20
	s.work += s.projectionWork()
	at, landed := s.starts.System.Project(ctx, from.Moved(step, direction), steps)
	if !landed {
		return sample{}, false
	}
	return s.sample(at), true
}

// walk takes random steps, and keeps those that bring the pair nearer to the axis,
// until one passes it. A step that was kept is tried again.
func (s *search) walk(ctx context.Context, here sample, work int64) (sample, bool) {
	const longest = 2
	step, direction := 0.7, make([]float64, len(here.Logs))
	fresh, patience := true, 10+len(direction)
	for left := 20 * len(direction); left > 0 && patience > 0 && s.work < work && ctx.Err() == nil; left-- {
		if fresh {
			for v := range direction {
				direction[v] = s.random.NormFloat64()
			}
		}
		next, ok := s.move(ctx, here, step, s.starts.System.Tangent(here.Solution, direction))
		if ok && next.growth*here.growth < 0 {
			if between, found := s.bisect(ctx, here, next); found {
				return between, true
			}
		}
		if fresh = !ok || math.Abs(next.growth) >= math.Abs(here.growth); !fresh {
			here, step, patience = next, min(longest, 1.3*step), 10+len(direction)
			continue
		}
		if patience--; ok && math.IsInf(here.growth, 0) {
			here = next
		} else {
			step *= 0.9
		}
	}
	return sample{}, false
}

// bisect fails where the sign changes by a jump, from one pair of eigenvalues to another.
func (s *search) bisect(ctx context.Context, a, b sample) (sample, bool) {
	const halvings, noise = 12, 1e-7
	gap := math.Abs(a.growth - b.growth)
	if math.IsInf(gap, 0) || min(math.Abs(a.growth), math.Abs(b.growth)) < noise {
		return sample{}, false
	}
	for range halvings {
		direction := make([]float64, len(a.Logs))
		for v := range direction {
			direction[v] = b.Logs[v] - a.Logs[v]
		}
		middle, ok := s.move(ctx, a, 0.5, direction)
		if !ok || math.IsInf(middle.growth, 0) {
			return sample{}, false
		}
		if middle.growth*a.growth > 0 {
			a = middle
		} else {
			b = middle
		}
	}
	return a, math.Abs(a.growth-b.growth) < gap/32
}
