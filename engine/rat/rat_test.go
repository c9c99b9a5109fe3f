package rat

import (
	"math"
	"math/big"
	"testing"
)

// edgeValues lie around the places where machine words overflow.
func edgeValues() []*big.Rat {
	words := []int64{1, 2, 3, 6, 1 << 31, 3037000500, 1 << 62, math.MaxInt64 - 1, math.MaxInt64}
	values := []*big.Rat{new(big.Rat), big.NewRat(math.MinInt64, 1), big.NewRat(1, math.MinInt64)}
	for _, num := range words {
		for _, den := range words {
			r := big.NewRat(num, den)
			values = append(values, r, new(big.Rat).Neg(r), new(big.Rat).Mul(r, r))
		}
	}
	return values
}

func TestArithmeticAgreesWithBig(t *testing.T) {
	values := edgeValues()
	for _, a := range values {
		for _, b := range values {
			x, y := FromBig(a), FromBig(b)
			check := func(op string, got Rat, want *big.Rat) {
				if got.String() != want.RatString() || !got.Equal(FromBig(want)) {
					t.Fatalf("%v %s %v = %v, want %v", a, op, b, got, want)
				}
			}
			check("+", x.Add(y), new(big.Rat).Add(a, b))
			check("-", x.Sub(y), new(big.Rat).Sub(a, b))
			check("*", x.Mul(y), new(big.Rat).Mul(a, b))
			if x.Cmp(y) != a.Cmp(b) {
				t.Fatalf("Cmp(%v, %v) = %d", a, b, x.Cmp(y))
			}
			if y.IsZero() {
				continue
			}
			check("/", x.Quo(y), new(big.Rat).Quo(a, b))
			g := GCD(x, y)
			if p, q := x.Quo(g), y.Quo(g); !p.IsInt() || !q.IsInt() || !GCD(p, q).IsOne() {
				t.Fatalf("GCD(%v, %v) = %v", x, y, g)
			}
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", "-1.5e-3": "-3/2000", ".5": "1/2", "-.5": "-1/2", "5.": "5", "+2E2": "200",
		"010": "10", "6/4": "3/2", "0.0": "0", "6.02214179e23": "602214179000000000000000",
	} {
		if got, err := Parse(text); err != nil || got.String() != want {
			t.Errorf("Parse(%q) = %v, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", ".", "1e", "0x10", "1_0", "1,5", "1/0", "1e999999999", ".-5", "1.2.3"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) = %v, want an error", text, got)
		}
	}
}
