package dynamics

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrBadScan is matched by the errors of a scan that the caller must ask for in another way.
var ErrBadScan = errors.New("the scan cannot be made")

// A Sweep says what to vary.
type Sweep struct {
	// Name is a parameter, or an initial value such as x(0), which varies the totals that have x.
	Name string
	// Low and High are the range. If both are 0, it is from a hundredth to a hundred times the value.
	Low, High rat.Rat
	// Work bounds the searches and proofs, but not the continuation; 0 stands for DefaultWork.
	Work int64
}

// A Diagram has the isolated steady states in the region, along one parameter.
type Diagram struct {
	Parameter string
	Low, High float64
	Own       float64 // the model's value; NaN if it has none
	// Variables are those that can change, in the order of an Arc's values.
	Variables []string
	Points    []Point // by rising At
	Stretches []Stretch
	Arcs      []Arc
	// Exhaustive says that there is proved to be no other point, and that the counts of
	// each stretch hold throughout it. If not, Reason says why.
	Exhaustive bool
	Reason     string
	// MoreWorkMayHelp says that the proof was only cut short.
	MoreWorkMayHelp bool
	// Modular says that Exhaustive rests on Gröbner bases modulo primes, which are unlucky with a tiny chance.
	Modular bool
	// Continuum says that there are also steady states that are not isolated, or may not be.
	Continuum bool
	// Reading is the model as it was read.
	Reading *ode.Reading
}

// A Point is where the steady states change.
type Point struct {
	Kind   string // fold, hopf, branch or boundary
	At     float64
	Values map[string]float64
	// Proved says that a regular point of this kind is proved to be there, to 13 digits.
	Proved bool
	// Stable says that a stable steady state begins or ends here.
	Stable bool
	// Period is that of the oscillation at a Hopf point.
	Period float64
	// Lyapunov is the proved sign of the first Lyapunov coefficient there, or 0:
	// -1 if the point is supercritical, and 1 if it is subcritical.
	Lyapunov int
	// Unbounded are the variables that grow without bound towards a boundary point.
	Unbounded []string
	// Lost says that the branch could not be followed beyond this boundary point.
	Lost bool
}

// A Stretch lies between two neighbouring points, or ends of the range.
type Stretch struct {
	From, To float64
	// States are the steady states at the value Sample, each of them proved.
	Sample rat.Rat
	States []State
	// Unproved counts further ones there, which lie on arcs but could not be proved.
	Unproved int
	// Unfollowed counts the States that lie on no arc, since continuation failed.
	Unfollowed int
}

// An Arc is a part of a branch with one stability, on which the parameter rises.
type Arc struct {
	Branch    int
	Stability Stability
	// Points are numerical. Each has the variables and then the parameter.
	Points [][]float64
}

// A scanner builds one diagram.
type scanner struct {
	Sweep
	own     float64
	freed   *ode.System // with the one parameter
	reading *ode.Reading
	diagram *bifurcation.Diagram
	slices  []*slice
	quick   bool // for a ranking, which does without a proof of completeness
}

// Scan finds the steady states along a parameter, with their stability and special
// points. If ctx ends, its error may come with a partial result. Other errors match
// ErrBadScan, ode.ErrNotApplicable or poly.ErrTooLarge.
func Scan(ctx context.Context, sys *ode.System, sweep Sweep) (*Diagram, error) {
	s, err := newScanner(ctx, sys, sweep)
	if err != nil {
		return nil, err
	}
	return s.run(ctx)
}

// seedShares are the places in the range at which steady states are first sought.
// They are irregular, so as to miss the round values at which a model is special.
var seedShares = []float64{0.5137, 0.0219, 0.9783, 0.2591, 0.7463}

func (s *scanner) run(ctx context.Context) (*Diagram, error) {
	span, shares := s.diagram.Range, seedShares
	if s.quick {
		shares = shares[:3]
	}
	if own := span.Share(s.own); own > 0.01 && own < 0.99 && math.Abs(own-shares[0]) > 0.02 {
		shares = slices.Concat([]float64{own + 0.0037}, shares)
	}
	for _, share := range shares {
		if _, err := s.sliceAt(ctx, span.At(share-0.002), span.At(share+0.002)); err != nil {
			return s.partial(ctx, err)
		}
	}
	proof := completeness{reason: "no proof was sought"}
	if !s.quick {
		proof = s.solveForPoints(ctx)
	}
	stretches, err := s.fillStretches(ctx)
	if err != nil {
		return s.partial(ctx, err)
	}
	d := s.describe(stretches)
	if proof.reason == "" {
		proof = s.finishProof(ctx, proof, stretches)
	}
	d.Exhaustive, d.Reason, d.MoreWorkMayHelp = proof.reason == "", proof.reason, proof.cutShort
	d.Modular = d.Exhaustive && proof.modular
	return d, ctx.Err()
}

// partial keeps what was found before ctx ended, without counts.
func (s *scanner) partial(ctx context.Context, err error) (*Diagram, error) {
	if ctx.Err() == nil {
		return nil, err
	}
	d := s.describe(nil)
	d.Reason = "the time ran out"
	return d, ctx.Err()
}

// cuts returns the ends of the range, and between them the distinct values of the special points.
func (s *scanner) cuts() []float64 {
	cuts := []float64{s.diagram.Range.Low, s.diagram.Range.High}
	for _, point := range s.diagram.Points {
		if at := valueOf(point.At); s.isInner(at) {
			cuts = append(cuts, at)
		}
	}
	slices.Sort(cuts)
	return slices.CompactFunc(cuts, s.sameValue)
}

func valueOf(point []float64) float64 { return point[len(point)-1] }

// sameValue reports whether two values of the parameter agree to about ten digits.
func (s *scanner) sameValue(a, b float64) bool {
	return math.Abs(a-b) <= 1e-10*max(math.Abs(a), s.diagram.Range.Floor(), 1e-300)
}

func (s *scanner) isInner(value float64) bool {
	span := s.diagram.Range
	return span.At(1e-9) < value && value < span.At(1-1e-9)
}

func (s *scanner) describe(stretches []stretch) *Diagram {
	span, variables := s.diagram.Range, s.diagram.Family.Variables
	d := &Diagram{Parameter: s.Name, Low: span.Low, High: span.High, Own: s.own, Variables: variables, Reading: s.reading}
	for _, st := range stretches {
		d.Stretches = append(d.Stretches, Stretch{From: st.from, To: st.to, Sample: st.slice.value, States: st.slice.states, Unproved: st.unproved, Unfollowed: st.unfollowed})
	}
	d.Continuum = slices.ContainsFunc(s.slices, func(sl *slice) bool { return sl.continuum })
	for _, arc := range s.diagram.Arcs {
		d.Arcs = append(d.Arcs, s.byStability(arc, stretches)...)
	}
	for _, special := range s.diagram.Points {
		if !s.isInner(valueOf(special.At)) {
			continue
		}
		point := s.point(special)
		point.Stable = slices.ContainsFunc(d.Arcs, func(a Arc) bool {
			return a.Stability == Stable && (s.diagram.Near(a.Points[0], special.At) || s.diagram.Near(a.Points[len(a.Points)-1], special.At))
		})
		d.Points = append(d.Points, point)
	}
	slices.SortStableFunc(d.Points, func(a, b Point) int { return cmp.Compare(a.At, b.At) })
	return d
}

func (s *scanner) point(special bifurcation.Special) Point {
	variables := s.diagram.Family.Variables
	point := Point{Kind: string(special.Kind), At: valueOf(special.At), Values: map[string]float64{},
		Proved: special.Box != nil, Lyapunov: special.Lyapunov, Lost: special.Lost}
	for j, name := range variables {
		point.Values[name] = special.At[j] + 0 // which turns -0 into 0
	}
	for _, j := range special.Unbounded {
		point.Unbounded = append(point.Unbounded, variables[j])
	}
	if special.Frequency > 0 {
		point.Period = 2 * math.Pi / special.Frequency
	}
	return point
}

// byStability gives an arc the stability that is proved for it on each stretch, and
// splits it where that changes.
func (s *scanner) byStability(arc *bifurcation.Arc, stretches []stretch) (parts []Arc) {
	part := Arc{Branch: arc.Branch, Points: arc.Points}
	for _, st := range stretches {
		stability, covers := st.stability[arc]
		if covers && part.Stability != "" && stability != part.Stability {
			cut := arc.At(st.from)
			next := slices.IndexFunc(part.Points, func(p []float64) bool { return valueOf(p) > st.from })
			if cut == nil || next < 0 {
				continue
			}
			parts = append(parts, Arc{Branch: part.Branch, Stability: part.Stability, Points: append(slices.Clone(part.Points[:next]), cut)})
			part.Points = slices.Concat([][]float64{cut}, part.Points[next:])
		}
		if covers {
			part.Stability = stability
		}
	}
	if part.Stability == "" && stretches != nil && s.sameValue(arc.Span().Low, arc.Span().High) {
		return nil
	}
	part.Stability = cmp.Or(part.Stability, Unknown)
	return append(parts, part)
}
