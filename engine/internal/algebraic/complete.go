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

// proofAllowance is the work that a proof of completeness may take: a millisecond,
// or half of what was spent.
func proofAllowance(meter *limit.Meter) float64 {
	return float64(min(max(300_000, meter.Spent/2), meter.Left()/2))
}

// confirmEmpty replays the way to 1, and reports whether it did so for enough primes.
func (s *study) confirmEmpty(meter *limit.Meter) (proved bool, err error) {
	forms, err := s.ideal.Forms(nil)
	if err != nil {
		return false, err
	}
	before := meter.Spent
	if err := s.replayMore(meter, forms, 1); err != nil {
		return false, err
	}
	if s.primesNeeded()*float64(meter.Spent-before) > proofAllowance(meter) {
		return false, nil
	}
	err = s.replayMore(meter, forms, int(s.primesNeeded()))
	return err == nil, err
}

// replayMore replays until count more primes have agreed.
func (s *study) replayMore(meter *limit.Meter, forms *f4.Forms, count int) error {
	for failures := 0; count > 0; {
		same, err := s.replay(meter, forms)
		switch {
		case err != nil:
			return err
		case same:
			count, failures = count-1, 0
		case failures+1 == mostFailures:
			return errUnlucky
		default:
			failures++
		}
	}
	return nil
}

// worthProving reports whether the solutions are simple, and enough replays are cheap.
func (l *lifter) worthProving() bool {
	replayWork := l.imageWork - l.study.points.source.work(l.size)
	missing := l.study.primesNeeded() - float64(len(l.primes))
	return l.size == l.study.degree && missing*float64(replayWork) <= proofAllowance(l.meter)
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
	err := l.study.replayMore(l.meter, l.study.points.source.forms, int(l.study.primesNeeded())-len(l.primes))
	return err == nil, err
}
