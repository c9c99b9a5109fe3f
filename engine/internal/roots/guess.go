package roots

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// How many random starts check a complete list, and look for what an incomplete one lacks.
const checkingStarts, searchingStarts = 4, 400

// A guesser runs Newton's method from many starts.
type guesser struct {
	rng  *rand.Rand
	seen [][]float64 // where it has converged
}

// affordable cuts a number of Newton steps in n unknowns to what all the work would pay for.
func (s *solver) affordable(steps, n int) int {
	const fewest = 4
	return int(min(int64(steps), max(fewest, 2*s.Work/newton.FactorWork(n+1))))
}

func (s *solver) search(free []int) newton.Search {
	search := newton.Search{Steps: s.affordable(50, len(free))}
	for _, j := range free {
		search.Positive = append(search.Positive, !s.Real[j])
	}
	if len(s.borders) > 0 {
		machine := s.program.Floats(s.borders)
		search.Inside = func(x []float64) bool {
			machine.Run(spread(x, free, len(s.Unknowns)))
			return !slices.ContainsFunc(s.borders, func(ref program.Ref) bool { return !(machine.Value(ref) > 0) })
		}
	}
	return search
}

// followStart tries the hints, and where the flow leads from the start.
func (s *solver) followStart() {
	s.guesses.rng = rand.New(rand.NewPCG(1, 1))
	for _, hint := range s.Hints {
		s.descend(s.offZero(hint, 1e-20))
	}
	if s.Rates == nil {
		return
	}
	end := s.relax(s.offZero(s.Start, 1e-9))
	for j, value := range end {
		if size := math.Abs(value); s.Start[j] == 0 && size > 1e-9*s.sizes[j] && size < 1e12*s.sizes[j] {
			s.sizes[j] = size
		}
	}
	s.descend(end)
}

func (s *solver) offZero(x []float64, share float64) []float64 {
	x = slices.Clone(x)
	for j, value := range x {
		if value == 0 || value < 0 && !s.Real[j] {
			x[j] = share * s.sizes[j]
		}
	}
	return x
}

func (s *solver) relax(start []float64) []float64 {
	search := s.search(indices.Below(len(start)))
	search.Steps = s.affordable(120, len(start))
	for _, size := range s.sizes {
		search.Floors = append(search.Floors, 1e-3*size)
	}
	defer s.charge(s.whole())
	return s.offZero(s.whole().Relax(start, s.Rates, search), 1e-20)
}

// guess tries random starts, in the open and on the faces that are not settled,
// while the work is within a share.
func (s *solver) guess(starts int, share float64) {
	open, rng := s.open(), s.guesses.rng
	for k := 0; k < starts && s.within(share); k++ {
		start := s.randomPoint()
		switch {
		case k%2 == 1 && len(open) > 0:
			for j, sign := range open[k/2%len(open)].signs {
				start[j] = float64(sign) * math.Abs(start[j])
			}
		case k%16 == 6 && s.Rates != nil:
			start = s.relax(start)
		case k%4 == 2 && len(s.guessed) > 1:
			a, b := s.guessed[rng.IntN(len(s.guessed))].Values(), s.guessed[rng.IntN(len(s.guessed))].Values()
			share := rng.Float64()
			for j := range start {
				start[j] = share*a[j] + (1-share)*b[j] + 1e-6*start[j]
			}
		}
		s.descend(start)
	}
}

// randomPoint returns a point of the region, if a few tries find one.
func (s *solver) randomPoint() []float64 {
	const mostTries = 12
	rng, centre := s.guesses.rng, slices.Clone(s.sizes)
	if len(s.guessed) > 0 && rng.IntN(2) == 0 {
		centre = s.offZero(s.guessed[rng.IntN(len(s.guessed))].Values(), 1)
	}
	inside, point := s.search(indices.Below(len(centre))).Inside, make([]float64, len(centre))
	spread, shift := 0.5+3.5*rng.Float64(), 2*rng.NormFloat64()
	for try := range mostTries {
		for j, size := range centre {
			point[j] = math.Abs(size) * math.Exp(spread*rng.NormFloat64()+shift-float64(try))
			if s.Real[j] && rng.IntN(2) == 0 {
				point[j] = size * (3*rng.Float64() - 1.5)
			}
		}
		if inside == nil || inside(point) {
			break
		}
	}
	return point
}

// descend runs Newton's method with the zeros of a start, and tries to prove where it ends.
func (s *solver) descend(start []float64) {
	r := s.restrict(start)
	if r.equations == nil {
		return
	}
	defer s.charge(r.equations)
	search := s.search(r.free)
	for _, j := range r.free {
		search.Floors = append(search.Floors, 1e-10*s.sizes[j])
	}
	end, converged := r.equations.Solve(indices.Pick(start, r.free), search)
	x := spread(end, r.free, len(start))
	snapped := s.snap(x)
	if !converged && slices.Equal(x, snapped) {
		return
	}
	for _, candidate := range [][]float64{snapped, x} {
		if s.polishAndProve(candidate) || slices.Equal(x, snapped) {
			break
		}
	}
}

func (s *solver) polishAndProve(x []float64) bool {
	r := s.restrict(x)
	if r.equations == nil {
		s.noteFace(x)
		return false
	}
	defer s.charge(r.equations)
	search := s.search(r.free)
	search.Steps = 16
	end, converged := r.equations.Solve(indices.Pick(x, r.free), search)
	if !converged {
		return false
	}
	x = spread(end, r.free, len(x))
	if slices.ContainsFunc(s.guesses.seen, func(seen []float64) bool { return isNear(x, seen, 1e-7) }) {
		return true
	}
	s.guesses.seen = append(s.guesses.seen, x)
	return s.prove(x) != nil
}

// noteFace looks for a continuum on the face of a point, if the faces could not all be listed.
func (s *solver) noteFace(x []float64) {
	signs := signsOf(x)
	if s.allPieces || !s.listed || len(s.families) > 0 || slices.ContainsFunc(s.pieces, func(p *piece) bool { return slices.Equal(p.signs, signs) }) {
		return
	}
	before := len(s.pieces)
	s.addFaceWithin(signs, 1)
	for _, p := range s.pieces[before:] {
		s.findFamily(p)
	}
}

// snap sets to 0 the largest set of tiny unknowns whose rates then vanish.
func (s *solver) snap(x []float64) []float64 {
	snapped := slices.Clone(x)
	for j, value := range x {
		if math.Abs(value) < 1e-13*s.sizes[j] {
			snapped[j] = 0
		}
	}
	for restored := s.Rates != nil; restored; {
		restored = false
		s.floats.Run(snapped)
		s.spent += int64(s.floats.Cost())
		for i, j := range s.Rates {
			if j >= 0 && snapped[j] == 0 && x[j] != 0 && !s.Real[j] && s.floats.Value(s.formulas[i]) > 0 {
				snapped[j], restored = x[j], true
			}
		}
	}
	return snapped
}
