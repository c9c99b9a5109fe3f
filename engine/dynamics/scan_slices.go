package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/internal/roots"
	"github.com/moiety-crn/moiety/engine/rat"
)

// The parts of a scan's work that one search may take.
const (
	slicesPerWork  = 60 // for each slice; twice that from 16 variables
	ownPerWork     = 4  // for the first slice, near the model's own value
	systemsPerWork = 4  // for each system for special points
)

// A slice has the steady states at one value of the parameter.
type slice struct {
	value   rat.Rat
	problem roots.Problem
	judge   *linearisation
	states  []State
	points  [][]float64 // of the states, as the diagram has them
	found   *roots.Result
	// continuum says that some steady states are not isolated, or may not be.
	continuum bool
}

func (s *scanner) newSlice(ctx context.Context, value rat.Rat) (*slice, error) {
	c, err := newClass(ctx, s.at(value))
	if err != nil {
		return nil, err
	}
	sl := &slice{value: value, problem: c.problem(), judge: c.linearise()}
	sl.problem.Work = s.Work / slicesPerWork * int64(min(2, 1+len(sl.problem.Unknowns)/16))
	return sl, nil
}

// sliceAt finds the steady states at some value between two, and follows each.
func (s *scanner) sliceAt(ctx context.Context, low, high float64) (*slice, error) {
	sl, err := s.newSlice(ctx, plainBetween(low, high))
	if err != nil {
		return nil, err
	}
	if len(s.slices) == 0 && !s.quick {
		sl.problem.Work = s.Work / ownPerWork
	}
	s.slices = append(s.slices, sl)
	return sl, s.search(ctx, sl)
}

func (s *scanner) search(ctx context.Context, sl *slice) (err error) {
	if sl.found, err = roots.Find(ctx, sl.problem); err != nil {
		return err
	}
	sl.continuum = len(sl.found.Families)+len(sl.found.Doubtful) > 0
	for _, root := range sl.found.Roots {
		place := s.take(ctx, sl, root)
		s.diagram.Follow(ctx, sl.points[place])
	}
	return ctx.Err()
}

// take adds a root to a slice, unless it is there, and returns its place.
func (s *scanner) take(ctx context.Context, sl *slice, root *roots.Root) int {
	point := s.pointOf(sl.judge.class.named(root.Values()), sl.value.Float64())
	if known := slices.IndexFunc(sl.points, func(known []float64) bool { return agree(known, point) }); known >= 0 {
		return known
	}
	sl.states, sl.points = append(sl.states, sl.judge.state(ctx, root, s.Work/systemsPerWork)), append(sl.points, point)
	return len(sl.points) - 1
}

// agree reports whether two proved points are the same to ten digits.
func agree(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-10*math.Abs(x) })
}

func (s *scanner) pointOf(values map[string]float64, at float64) (point []float64) {
	for _, name := range s.diagram.Family.Variables {
		point = append(point, values[name])
	}
	return append(point, at)
}

// prove returns the root of a slice that lies near a point of the diagram, or nil.
func (s *scanner) prove(ctx context.Context, sl *slice, point []float64) *roots.Root {
	near := make([]float64, len(sl.problem.Unknowns))
	for j, name := range sl.problem.Unknowns {
		if place := slices.Index(s.diagram.Family.Variables, name); place >= 0 {
			near[j] = point[place]
		}
	}
	return roots.Prove(ctx, sl.problem, near)
}

// A stretch is an interval without special points, with a slice in it.
type stretch struct {
	from, to   float64
	slice      *slice
	stability  map[*bifurcation.Arc]Stability // of the arcs that cover it
	unproved   int                            // arcs without a proved state
	unfollowed int                            // states without an arc
}

// fillStretches gives each stretch a slice. That may find further branches, and so further stretches.
func (s *scanner) fillStretches(ctx context.Context) ([]stretch, error) {
	const mostRounds = 8
	for round := 1; ; round++ {
		cuts, before := s.cuts(), s.diagram.Branches
		stretches := make([]stretch, len(cuts)-1)
		for k := range stretches {
			var err error
			st := &stretches[k]
			st.from, st.to = cuts[k], cuts[k+1]
			if st.slice, err = s.sliceWithin(ctx, st.from, st.to); err != nil {
				return nil, err
			}
		}
		if s.diagram.Branches > before && round < mostRounds {
			continue
		}
		for k := range stretches {
			s.matchArcs(ctx, &stretches[k])
		}
		return stretches, ctx.Err()
	}
}

// sliceWithin returns a slice that is well away from both ends of a stretch.
func (s *scanner) sliceWithin(ctx context.Context, from, to float64) (*slice, error) {
	span := bifurcation.Range{Low: from, High: to}
	var fullest *slice
	for _, sl := range s.slices {
		value := sl.value.Float64()
		if span.At(0.05) < value && value < span.At(0.95) && (fullest == nil || len(sl.states) > len(fullest.states)) {
			fullest = sl
		}
	}
	if fullest != nil {
		return fullest, nil
	}
	return s.sliceAt(ctx, span.At(0.4), span.At(0.6))
}

// matchArcs finds each arc's state in a stretch's slice, and proves those that the search there missed.
func (s *scanner) matchArcs(ctx context.Context, st *stretch) {
	sl := st.slice
	st.stability = map[*bifurcation.Arc]Stability{}
	for k, point := range sl.points {
		if arc := s.diagram.ArcThrough(point); arc != nil {
			st.stability[arc] = sl.states[k].Stability
		} else {
			st.unfollowed++
		}
	}
	for _, arc := range s.diagram.Arcs {
		if _, matched := st.stability[arc]; matched {
			continue
		}
		point := arc.At(sl.value.Float64())
		if point == nil {
			continue
		}
		st.stability[arc] = Unknown
		if root := s.prove(ctx, sl, point); root == nil {
			st.unproved++
		} else if !slices.ContainsFunc(sl.found.Doubtful, func(d *roots.Root) bool { return agree(d.Values(), root.Values()) }) {
			place := s.take(ctx, sl, root)
			st.stability[arc] = sl.states[place].Stability
		}
	}
}
