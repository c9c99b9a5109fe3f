package upoly

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

func powerOfTen(n int) *big.Rat {
	x := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, -n))), nil))
	if n < 0 {
		x.Inv(x)
	}
	return x
}

func withRoot(x *big.Rat) IntPoly { return IntPoly{new(big.Int).Neg(x.Num()), x.Denom()} }

// plantedReals has roots over 60 orders of magnitude, close pairs, roots at powers
// of two, where the axis is cut, and complex pairs that all but touch the axis.
func plantedReals(random *rand.Rand, count int) (p IntPoly, roots []*big.Rat) {
	p = IntPoly{big.NewInt(3)}
	for range count {
		x := big.NewRat(random.Int64N(2001)-1000, 1)
		x.Mul(x, powerOfTen(random.IntN(61)-30))
		switch random.IntN(6) {
		case 0:
			x.SetFloat64(math.Ldexp(float64(random.IntN(5)-1), random.IntN(5)-2))
		case 1:
			roots = append(roots, new(big.Rat).Add(x, powerOfTen(-70)))
		case 2:
			square := IntPoly{}.AddScaled(powerOfTen(80).Num(), withRoot(x).Mul(withRoot(x)))
			p = p.Mul(square.AddScaled(big.NewInt(1+random.Int64N(1e6)), IntPoly{big.NewInt(1)}))
			continue
		}
		roots = append(roots, x)
	}
	slices.SortFunc(roots, (*big.Rat).Cmp)
	roots = slices.CompactFunc(roots, func(x, y *big.Rat) bool { return x.Cmp(y) == 0 })
	for _, x := range roots {
		p = p.Mul(withRoot(x))
	}
	return p, roots
}

func TestPlantedRealRoots(t *testing.T) {
	random, meter := rand.New(rand.NewPCG(5, 6)), limit.NewMeter(t.Context(), 0)
	for trial := range 50 {
		p, want := plantedReals(random, trial%10)
		roots, err := RealRoots(meter, p, false)
		if err != nil || len(roots) != len(want) {
			t.Fatalf("trial %d: %d roots, want %d: %v", trial, len(roots), len(want), err)
		}
		for i, r := range roots {
			// Up to 120 digits cancel in x − near.
			near := new(big.Rat).Add(want[i], powerOfTen(-90))
			value, ok, err := r.Value(meter, withRoot(near), 40, math.MaxInt)
			if !ok || err != nil {
				t.Fatalf("trial %d: %v", trial, err)
			}
			ratio, _ := value.Quo(value, new(big.Float).SetInt(near.Denom())).Float64()
			if math.Abs(ratio/-1e-90-1) > 0x1p-40 {
				t.Errorf("trial %d: root %d is off by %g", trial, i, ratio)
			}
			for j := max(0, i-1); j < min(len(want), i+2); j++ {
				if is, _ := r.IsRootOf(meter, withRoot(want[j])); is != (i == j) {
					t.Errorf("trial %d: root %d is a root of factor %d: %v", trial, i, j, is)
				}
			}
		}
	}
}

func TestRecurrenceOfPowerSums(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for trial := range 200 {
		ring := Ring{F: zp.Field{P: 13}}
		var roots []uint64
		sequence := make([]uint64, 2*13)
		for _, root := range random.Perm(13)[:trial%13] {
			roots = append(roots, uint64(root))
			weight := ring.F.Random(random)
			for k := range sequence {
				sequence[k] = ring.F.Add(sequence[k], ring.F.Mul(weight, ring.F.Pow(uint64(root), uint64(k))))
			}
		}
		if got := ring.Recurrence(sequence); !slices.Equal(got, ring.FromRoots(roots)) {
			t.Errorf("the roots %v give %v", roots, got)
		}
	}
}

func BenchmarkRealRoots(b *testing.B) {
	p, _ := plantedReals(rand.New(rand.NewPCG(1, 1)), 60)
	meter := limit.NewMeter(b.Context(), 0)
	for b.Loop() {
		if _, err := RealRoots(meter, p, true); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(p)-1), "degree")
	b.ReportMetric(float64(p.Bits()), "bits")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(meter.Spent), "ns/work")
}
