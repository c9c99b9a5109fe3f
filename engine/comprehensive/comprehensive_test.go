package comprehensive

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/sample"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// All test ideals have the variables x, y, z and the parameters a, b, c.
var (
	names    = poly.NewRing("x", "y", "z", "a", "b", "c")
	grevlex  = groebner.Ring{Variables: 3}
	positive = cases.Domain{Real: true, Signs: []int{0, 0, 0, 1, 1, 1}}
)

func parse(list string) (polys []poly.Poly) {
	for text := range strings.SplitSeq(list, ",") {
		if text != "" {
			polys = append(polys, must(names.Parse(context.Background(), text)))
		}
	}
	return polys
}

func format(polys []poly.Poly) string {
	texts := make([]string, len(polys))
	for i, p := range polys {
		texts[i] = names.Format(p)
	}
	return strings.Join(texts, ", ")
}

func casesOf(t *testing.T, ideal Ideal, domain cases.Domain) (all []Case) {
	for c, err := range Binomiality(t.Context(), ideal, cases.Whole(domain)) {
		all = append(all, must(c, err))
	}
	return all
}

// Points lie in a prime field that has the roots of -1, 2 and -3, so that they
// also meet the branches that have no rational point.
var primeField = zp.Field{P: 2013265921}

func grid(domain cases.Domain) (points [][]uint64) {
	values := []uint64{1, 2, 3, primeField.Inv(2)}
	if !domain.Real {
		p := new(big.Int).SetUint64(primeField.P)
		root := func(n int64) uint64 { return new(big.Int).ModSqrt(new(big.Int).Mod(big.NewInt(n), p), p).Uint64() }
		cubeRoot := primeField.Mul(primeField.Sub(root(-3), 1), primeField.Inv(2))
		values = []uint64{0, 1, primeField.Neg(1), 2, root(-1), root(2), cubeRoot}
	}
	for _, a := range values {
		for _, b := range values {
			for _, c := range values[:4] {
				points = append(points, []uint64{0, 0, 0, a, b, c})
			}
		}
	}
	return points
}

func valueAt(p poly.Poly, point []uint64) uint64 {
	value, _ := sample.Poly(primeField, p, point)
	return value
}

func holdsAt(c cases.Conditions, point []uint64) bool {
	isLeft := func(p poly.Poly) bool { return valueAt(p, point) != 0 }
	vanishes := func(clause []poly.Poly) bool { return !slices.ContainsFunc(clause, isLeft) }
	return vanishes(c.Zero) && !slices.ContainsFunc(c.NotAllZero, vanishes) &&
		!slices.ContainsFunc(c.NonZero, func(p poly.Poly) bool { return !isLeft(p) })
}

// specialised returns polys at a point, each over its leading coefficient unless that vanishes.
func specialised(ring groebner.Ring, polys []poly.Poly, point []uint64) (images []poly.Poly) {
	for _, p := range polys {
		var terms []poly.Term
		scale := uint64(1)
		for i, g := range ring.Terms(p) {
			value := valueAt(g.Coef, point)
			if i == 0 && value != 0 {
				scale = primeField.Inv(value)
			}
			terms = append(terms, poly.Term{Coef: rat.Int(int64(primeField.Mul(value, scale))), Mono: g.Mono})
		}
		images = append(images, poly.New(terms...))
	}
	return images
}

func verdictOf(basis []poly.Poly) Verdict {
	switch {
	case slices.ContainsFunc(basis, func(p poly.Poly) bool { return p.Len() > 2 }):
		return NotBinomial
	case slices.ContainsFunc(basis, func(p poly.Poly) bool { return p.Len() < 2 }):
		return Binomial
	}
	return Strict
}

func homeOf(t *testing.T, all []Case, point []uint64) Case {
	t.Helper()
	homes := slices.DeleteFunc(slices.Clone(all), func(c Case) bool { return !holdsAt(c.Conditions, point) })
	if len(homes) != 1 {
		t.Fatalf("%v lies in %d cases", point[3:], len(homes))
	}
	return homes[0]
}

// checkOnGrid compares the cases, merged and not, with F4 at each point.
func checkOnGrid(t *testing.T, ideal Ideal, domain cases.Domain) {
	t.Helper()
	ctx, ring, modular := t.Context(), ideal.Ring, ideal.Ring
	modular.Characteristic = uint32(primeField.P)
	found := casesOf(t, ideal, domain)
	merged := must(Merge(ctx, ring, cases.Whole(domain), found))
	for _, point := range grid(domain) {
		denominators := specialised(ring, ideal.Denominators, point)
		want := must(groebner.Saturate(ctx, modular, specialised(ring, ideal.Generators, point), denominators, groebner.Options{})).Polys
		for _, all := range [][]Case{found, merged} {
			home := homeOf(t, all, point)
			if got := specialised(ring, home.Basis, point); !slices.EqualFunc(got, want, poly.Poly.Equal) {
				t.Fatalf("at %v, %s gives %s, want %s", point[3:], format(home.Basis), format(got), format(want))
			}
			if home.Verdict != verdictOf(want) || home.Undefined != slices.ContainsFunc(denominators, poly.Poly.IsZero) {
				t.Fatalf("at %v: verdict %d and undefined %t for %s", point[3:], home.Verdict, home.Undefined, format(want))
			}
		}
	}
	for _, c := range merged {
		if evidence, err := Check(ctx, ideal, cases.Whole(domain), c); err != nil || !domain.Real && !evidence.Proved {
			t.Fatalf("where %s vanish, Check gives %+v, %v", format(c.Conditions.Zero), evidence, err)
		}
	}
}

var testIdeals = []struct{ generators, denominators string }{
	{"", ""},
	{"a, b*c", ""},
	{"a*x - b, b*y - a, c*x^2 - y, c*y^2 - x", ""},
	{"a*x + b*y + c*z, b*x + c*y + a*z, c*x + a*y + b*z", ""},
	{"(a^2 - 2)*x^2 + (b^2 + 1)*y + z, (a^2 + a + 1)*x*y - b*z", ""},
	{"a*x^2 + b*x + c, 2*a*x + b", ""},
	{"x^2 - a, x - b, y^3 - b*y, (a - 2)*z - y", ""},
	{"(a^2 + b^2 - 1)*x - y, (a^2 - b^3)*y - z^2, a*b*z", ""},
	{"a*x*y - b*z, (a + c)*x*y - z, c*z, b*z", ""},
	{"x*(a*y - b*z), y*(c*z - x), z*(x - y)", ""},
	{"a*x - y*(b + x), y^2 - c*y", "b + x"},
	{"x*(x - a), y*x - z", "b*x - c, a - b"},
	{"a*x - y", "0"},
	// Coefficients so long that they are not factored at once.
	{"(a + b + c - 2)^2*(a*b - c)*x - (a + b + c - 2)*(a + b - c + 1)^2*y, (a - b + c + 1)^3*z - y + x", ""},
}

func TestEachPointHasItsReducedBasis(t *testing.T) {
	for _, test := range testIdeals {
		for _, domain := range []cases.Domain{{}, positive} {
			t.Run(fmt.Sprint(test, domain.Real), func(t *testing.T) {
				checkOnGrid(t, Ideal{grevlex, parse(test.generators), parse(test.denominators)}, domain)
			})
		}
	}
}

func randomPoly(source *rand.Rand, terms int) poly.Poly {
	coefs := parse("1, -1, 2, a, b, c, -a, -b, a - b, a + c, b - 1, a*b, a*b - c, a^2 - 2")
	monomials := parse("1, x, y, z, x, y, z, x*y, x*z, y*z, x^2, y^2")
	var p poly.Poly
	for range terms {
		p = p.Add(coefs[source.IntN(len(coefs))].Mul(monomials[source.IntN(len(monomials))]))
	}
	return p
}

const randomIdeals = 100

func TestRandomIdealsInSeveralOrders(t *testing.T) {
	orders := [][]groebner.Block{nil, {{Size: 3, Lex: true}}, {{Size: 1}, {Size: 2}}, {{Size: 3, Weights: []int{1, 3, 2}}}}
	for seed := range uint64(randomIdeals) {
		source := rand.New(rand.NewPCG(seed, 1))
		ideal := Ideal{Ring: groebner.Ring{Variables: 3, Order: orders[seed%4]}}
		for _, terms := range []int{2, 3, 2 * source.IntN(2)} {
			ideal.Generators = append(ideal.Generators, randomPoly(source, terms))
		}
		if seed%5 == 0 {
			ideal.Denominators = []poly.Poly{randomPoly(source, 1)}
		}
		t.Run(fmt.Sprint(seed, ":", format(ideal.Generators)), func(t *testing.T) {
			checkOnGrid(t, ideal, []cases.Domain{{}, {}, positive}[seed%3])
		})
	}
}

func TestPositiveParametersSpareTheSplits(t *testing.T) {
	ideal := Ideal{Ring: grevlex, Generators: parse("a*x*y - (b + c)*z, c*z - (a^2 + b)*x")}
	if all := casesOf(t, ideal, positive); len(all) != 1 || all[0].Verdict != Strict || len(all[0].Conditions.NonZero) > 0 {
		t.Errorf("got %+v, want one strict case with no conditions", all)
	}
}

// denier is a solver for which nothing is satisfiable.
type denier struct{ logic.Solver }

func (denier) Decide(context.Context, logic.Formula) (logic.Decision, error) {
	return logic.Decision{Verdict: logic.Unsat}, nil
}

func TestTheSolverSettlesDoubtfulBranches(t *testing.T) {
	ideal, solving := Ideal{Ring: grevlex, Generators: parse("(a^2 - a*b + b^2)*x - y")}, positive
	solving.Solver = denier{}
	if all := casesOf(t, ideal, positive); len(all) != 2 || all[0].Conditions.Doubtful || !all[1].Conditions.Doubtful {
		t.Errorf("without a solver got %+v, want the generic case and a doubtful one", all)
	}
	if all := casesOf(t, ideal, solving); len(all) != 1 {
		t.Errorf("with a solver got %+v, want the generic case alone", all)
	}
}

func TestBranchesStayWithinTheirRegion(t *testing.T) {
	ctx := t.Context()
	diagonal := must(cases.Whole(positive).Vanishing(ctx, parse("a - b")...))[0]
	var got []string
	for branch, err := range Branches(ctx, Ideal{Ring: grevlex, Generators: parse("a*x - b*y, (a - b)*z")}, diagonal) {
		got = append(got, format(must(branch, err).Basis))
	}
	if !slices.Equal(got, []string{"x - y"}) {
		t.Errorf("got %q", got)
	}
}

func TestMergeUndoesANeedlessSplit(t *testing.T) {
	split := []Case{
		{Conditions: cases.Conditions{NonZero: parse("a")}, Basis: parse("x"), Verdict: Binomial},
		{Conditions: cases.Conditions{Zero: parse("a"), NonZero: parse("b")}, Basis: parse("b*x"), Verdict: Binomial},
		{Conditions: cases.Conditions{Zero: parse("a, b")}, Basis: parse("x"), Verdict: Binomial},
	}
	whole := cases.Whole(cases.Domain{})
	if merged := must(Merge(t.Context(), grevlex, whole, split)); len(merged) != 1 || len(merged[0].Conditions.NonZero) > 0 {
		t.Errorf("got %+v, want one case with no conditions", merged)
	}
	split[2].Basis = parse("y")
	if merged := must(Merge(t.Context(), grevlex, whole, split)); len(merged) != 3 {
		t.Errorf("x has come to stand where the basis is y: %+v", merged)
	}
}

func TestCheckRejectsFalseCases(t *testing.T) {
	generic := cases.Conditions{NonZero: parse("a, b")}
	for _, test := range []struct {
		generators string
		claim      Case
		reason     string
	}{
		{"a*x - b*y", Case{Conditions: generic, Basis: parse("a*x + b*y"), Verdict: Strict}, "F4"},
		{"a*x - b*y", Case{Conditions: generic, Basis: parse("a*x - b*y"), Verdict: NotBinomial}, "numbers of terms"},
		{"a*x - b*y", Case{Conditions: generic, Basis: parse("a*x - b*y"), Verdict: Strict, Undefined: true}, "division"},
		{"a*x - b*y", Case{Conditions: generic, Basis: parse("c*(a*x - b*y)"), Verdict: Strict}, "leading coefficient"},
		{"x - b*y", Case{Basis: parse("x - b*y"), Verdict: Strict}, "verdict is wrong"},
		{"x - y - b*z", Case{Basis: parse("x - y - b*z"), Verdict: NotBinomial}, "verdict is wrong"},
		{"a*x", Case{Basis: parse("x"), Verdict: Binomial}, "leading monomials"},
		{"x - a*y", Case{Conditions: cases.Conditions{Zero: parse("a^2 - 2")}, Basis: parse("x + a*y"), Verdict: Strict}, "coefficients"},
	} {
		_, err := Check(t.Context(), Ideal{Ring: grevlex, Generators: parse(test.generators)}, cases.Whole(cases.Domain{}), test.claim)
		if !errors.Is(err, errFalse) || !strings.Contains(err.Error(), test.reason) {
			t.Errorf("%s for %s: got %v, want %q", format(test.claim.Basis), test.generators, err, test.reason)
		}
	}
}

func TestTheGenericBranchComesBeforeTheContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var errs []error
	for branch, err := range Branches(ctx, Ideal{Ring: grevlex, Generators: parse("a*x - y, b*y - z")}, cases.Whole(cases.Domain{})) {
		if errs = append(errs, err); err == nil && branch.Region.Equations() > 0 {
			t.Error("got a special branch")
		}
		cancel()
	}
	if len(errs) != 2 || errs[0] != nil || !errors.Is(errs[1], context.Canceled) {
		t.Errorf("got %v, want one branch and then the context's error", errs)
	}
}

func TestABadRingIsAnError(t *testing.T) {
	for _, ring := range []groebner.Ring{{Variables: 3, Characteristic: 7}, {Variables: 3, Order: []groebner.Block{{Size: 2}}}} {
		for _, err := range Branches(t.Context(), Ideal{Ring: ring, Generators: parse("x")}, cases.Whole(cases.Domain{})) {
			if err == nil {
				t.Errorf("%+v is accepted", ring)
			}
		}
	}
}
