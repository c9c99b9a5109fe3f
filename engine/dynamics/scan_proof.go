package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/bifurcation"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/roots"
)

// A diagram is proved complete without trust in continuation. By the implicit function
// theorem, the number of steady states and the stability of each are constant on a
// stretch in which no steady state
//
//   - has an eigenvalue 0, or a pair on the imaginary axis;
//   - has a variable at 0 that need not stay there;
//   - comes near to infinity, or to a point at which the formulas are not smooth.
//
// The first two are systems of equations with the parameter as one more unknown, whose
// roots are all listed. The third are systems that must have none. Then one complete
// list of steady states in each stretch gives the counts.

// A completeness is the state of such a proof. It holds so far if there is no reason.
type completeness struct {
	reason            string
	cutShort, modular bool
	values            []float64 // of the parameter, at the roots of the systems
}

// demand fails the proof, unless it has failed, if a list of roots is not proved finite and complete.
func (c *completeness) demand(found *roots.Result, what string) {
	c.modular = c.modular || found.Modular
	if c.reason == "" && (!found.Complete || len(found.Families)+len(found.Doubtful) > 0) {
		c.reason, c.cutShort = what+" could not be excluded", found.Obstacle == roots.OutOfWork
	}
}

// problem returns the steady states within the range, with further equations and bounds.
func (s *scanner) problem(face bifurcation.Face, more, positive []*expr.Expr) roots.Problem {
	f, parameter := s.diagram.Family, expr.Sym(s.Name)
	p := roots.Problem{
		Unknowns:  f.Names(),
		Equations: slices.Concat(indices.Pick(f.Rows, face.Whole), more),
		Implied:   indices.Pick(f.Rows, indices.Without(indices.Below(len(f.Rows)), face.Whole)),
		Positive:  slices.Concat(s.reading.Region.Positive, positive, []*expr.Expr{expr.Sub(parameter, expr.Num(s.Low)), expr.Sub(expr.Num(s.High), parameter)}),
		Start:     s.typicalPoint(),
		Work:      s.Work / systemsPerWork,
	}
	for _, floor := range f.Floors[:len(f.Variables)] {
		p.Real = append(p.Real, floor > 0)
	}
	p.Real = append(p.Real, s.Low.Sign() < 0)
	return p
}

// typicalPoint has the largest magnitudes of the first slice, or else the initial state.
func (s *scanner) typicalPoint() []float64 {
	first := s.slices[0]
	point := s.pointOf(first.judge.class.named(first.problem.Start), first.value.Float64())
	for j := range point {
		largest := 0.0
		for _, state := range first.points {
			largest = max(largest, math.Abs(state[j]))
		}
		if largest > 0 {
			point[j] = largest
		}
	}
	return point
}

// solveForPoints adds to the diagram the special points that are roots of the systems
// above. That also finds closed branches which lie between the slices.
func (s *scanner) solveForPoints(ctx context.Context) (proof completeness) {
	f := s.diagram.Family
	generic := s.typicalPoint()
	for j, value := range generic {
		if value == 0 {
			generic[j] = 1
		}
	}
	face := f.FaceAt(ctx, generic)
	coefficients, err := f.Characteristic(ctx, face)
	if err != nil {
		return completeness{reason: err.Error()}
	}
	// The systems are harder than a slice. Only for small ones is it worth a search that cannot end in a proof.
	const fewVariables = 4
	if first := s.slices[0].found; len(f.Variables) > fewVariables && !first.Complete {
		proof.demand(first, "further steady states")
		return proof
	}
	solve := func(p roots.Problem, kind bifurcation.Kind, what string) {
		found, _ := roots.Find(ctx, p) // the caller asks ctx
		proof.demand(found, what)
		for _, root := range found.Roots {
			proof.values = append(proof.values, root.Values()[len(generic)-1])
			if !s.diagram.AddRoot(ctx, kind, root.Values()[:len(generic)]) && proof.reason == "" {
				proof.reason = "a special point could not be told from its neighbours"
			}
		}
	}
	solve(s.problem(face, coefficients[:1], nil), bifurcation.Fold, "further folds and branch points")
	if len(coefficients) > 2 && proof.reason == "" && !s.reading.Delayed {
		p := s.problem(face, bifurcation.ImaginaryPair(coefficients, expr.Sym("#frequency")), []*expr.Expr{expr.Sym("#frequency")})
		p.Unknowns, p.Real, p.Start = append(p.Unknowns, "#frequency"), append(p.Real, false), append(p.Start, 1)
		solve(p, bifurcation.Hopf, "further Hopf points")
	}
	for _, name := range f.MayExit(ctx, s.Low.Sign() >= 0) {
		if proof.reason == "" {
			solve(s.problem(face, []*expr.Expr{expr.Sym(name)}, nil), bifurcation.Boundary, "further branches that end where "+name+" is 0")
		}
	}
	if proof.reason == "" {
		s.excludeEscapes(ctx, face, &proof)
	}
	return proof
}

// excludeEscapes shows that no steady state lies far beyond those that are known.
func (s *scanner) excludeEscapes(ctx context.Context, face bifurcation.Face, proof *completeness) {
	const margin = 1e4
	f := s.diagram.Family
	hazards, smooth := f.Hazards(s.Low.Sign() >= 0)
	if !smooth {
		proof.reason = "the rates switch or jump"
		return
	}
	points := [][]float64{s.typicalPoint()}
	for _, arc := range s.diagram.Arcs {
		points = append(points, arc.Points...)
	}
	exclude := func(positive *expr.Expr, what string) {
		if proof.reason != "" {
			return
		}
		// An equation is repeated, since there must be as many as unknowns.
		found, _ := roots.Find(ctx, s.problem(face, indices.Pick(f.Rows, face.Whole[:1]), []*expr.Expr{positive}))
		if proof.demand(found, what); proof.reason == "" && len(found.Roots) > 0 {
			proof.reason = what + " could not be excluded"
		}
	}
	for j, name := range f.Variables {
		largest := 1.0
		for _, point := range points {
			largest = max(largest, math.Abs(point[j]))
		}
		bound, what := expr.Num(equilibrium.RoundFloat(margin*largest, 1)), "a branch on which "+name+" grows without bound"
		if exclude(expr.Sub(expr.Sym(name), bound), what); f.Floors[j] > 0 {
			exclude(expr.Sub(expr.Neg(expr.Sym(name)), bound), what)
		}
	}
	for _, hazard := range hazards {
		least := f.LeastMagnitude(hazard, points)
		bound := expr.Num(equilibrium.RoundFloat(least/margin, 1))
		what := "a branch that ends where " + hazard.Brief(40) + " is 0"
		if bound.IsZero() && proof.reason == "" {
			proof.reason = what + " could not be excluded"
		}
		exclude(expr.Sub(expr.Mul(bound, bound), expr.Mul(hazard, hazard)), what)
	}
}

// borderThatTheStartCrosses returns a border of the region that has another sign at the initial
// state at each end of the range, or nil. The diagram has one region for the whole range.
func (s *scanner) borderThatTheStartCrosses() *expr.Expr {
	low, high := s.at(s.Low).Values(), s.at(s.High).Values()
	for _, border := range s.reading.Region.Positive {
		if expr.Float(border, low)*expr.Float(border, high) < 0 {
			return border
		}
	}
	return nil
}

// finishProof demands a complete list in each stretch, which the arcs account for.
func (s *scanner) finishProof(ctx context.Context, proof completeness, stretches []stretch) completeness {
	if border := s.borderThatTheStartCrosses(); border != nil {
		proof.reason, proof.cutShort = "within this range the initial state passes a zero of the denominator "+border.Brief(40)+", and only one side of that was searched", false
		return proof
	}
	for _, st := range stretches[1:] {
		if !slices.ContainsFunc(proof.values, func(value float64) bool { return s.sameValue(value, st.from) }) {
			proof.reason = "continuation met a point that the equations for such points do not have"
		}
	}
	for _, st := range stretches {
		found := st.slice.found
		if found.Obstacle == roots.OutOfWork && proof.reason == "" {
			longer := st.slice.problem
			longer.Work = s.Work / systemsPerWork
			found, _ = roots.Find(ctx, longer)
		}
		proof.demand(found, "further steady states")
		switch states := st.slice.states; {
		case proof.reason != "":
		case len(found.Roots) != len(states) || st.unfollowed+st.unproved > 0:
			proof.reason = "not every steady state could be followed"
		case slices.ContainsFunc(states, func(x State) bool { return x.Stability == Unknown }):
			proof.reason = "the stability of a steady state is unknown"
		}
	}
	if proof.reason == "" && ctx.Err() != nil {
		proof.reason = "the time ran out"
	}
	return proof
}
