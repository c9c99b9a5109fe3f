package algebraic

import (
	"math"

	"github.com/moiety-crn/moiety/engine/internal/f4"
)

// These guesses only decide when to give up. They were fitted to the steady states
// of BioModels.

// fewestPrimes guesses how many primes a representation of so many solutions needs
// at least. Those that were lifted took from 0.6 to 3.7 times the bits of the height
// that a general system with that many solutions has; a lattice saves a little more.
func (s *system) fewestPrimes(solutions int) float64 {
	perSolution := 0.0
	for _, p := range s.equations {
		perSolution += float64(height(p)) / float64(p.Degree())
	}
	return 0.5 * float64(solutions) * perSolution / 31
}

// leastLiftWork guesses the work of a lift without its replays.
func (s *system) leastLiftWork(solutions int) float64 {
	m := multiplication{degree: solutions, dense: solutions / 4, variables: make([]element, s.variables)}
	return s.fewestPrimes(solutions) * float64(m.work(solutions, f4.PrimesAtOnce)) / f4.PrimesAtOnce
}

// studyShare returns the share of the work that the first prime may take. The lift
// takes more than that prime. And while a sparse system can be easy whatever its
// Bézout number, none above 2^18 that was not easy came to an end within a second.
func (s *system) studyShare() float64 {
	bezout := 1.0
	for _, p := range s.equations {
		bezout *= float64(p.Degree())
	}
	return max(0.03, 0.4*min(1, math.Sqrt((1<<15)/bezout)))
}
