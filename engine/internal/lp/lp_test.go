package lp

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/rat"
)

func randomRows(rng *rand.Rand, rows, columns int) []Vector {
	out := make([]Vector, rows)
	for i := range out {
		for j := range columns {
			if c := rng.Int64N(5) - 2; c != 0 && rng.IntN(3) > 0 {
				out[i] = append(out[i], entry(j, rat.Int(c)))
			}
		}
	}
	return out
}

func checkSolution(t *testing.T, p Problem, s Solution) {
	t.Helper()
	wrongSign := map[Relation]int{AtLeast: -1, AtMost: 1}
	free := func(j int) bool { return p.Free != nil && p.Free[j] }
	if s.Feasible {
		for j, x := range s.Point {
			if x.Sign() < 0 && !free(j) {
				t.Fatalf("%v: x%d = %v", p, j, x)
			}
		}
		for i, c := range p.Constraints {
			if side := Dot(c.Row, s.Point).Cmp(c.Bound); side != 0 && (c.Relation == Equal || side == wrongSign[c.Relation]) {
				t.Fatalf("%v: %v breaks constraint %d", p, s.Point, i)
			}
		}
		return
	}
	var sum Vector
	var bound rat.Rat
	for i, c := range p.Constraints {
		if y := s.Farkas[i]; !y.IsZero() {
			if y.Sign() == -wrongSign[c.Relation] {
				t.Fatalf("%v: multiplier %d is %v", p, i, y)
			}
			sum, bound = AddScaled(sum, y, c.Row), bound.Add(y.Mul(c.Bound))
		}
	}
	for _, e := range sum {
		if e.Value.Sign() < 0 || free(e.Index) {
			t.Fatalf("%v: the combination is %v", p, sum)
		}
	}
	if bound.Sign() >= 0 {
		t.Fatalf("%v: the combined bound is %v", p, bound)
	}
}

func TestEveryAnswerCarriesItsProof(t *testing.T) {
	rng, feasible := rand.New(rand.NewPCG(1, 1)), map[bool]int{}
	for range 2000 {
		p := Problem{Variables: rng.IntN(9)}
		for range p.Variables {
			p.Free, p.Cost = append(p.Free, rng.IntN(5) == 0), append(p.Cost, rat.Int(rng.Int64N(3)))
		}
		for _, row := range randomRows(rng, rng.IntN(8), p.Variables) {
			p.Constraints = append(p.Constraints, Constraint{row, Relation(rng.IntN(3)), rat.Int(rng.Int64N(5) - 2)})
		}
		s, err := Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		checkSolution(t, p, s)
		feasible[s.Feasible]++
		if s.Feasible {
			checkOptimal(t, p, s)
		}
	}
	if min(feasible[true], feasible[false]) < 300 {
		t.Errorf("lopsided sample: %v", feasible)
	}
}

// checkOptimal demands a Farkas vector against any cheaper point.
func checkOptimal(t *testing.T, p Problem, s Solution) {
	for j, free := range p.Free {
		if free && !p.Cost[j].IsZero() {
			return
		}
	}
	cost := sparse.FromDense(p.Cost)
	p.Constraints = append(p.Constraints, Constraint{cost, AtMost, Dot(cost, s.Point).Sub(rat.New(1, 1000))})
	cheaper, _ := Solve(t.Context(), p)
	if checkSolution(t, p, cheaper); cheaper.Feasible {
		t.Fatalf("%v: %v is cheaper than %v", p, cheaper.Point, s.Point)
	}
}

// minimalSupports tries every set of columns with a linear program.
func minimalSupports(t *testing.T, rows []Vector, columns int) map[int]bool {
	all, minimal := sparse.Transpose(rows, columns), map[int]bool{}
next:
	for set := 1; set < 1<<columns; set++ {
		for smaller := range minimal {
			if smaller&^set == 0 {
				continue next
			}
		}
		var chosen []Vector
		for j, column := range all {
			if set>>j&1 == 1 {
				chosen = append(chosen, column)
			}
		}
		if s, _ := PositiveKernel(t.Context(), sparse.Transpose(chosen, len(rows)), len(chosen)); s.Feasible {
			minimal[set] = true
		}
	}
	return minimal
}

func TestRaysAreTheMinimalSupports(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		columns := 1 + rng.IntN(10)
		rows := randomRows(rng, rng.IntN(5), columns)
		rays, err := Rays(t.Context(), rows, columns, 1000)
		want := minimalSupports(t, rows, columns)
		if err != nil || len(rays) != len(want) {
			t.Fatalf("%v: %d rays, want %d (%v)", rows, len(rays), len(want), err)
		}
		p := Problem{Variables: columns}
		for _, row := range rows {
			p.Constraints = append(p.Constraints, Constraint{Row: row})
		}
		for _, r := range rays {
			set, x := 0, make([]rat.Rat, columns)
			for _, e := range r {
				set, x[e.Index] = set|1<<e.Index, e.Value
			}
			checkSolution(t, p, Solution{Feasible: true, Point: x})
			if !want[set] {
				t.Fatalf("%v: %v is repeated or not extreme", rows, r)
			}
			delete(want, set)
		}
	}
}

// ladder has two parallel steps between neighbours, and so 2^steps rays.
func ladder(steps int) []Vector {
	one := rat.Int(1)
	var rows []Vector
	for j := 0; j < 2*steps-2; j += 2 {
		rows = append(rows, Vector{entry(j, one), entry(j+1, one), entry(j+2, one.Neg()), entry(j+3, one.Neg())})
	}
	return rows
}

func TestRaysStopAtLimitAndDeadline(t *testing.T) {
	if rays, err := Rays(t.Context(), ladder(8), 16, 256); err != nil || len(rays) != 256 {
		t.Errorf("%d rays, %v; want 256", len(rays), err)
	}
	if _, err := Rays(t.Context(), ladder(8), 16, 255); !errors.Is(err, ErrTooManyRays) {
		t.Errorf("got %v, want ErrTooManyRays", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Rays(ctx, ladder(40), 80, 1<<30); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}

func BenchmarkPositiveKernel(b *testing.B) {
	const species, reactions = 150, 750
	rng := rand.New(rand.NewPCG(3, 3))
	columns := make([]Vector, reactions)
	for j := range columns {
		near := rng.IntN(species)
		for _, c := range []int64{-1, 1, rng.Int64N(2)*2 - 1} {
			columns[j] = AddScaled(columns[j], rat.Int(c), Vector{entry((near+rng.IntN(30))%species, rat.Int(1))})
		}
	}
	for b.Loop() {
		if _, err := PositiveKernel(b.Context(), sparse.Transpose(columns, species), reactions); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRays(b *testing.B) {
	for b.Loop() {
		if _, err := Rays(b.Context(), ladder(14), 28, 1<<20); err != nil {
			b.Fatal(err)
		}
	}
}
