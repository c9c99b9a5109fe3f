package groebner

import (
	"math/big"
	"slices"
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
		twos := min(num.TrailingZeroBits(), f.denominator.TrailingZeroBits())
		num.Rsh(&num, twos)
		den.Rsh(f.denominator, twos)
		for k := range smooth {
			smooth[k].cancel(&num, &den)
		}
		if rough.BitLen() > 1 && common.GCD(nil, nil, &num, rough).BitLen() > 1 {
			num.Quo(&num, &common)
			den.Quo(&den, &common)
		}
		visit(i, &num, &den)
	}
}
