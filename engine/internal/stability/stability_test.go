package stability

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/rat"
)

type matrix [][]rat.Rat

// withSpectrum returns a full matrix whose eigenvalues are re ± im·i for each pair, or re alone if im is 0.
// Equal real eigenvalues in a row form a Jordan block.
func withSpectrum(rng *rand.Rand, spectrum [][2]rat.Rat) matrix {
	n := 0
	for _, z := range spectrum {
		n += 1 + z[1].Abs().Sign()
	}
	a := make(matrix, n)
	for i := range a {
		a[i] = make([]rat.Rat, n)
	}
	i := 0
	for k, z := range spectrum {
		if a[i][i] = z[0]; !z[1].IsZero() {
			a[i+1][i+1], a[i][i+1], a[i+1][i] = z[0], z[1], z[1].Neg()
			i++
		} else if k > 0 && spectrum[k-1][1].IsZero() && spectrum[k-1][0].Equal(z[0]) {
			a[i-1][i] = rat.Int(1)
		}
		i++
	}
	for range 4 * n { // similarities by elementary matrices
		i, j, c := rng.IntN(n), rng.IntN(n), rat.New(int64(rng.IntN(5)-2), 3)
		for k := 0; k < n && i != j; k++ {
			a[i][k] = a[i][k].Add(c.Mul(a[j][k]))
		}
		for k := 0; k < n && i != j; k++ {
			a[k][j] = a[k][j].Sub(c.Mul(a[k][i]))
		}
	}
	return a
}

func enclosed[T interval.Number[T]](a matrix, like T) [][]T {
	rows := make([][]T, len(a))
	for i, row := range a {
		for _, entry := range row {
			rows[i] = append(rows[i], like.Rat(entry))
		}
	}
	return rows
}

func decide(t *testing.T, a matrix) Result {
	precise := func(bits uint) [][]interval.Big { return enclosed(a, interval.WithBits(bits)) }
	return Decide(t.Context(), enclosed(a, interval.Float{}), precise, 1e9)
}

func TestPlantedSpectraAreCounted(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 90 {
		decades := []int{1, 12, 40}[trial%3]
		var spectrum [][2]rat.Rat
		unstable, leading := 0, math.Inf(-1)
		for range 2 + rng.IntN(4) {
			size := rat.Int(10).Pow(rng.IntN(decades) - decades/2)
			z := [2]rat.Rat{size.Mul(rat.Int([]int64{-3, -2, -1, 1}[rng.IntN(4)])), size.Mul(rat.Int(int64(rng.IntN(2))))}
			if spectrum, leading = append(spectrum, z), max(leading, z[0].Float64()); z[0].Sign() > 0 {
				unstable += 1 + z[1].Sign()
			}
		}
		r := decide(t, withSpectrum(rng, spectrum))
		if r.Undecided > 0 || r.Unstable != unstable {
			t.Fatalf("%v: got %+v, want %d unstable", spectrum, r, unstable)
		}
		if got := real(r.Eigenvalues[0]); decades < 40 && math.Abs(got/leading-1) > 0.02 {
			t.Errorf("%v: the leading eigenvalue is given as %v", spectrum, got)
		}
	}
}

func TestTheImaginaryAxisIsNeverDecided(t *testing.T) {
	rng, zero, one := rand.New(rand.NewPCG(2, 2)), rat.Rat{}, rat.Int(1)
	for range 20 {
		for _, neutral := range [][2]rat.Rat{{zero, one}, {zero, zero}} {
			if r := decide(t, withSpectrum(rng, [][2]rat.Rat{neutral, {one.Neg(), one}})); r.Undecided == 0 || r.Unstable > 0 {
				t.Fatalf("with %v: got %+v", neutral, r)
			}
			if r := decide(t, withSpectrum(rng, [][2]rat.Rat{neutral, {one, zero}})); r.Undecided == 0 || r.Unstable != 1 {
				t.Fatalf("with %v and 1: got %+v", neutral, r)
			}
		}
	}
}

func TestANearCentreIsNeverMisjudged(t *testing.T) {
	for sign, want := range map[int64]int{-1: 0, 1: 2} {
		z := [2]rat.Rat{rat.Int(10).Pow(-20).Mul(rat.Int(sign)), rat.Int(1)}
		a := withSpectrum(rand.New(rand.NewPCG(3, 3)), [][2]rat.Rat{z, {rat.Int(-1), {}}})
		if r := decide(t, a); r.Undecided == 0 && r.Unstable != want || r.Unstable > want {
			t.Errorf("%v: got %+v", z, r)
		}
	}
}

func TestASetOfMatricesWithBothFatesIsUndecided(t *testing.T) {
	coupling := interval.Float{Lo: 0.1, Hi: 1.5} // stable in the middle, a saddle at the top
	a := [][]interval.Float{{interval.Point(-1), coupling}, {coupling, interval.Point(-1)}}
	if r := Decide(t.Context(), a, nil, 0); r.Undecided != 2 {
		t.Errorf("got %+v", r)
	}
}

func TestAProductHoldsTheExactOne(t *testing.T) {
	const n = 6
	rng := rand.New(rand.NewPCG(4, 4))
	random := func(radius float64) (sets [][]interval.Float, ends matrix) {
		for range n {
			var row []interval.Float
			var exact []rat.Rat
			for range n {
				set := interval.Around(rng.NormFloat64(), radius)
				row, exact = append(row, set), append(exact, rat.FromBig(new(big.Rat).SetFloat64(set.Hi)))
			}
			sets, ends = append(sets, row), append(ends, exact)
		}
		return sets, ends
	}
	for _, radii := range [][2]float64{{0, 0}, {0.1, 0}, {0, 0.1}, {2, 3}} {
		a, x := random(radii[0])
		b, y := random(radii[1])
		for i, row := range product(a, b) {
			for j, got := range row {
				var want rat.Rat
				for k := range n {
					want = want.Add(x[i][k].Mul(y[k][j]))
				}
				if !got.Rat(want).SubsetOf(got) {
					t.Fatalf("with radii %v, %v lacks %v", radii, got, want.Float64())
				}
			}
		}
	}
}
