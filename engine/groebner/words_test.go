package groebner

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// randomWords favours the words at which carries go wrong.
func randomWords(random *rand.Rand, count int) *big.Int {
	x := new(big.Int)
	for range count {
		word := [...]uint64{0, 1<<64 - 1, tenTo19 - 1, random.Uint64(), random.Uint64()}[random.IntN(5)]
		x.Add(x.Lsh(x, 64), new(big.Int).SetUint64(word))
	}
	return x
}

func TestAppendIntAgreesWithBig(t *testing.T) {
	random, power := rand.New(rand.NewPCG(1, 2)), big.NewInt(1)
	for i := range 700 {
		below := new(big.Int).Sub(power, big.NewInt(1))
		for _, x := range []*big.Int{power, below, new(big.Int).Neg(power), randomWords(random, i%35), randomWords(random, 32)} {
			if got := string(appendInt([]byte("="), x)); got != "="+x.String() {
				t.Fatalf("%v is written as %s", x, got)
			}
		}
		power.Mul(power, big.NewInt(10))
	}
}

func TestLowestTermsAgreeWithBig(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	draw := func() *big.Int {
		x := big.NewInt(1)
		for _, prime := range []int64{2, 3, 5, 7, 2039, 2053, 1<<61 - 1} {
			exponent := [...]int64{0, 1, 2, random.Int64N(90 / int64(big.NewInt(prime).BitLen()-1))}[random.IntN(4)]
			x.Mul(x, new(big.Int).Exp(big.NewInt(prime), big.NewInt(exponent), nil))
		}
		return x
	}
	for range 200 {
		f := fractions{denominator: draw()}
		f.add(f.denominator)
		for i := range random.IntN(6) {
			num := draw()
			f.add(num.Mul(num, big.NewInt(int64(1-i%2*2)*(1+random.Int64N(1<<62)))))
		}
		f.inLowestTerms(func(i int, num, den *big.Int) {
			want := new(big.Rat).SetFrac(f.numerator(new(big.Int), i), f.denominator)
			if num.Cmp(want.Num()) != 0 || den.Cmp(want.Denom()) != 0 {
				t.Fatalf("got %v/%v, want %v", num, den, want)
			}
		})
	}
}
