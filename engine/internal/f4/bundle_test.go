package f4

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// scatteredBundle has rows of about a length, whose columns lie in a range twelve times as wide.
func scatteredBundle(random *rand.Rand, f *field, size, length int) bundle {
	var cols []uint32
	for _, c := range random.Perm(12 * length)[:length] {
		cols = append(cols, uint32(c))
	}
	slices.Sort(cols)
	var b bundle
	for i := range size {
		r := &row{cols: cols[i:]}
		for range r.cols {
			r.coeffs = append(r.coeffs, uint32(random.Uint64N(f.p)))
		}
		b.add(r)
	}
	return b
}

func emptyColumns(width int) (sums columns) {
	for len(sums)*pageSize < width {
		sums = append(sums, new([pageSize]vector))
	}
	return sums
}

func TestABundleSubtractsAsItsRowsDo(t *testing.T) {
	const length = 1100
	random := rand.New(rand.NewPCG(6, 6))
	f, _ := newField(bigPrime)
	together, apart := emptyColumns(12*length), emptyColumns(12*length)
	for _, size := range []int{1, 2, 3, 4, 5, mostInBundle - 1, mostInBundle} {
		b := scatteredBundle(random, &f, size, length)
		s := newMultiples()
		for _, r := range b.rows {
			x := s.add(&b, r)
			for lane := range x {
				x[lane] = random.Uint64N(f.p)
			}
			subtractRow(apart, x, r.cols, r.coeffs, &f)
			b.subtractOwn(together, x, r, &f)
		}
		s.subtract(together, &b, &f)
		for c := range uint32(12 * length) {
			var got, want vector
			if settle(&got, together.at(c), &f) != settle(&want, apart.at(c), &f) || got != want {
				t.Fatalf("%d rows leave %v in column %d, want %v", size, got, c, want)
			}
		}
	}
}

func BenchmarkBundle(b *testing.B) {
	random := rand.New(rand.NewPCG(7, 7))
	f, _ := newField(bigPrime)
	for _, length := range []int{500, 8000} {
		for _, size := range []int{fewInBundle, mostInBundle} {
			b.Run(fmt.Sprintf("length=%d/rows=%d", length, size), func(b *testing.B) {
				sums, bundles := emptyColumns(12*length), make([]bundle, 512/size)
				for i := range bundles {
					bundles[i] = scatteredBundle(random, &f, size, length)
				}
				s := newMultiples()
				for b.Loop() {
					for i := range bundles {
						for _, r := range bundles[i].rows {
							s.add(&bundles[i], r)
						}
						s.subtract(sums, &bundles[i], &f)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*512*length), "ns/entry")
			})
		}
	}
}
