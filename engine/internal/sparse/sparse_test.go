package sparse

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// schoolbook is Gauss-Jordan elimination on a dense matrix.
func schoolbook(rows []Vector[rat.Rat], width int) []Vector[rat.Rat] {
	var m [][]rat.Rat
	for _, row := range rows {
		m = append(m, row.Dense(width))
	}
	rank := 0
	for j := range width {
		at := slices.IndexFunc(m[rank:], func(row []rat.Rat) bool { return !row[j].IsZero() })
		if at < 0 {
			continue
		}
		m[rank], m[rank+at] = m[rank+at], m[rank]
		lead := m[rank][j]
		for k := range width {
			m[rank][k] = m[rank][k].Quo(lead)
		}
		for i := range m {
			factor := m[i][j]
			for k := 0; k < width && i != rank; k++ {
				m[i][k] = m[i][k].Sub(factor.Mul(m[rank][k]))
			}
		}
		rank++
	}
	var reduced []Vector[rat.Rat]
	for _, row := range m[:rank] {
		reduced = append(reduced, FromDense(row))
	}
	return reduced
}

func randomMatrix(source *rand.Rand, height, width, perRow int) []Vector[rat.Rat] {
	rows := make([]Vector[rat.Rat], height)
	for i := range rows {
		var entries []Entry[rat.Rat]
		for range 1 + source.IntN(perRow) {
			entries = append(entries, Entry[rat.Rat]{source.IntN(width), rat.New(source.Int64N(7)-3, 1+source.Int64N(2))})
		}
		rows[i] = Collect(entries)
	}
	return rows
}

func TestAgreesWithSchoolbookElimination(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	for trial := range 150 {
		width := 1 + source.IntN(10+trial/3)
		rows := randomMatrix(source, source.IntN(width+3), width, 2+trial%6)
		if len(rows) > 0 {
			for _, weights := range randomMatrix(source, 5, len(rows), 3) {
				rows = append(rows, Combine(weights, rows))
			}
		}
		before, want := fmt.Sprint(rows), schoolbook(rows, width)
		reduced, err := Reduce(t.Context(), rows, width)
		if err != nil || fmt.Sprint(reduced) != fmt.Sprint(want) {
			t.Fatalf("Reduce(%v) = %v, %v; want %v", rows, reduced, err, want)
		}
		kernel, err := Kernel(t.Context(), rows, width)
		if err != nil || len(kernel) != width-len(want) || fmt.Sprint(kernel) != fmt.Sprint(schoolbook(kernel, width)) {
			t.Fatalf("Kernel(%v) = %v, %v; the rank is %d", rows, kernel, err, len(want))
		}
		for _, v := range kernel {
			if product := Combine(v, Transpose(rows, width)); len(product) > 0 {
				t.Fatalf("%v times %v is %v", rows, v, product)
			}
		}
		if fmt.Sprint(rows) != before {
			t.Fatal("the input was modified")
		}
	}
}

func TestPivotingAgreesWithEchelon(t *testing.T) {
	source := rand.New(rand.NewPCG(2, 2))
	for trial := range 30 {
		f, width := []zp.Field{{P: 3}, zp.Prime31(0), zp.Prime(0)}[trial%3], 300
		rows, _ := Image(f, randomMatrix(source, 200+10*trial, width, 4+trial%9))
		all, chosen := NewEchelon(f), NewEchelon(f)
		for _, row := range rows {
			all.Add(row)
		}
		independent, _ := IndependentMod(t.Context(), f, rows, width)
		for _, i := range independent {
			chosen.Add(rows[i])
		}
		if len(independent) != all.Rank() || chosen.Rank() != all.Rank() {
			t.Fatalf("chose %d rows of rank %d, want %d", len(independent), chosen.Rank(), all.Rank())
		}
		want, _ := all.Reduced(t.Context())
		if got, _ := ReduceMod(t.Context(), f, rows, width); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("trial %d: the reduced echelon forms differ", trial)
		}
	}
}

func TestUnluckyPrimesAreOutlived(t *testing.T) {
	p, q := rat.Int(int64(zp.Prime(0).P)), rat.Int(int64(zp.Prime(2).P))
	rows := []Vector[rat.Rat]{
		FromDense([]rat.Rat{p, rat.Int(1), {}}),
		FromDense([]rat.Rat{{}, p.Mul(p), p.Quo(q)}),
	}
	got, err := Reduce(t.Context(), rows, 3)
	if want := schoolbook(rows, 3); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestCancelledContextStopsElimination(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Kernel(ctx, randomMatrix(rand.New(rand.NewPCG(3, 3)), 9, 9, 4), 9); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkRank(b *testing.B) {
	for _, c := range []struct{ height, width, perRow int }{{2_000_000, 500_000, 8}, {4000, 4000, 16}, {600, 600, 1200}} {
		b.Run(fmt.Sprintf("%dx%d", c.height, c.width), func(b *testing.B) {
			rows, _ := Image(zp.Prime(0), randomMatrix(rand.New(rand.NewPCG(4, 4)), c.height, c.width, c.perRow))
			for b.Loop() {
				if _, err := RankMod(b.Context(), zp.Prime(0), rows, c.width); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
