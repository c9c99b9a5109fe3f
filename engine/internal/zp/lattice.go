package zp

import (
	"math"
	"math/big"
)

// Probes is the number of fractions that a Lattice takes.
const Probes = 3

// A Lattice guesses the common denominator of a few fractions from their images.
// Where numerators and denominator have h bits, it needs primes of 4h/3 bits in all;
// one fraction alone needs 2h (Bright and Storjohann, "Vector rational number
// reconstruction"). It keeps a reduced basis of the vectors (den, num…) with
// num ≡ den·image, among which the true one comes to be the shortest.
//
// Reduction is in floating point, and gives up on fractions with a small linear
// relation. The zero value has seen no image.
type Lattice struct {
	rows, spare *[dimension][dimension]big.Int
	failed      bool
}

const dimension = Probes + 1

// LatticeWork is the work of Add after so many primes, in units of about 3 ns.
func LatticeWork(primes int) int64 { return int64(20_000 + 25*primes) }

// Add takes in the images modulo a further prime below 2^31.
func (l *Lattice) Add(f Field, images [Probes]uint64) {
	if l.rows == nil {
		l.rows, l.spare = new([dimension][dimension]big.Int), new([dimension][dimension]big.Int)
		for i := range dimension {
			l.rows[i][i].SetInt64(1)
		}
	}
	for j := 0; j < Probes && !l.failed; j++ {
		var misses [dimension]uint64
		pivot := -1
		for i := range dimension {
			misses[i] = l.miss(f, i, j, images[j])
			if pivot < 0 && misses[i] != 0 {
				pivot = i
			}
		}
		if pivot < 0 {
			continue
		}
		r, inverse := l.approximate(), f.Inv(misses[pivot])
		for i := range dimension {
			r.change[i][i] = 1
			r.change[i][pivot] = -float64(f.Mul(misses[i], inverse))
		}
		r.change[pivot][pivot] = float64(f.P)
		if l.failed = !r.reduce(); !l.failed {
			l.apply(&r.change)
		}
	}
}

func (l *Lattice) miss(f Field, row, probe int, image uint64) uint64 {
	return f.Sub(f.BigInt(&l.rows[row][probe+1]), f.Mul(image, f.BigInt(&l.rows[row][0])))
}

// Denominator returns the guess, if that agrees with the images modulo a prime that took no part.
func (l *Lattice) Denominator(judge Field, images [Probes]uint64) (den *big.Int, ok bool) {
	if l.rows == nil || judge.BigInt(&l.rows[0][0]) == 0 {
		return nil, false
	}
	for j, image := range images {
		if l.miss(judge, 0, j, image) != 0 {
			return nil, false
		}
	}
	return new(big.Int).Abs(&l.rows[0][0]), true
}

type square [dimension][dimension]float64

// A reduction looks for a change of basis, in whole numbers, that makes its product with rows short.
type reduction struct{ rows, change square }

func (l *Lattice) approximate() *reduction {
	const leading = 60
	r, longest := &reduction{}, 0
	for i := range dimension * dimension {
		longest = max(longest, l.rows[i/dimension][i%dimension].BitLen())
	}
	var top big.Int
	for i := range dimension * dimension {
		x := &l.rows[i/dimension][i%dimension]
		shift := max(0, x.BitLen()-leading)
		r.rows[i/dimension][i%dimension] = math.Ldexp(float64(top.Rsh(x, uint(shift)).Int64()), shift-longest)
	}
	return r
}

func (l *Lattice) apply(change *square) {
	var factor, term big.Int
	for i := range dimension {
		for j := range dimension {
			sum := l.spare[i][j].SetInt64(0)
			for k, c := range change[i] {
				sum.Add(sum, term.Mul(&l.rows[k][j], factor.SetInt64(int64(c))))
			}
		}
	}
	l.rows, l.spare = l.spare, l.rows
}

// reduce is the algorithm of Lenstra, Lenstra and Lovász. It reports whether the
// numbers stayed exact, and it came to an end.
func (r *reduction) reduce() bool {
	const mostSteps = 2000
	var orthogonal square
	var norms [dimension]float64
	for k, step := 0, 0; k < dimension; step++ {
		var v, shares [dimension]float64
		for i, c := range r.change[k] {
			if !(math.Abs(c) < 1<<50) || step > mostSteps {
				return false
			}
			for j := range v {
				v[j] += float64(c * r.rows[i][j])
			}
		}
		shortened := false
		for i := k - 1; i >= 0 && !shortened; i-- {
			shares[i] = dot(&v, &orthogonal[i]) / norms[i]
			shortened = math.Abs(shares[i]) > 0.51
			for j := range v {
				v[j] -= float64(shares[i] * orthogonal[i][j])
				if shortened {
					r.change[k][j] -= float64(math.Round(shares[i]) * r.change[i][j])
				}
			}
		}
		orthogonal[k], norms[k] = v, dot(&v, &v)
		switch {
		case shortened:
		case k > 0 && norms[k] < (0.75-float64(shares[k-1]*shares[k-1]))*norms[k-1]:
			r.change[k], r.change[k-1] = r.change[k-1], r.change[k]
			k--
		default:
			k++
		}
	}
	return true
}

// dot rounds each product, as reduce does, so that no processor fuses it with the sum.
func dot(a, b *[dimension]float64) (sum float64) {
	for j := range a {
		sum += float64(a[j] * b[j])
	}
	return sum
}

// ProbesOf returns sums of the entries of a vector's image, with small weights that are the same for every prime.
func ProbesOf(f Field, image []uint32) (probes [Probes]uint64) {
	state := uint32(1)
	var first, second, third uint64
	for _, c := range image {
		state = state*1664525 + 1013904223
		first += uint64(c) * uint64(state>>28+1)
		second += uint64(c) * uint64(state>>24&15+1)
		third += uint64(c) * uint64(state>>20&15+1)
	}
	probes = [Probes]uint64{first, second, third}
	for j := range probes {
		probes[j] %= f.P
	}
	return probes
}
