package steady

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
	"github.com/moiety-crn/moiety/examples/testenv"
)

func (b *Binomiality) word() string {
	switch {
	case b.Strict:
		return "strict"
	case b.Binomial:
		return "binomial"
	}
	return "no"
}

func wordOf(lengths []int) string {
	b := Binomiality{
		Binomial: !slices.ContainsFunc(lengths, func(n int) bool { return n > 2 }),
		Strict:   !slices.ContainsFunc(lengths, func(n int) bool { return n != 2 }),
	}
	return b.word()
}

// expanded returns the numerators of the right-hand sides, and those of what they divide by.
func expanded(t *testing.T, sys *ode.System) (numerators, divisors []poly.Poly) {
	for i, f := range must(sys.Ring().Fractions(t.Context(), append(sys.RHS(), expr.Divisors(sys.RHS()...)...)...)) {
		if i < len(sys.Variables) {
			numerators = append(numerators, f.Num)
		} else {
			divisors = append(divisors, f.Num)
		}
	}
	return numerators, divisors
}

// directly reads the verdict off one basis, at random parameters modulo a prime.
func directly(t *testing.T, sys *ode.System) string {
	random, values := rand.New(rand.NewPCG(5, 6)), map[string]*expr.Expr{}
	for _, name := range sys.ParameterNames() {
		values[name] = expr.Int(1 + random.Int64N(1<<30))
	}
	numerators, divisors := expanded(t, sys.Substitute(values))
	ring := groebner.Ring{Variables: len(sys.Variables), Characteristic: 1<<31 - 1}
	var lengths []int
	for _, p := range must(groebner.Saturate(t.Context(), ring, numerators, divisors, groebner.Options{})).Polys {
		lengths = append(lengths, p.Len())
	}
	return wordOf(lengths)
}

func TestKnownVerdicts(t *testing.T) {
	for text, want := range map[string]string{
		testmodels.Phosphorylation(3):                                "strict",
		"S + E <-> C; C -> P + E":                                    "binomial",
		"2 X -> 3 X; 3 X -> X":                                       "strict",
		"2 X -> 3 X; 3 X -> X; 2 X + E -> X + E":                     "no",
		"x' = a - V*x/(K + x)":                                       "strict",
		"x' = (a*x - b)*(K + x)":                                     "no",
		"x' = (a*x - b)*(K + x)/(K + x)^2":                           "strict",
		"x' = (x^2 + (K - a)*x - a*K)/(K + x)":                       "strict",
		"x' = x^3 - a; y' = 0":                                       "strict",
		"x' = (x^3 - a^3)/(x - a)":                                   "no", // saturating by a sum can lose binomiality
		"x' = a; y' = x + y + 1":                                     "binomial",
		"x' = 0":                                                     "strict",
		"x' = (a + b)^2*x - a^2*x - 2*a*b*x - b^2*x + y - c; y' = 0": "strict",
	} {
		sys := testmodels.Parse(t, text)
		b := must(DecideBinomiality(t.Context(), sys))
		if err := b.Check(t.Context(), sys); b.word() != want || err != nil {
			t.Errorf("%s: %s by %s, want %s (%v)", text, b.word(), b.Method, want, err)
		}
	}
}

func TestAgainstDirectBasis(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	for i := range 600 {
		text := testmodels.RandomModel(random)
		if i%6 == 0 {
			text = testmodels.HiddenBinomials(random)
		}
		sys := testmodels.Parse(t, text)
		b, want := must(DecideBinomiality(t.Context(), sys)), directly(t, sys)
		if err := b.Check(t.Context(), sys); b.word() != want || err != nil || b.Binomial && !b.Exact {
			t.Fatalf("%s: %s by %s, want %s (%v)", text, b.word(), b.Method, want, err)
		}
		if wrong := (Binomiality{Binomial: !b.Binomial}); wrong.Check(t.Context(), sys) == nil {
			t.Fatalf("%s: the opposite verdict passes the check", text)
		}
		seen[want]++
		// Small bases settle these models first, so the other refutations are tried alone.
		local := must(mustFaces(t, sys).refuteLocally(t.Context(), random, 8, 80))
		r, binomials, err := reduceSystem(t.Context(), sys, lazy.NewField(0, false))
		if err != nil {
			t.Fatal(err)
		}
		special := must(newImage(t.Context(), r, binomials).specialise(t.Context(), random, 10_000)) != nil
		if b.Binomial && (local || special) {
			t.Fatalf("%s is binomial, but refuted: locally %t, by specialisation %t", text, local, special)
		}
		seen[fmt.Sprint("local ", local)]++
		seen[fmt.Sprint("special ", special)]++
	}
	for _, kind := range []string{"no", "binomial", "strict", "local true", "special true"} {
		if seen[kind] < 5 {
			t.Errorf("too few cases of %q: %v", kind, seen)
		}
	}
}

func TestFoldOfHighDegree(t *testing.T) {
	var text strings.Builder
	for i := range 9 {
		fmt.Fprintf(&text, "x%[1]d' = a%[1]d + b%[1]d/(K%[1]d + x%[2]d^3) - c%[1]d*x%[1]d;", i, (i+1)%9)
	}
	if b := must(DecideBinomiality(t.Context(), testmodels.Parse(t, text.String()))); b.Binomial || b.Method != ByLocalStructure {
		t.Errorf("%+v", b)
	}
}

func TestZerosAreZeros(t *testing.T) {
	random, mod, found := rand.New(rand.NewPCG(8, 8)), zp.Field{P: 101}, map[bool]int{}
	for attempt := range 800 {
		text := testmodels.RandomEquations(random)
		f := must(mustFaces(t, testmodels.Parse(t, text)).findFace(t.Context(), random, attempt%8))
		if f == nil {
			continue
		}
		if family := must(f.newFamily(t.Context(), mod, random)); family != nil {
			if at := family.pick(random); at != nil {
				if slices.ContainsFunc(f.equations, func(row []summand) bool { return at.sum(row) != 0 }) {
					t.Fatalf("%s: an equation does not hold at %v", text, at.values)
				}
				found[len(f.peeled) > 0]++
			}
		}
	}
	if found[true] < 50 || found[false] < 50 {
		t.Errorf("too few zeros, by whether equations were peeled: %v", found)
	}
}

// The face x = 0 is not binomial, but the model divides by x.
func TestFaceRespectsDenominators(t *testing.T) {
	sys := testmodels.Parse(t, "x' = a/(1 + K/x); y' = b + c*y + d*y^2")
	if b := must(DecideBinomiality(t.Context(), sys)); b.word() != "binomial" {
		t.Errorf("%+v", b)
	}
	if must(mustFaces(t, sys).refuteLocally(t.Context(), rand.New(rand.NewPCG(1, 2)), 16, 1000)) {
		t.Error("refuted on a face where a denominator vanishes")
	}
}

func TestAgainstSingular(t *testing.T) {
	singular, random := testenv.Program(t, "Singular"), rand.New(rand.NewPCG(2, 2))
	var script strings.Builder
	var systems []*ode.System
	for i := range 40 {
		sys := testmodels.Parse(t, testmodels.RandomNetwork(random, 3, "0", "A", "B", "Y", "2 A", "A + B", "2 B"))
		numerators, _ := expanded(t, sys)
		var generators []string
		for _, p := range numerators {
			generators = append(generators, sys.Ring().Format(p))
		}
		fmt.Fprintf(&script, "ring r%d = (0,%s),(%s),dp; option(redSB); ideal g = simplify(std(ideal(%s)), 2);\n", i,
			strings.Join(sys.ParameterNames(), ","), strings.Join(sys.VariableNames(), ","), strings.Join(generators, ","))
		script.WriteString("s = \"=\"; for (i = 1; i <= size(g); i++) { s = s + \" \" + string(size(g[i])); } s;\n")
		systems = append(systems, sys)
	}
	command := exec.CommandContext(t.Context(), singular, "-q", "--no-rc")
	command.Stdin = strings.NewReader("string s; int i;\n" + script.String() + "quit;\n")
	answers := strings.Split(string(must(command.Output())), "=")[1:]
	if len(answers) != len(systems) {
		t.Fatalf("Singular said %q", answers)
	}
	for i, sys := range systems {
		var lengths []int
		for _, field := range strings.Fields(answers[i]) {
			lengths = append(lengths, must(strconv.Atoi(field)))
		}
		if got := must(DecideBinomiality(t.Context(), sys)).word(); got != wordOf(lengths) {
			t.Errorf("%v: %s, but Singular's basis has the lengths %v", sys.RHS(), got, lengths)
		}
	}
}

// TestParametrisation puts the values into the model, in floating point as they may have roots.
func TestParametrisation(t *testing.T) {
	random, tried := rand.New(rand.NewPCG(3, 3)), 0
	for range 600 {
		text := testmodels.RandomModel(random)
		sys := testmodels.Parse(t, text)
		s := must(Parametrise(t.Context(), sys, nil))
		if err := s.Check(t.Context(), sys, nil); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		values := map[string]float64{}
		for _, name := range slices.Concat(sys.ParameterNames(), s.Free) {
			values[name] = 0.5 + random.Float64()
		}
		if !s.Toric || slices.ContainsFunc(s.Conditions, func(c *expr.Expr) bool { return expr.Float(c, values) < 0.05 }) {
			continue
		}
		largest := 1.0
		for _, q := range s.Values {
			if values[q.Name] = expr.Float(q.Expr, values); !(values[q.Name] > 0) {
				t.Fatalf("%s: %s = %s is not positive", text, q.Name, q.Expr)
			}
			largest = max(largest, values[q.Name])
		}
		for _, v := range sys.Variables {
			if rate := expr.Float(v.RHS, values); !(math.Abs(rate) < 1e-9*largest*largest*largest) {
				t.Fatalf("%s: %s' is %g", text, v.Name, rate)
			}
		}
		tried++
	}
	if tried < 50 {
		t.Errorf("only %d models were toric", tried)
	}
}

func TestRootAtPole(t *testing.T) {
	// Of the three roots of the numerator, the positive one is no steady state.
	if s := must(Parametrise(t.Context(), testmodels.Parse(t, "x' = (x^3 - a^3)/(x - a)"), nil)); s.Toric {
		t.Errorf("%+v", s)
	}
	if s := must(Parametrise(t.Context(), testmodels.Parse(t, "x' = (x^3 - a^3)/(x + a)"), nil)); !s.Toric {
		t.Errorf("%+v", s)
	}
}

func TestRobustSpecies(t *testing.T) {
	// The ideal has the component B = 0, and the totals change B but not A.
	s := must(Parametrise(t.Context(), testmodels.Parse(t, "A + B -> 2 B [a]; B -> A [b]"), nil))
	values := map[string]rat.Rat{"a": rat.Int(2), "b": rat.Int(7)}
	if len(s.Robust) != 1 || s.Robust[0].Name != "A" || !must(expr.Exact(s.Robust[0].Expr, values)).Equal(rat.New(7, 2)) {
		t.Errorf("%+v", s)
	}
}

func TestEndedContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	sys := testmodels.Parse(t, testmodels.Phosphorylation(2))
	_, binomiality := DecideBinomiality(ctx, sys)
	_, states := Parametrise(ctx, sys, nil)
	_, invariants := FindInvariants(ctx, sys, Measurement{Variables: []int{0}})
	_, multistationarity := DecideMultistationarity(ctx, sys, nil)
	for i, err := range []error{binomiality, states, invariants, multistationarity} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("function %d: %v", i, err)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func mustFaces(t *testing.T, sys *ode.System) faces {
	return faces{must(equilibrium.New(t.Context(), equilibrium.InAmounts(sys)))}
}
