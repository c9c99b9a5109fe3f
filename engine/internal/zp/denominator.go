package zp

import "math/big"

// Slack is the number of bits by which a guess must be shorter than its modulus.
const Slack = 40

// Denominator guesses the positive den for which x·den has a residue num with
// |num·den| below modulus/2^Slack, however those two share the bits (Monagan,
// "Maximal quotient rational reconstruction"). Euclid's steps are taken many at
// a time on leading words, as in Lehmer's method, which cannot pass so large a quotient.
func Denominator(x, modulus *big.Int) (den *big.Int, ok bool) {
	r, nextR := new(big.Int).Set(modulus), new(big.Int).Mod(x, modulus)
	t, nextT := new(big.Int), big.NewInt(1)
	var u, v, w, word big.Int
	transform := func(first, second *big.Int, m [4]int64) {
		u.Mul(first, word.SetInt64(m[0]))
		v.Mul(second, word.SetInt64(m[1]))
		w.Mul(first, word.SetInt64(m[2]))
		first.Add(&u, &v)
		second.Add(&w, v.Mul(second, word.SetInt64(m[3])))
	}
	for r.BitLen()-nextR.BitLen() <= Slack {
		if nextR.Sign() == 0 {
			return nil, false
		}
		shift := uint(max(0, r.BitLen()-62))
		if m := leadingSteps(u.Rsh(r, shift).Int64(), v.Rsh(nextR, shift).Int64()); m[1] != 0 {
			transform(r, nextR, m)
			transform(t, nextT, m)
			continue
		}
		u.QuoRem(r, nextR, r)
		t.Sub(t, v.Mul(&u, nextT))
		r, nextR, t, nextT = nextR, r, nextT, t
	}
	return nextT.Abs(nextT), true
}

// leadingSteps returns the matrix of those steps of Euclid's algorithm that the
// leading words of two numbers decide (Knuth, algorithm 4.5.2 L).
func leadingSteps(x, y int64) [4]int64 {
	var a, b, c, d int64 = 1, 0, 0, 1
	for y+c > 0 && y+d > 0 {
		q := (x + a) / (y + c)
		if q != (x+b)/(y+d) {
			break
		}
		a, b, c, d, x, y = c, d, a-q*c, b-q*d, y, x-q*y
	}
	return [4]int64{a, b, c, d}
}

// Denominator is the function of that name, for entry i.
func (l *Lifter) Denominator(i int) (*big.Int, bool) { return Denominator(&l.residues[i], l.modulus) }
