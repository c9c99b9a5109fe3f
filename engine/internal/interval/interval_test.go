package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/rat"
)

func exactly(x float64) rat.Rat { return rat.FromBig(new(big.Rat).SetFloat64(x)) }

func holds(a Float, x rat.Rat) bool {
	return !a.IsEmpty() && (a.Lo == -infinity || exactly(a.Lo).Cmp(x) <= 0) && (a.Hi == infinity || exactly(a.Hi).Cmp(x) >= 0)
}

func randomNumber(rng *rand.Rand) float64 {
	switch rng.IntN(8) {
	case 0:
		return float64(rng.IntN(5) - 2)
	case 1:
		return math.Ldexp(2*rng.Float64()-1, rng.IntN(2096)-1073)
	}
	return math.Ldexp(2*rng.Float64()-1, rng.IntN(20)-10)
}

// randomSet returns a set and one of its numbers, most often an end.
func randomSet(rng *rand.Rand) (Float, float64) {
	x := randomNumber(rng)
	others := [...]float64{x, randomNumber(rng), randomNumber(rng), infinity, -infinity}
	other := others[rng.IntN(len(others))]
	return Float{min(x, other), max(x, other)}, x
}

// arithmetic returns results in T beside the exact ones.
func arithmetic[T Number[T]](a, b T, x, y rat.Rat) (got []T, want []rat.Rat) {
	got = []T{a.Add(b), a.Sub(b), a.Mul(b), a.PowInt(2), a.PowInt(5), a.Abs(), a.Rat(x.Quo(rat.Int(3)))}
	want = []rat.Rat{x.Add(y), x.Sub(y), x.Mul(y), x.Pow(2), x.Pow(5), x.Abs(), x.Quo(rat.Int(3))}
	if !x.IsZero() {
		got, want = append(got, a.Inv(), a.Pow(a.From(Point(-3)))), append(want, x.Inv(), x.Pow(-3))
	}
	return got, want
}

func TestArithmeticHoldsTheExactResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		a, x := randomSet(rng)
		b, y := randomSet(rng)
		floats, want := arithmetic(a, b, exactly(x), exactly(y))
		few := WithBits(uint(20 + rng.IntN(60)))
		bigs, _ := arithmetic(few.From(a), few.From(b), exactly(x), exactly(y))
		for k := range want {
			if !holds(floats[k], want[k]) || !holds(bigs[k].Float(), want[k]) {
				t.Fatalf("operation %d on %v and %v gives %v and %v, without %v", k, a, b, floats[k], bigs[k].Float(), want[k].Float64())
			}
		}
		root := Point(math.Abs(x)).Pow(Point(0.5))
		if exactly(root.Lo).Pow(2).Cmp(exactly(x).Abs()) > 0 || exactly(root.Hi).Pow(2).Cmp(exactly(x).Abs()) < 0 {
			t.Fatalf("%v lacks the root of %v", root, x)
		}
	}
}

func TestExactResultsStayExact(t *testing.T) {
	one := Point(1)
	for k, zero := range []Float{one.Sub(one), Point(0).Mul(Entire), one.Ln(), Point(0).Exp().Sub(one), Point(0).Pow(Point(2.5)), Point(4).Inv().Sub(Point(0.25))} {
		if !IsZero(zero) {
			t.Errorf("case %d is %v, not 0", k, zero)
		}
	}
	for k, empty := range []Float{Point(0).Inv(), Point(-1).Ln(), Point(-1).Pow(Point(0.5)), Point(0).Pow(Point(-0.5)), Empty.Mul(Point(0))} {
		if !empty.IsEmpty() {
			t.Errorf("case %d is %v, not empty", k, empty)
		}
	}
}

func functions[T Number[T]](a T) []T {
	third := a.Rat(rat.New(1, 3))
	return []T{a.Exp(), a.Abs().Ln(), a.Sin(), a.Cos(), a.Arctan(), a.Abs().Pow(third), third.Pow(a), a.Floor(), a.Pi()}
}

func TestFloatFunctionsHoldThePreciseValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 400 {
		a, x := randomSet(rng)
		if rng.IntN(3) == 0 {
			a = a.Hull(Around(x, 2*rng.Float64()))
		}
		wide := functions(WithBits(80).From(a))
		for k, precise := range functions(WithBits(160).From(Point(x))) {
			if !precise.IsNarrow(80) {
				continue
			}
			value, _ := precise.Mid().Rat(nil)
			if got := functions(a)[k]; !holds(got, rat.FromBig(value)) && precise.Float().Lo != got.Hi && precise.Float().Hi != got.Lo {
				t.Fatalf("function %d of %v is %v, without %v", k, a, got, precise.Float())
			}
			if wide[k].Float().Meet(precise.Float()).IsEmpty() {
				t.Fatalf("with 80 bits, function %d of %v is %v, without %v", k, a, wide[k].Float(), precise.Float())
			}
		}
	}
}

// Few bits must hold what many bits give: that fails if rounding or a series' tail is left out.
func TestCoarseEnclosuresHoldFineOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		x := Point(float64(rng.IntN(4001)-2000) / 256)
		floats, coarse := functions(x), functions(WithBits(24).From(x))
		for k, fine := range functions(WithBits(128).From(x)) {
			if fine.IsBounded() && (!fine.Float().SubsetOf(coarse[k].Float()) || !fine.Float().SubsetOf(floats[k])) {
				t.Fatalf("function %d of %v: %v is not within %v and %v", k, x.Lo, fine.Float(), coarse[k].Float(), floats[k])
			}
		}
	}
}

func TestASeriesAllowsForItsTail(t *testing.T) {
	term := WithBits(30).whole(1)
	// Every partial sum of 1 - 1 + 2^-2 + 2^-3 + ... is exact, and less than 1/2.
	sum := sumSeries(term, func(k int) Big {
		if k == 1 {
			return term.Neg()
		}
		return term.shifted(-k)
	})
	if !sum.Float().Has(0.5) {
		t.Errorf("the sum is %v, without 1/2", sum.Float())
	}
}

func TestIdentitiesHoldToFullPrecision(t *testing.T) {
	like := WithBits(400)
	x, one := like.Rat(rat.New(37, 10)), like.whole(1)
	for name, zero := range map[string]Big{
		"exp and ln":  x.Ln().Exp().Sub(x),
		"a product":   like.whole(6).Ln().Sub(like.whole(2).Ln()).Sub(like.whole(3).Ln()),
		"Pythagoras":  x.Sin().PowInt(2).Add(x.Cos().PowInt(2)).Sub(one),
		"arctan(1)":   one.Arctan().shifted(2).Sub(like.Pi()),
		"sin(π/6)":    like.Pi().Mul(like.whole(6).Inv()).Sin().Sub(one.shifted(-1)),
		"a cube root": x.Pow(like.whole(3).Inv()).PowInt(3).Sub(x),
	} {
		if got := zero.Float(); !got.Has(0) || got.Magnitude() > 0x1p-370 {
			t.Errorf("%s: %v is not 0", name, got)
		}
	}
}

func TestKrawczykNeedsTheInterior(t *testing.T) {
	// f(x) = slope·x + residual on [-1, 1], with C = 1.
	for _, c := range []struct {
		slope, residual Float
		want            bool
	}{
		{slope: Float{0.75, 1.25}, residual: Point(0.5), want: true},
		{slope: Float{0.75, 1.25}, residual: Point(0.75)},
		{slope: Point(1), residual: Point(-1.5)},
		{slope: Float{0, 1}, residual: Point(0)},
		{slope: Empty, residual: Point(0)},
		{slope: Point(1), residual: Empty},
	} {
		l := Linearisation[Float]{Offsets: []Float{{-1, 1}}, Residual: []Float{c.residual}, Jacobian: [][]Entry[Float]{{{Value: c.slope}}}}
		if _, got := l.Krawczyk([][]Float{{Point(1)}}); got != c.want {
			t.Errorf("with slope %v and residual %v: %v", c.slope, c.residual, got)
		}
	}
}
