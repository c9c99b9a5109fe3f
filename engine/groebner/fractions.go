package groebner

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// fractions are the coefficients of a monic polynomial, as numerators over one
// denominator. They lie in one list of words, since a basis has very many.
type fractions struct {
	denominator *big.Int
	words       []big.Word
	ends        []uint32 // of each numerator in words
	negative    []bool
}

func (f *fractions) reset() { f.words, f.ends, f.negative = f.words[:0], f.ends[:0], f.negative[:0] }

func (f *fractions) add(numerator *big.Int) {
	f.words, f.negative = append(f.words, numerator.Bits()...), append(f.negative, numerator.Sign() < 0)
	f.ends = append(f.ends, uint32(len(f.words)))
}

// numerator sets x to a copy of numerator i.
func (f *fractions) numerator(x *big.Int, i int) *big.Int {
	var start uint32
	if i > 0 {
		start = f.ends[i-1]
	}
	x.SetBits(append(x.Bits()[:0], f.words[start:f.ends[i]]...))
	if f.negative[i] {
		x.Neg(x)
	}
	return x
}

// clone returns a copy with no room to spare.
func (f *fractions) clone() *fractions {
	return &fractions{denominator: f.denominator, words: slices.Clone(f.words), ends: slices.Clone(f.ends), negative: slices.Clone(f.negative)}
}

// inLowestTerms visits each fraction; the numbers are valid during the visit.
//
// A gcd of long numbers for each would cost more than finding the basis. So the small
// primes of the denominator are cancelled a word at a time, and one product of all
// numerators shows which part of the rest can cancel at all.
func (f *fractions) inLowestTerms(visit func(i int, num, den *big.Int)) {
	smooth, rough := splitSmooth(f.denominator)
	var num, den, common, quotient big.Int
	if rough.BitLen() > 1 {
		product := big.NewInt(1)
		for i := 1; i < len(f.ends); i++ {
			quotient.QuoRem(common.Mul(product, f.numerator(&num, i)), rough, product)
		}
		rough.GCD(nil, nil, rough, product)
	}
	for i := range f.ends {
		if i == 0 {
			visit(i, num.SetInt64(1), den.SetInt64(1)) // the leading coefficient
			continue
		}
		f.numerator(&num, i)
		den.Set(f.denominator)
		cancel := func() {
			num.Quo(&num, &common)
			den.Quo(&den, &common)
		}
		for _, factor := range smooth {
			if g := gcdOfWords(zp.Field{P: factor}.BigInt(&num), factor); g > 1 {
				common.SetUint64(g)
				cancel()
			}
		}
		if rough.BitLen() > 1 && common.GCD(nil, nil, &num, rough).BitLen() > 1 {
			cancel()
		}
		visit(i, &num, &den)
	}
}

// splitSmooth writes n as a product of words below 2^63 and a rest, which has no small prime.
func splitSmooth(n *big.Int) (smooth []uint64, rough *big.Int) {
	const bound = 2048
	rough = new(big.Int).Set(n)
	var divisor big.Int
	for d := uint64(2); d < bound && rough.BitLen() > 1; d += 1 + d&1 {
		for (zp.Field{P: d}).BigInt(rough) == 0 {
			rough.Quo(rough, divisor.SetUint64(d))
			if len(smooth) == 0 || smooth[len(smooth)-1] >= 1<<63/bound {
				smooth = append(smooth, 1)
			}
			smooth[len(smooth)-1] *= d
		}
	}
	if rough.BitLen() > 1 && rough.BitLen() < 64 {
		return append(smooth, rough.Uint64()), big.NewInt(1)
	}
	return smooth, rough
}

// gcdOfWords is Stein's algorithm, for a b that is not 0.
func gcdOfWords(a, b uint64) uint64 {
	twos := bits.TrailingZeros64(a | b)
	for b >>= bits.TrailingZeros64(b); a != 0; {
		a >>= bits.TrailingZeros64(a)
		a, b = max(a, b)-min(a, b), min(a, b)
	}
	return b << twos
}
