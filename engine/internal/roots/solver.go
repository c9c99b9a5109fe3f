package roots

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

type solver struct {
	Problem
	ctx   context.Context
	spent int64
	sizes []float64 // a likely magnitude of each unknown

	// All formulas, compiled for tests at a point.
	program           *program.Program
	formulas, borders []program.Ref
	bounds            *program.Intervals[interval.Float]
	floats            *program.Floats

	restrictions map[string]*restriction
	pieces       []*piece
	listed       bool    // whether the listing of faces has ended
	allPieces    bool    // whether pieces cover the region
	guessed      []*Root // all that are proved by Krawczyk's test
	guesses      guesser
	families     []Family
}

func newSolver(ctx context.Context, p Problem) *solver {
	p.Equations, p.Implied = withoutCancellation(p.Equations), withoutCancellation(p.Implied)
	s := &solver{Problem: p, ctx: ctx, program: program.New(p.Unknowns), restrictions: map[string]*restriction{}}
	s.formulas, s.borders = s.program.Add(slices.Concat(p.Equations, p.Implied)...), s.program.Add(p.Positive...)
	outputs := slices.Concat(s.formulas, s.borders)
	s.bounds, s.floats = program.Enclose(s.program, interval.Float{}, outputs), s.program.Floats(outputs)
	logs, count := 0.0, 0.0
	for _, value := range p.Start {
		if value != 0 {
			logs, count = logs+math.Log(math.Abs(value)), count+1
		}
	}
	s.sizes = slices.Repeat([]float64{math.Exp(logs / max(count, 1))}, len(p.Unknowns))
	for j, value := range p.Start {
		if value != 0 {
			s.sizes[j] = math.Abs(value)
		}
	}
	return s
}

// within reports whether the work so far is below a share of all.
func (s *solver) within(share float64) bool {
	return s.ctx.Err() == nil && float64(s.spent) < share*float64(s.Work)
}

func (s *solver) share(part float64) int64 { return int64(part * float64(s.Work)) }

// charge moves the work of equations to the solver's account.
func (s *solver) charge(e *newton.Equations) { s.spent, e.Work = s.spent+e.Work, 0 }

func (s *solver) open() []*piece {
	return slices.DeleteFunc(slices.Clone(s.pieces), func(p *piece) bool { return p.settled })
}

// run tries the cheap methods on all pieces before the dear ones.
func (s *solver) run() {
	s.followStart()
	s.allPieces, s.listed = s.eachFace(s.addFace), true
	for _, p := range s.open() {
		s.findFamily(p)
	}
	if s.allPieces && len(s.open()) == 0 {
		s.guess(checkingStarts, 1)
		return
	}
	s.guess(searchingStarts, min(float64(s.spent)/float64(s.Work), 0.5)+0.2)
	for _, method := range []func(*piece){s.reduceOtherwise, s.solveExactly, s.pruneLonger} {
		for _, p := range s.open() {
			if s.within(1) && s.allPieces && !s.hopeless() {
				method(p)
			}
		}
	}
}

// hopeless reports whether some piece has a continuum that no method can describe in full.
func (s *solver) hopeless() bool {
	return slices.ContainsFunc(s.pieces, func(p *piece) bool { return p.obstacle == Continuum })
}

func (r *Root) overlaps(other *Root) bool {
	for j, side := range r.Box {
		if side.Meet(other.Box[j]).IsEmpty() {
			return false
		}
	}
	return true
}

func (s *solver) result() *Result {
	r := &Result{Families: s.families}
	if s.allPieces = s.allPieces && s.ctx.Err() == nil; !s.allPieces {
		r.Obstacle = OutOfWork
	}
	var all []*Root
	for _, p := range s.pieces {
		all, r.Obstacle = append(all, p.roots...), max(r.Obstacle, p.obstacle)
		r.Algebra, r.Modular = r.Algebra || p.byAlgebra, r.Modular || p.modular
	}
	counted := all
	for _, root := range s.guessed {
		if slices.ContainsFunc(counted, root.overlaps) {
			continue
		}
		if all = append(all, root); r.Obstacle == None {
			r.Obstacle = Conflict
		}
	}
	finite := r.Obstacle == None && len(s.families) == 0
	for _, root := range all {
		switch {
		case finite || s.isIsolated(root):
			r.Roots = append(r.Roots, root)
		case !s.inLinearFamily(root.Values()):
			r.Doubtful = append(r.Doubtful, root)
		}
	}
	byValues := func(a, b *Root) int { return slices.Compare(a.Values(), b.Values()) }
	slices.SortFunc(r.Roots, byValues)
	slices.SortFunc(r.Doubtful, byValues)
	r.Complete, r.Work = r.Obstacle == None, s.spent
	return r
}

// isIsolated reports whether a root has a regular Jacobian, or borders only on
// pieces that have finitely many solutions.
func (s *solver) isIsolated(root *Root) bool {
	signs := signsOf(root.Values())
	if s.allPieces && !slices.ContainsFunc(s.pieces, func(p *piece) bool { return (!p.settled || p.hasFamily) && borders(signs, p.signs) }) {
		return true
	}
	return s.whole().IsRegular(context.WithoutCancel(s.ctx), root.Box)
}

// borders reports whether a point with the given signs is on a face or its boundary.
func borders(signs, face []int) bool {
	for j, sign := range signs {
		if sign != 0 && sign != face[j] {
			return false
		}
	}
	return true
}

func signsOf(x []float64) []int {
	signs := make([]int, len(x))
	for j, value := range x {
		signs[j] = interval.Sign(interval.Point(value))
	}
	return signs
}
