package zp

import (
	"math"
	"math/big"

	"github.com/moiety-crn/moiety/engine/rat"
)

// Reconstruct returns the fraction with image a whose numerator and denominator
// are at most sqrt(P/2), if there is one (Wang, "A p-adic algorithm for
// univariate partial fractions"). It is a guess, which the caller must check.
func (f Field) Reconstruct(a uint64) (rat.Rat, bool) {
	bound := int64(math.Sqrt(float64(f.P / 2)))
	r, nextR := int64(f.P), int64(a)
	t, nextT := int64(0), int64(1)
	for nextR > bound {
		q := r / nextR
		r, nextR = nextR, r-q*nextR
		t, nextT = nextT, t-q*nextT
	}
	if nextT > bound || -nextT > bound {
		return rat.Rat{}, false
	}
	return rat.New(nextR, nextT), true
}

// A Lifter combines images of one vector in several fields by Chinese
// remaindering. The zero value has seen no image.
type Lifter struct {
	modulus  *big.Int
	residues []big.Int
}

// Add takes in the vector's image in a further field.
func (l *Lifter) Add(f Field, image []uint64) {
	if l.modulus == nil {
		l.modulus, l.residues = big.NewInt(1), make([]big.Int, len(image))
	}
	inverse := f.Inv(f.BigInt(l.modulus))
	var step, product big.Int
	for i := range l.residues {
		x := &l.residues[i]
		step.SetUint64(f.Mul(f.Sub(image[i], f.BigInt(x)), inverse))
		x.Add(x, product.Mul(&step, l.modulus))
	}
	l.modulus.Mul(l.modulus, step.SetUint64(f.P))
}

// Rat guesses entry i as Field.Reconstruct does, from all images so far.
func (l *Lifter) Rat(i int) (rat.Rat, bool) {
	if l.modulus.IsInt64() {
		return Field{l.modulus.Uint64()}.reconstructChecked(l.residues[i].Uint64())
	}
	boundBits := l.modulus.BitLen()/2 - 1
	r, nextR := new(big.Int).Set(l.modulus), new(big.Int).Set(&l.residues[i])
	t, nextT := new(big.Int), big.NewInt(1)
	var q, product big.Int
	for nextR.BitLen() > boundBits {
		q.QuoRem(r, nextR, r)
		t.Sub(t, product.Mul(&q, nextT))
		r, nextR, t, nextT = nextR, r, nextT, t
	}
	if nextT.BitLen() > boundBits {
		return rat.Rat{}, false
	}
	x := new(big.Rat).SetFrac(nextR, nextT)
	return rat.FromBig(x), x.Denom().CmpAbs(nextT) == 0
}

// reconstructChecked allows for a modulus that is a product of primes.
func (f Field) reconstructChecked(a uint64) (rat.Rat, bool) {
	x, ok := f.Reconstruct(a)
	num, den, _ := x.Small()
	return x, ok && f.Mul(a, f.Int(den)) == f.Int(num)
}

// Rats guesses the whole vector.
func (l *Lifter) Rats() ([]rat.Rat, bool) {
	vector := make([]rat.Rat, len(l.residues))
	for i := range vector {
		var ok bool
		if vector[i], ok = l.Rat(i); !ok {
			return nil, false
		}
	}
	return vector, true
}
