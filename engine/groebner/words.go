package groebner

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
)

// A basis has very many coefficients of a few words each. To cancel and write them,
// math/big spends more on calls and divisions than the multiplications here take.

// An oddWord divides by multiplying (Jebelean, "An algorithm for exact division").
type oddWord struct {
	value   uint
	inverse uint // modulo a word
}

func newOddWord(value uint) oddWord {
	inverse := value // right in three bits, and each of Newton's steps doubles those
	for range 5 {
		inverse *= 2 - value*inverse
	}
	return oddWord{value: value, inverse: inverse}
}

// step takes the next word of a dividend, from the lowest, and what the one before has borrowed.
func (d oddWord) step(word big.Word, borrowed uint) (quotient, borrow uint) {
	rest, borrow := bits.Sub(uint(word), borrowed, 0)
	quotient = rest * d.inverse
	high, _ := bits.Mul(quotient, d.value)
	return quotient, high + borrow
}

// residue returns a word that is congruent modulo d to x times a unit.
func (d oddWord) residue(x *big.Int) (borrow uint) {
	for _, word := range x.Bits() {
		_, borrow = d.step(word, borrow)
	}
	return borrow
}

// divide divides x, which is a multiple of d, in place.
func (d oddWord) divide(x *big.Int) {
	words, negative := x.Bits(), x.Sign() < 0
	var quotient, borrow uint
	for i, word := range words {
		quotient, borrow = d.step(word, borrow)
		words[i] = big.Word(quotient)
	}
	if x.SetBits(words); negative {
		x.Neg(x)
	}
}

// A smoothWord is a product of powers of odd primes.
type smoothWord struct {
	product oddWord
	powers  []primePower
}

type primePower struct {
	prime    oddWord
	largest  uint // quotient of a word by the prime
	exponent int
}

// cancel divides num and den, which is a multiple of w, by the gcd of num and w.
func (w *smoothWord) cancel(num, den *big.Int) {
	residue, common := w.product.residue(num), oddWord{value: 1, inverse: 1}
	for i := range w.powers {
		p := &w.powers[i]
		for left := p.exponent; left > 0 && residue*p.prime.inverse <= p.largest; left-- {
			residue *= p.prime.inverse
			common = oddWord{value: common.value * p.prime.value, inverse: common.inverse * p.prime.inverse}
		}
	}
	if common.value > 1 {
		common.divide(num)
		common.divide(den)
	}
}

// splitSmooth writes n as a product of a power of two, of words, and of a rest that has no small prime.
func splitSmooth(n *big.Int) (smooth []smoothWord, rough *big.Int) {
	const bound = 2048
	rough = new(big.Int).Rsh(n, n.TrailingZeroBits())
	for d := uint(3); d < bound && rough.BitLen() > 1; d += 2 {
		for prime := newOddWord(d); prime.residue(rough) == 0; prime.divide(rough) {
			if len(smooth) == 0 || smooth[len(smooth)-1].product.value > ^uint(0)/d {
				smooth = append(smooth, smoothWord{product: newOddWord(1)})
			}
			w := &smooth[len(smooth)-1]
			if len(w.powers) == 0 || w.powers[len(w.powers)-1].prime != prime {
				w.powers = append(w.powers, primePower{prime: prime, largest: ^uint(0) / d})
			}
			w.product = newOddWord(w.product.value * d)
			w.powers[len(w.powers)-1].exponent++
		}
	}
	return smooth, rough
}

// tenTo19 is the largest power of ten in 64 bits. Its top bit is set.
const tenTo19 uint64 = 1e19

// divideByTenTo19 divides two words, of which the high is below 10^19 (Möller and
// Granlund, "Improved division by invariant integers").
func divideByTenTo19(high, low uint64) (quotient, rest uint64) {
	const reciprocal = (1<<128-1)/10_000_000_000_000_000_000 - 1<<64
	quotient, fraction := bits.Mul64(reciprocal, high)
	fraction, carry := bits.Add64(fraction, low, 0)
	quotient, _ = bits.Add64(quotient, high, carry)
	rest = low - (quotient+1)*tenTo19
	_, over := bits.Sub64(fraction, rest, 0)
	quotient, rest = quotient+1-over, rest+tenTo19&-over
	if rest >= tenTo19 {
		return quotient + 1, rest - tenTo19
	}
	return quotient, rest
}

// appendInt is x.Append(text, 10).
func appendInt(text []byte, x *big.Int) []byte {
	const mostWords = 32
	if bits.UintSize < 64 || len(x.Bits()) > mostWords {
		return x.Append(text, 10)
	}
	if x.Sign() < 0 {
		text = append(text, '-')
	}
	// The groups of 19 digits, from the lowest, take in one word at a time.
	var store [mostWords + 1]uint64
	groups := store[:1]
	for _, word := range slices.Backward(x.Bits()) {
		carry := uint64(word)
		for i, group := range groups {
			carry, groups[i] = divideByTenTo19(group, carry)
		}
		for ; carry > 0; carry /= tenTo19 {
			groups = append(groups, carry%tenTo19)
		}
	}
	text = strconv.AppendUint(text, groups[len(groups)-1], 10)
	for _, group := range slices.Backward(groups[:len(groups)-1]) {
		top := group / 1e16
		text = append(text, '0'+byte(top/100), '0'+byte(top/10%10), '0'+byte(top%10))
		text = binary.LittleEndian.AppendUint64(text, eightDigits(group/1e8%1e8))
		text = binary.LittleEndian.AppendUint64(text, eightDigits(group%1e8))
	}
	return text
}

// eightDigits returns the digits of x < 10^8, the first in the lowest byte. It splits
// x in two, then both halves at once, then all four quarters.
func eightDigits(x uint64) uint64 {
	x = x/10_000 | x%10_000<<32
	hundreds := x * 10486 >> 20 & 0x7f_0000007f
	x = hundreds | (x-100*hundreds)<<16
	tens := x * 103 >> 10 & 0x000f_000f_000f_000f
	return tens | (x-10*tens)<<8 | 0x3030_3030_3030_3030
}
