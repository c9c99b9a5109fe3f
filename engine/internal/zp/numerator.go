package zp

import "math/big"

// Numerator guesses entry i times den as a whole number, which is far cheaper
// than Rat where entries share a denominator. ok is false unless the number is
// well below the modulus.
func (l *Lifter) Numerator(i int, den *big.Int) (num *big.Int, ok bool) {
	num = new(big.Int).Mul(&l.residues[i], den)
	if num.Mod(num, l.modulus).BitLen() >= l.modulus.BitLen()-1 {
		num.Sub(num, l.modulus)
	}
	return num, num.BitLen() < l.modulus.BitLen()-20
}
