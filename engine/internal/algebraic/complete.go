package algebraic

import (
	"cmp"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/limit"
)

// A replay that succeeds shows that there are at most as many solutions modulo its
// prime as standard monomials. Over Q there are no more, unless some go to infinity
// modulo that prime; it then divides a certain coefficient of the Chow form of the
// solutions. The arithmetic Bézout inequality bounds those coefficients (Krick, Pardo
// and Sombra, "Sharp estimates for the arithmetic Nullstellensatz"). So one of the
// primes is lucky once their product passes that bound. If the representation holds
// exactly and has that many solutions, it has them all.

// heightBound bounds the bits of the coefficients of the Chow forms. The inverted
// guards count as one equation z·g₁·g₂⋯ = 1, which defines the same ring.
func (s *study) heightBound() float64 {
	variables, bits := s.system.variables, 0
	var degrees []float64
	for _, p := range s.system.equations {
		degrees, bits = append(degrees, float64(p.Degree())), max(bits, height(p))
	}
	if inverted := s.generators.inverted; len(inverted) > 0 {
		degree, productBits := 1, 0
		for _, g := range inverted {
			degree, productBits = degree+g.Degree(), productBits+height(g)+int(math.Log2(float64(g.Len())))+1
		}
		variables, degrees, bits = variables+1, append(degrees, float64(degree)), max(bits, productBits)
	}
	slices.SortFunc(degrees, func(a, b float64) int { return cmp.Compare(b, a) })
	// The height has 2n logarithms, and the coefficients exceed it by at most 3(n+1).
	bezout, perSolution := 1.0, 5*float64(variables+1)*math.Log2(float64(variables+2))
	for _, degree := range degrees[:min(variables, len(degrees))] {
		bezout, perSolution = bezout*degree, perSolution+float64(bits)/degree
	}
	return bezout * perSolution
}

// primesNeeded returns how many primes of over 30 bits cannot all be unlucky.
func (s *study) primesNeeded() float64 { return math.Floor(s.heightBound()/30) + 1 }

// proofAllowance is the work that a proof of completeness may take: 3 ms,
// or half of what was spent.
func proofAllowance(meter *limit.Meter) float64 {
	return float64(min(max(1_000_000, meter.Spent/2), meter.Left()/2))
}

// confirmEmpty replays the way to 1, and reports whether it did so for enough primes.
func (s *study) confirmEmpty(meter *limit.Meter) (proved bool, err error) {
	forms, err := s.ideal.Forms(nil)
	if err != nil {
		return false, err
	}
	if _, err := s.replay(meter, forms); err != nil || !s.canReplay(meter, f4.PrimesAtOnce) {
		return false, err
	}
	err = s.replayEnough(meter, forms, f4.PrimesAtOnce)
	return err == nil, err
}

// canReplay reports whether enough primes are cheap, after so many have agreed.
func (s *study) canReplay(meter *limit.Meter, agreed int) bool {
	return (s.primesNeeded()-float64(agreed))/f4.PrimesAtOnce*float64(s.replayWork) <= proofAllowance(meter)
}

func (s *study) replayEnough(meter *limit.Meter, forms *f4.Forms, agreed int) error {
	for needed := s.primesNeeded(); float64(agreed) < needed; agreed += f4.PrimesAtOnce {
		if _, err := s.replay(meter, forms); err != nil {
			return err
		}
	}
	return nil
}

// worthProving reports whether the solutions are simple, and enough primes are cheap.
func (l *lifter) worthProving() bool {
	return l.size == l.study.degree && l.study.canReplay(l.meter, len(l.primes))
}

// proveComplete reports whether r is proved to hold all solutions. Its points are
// distinct, and no guard vanishes at them, as that is so modulo the study's prime.
func (l *lifter) proveComplete(r *representation) (bool, error) {
	if !l.worthProving() || r.verifyWork() > proofAllowance(l.meter) {
		return false, nil
	}
	if err := r.verify(l.meter); err != nil {
		return false, err
	}
	err := l.study.replayEnough(l.meter, l.study.points.source.forms, len(l.primes))
	return err == nil, err
}
