package groebner

import (
	"math/big"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// A liftedElement is one polynomial of a basis, on its way from images to fractions.
type liftedElement struct {
	images   [][]uint32 // by prime
	probes   [][zp.Probes]uint64
	expected []uint32 // modulo the judge
	coefs    *fractions

	lattice   zp.Lattice
	inLattice int // primes
}

// A reconstructor tries to finish elements with the primes so far.
type reconstructor struct {
	primes     []zp.Field
	judge      zp.Field
	remainders *zp.Remainders
	column     []uint64
	scratch    fractions
}

// fewestForLattice is the number of terms from which an element's probes are likely to be unrelated.
const fewestForLattice = 16

// denominatorByLattice needs fewer primes than denominatorNear with a poor hint, but more time.
func (r *reconstructor) denominatorByLattice(e *liftedElement) (*big.Int, bool) {
	if len(e.expected) < fewestForLattice {
		return nil, false
	}
	expected := zp.ProbesOf(r.judge, e.expected)
	for {
		if den, ok := e.lattice.Denominator(r.judge, expected); ok || e.inLattice == len(r.primes) {
			return den, ok
		}
		e.lattice.Add(r.primes[e.inLattice], e.probes[e.inLattice])
		e.inLattice++
	}
}

// denominatorNear guesses the denominator of a sum of e's coefficients. Neighbours in
// a basis share most of theirs, and given one, that takes half as many primes.
func (r *reconstructor) denominatorNear(e *liftedElement, hint *big.Int) (*big.Int, bool) {
	for k, probes := range e.probes {
		r.column[k] = probes[0]
	}
	var num big.Int
	r.remainders.Scale(hint)
	factor, ok := zp.Denominator(r.remainders.Lift(&num, r.column), r.remainders.Modulus())
	if !ok {
		return nil, false
	}
	den := factor.Mul(factor, hint)
	r.remainders.Scale(den)
	r.remainders.Lift(&num, r.column)
	return den.Quo(den, num.GCD(nil, nil, &num, den)), true
}

// finish lifts e's coefficients over a denominator, which grows where it must. It
// leaves e as it is if the primes are too few.
func (r *reconstructor) finish(e *liftedElement, den *big.Int) error {
	var num big.Int
	judged := zp.Reducer{Field: r.judge}
	modulus, found := r.remainders.Modulus(), &r.scratch
	found.reset()
	r.remainders.Scale(den)
	for i, scale := 0, r.judge.BigInt(den); i < len(e.expected); {
		for k, image := range e.images {
			r.column[k] = uint64(image[i])
		}
		if r.remainders.Lift(&num, r.column).BitLen() < modulus.BitLen()-zp.Slack {
			if scale == 0 || judged.Image(&num) != r.judge.Mul(scale, uint64(e.expected[i])) {
				return errUnluckyPrime
			}
			found.add(&num)
			i++
			continue
		}
		factor, ok := zp.Denominator(&num, modulus)
		if !ok || factor.BitLen() == 1 {
			return nil
		}
		den = new(big.Int).Mul(den, factor)
		scale = r.judge.BigInt(den)
		r.remainders.Scale(den)
		earlier := found.clone()
		found.reset()
		for j := range i {
			found.add(num.Mul(earlier.numerator(&num, j), factor))
		}
	}
	found.denominator = den
	*e = liftedElement{coefs: found.clone()}
	return nil
}
