package laws

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

const (
	example39 = "x1' = -k1*x1; x2' = -k2*x2; x3' = (k1 + k2)*x1*x2" // and 58
	example40 = "x1' = x2 + x1; x2' = x2 + x1 + 1; x3' = k1*x2"
	example41 = "x1' = x1 + k1*x2 + k2; x2' = k1*x1 + x2 + k2"
	example57 = "x1' = x2; x2' = x1; x3' = x1*x2"
	example59 = "species x1, x2, x3, x4, x5; x1 + x3 <-> x2 [k2, k3]; x2 + x4 <-> x5 [k4, k5]"
	rigidBody = "x' = a*y*z; y' = b*x*z; z' = c*x*y"
)

func generatorLaws(p *PolynomialLaws) []Law {
	var all []Law
	for _, g := range p.Generators {
		all = append(all, g.Law)
	}
	return all
}

// polynomialLaws checks that each law which it finds is conserved.
func polynomialLaws(t *testing.T, s *ode.System, o PolynomialOptions) *PolynomialLaws {
	t.Helper()
	found, err := Polynomial(t.Context(), s, o)
	if err == nil {
		err = Check(t.Context(), s, quantities(generatorLaws(found)))
	}
	if err != nil {
		t.Fatalf("%v with %+v: %v", s.RHS(), o, err)
	}
	return found
}

func summary(p *PolynomialLaws) string { return fmt.Sprint(p.Dimensions, " ", show(generatorLaws(p))) }

func TestPolynomialByBothMethods(t *testing.T) {
	for _, c := range []struct{ system, generic, unconditional string }{
		{example39, "[0 1 1 2] x1*x2 + x3", ""},
		{example40, "", "[0 0 0 0] "},
		{example41, "[0 0 0 0] ", ""},
		{example57, "[0 2 2 5] x1^2 - 2*x3; x2^2 - 2*x3", ""},
		{example59, "[3 9 19 34] x1 + x2 + x5; x2 + x3 + x5; x4 + x5", ""},
		{volpert, "[1 2 4 6] x1 + x2 + x3; x1*x2*x3", ""},
		{rigidBody, "[0 2 2 5] c*x^2 - a*z^2?; c*y^2 - b*z^2?", "[0 0 0 0] "},
		{"x' = (b - c)*y*z; y' = (c - a)*x*z; z' = (a - b)*x*y", "", "[0 1 1 2] x^2 + y^2 + z^2"},
		{"x' = y/(K + x); y' = -x/(K + x); z' = k; w' = 1", "[1 3 5 8] z - k*w?; x^2 + y^2", "[0 1 1 2] x^2 + y^2"},
		{"input u; x' = u*y; y' = -u*x; z' = t*u", "[0 1 1 2] x^2 + y^2", ""},
		{"q' = p; p' = -a*q - q^3", "[0 0 0 1] q^4 + 2*a*q^2 + 2*p^2?", "[0 0 0 0] "},
		{"x' = 0; y' = 0", "[2 5 9 14] x; y", ""},
	} {
		s := system(t, c.system)
		for unconditional, want := range map[bool]string{false: c.generic, true: c.unconditional} {
			if want == "" && unconditional {
				want = c.generic
			}
			o := PolynomialOptions{Degree: 4, Unconditional: unconditional}
			byAnsatz := summary(polynomialLaws(t, s, o))
			o.Syzygies = true
			if bySyzygies := summary(polynomialLaws(t, s, o)); bySyzygies != byAnsatz || want != "" && byAnsatz != want {
				t.Errorf("%s, unconditional: %v\nansatz   %s\nsyzygies %s\nwant     %s", c.system, unconditional, byAnsatz, bySyzygies, want)
			}
		}
	}
}

// The paper's Examples 39 to 41, 57 and 58 list generators of the syzygies.
func TestSyzygiesOfTheExamples(t *testing.T) {
	for _, c := range []struct {
		system     string
		generators []string
		dimensions []int // of the syzygies of degree at most 0, 1, 2 and 3
	}{
		{example39, []string{"-k2*x2, k1*x1, 0", "0, k1*x1 + k2*x1, k2", "x2, x1, 1"}, []int{0, 2, 8, 20}},
		{example40, []string{"-k1*x1 - k1, k1*x1, 1", "-k1*x2, k1*x2, -1"}, []int{0, 3, 11, 26}},
		{example41, []string{"k1*x1 + x2 + k2, -x1 - k1*x2 - k2"}, []int{0, 1, 3, 6}},
		{example57, []string{"0, x2, -1", "x1, -x2, 0"}, []int{0, 2, 8, 20}},
		{example59, []string{"-1, 0, 1, 0, 0", "0, -1, -1, 1, 0", "0, 0, 0, 1, 1"}, []int{3, 18, 64, 174}},
	} {
		s := system(t, c.system)
		ring := s.Ring()
		parse := func(text string) poly.Poly {
			p, err := ring.Parse(t.Context(), text)
			if err != nil {
				t.Fatal(err)
			}
			return p
		}
		var flow []poly.Poly
		for _, rhs := range s.RHS() {
			flow = append(flow, parse(rhs.String()))
		}
		m := newModule(flow, func(int) bool { return false })
		basis, err := m.basis(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for d, want := range c.dimensions {
			if got, err := m.multiples(t.Context(), basis.Polys, d+1); len(got) != want || err != nil {
				t.Errorf("%s: %d syzygies up to degree %d, want %d (%v)", c.system, len(got), d, want, err)
			}
		}
		for _, generator := range c.generators {
			var g poly.Poly
			for i, entry := range strings.Split(generator, ",") {
				g = g.Add(parse(entry).Rename(m.layout.Inward).Mul(poly.Var(m.layout.Tags + m.layout.Variables + i)))
			}
			if ok, err := basis.Contains(t.Context(), g); !ok || err != nil {
				t.Errorf("%s: the module lacks (%s): %v", c.system, generator, err)
			}
		}
	}
}

// plantedSystem returns a system in x0, x1, x2 that conserves a random law: it
// turns the law's gradient by a random skew matrix.
func plantedSystem(t *testing.T, random *rand.Rand) (s *ode.System, degree int) {
	ring := poly.NewRing("x0", "x1", "x2", "a", "b")
	term := func(degree int) poly.Poly {
		p := []poly.Poly{poly.Int(1), poly.Int(-2), poly.Var(3), poly.Var(4)}[random.IntN(4)]
		for range degree {
			p = p.Mul(poly.Var(random.IntN(3)))
		}
		return p
	}
	degree = 2 + random.IntN(2)
	law, flow := term(degree).Add(term(1)).Add(term(degree-1)), make([]poly.Poly, 3)
	for i := range 2 {
		skew := term(random.IntN(2))
		flow[i], flow[i+1] = flow[i].Add(skew.Mul(law.Derivative(i+1))), flow[i+1].Sub(skew.Mul(law.Derivative(i)))
	}
	return system(t, fmt.Sprintf("x0' = %s; x1' = %s; x2' = %s", ring.Format(flow[0]), ring.Format(flow[1]), ring.Format(flow[2]))), degree
}

func TestMethodsAgreeOnPlantedLaws(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		s, degree := plantedSystem(t, random)
		for _, unconditional := range []bool{false, true} {
			byAnsatz := polynomialLaws(t, s, PolynomialOptions{Degree: 4, Unconditional: unconditional})
			bySyzygies := polynomialLaws(t, s, PolynomialOptions{Degree: 4, Unconditional: unconditional, Syzygies: true})
			if summary(byAnsatz) != summary(bySyzygies) || !unconditional && byAnsatz.Dimensions[degree-1] == 0 {
				t.Errorf("%v, unconditional: %v\nansatz   %s\nsyzygies %s", s.RHS(), unconditional, summary(byAnsatz), summary(bySyzygies))
			}
		}
	}
}

func TestKernelsByDivisionAndByValuesAgree(t *testing.T) {
	m := newModel(t.Context(), system(t, "input u; x' = u*y/(K + x + z); y' = -u*x/(K + x + z); z' = w/(1 + z*w) - z; w' = z - w/(1 + z*w)"))
	linear, err := m.linear(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for want, forms := range map[int][]form{5: nil, 1: {linear[0].form}} {
		f, err := (&ansatz{m, m.flow()}).sampleFlow(t.Context(), forms, 0)
		if err != nil {
			t.Fatal(err)
		}
		monomials := monomialsUpTo(f.variables, 3)
		byDivision, _ := f.lieKernel(t.Context(), monomials)
		byValues, err := f.kernelByValues(t.Context(), monomials)
		if fmt.Sprint(byValues) != fmt.Sprint(byDivision) || len(byValues) != want || err != nil {
			t.Errorf("by division %v, by values %v (%v), want %d vectors", byDivision, byValues, err, want)
		}
	}
}

// chain has n variables and no law.
func chain(t *testing.T, n int) *ode.System {
	text := "0 -> X1"
	for i := 1; i < n; i++ {
		text += fmt.Sprintf("; X%d + X1 -> X%d; X%d -> 0", i, i+1, i+1)
	}
	return system(t, text)
}

func TestTooHighADegreeIsRefused(t *testing.T) {
	for _, syzygies := range []bool{false, true} {
		_, err := Polynomial(t.Context(), chain(t, 60), PolynomialOptions{Degree: 9, Syzygies: syzygies})
		refusal, ok := errors.AsType[*SizeError](err)
		if !ok || refusal.Degree != 9 || refusal.Fits < 2 || refusal.Fits > 4 || refusal.Unknowns < binomial(69, 9)-1 {
			t.Errorf("got %v", err)
		}
	}
}

// A countdown ends after it has been asked a number of times.
type countdown struct {
	context.Context
	left *int
}

func (c countdown) Err() error {
	if *c.left--; *c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestWhatIsFinishedAtATimeoutIsRight(t *testing.T) {
	s := system(t, "x1' = x2; x2' = x1; x3' = x1*x2; y' = -k*y/V; z' = y/W")
	whole, partial := polynomialLaws(t, s, PolynomialOptions{Degree: 4}), 0
	for steps := 1; ; steps += 1 + steps/20 {
		found, err := Polynomial(countdown{t.Context(), new(steps)}, s, PolynomialOptions{Degree: 4})
		if found != nil {
			degree := len(found.Dimensions)
			want := &PolynomialLaws{whole.Dimensions[:degree], slices.DeleteFunc(slices.Clone(whole.Generators), func(g Generator) bool { return g.Degree > degree })}
			if summary(found) != summary(want) {
				t.Fatalf("after %d steps: got %s, want %s", steps, summary(found), summary(want))
			}
			if err != nil && degree > 1 {
				partial++
			}
		}
		if err == nil {
			break
		} else if !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("after %d steps: %v", steps, err)
		}
	}
	if partial == 0 {
		t.Error("no timeout kept a non-linear law")
	}
}
