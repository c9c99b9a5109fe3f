package groebner

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// parse reads formulas, separated by commas, in names, separated by spaces.
func parse(names, formulas string) (polys []poly.Poly) {
	ring := poly.NewRing(strings.Fields(names)...)
	for text := range strings.SplitSeq(formulas, ",") {
		polys = append(polys, must(ring.Parse(context.Background(), text)))
	}
	return polys
}

func samePolys(a, b []poly.Poly) bool { return slices.EqualFunc(a, b, poly.Poly.Equal) }

func randomSystem(source *rand.Rand, variables, parameters int) []poly.Poly {
	system := make([]poly.Poly, 2+source.IntN(variables-1))
	for i := range system {
		terms := make([]poly.Term, 2+source.IntN(3))
		for j := range terms {
			terms[j].Coef = rat.Int(source.Int64N(19) - 9)
			for range source.IntN(4 - min(parameters, 1)) {
				terms[j].Mono = terms[j].Mono.Mul(poly.VarPower(source.IntN(variables), 1))
			}
			if parameters > 0 {
				terms[j].Mono = terms[j].Mono.Mul(poly.VarPower(variables+source.IntN(parameters), source.IntN(2)))
			}
		}
		system[i] = poly.New(terms...)
	}
	return system
}

// The orders on four variables, by their names in Singular.
var orders = []struct {
	name   string
	blocks []Block
}{
	{"dp", nil},
	{"lp", []Block{{Size: 4, Lex: true}}},
	{"wp(3,1,2,1)", []Block{{Size: 4, Weights: []int{3, 1, 2, 1}}}},
	{"(dp(2),dp(2))", []Block{{Size: 2}, {Size: 2}}},
	{"(lp(2),wp(1,3))", []Block{{Size: 2, Lex: true}, {Size: 2, Weights: []int{1, 3}}}},
}

func katsura(n int) []poly.Poly {
	u := func(i int) poly.Poly {
		if i = max(i, -i); i > n {
			return poly.Poly{}
		}
		return poly.Var(i)
	}
	system := []poly.Poly{poly.Int(-1)}
	for l := -n; l <= n; l++ {
		system[0] = system[0].Add(u(l))
	}
	for m := range n {
		p := u(m).Neg()
		for l := -n; l <= n; l++ {
			p = p.Add(u(l).Mul(u(m - l)))
		}
		system = append(system, p)
	}
	return system
}

func TestMethodsOverQAgree(t *testing.T) {
	ctx, source := t.Context(), rand.New(rand.NewPCG(1, 1))
	for i := range 100 {
		ring, system := Ring{Variables: 4, Order: orders[i%len(orders)].blocks}, randomSystem(source, 4, 0)
		exact, err := exactBasis(ctx, ring, system, exactWork)
		if errors.Is(err, errBudget) {
			continue
		}
		lifted := must(lift(ctx, ring, system, newPrimeSource(system), 1+i%2))
		certified := must(liftCertified(ctx, ring, system, newPrimeSource(system), 1))
		taped := must(overParameters(ctx, ring, system, Options{Certify: true}, 0))
		for _, other := range []*Basis{lifted, certified, taped} {
			if !samePolys(other.Polys, exact.Polys) || other.Proved == (other == lifted) {
				t.Fatalf("%v in %v: %s gives %v, not %v", system, ring, other.Stats.Method, other, exact)
			}
		}
	}
}

func TestLexBasisOverQIsLifted(t *testing.T) {
	ring, system := Ring{Variables: 6, Order: []Block{{Size: 6, Lex: true}}}, katsura(5)
	basis := must(Compute(t.Context(), ring, system, Options{Threads: 2}))
	if basis.Polys[0].Degree() != 32 || basis.Stats.Primes < 2 || !must(basis.Matches(t.Context(), system, nil)) {
		t.Errorf("%d primes give a wrong basis, whose first element has degree %d", basis.Stats.Primes, basis.Polys[0].Degree())
	}
}

func TestUnluckyPrimesChangeNothing(t *testing.T) {
	large, small := zp.Prime(0).P, zp.Prime31(0).P
	ring, want := Ring{Variables: 2}, parse("x y k", "y, x")
	for _, text := range []string{"%d*k*x + y, y", "x/%d + k*y, y", "x + k*y, x + (%d + 1)*k*y"} {
		if got := must(Compute(t.Context(), ring, parse("x y k", fmt.Sprintf(text, large)), Options{})); !samePolys(got.Polys, want) || !got.Proved {
			t.Errorf("%s gives %v", text, got)
		}
	}
	system := parse("x y", fmt.Sprintf("x + y, x + (%d*%d + 1)*y", small, zp.Prime31(1).P))
	if got := must(lift(t.Context(), ring, system, newPrimeSource(system), 1)); !samePolys(got.Polys, want) {
		t.Errorf("%v gives %v", system, got)
	}
}

func TestIdealOperations(t *testing.T) {
	const names = "x y z a b"
	ctx, ring := t.Context(), Ring{Variables: 3}
	check := func(what string, got *Basis, want string, dimension int) {
		if !samePolys(got.Polys, parse(names, want)) || must(got.Dimension(ctx)) != dimension || !got.Proved {
			t.Errorf("%s is %v, want %s of dimension %d", what, got, want, dimension)
		}
	}
	check("the cusp", must(Eliminate(ctx, ring, parse(names, "x - a*y^2, z - b*y^3"), []int{1}, Options{})), "b^2*x^3 - a^3*z^2", 2)
	check("the saturation", must(Saturate(ctx, ring, parse(names, "x^2*(y - a), x*y*z"), parse(names, "x"), Options{})), "z, y - a", 1)
	check("the empty set", must(Compute(ctx, ring, parse(names, "x - a, x - b"), Options{})), "1", -1)
	for text, want := range map[string]bool{"x + a*y": true, "z": false, "0": true, "a": false} {
		if got := must(InRadical(ctx, ring, parse(names, "x^3, (y - b*x*z)^2"), parse(names, text)[0], Options{Certify: true})); got != want {
			t.Errorf("%s is in the radical: %v", text, got)
		}
	}
	for _, c := range []struct {
		characteristic  uint32
		ideal, num, den string
	}{{0, "(a + b)*x - y", "y^2 + (a + b)^2*z", "(a + b)^2"}, {0, "2*x - y", "y^2/4 + z", "1"}, {7, "2*x - y", "2*y^2 + z", "1"}} {
		basis := must(Compute(ctx, Ring{Variables: 3, Characteristic: c.characteristic}, parse(names, c.ideal), Options{}))
		got := must(basis.NormalForm(ctx, parse(names, "x^2 + z")[0]))
		if !samePolys([]poly.Poly{got.Num, got.Den}, parse(names, c.num+","+c.den)) || !must(basis.Contains(ctx, parse(names, "z*("+c.ideal+")")...)) {
			t.Errorf("modulo %s the normal form is %v", c.ideal, got)
		}
	}
}

func TestSyzygiesOfTheTwistedCubic(t *testing.T) {
	polys := parse("w x y z a", "a*w*y - x^2, w*z - x*y, x*z - a*y^2")
	syzygies := must(Syzygies(t.Context(), Ring{Variables: 4}, polys, Options{Certify: true}))
	linear := 0
	for _, s := range syzygies {
		if sum := poly.Sum(s[0].Mul(polys[0]), s[1].Mul(polys[1]), s[2].Mul(polys[2])); !sum.IsZero() {
			t.Errorf("%v is no syzygy", s)
		}
		if (Ring{Variables: 4}).Lead(s[0]).Degree() == 1 {
			linear++
		}
	}
	if linear != 2 {
		t.Errorf("got %v, want two linear ones among them", syzygies)
	}
}

func TestSampleHasTheGenericShape(t *testing.T) {
	source := rand.New(rand.NewPCG(2, 2))
	for i := range 40 {
		ring, system := Ring{Variables: 4}, randomSystem(source, 4, 2)
		generic, sample := must(Compute(t.Context(), ring, system, Options{})), must(Sample(t.Context(), ring, system, uint64(i)))
		if !slices.EqualFunc(generic.Polys, sample.Polys, func(p, q poly.Poly) bool {
			return slices.EqualFunc(ring.Terms(p), ring.Terms(q), func(a, b poly.Group) bool { return a.Mono.Equal(b.Mono) })
		}) {
			t.Fatalf("%v: the sample %v does not match %v", system, sample.Polys, generic.Polys)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, ring := range map[string]Ring{
		"hold 1 variables, not 2":   {Variables: 2, Order: []Block{{Size: 1}}},
		"weights must be":           {Variables: 2, Order: []Block{{Size: 2, Weights: []int{1, 0}}}},
		"neither 0 nor a prime":     {Variables: 2, Characteristic: 9},
		"need characteristic 0":     {Variables: 1, Characteristic: 7},
		"1/3 has no value modulo 3": {Variables: 2, Characteristic: 3},
	} {
		if _, err := Compute(t.Context(), ring, parse("x y", "x - y/3"), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", ring, err, want)
		}
	}
	huge := []poly.Poly{poly.Var(0).Sub(poly.Var(1).Pow(1 << 23)), poly.Var(0).Pow(1000)}
	if _, err := Compute(t.Context(), Ring{Variables: 2, Order: []Block{{Size: 2, Lex: true}}}, huge, Options{}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("an exponent of 2^33 gives %v", err)
	}
}

func TestADeadlineEndsEachPartOfAComputation(t *testing.T) {
	ring, system := Ring{Variables: 7}, katsura(6)
	want, ended := must(Compute(t.Context(), ring, system, Options{})), 0
	for polls := 1; ; polls *= 2 {
		got, err := Compute(testenv.Countdown(t.Context(), polls), ring, system, Options{Threads: 1})
		if err == nil && samePolys(got.Polys, want.Polys) && ended >= 5 {
			return
		}
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("a deadline after %d polls gives %v, %v", polls, got, err)
		}
		ended++
	}
}

func BenchmarkSmallRadicalMembership(b *testing.B) {
	system := parse("a b c d", "a*b - c*d, a^2*c - b, b*d - a, a*b*c")
	for b.Loop() {
		must(InRadical(b.Context(), Ring{Variables: 4}, system[:3], system[3], Options{Certify: true}))
	}
}

func BenchmarkKatsura8OverQ(b *testing.B) {
	for b.Loop() {
		must(Compute(b.Context(), Ring{Variables: 9}, katsura(8), Options{}))
	}
}
