// Package zp provides prime fields of word size, and the way back from them to
// the rational numbers.
package zp

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A Field is the integers modulo a prime P below 2^63. Its methods take and
// return elements in [0, P).
type Field struct{ P uint64 }

// Add returns a + b.
func (f Field) Add(a, b uint64) uint64 { return min(a+b, a+b-f.P) }

// Sub returns a - b.
func (f Field) Sub(a, b uint64) uint64 { return min(a-b, a-b+f.P) }

// Neg returns -a.
func (f Field) Neg(a uint64) uint64 { return f.Sub(0, a) }

// Mul returns a * b.
func (f Field) Mul(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	_, remainder := bits.Div64(high, low, f.P)
	return remainder
}

// Pow returns a to the power n.
func (f Field) Pow(a, n uint64) uint64 {
	if n == 1 {
		return a
	}
	result := uint64(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = f.Mul(result, a)
		}
		if n > 1 {
			a = f.Mul(a, a)
		}
	}
	return result
}

// Inv returns 1/a, and 0 for 0.
func (f Field) Inv(a uint64) uint64 {
	r, nextR := f.P, a
	t, nextT := int64(0), int64(1)
	for nextR != 0 {
		q := r / nextR
		r, nextR = nextR, r-q*nextR
		t, nextT = nextT, t-int64(q)*nextT
	}
	return f.Int(t)
}

// Int returns the image of n.
func (f Field) Int(n int64) uint64 {
	p := int64(f.P)
	if n >= p || n <= -p {
		n %= p
	}
	if n < 0 {
		n += p
	}
	return uint64(n)
}

// BigInt returns the image of n.
func (f Field) BigInt(n *big.Int) uint64 {
	var remainder uint64
	words := n.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		high, low := remainder>>(64-bits.UintSize), remainder<<(bits.UintSize-1)<<1|uint64(words[i])
		_, remainder = bits.Div64(high, low, f.P)
	}
	if n.Sign() < 0 {
		return f.Neg(remainder)
	}
	return remainder
}

// Rat returns the image of x; ok is false if P divides its denominator.
func (f Field) Rat(x rat.Rat) (image uint64, ok bool) {
	var num, den uint64
	if n, d, small := x.Small(); small {
		num, den = f.Int(n), f.Int(d)
	} else {
		num, den = f.BigInt(x.Num()), f.BigInt(x.Denom())
	}
	if den == 1 {
		return num, true
	}
	return f.Mul(num, f.Inv(den)), den != 0
}

// Random returns an element other than 0.
func (f Field) Random(source *rand.Rand) uint64 { return 1 + source.Uint64N(f.P-1) }

// Prime returns the i-th field, from 0, of a fixed sequence with primes just below 2^62.
func Prime(i int) Field { return large.at(i) }

// Prime31 is like Prime, with primes just below 2^31.
func Prime31(i int) Field { return small.at(i) }

// Both start away from the Mersenne numbers, which turn up in models and tests.
var (
	large = primesBelow{next: 1<<62 - 1_000_001}
	small = primesBelow{next: 1<<31 - 1001}
)

type primesBelow struct {
	mu    sync.Mutex
	next  uint64
	found []Field
	safe  bool
}

func (s *primesBelow) at(i int) Field {
	s.mu.Lock()
	defer s.mu.Unlock()
	for ; len(s.found) <= i; s.next -= 2 {
		if IsPrime(s.next) && (!s.safe || IsPrime(s.next/2)) {
			s.found = append(s.found, Field{s.next})
		}
	}
	return s.found[i]
}

// IsPrime reports whether n is prime. Below 2^32 that is decided by the test of
// Miller and Rabin with three bases (Jaeschke, "On strong pseudoprimes to several
// bases"), and below 2^64 by that of Baillie-PSW.
func IsPrime(n uint64) bool {
	if n >= 1<<32 || n < 64 {
		return new(big.Int).SetUint64(n).ProbablyPrime(0)
	}
	if n%2 == 0 || n%3 == 0 || n%5 == 0 || n%7 == 0 || n%11 == 0 || n%13 == 0 {
		return false
	}
	f, twos := Field{P: n}, bits.TrailingZeros64(n-1)
	for _, base := range [...]uint64{2, 7, 61} {
		x := f.Pow(base, (n-1)>>twos)
		passed := x == 1
		for range twos {
			passed = passed || x == n-1
			x = f.Mul(x, x)
		}
		if !passed {
			return false
		}
	}
	return true
}

// Below returns the field of the next smaller prime. f.P must be above 3.
func (f Field) Below() Field {
	for f.P -= 2; !IsPrime(f.P); {
		f.P -= 2
	}
	return f
}
