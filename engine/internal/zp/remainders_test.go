package zp

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestRemaindersRecoverPlantedFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	draw := func(bits int) *big.Int {
		x := big.NewInt(1)
		for range bits {
			x.SetBit(x.Lsh(x, 1), 0, random.UintN(2))
		}
		return x
	}
	var primes []Field
	for count := 1; count < 70; count++ {
		primes = append(primes, Prime31(count))
		room := 30*count - Slack - 4
		if room < 0 {
			continue
		}
		share := random.IntN(room + 1)
		x := new(big.Rat).SetFrac(draw(share), draw(room-share))
		if count%2 == 0 {
			x.Neg(x)
		}
		images, noise := make([]uint64, count), make([]uint64, count)
		for i, f := range primes {
			images[i], noise[i] = f.Mul(f.BigInt(x.Num()), f.Inv(f.BigInt(x.Denom()))), f.Random(random)
		}
		r := NewRemainders(primes)
		if den, ok := Denominator(r.Lift(new(big.Int), noise), r.Modulus()); ok {
			t.Errorf("noise modulo %d primes has the denominator %v", count, den)
		}
		den, ok := Denominator(r.Lift(new(big.Int), images), r.Modulus())
		if !ok || den.Cmp(x.Denom()) != 0 {
			t.Fatalf("%v gives the denominator %v", x, den)
		}
		r.Scale(den)
		if num := r.Lift(new(big.Int), images); num.Cmp(x.Num()) != 0 {
			t.Errorf("%v gives the numerator %v", x, num)
		}
	}
}

func TestSmallPrimesAgreeWithBaillie(t *testing.T) {
	// The last ones are near numbers that pass the test with two of its bases.
	for _, from := range []uint64{0, 1<<32 - 2000, 79381 - 1000, 314821 - 1000, 916327 - 1000, 3215031751 - 1000} {
		for n := from; n < from+2500; n++ {
			if IsPrime(n) != new(big.Int).SetUint64(n).ProbablyPrime(0) {
				t.Errorf("%d is prime: %v", n, IsPrime(n))
			}
		}
	}
}

func TestLatticeNeedsFewerPrimesThanOneFraction(t *testing.T) {
	random, judge := rand.New(rand.NewPCG(11, 12)), Prime31(500)
	for _, words := range []int{4, 20, 60} {
		var parts [1 + Probes]big.Int
		for i := range parts {
			for range words {
				parts[i].Add(parts[i].Lsh(&parts[i], 31), big.NewInt(random.Int64N(1<<31)))
			}
		}
		imagesIn := func(f Field) (images [Probes]uint64) {
			for j := range images {
				images[j] = f.Mul(f.BigInt(&parts[j+1]), f.Inv(f.BigInt(&parts[0])))
			}
			return images
		}
		var l Lattice
		for i := range words*4/3 + 2 {
			if den, ok := l.Denominator(judge, imagesIn(judge)); ok && i < words {
				t.Errorf("%d primes give the denominator %v", i, den)
			}
			l.Add(Prime31(i), imagesIn(Prime31(i)))
		}
		den, ok := l.Denominator(judge, imagesIn(judge))
		if !ok || new(big.Int).Mod(&parts[0], den).Sign() != 0 || den.BitLen() < parts[0].BitLen()-8 {
			t.Errorf("got the denominator %v, want %v", den, &parts[0])
		}
	}
}

func TestRemaindersReachHalfTheModulus(t *testing.T) {
	var primes []Field
	for count := range 70 {
		primes = append(primes, Prime31(count))
		r, images := NewRemainders(primes), make([]uint64, len(primes))
		half := new(big.Int).Rsh(r.Modulus(), 1)
		reducer := Reducer{Field: Prime31(100)}
		for _, want := range []*big.Int{half, new(big.Int).Neg(half), big.NewInt(0), big.NewInt(-1)} {
			for i, f := range primes {
				images[i] = f.BigInt(want)
			}
			if got := r.Lift(new(big.Int), images); got.Cmp(want) != 0 {
				t.Errorf("%d primes give %v, want %v", len(primes), got, want)
			}
			if got := reducer.Image(want); got != new(big.Int).Mod(want, new(big.Int).SetUint64(reducer.Field.P)).Uint64() {
				t.Errorf("%v has the image %d", want, got)
			}
		}
	}
}
