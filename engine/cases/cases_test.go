package cases

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

var (
	ring     = poly.NewRing("a", "b", "c")
	positive = Domain{Real: true, Signs: []int{1, 1, 1}}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(texts ...string) (polys []poly.Poly) {
	for _, text := range texts {
		polys = append(polys, must(ring.Parse(context.Background(), text)))
	}
	return polys
}

func grid(d Domain) (points [][]rat.Rat) {
	for n := range int64(125) {
		point := []rat.Rat{rat.Int(n%5 - 2), rat.Int(n/5%5 - 2), rat.Int(n/25 - 2)}
		for v, x := range point {
			if sign := d.signOf(v); sign != 0 {
				point[v] = x.Add(rat.Int(3)).Mul(rat.Int(int64(sign)))
			}
		}
		points = append(points, point)
	}
	return points
}

// These have zeros on the grids, and many are linear in no variable.
var splitters = parse("a", "b", "a - b", "a + b - c", "a*b - c", "a*c - b^2", "a*b - b*c + c*a", "(a - 1)*(b + c)", "a*b*c",
	"a^2 + b^2 - 2*c^2", "a^2 - b^3", "a^2 + b^2 - 5", "a^2*b^2 - c^2 - 3", "b^2 + c^2", "(a^2 + c^2 - 2)*(b - 2)^2", "a^2 - a*b + b^2")

// Each point lies in one leaf of a random tree of splits, which knows what was split on.
func TestSplitsPartitionTheDomain(t *testing.T) {
	ctx := t.Context()
	for seed := range uint64(90) {
		source := rand.New(rand.NewPCG(seed, 0))
		domain := []Domain{{}, positive, {Real: true, Signs: []int{0, -1}}}[seed%3]
		type leaf struct {
			*Region
			path logic.Formula
		}
		leaves := []leaf{{Region: Whole(domain)}}
		for range 3 {
			var polys []poly.Poly
			for range 1 + source.IntN(4)/3 {
				polys = append(polys, splitters[source.IntN(len(splitters))])
			}
			var next []leaf
			for _, l := range leaves {
				general, zero, err := l.Split(ctx, polys...)
				if err != nil {
					t.Fatal(seed, err)
				}
				for _, part := range zero {
					if next = append(next, leaf{part, logic.And(l.path, logic.All(polys, logic.Eq))}); must(part.Test(ctx, polys[0])) != Zero {
						t.Errorf("seed %d: %v is not Zero where it vanishes", seed, polys[0])
					}
				}
				if general != nil {
					next = append(next, leaf{general, logic.And(l.path, logic.Not(logic.All(polys, logic.Eq)))})
					if len(polys) == 1 && must(general.Test(ctx, polys[0])) != NonZero {
						t.Errorf("seed %d: %v is not NonZero where it does not vanish", seed, polys[0])
					}
				}
			}
			leaves = next
		}
		points := grid(domain)
		homes := make([]int, len(points))
		for _, l := range leaves {
			f, forms := must(l.Conditions(ctx)).Formula(), must(l.Reduce(ctx, splitters...))
			for i, point := range points {
				if !f.Holds(point) {
					continue
				}
				if homes[i]++; !l.path.Holds(point) {
					t.Fatalf("seed %d: %v meets %v, but not %v", seed, point, f, l.path)
				}
				for j, p := range splitters {
					if zero := p.Eval(point).IsZero(); zero != forms[j].Eval(point).IsZero() || zero && l.IsUnit(forms[j]) {
						t.Fatalf("seed %d: at %v in %v, %v is unlike its normal form %v", seed, point, f, p, forms[j])
					}
				}
			}
		}
		if at := slices.IndexFunc(homes, func(n int) bool { return n != 1 }); at >= 0 {
			t.Fatalf("seed %d: %v lies in %d leaves", seed, points[at], homes[at])
		}
	}
}

func TestEmptiness(t *testing.T) {
	for _, c := range []struct {
		domain        Domain
		zero, nonzero []string
		want          string
	}{
		{positive, []string{"a + b*c"}, nil, "empty"},
		{Domain{Real: true, Signs: []int{1, -1}}, []string{"a - b"}, nil, "empty"},
		{Domain{Real: true, Signs: []int{1, -1}}, []string{"a + b"}, nil, "inhabited"},
		{Domain{Real: true}, []string{"a^2 + 1"}, nil, "empty"},
		{Domain{}, []string{"a^2 + 1"}, nil, "inhabited"},
		{positive, []string{"a - b - c", "b - a - 1"}, nil, "empty"},
		{positive, []string{"a^2 - 2*b^2"}, nil, "inhabited"},
		{positive, []string{"a^2 - a*b + b^2"}, nil, "doubtful"},
		{Domain{}, []string{"a^2 + b^2", "a^2 + b^2 + c^4"}, []string{"c"}, "empty"},
		{Domain{}, []string{"a^2 - 2", "b^2 - 2"}, []string{"a - b", "a + b"}, "empty"},
		{Domain{}, []string{"a^2 - 2", "b^2 - 2"}, []string{"a - b"}, "inhabited"},
	} {
		got := "empty"
		for _, r := range must(Whole(c.domain).Where(t.Context(), Conditions{Zero: parse(c.zero...), NonZero: parse(c.nonzero...)})) {
			got = map[bool]string{true: "doubtful", false: "inhabited"}[r.Doubtful()]
		}
		if got != c.want {
			t.Errorf("%v = 0 and %v != 0 in %v is %s, want %s", c.zero, c.nonzero, c.domain, got, c.want)
		}
	}
}

type fixedSolver struct {
	logic.Solver
	verdict logic.Verdict
	asked   *[]string
}

func (s fixedSolver) Decide(_ context.Context, f logic.Formula) (logic.Decision, error) {
	*s.asked = append(*s.asked, f.Format(ring))
	return logic.Decision{Verdict: s.verdict}, nil
}

func TestSolverSettlesOnlyDoubtfulRegions(t *testing.T) {
	for _, verdict := range []logic.Verdict{logic.Unknown, logic.Sat, logic.Unsat} {
		var asked []string
		domain := positive
		domain.Solver = fixedSolver{verdict: verdict, asked: &asked}
		must(Whole(domain).Vanishing(t.Context(), parse("a + b - c - 1")...))
		parts := must(Whole(domain).Vanishing(t.Context(), parse("a^2 - a*b + b^2")...))
		if want := []string{"a^2 + b^2 = a*b and a > 0 and b > 0"}; !slices.Equal(asked, want) {
			t.Errorf("the solver was asked %q, want %q", asked, want)
		}
		if (len(parts) == 0) != (verdict == logic.Unsat) || len(parts) > 0 && parts[0].Doubtful() != (verdict == logic.Unknown) {
			t.Errorf("after %v there are the parts %v", verdict, parts)
		}
	}
}

func TestProductsSayWhatTheInequationsDo(t *testing.T) {
	for clauses := range 9 {
		c := Conditions{NonZero: splitters[3:4]}
		for i := range clauses {
			c.NotAllZero = append(c.NotAllZero, []poly.Poly{splitters[i], splitters[15-i], splitters[i*i%16]}[:2+i%2])
		}
		products := c.Products()
		if len(products) > max(8, 2*clauses) {
			t.Errorf("%d clauses make %d products", clauses, len(products))
		}
		for _, point := range grid(Domain{}) {
			got := slices.ContainsFunc(products, func(factors []poly.Poly) bool { return logic.All(factors, logic.Ne).Holds(point) })
			if got != c.Formula().Holds(point) {
				t.Fatalf("%d clauses: the products say %v at %v", clauses, got, point)
			}
		}
	}
}

func TestCoveredByFindsEachGap(t *testing.T) {
	branches := []Conditions{
		{NonZero: parse("a*b - c")},
		{Zero: parse("a*b - c"), NotAllZero: [][]poly.Poly{parse("a", "b - 1")}},
		{Zero: parse("a", "b - 1", "c")},
	}
	if proved, err := Whole(Domain{}).CoveredBy(t.Context(), branches); !proved || err != nil {
		t.Errorf("all branches: %v, %v", proved, err)
	}
	for i := range branches {
		if _, err := Whole(Domain{}).CoveredBy(t.Context(), slices.Delete(slices.Clone(branches), i, i+1)); !errors.Is(err, ErrGap) {
			t.Errorf("without branch %d: %v", i, err)
		}
	}
	if proved, err := Whole(positive).CoveredBy(t.Context(), branches[:2]); !proved || err != nil {
		t.Errorf("the branches with positive points: %v, %v", proved, err)
	}
}
