package f4

// PrimesAtOnce is the number of primes that Primes holds.
const PrimesAtOnce = 8

// Residues are the images of one number modulo each of some Primes.
type Residues [PrimesAtOnce]uint32

// residueSums has an accumulator for each prime: first of the even lanes, then of the odd.
type residueSums [PrimesAtOnce]uint64

// sumOf returns the place of a lane in residueSums.
func sumOf(lane int) int { return lane>>1 | lane&1<<2 }

// Primes does the same arithmetic modulo several primes below 2^31, in the lanes of
// vector instructions. Unlike a block of rows, it wastes none on a sparse matrix.
// Assembly reads its fields by name.
type Primes struct {
	p, wrap, radix, radixRatio, unitRatio residueSums // those of fields

	fields   [PrimesAtOnce]field
	minusOne Residues
}

// NewPrimes takes primes, which may repeat.
func NewPrimes(primes Residues) (*Primes, error) {
	ps := &Primes{}
	for lane, prime := range primes {
		f, err := newField(prime)
		if err != nil {
			return nil, err
		}
		ps.fields[lane], ps.minusOne[lane] = f, prime-1
		k := sumOf(lane)
		ps.p[k], ps.wrap[k], ps.radix[k] = f.p, f.wrap, f.radix
		ps.radixRatio[k], ps.unitRatio[k] = f.radixRatio, f.unitRatio
	}
	return ps, nil
}

// Prime returns the prime of a lane.
func (ps *Primes) Prime(lane int) uint64 { return ps.fields[lane].p }

// Dot sets sum to that of a[i]·b[i] over a.
func (ps *Primes) Dot(sum *Residues, a, b []Residues) { dotResidues(sum, a, b[:len(a)], ps) }

// invert replaces x by its inverse, unless some lane is zero.
func (ps *Primes) invert(x *Residues) bool {
	for lane, a := range x {
		if a == 0 {
			return false
		}
		x[lane] = ps.fields[lane].inverse(a)
	}
	return true
}

// subtractResiduesPlain subtracts coeffs[i]·x from sums[cols[i]].
func subtractResiduesPlain(sums []residueSums, x *Residues, cols []uint32, coeffs []Residues, ps *Primes) {
	for i, c := range cols {
		sum := &sums[c]
		for lane, coeff := range &coeffs[i] {
			k := sumOf(lane)
			sum[k] = subtract(sum[k], uint64(coeff)*uint64(x[lane]), ps.wrap[k])
		}
	}
}

// nextResiduesPlain clears sums up to the first whose residues are not all zero,
// and sets x to those. It returns the place of that, or len(sums).
func nextResiduesPlain(x *Residues, sums []residueSums, ps *Primes) int {
	for c := range sums {
		if sums[c] == (residueSums{}) {
			continue
		}
		for lane := range x {
			x[lane] = ps.fields[lane].reduce(sums[c][sumOf(lane)])
		}
		sums[c] = residueSums{}
		if *x != (Residues{}) {
			return c
		}
	}
	return len(sums)
}

// scaleResiduesPlain multiplies each of row by x.
func scaleResiduesPlain(row []Residues, x *Residues, ps *Primes) {
	for i := range row {
		for lane := range x {
			row[i][lane] = ps.fields[lane].mul(row[i][lane], x[lane])
		}
	}
}

func dotResiduesPlain(sum *Residues, a, b []Residues, ps *Primes) {
	var negated [PrimesAtOnce]uint64
	for i := range a {
		for lane := range negated {
			negated[lane] = subtract(negated[lane], uint64(a[i][lane])*uint64(b[i][lane]), ps.fields[lane].wrap)
		}
	}
	for lane := range sum {
		sum[lane] = ps.fields[lane].reduce(ps.fields[lane].wrap - negated[lane])
	}
}
