package steady

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
	"github.com/moiety-crn/moiety/engine/steady/internal/testmodels"
)

// unlucky parses a model in which PRIME stands for the modulus of the first
// sample. A term with that factor is invisible there, so only a proof or a
// second sample can find it.
func unlucky(t *testing.T, text string) *ode.System {
	return testmodels.Parse(t, strings.ReplaceAll(text, "PRIME", fmt.Sprint(lazy.NewField(0, false).Mod.P)))
}

func TestBinomialityAtUnluckySample(t *testing.T) {
	for text, want := range map[string]string{
		"x' = PRIME*x^2 + a*x - b":                   "no",
		"x' = x^2 + a*x - b; y' = PRIME":             "binomial",
		"x' = x - a; y' = x - a - PRIME*y":           "binomial",
		"x' = (x - a)*y; y' = (x - a - PRIME)*x*y^2": "binomial",
	} {
		if b := must(DecideBinomiality(t.Context(), unlucky(t, text))); b.word() != want {
			t.Errorf("%s: %s by %s, want %s", text, b.word(), b.Method, want)
		}
	}
}

func TestStrictnessAtUnluckySample(t *testing.T) {
	sys := unlucky(t, "x' = x - y; y' = x - (1 + PRIME)*y")
	if _, err := holdsNoMonomial(t.Context(), sys, sys.RHS(), 0); !errors.Is(err, lazy.ErrUnlucky) {
		t.Errorf("two lines that meet at 0 alone are taken for one: %v", err)
	}
}

func TestParametrisationAtUnluckySample(t *testing.T) {
	if s := must(Parametrise(t.Context(), unlucky(t, "x' = PRIME*x^3 + a*x - b"), nil)); s.Toric || len(s.Robust) > 0 {
		t.Errorf("%+v", s)
	}
}

func TestInvariantsAtUnluckySample(t *testing.T) {
	measured := Measurement{Variables: []int{0}}
	// The first sample shows the invariant x - a, but the true one is x - a - PRIME.
	sys := unlucky(t, "x' = x - a - PRIME*y; y' = y - 1")
	if got := must(FindInvariants(t.Context(), sys, measured)); len(got.Generators) != 1 || got.Check(t.Context(), sys, measured) != nil {
		t.Errorf("a false invariant: %v", got.Generators)
	}
	// The first sample shows none.
	sys = unlucky(t, "x' = x - y; y' = PRIME*(y - a)")
	if got := must(FindInvariants(t.Context(), sys, measured)); len(got.Generators) != 1 {
		t.Errorf("a lost invariant: %v", got.Generators)
	}
}

func TestLiftAtUnluckySample(t *testing.T) {
	// At the first sample Y is zero.
	sys := unlucky(t, "A' = 2*c*Y - 2*PRIME*a*A^2; Y' = PRIME*a*A^2 - c*Y")
	core := must(coreOf(t.Context(), sys, nil))
	if err := must(LiftBasis(t.Context(), sys, core)).Check(t.Context(), sys, core); err != nil {
		t.Error(err)
	}
}

func TestConditionsOfPositiveStates(t *testing.T) {
	s := must(Parametrise(t.Context(), testmodels.Parse(t, "x' = (a - b)*x - c"), nil))
	if len(s.Conditions) != 1 || expr.Float(s.Conditions[0], map[string]float64{"a": 2, "b": 1}) <= 0 {
		t.Errorf("x is positive just where a > b, but the conditions are %v", s.Conditions)
	}
	if s := must(Parametrise(t.Context(), testmodels.Parse(t, "x' = a*x + c"), nil)); !s.None {
		t.Errorf("x is negative, but: %+v", s)
	}
}

// A double root is a fold, but that of x^2 is a root of a binomial, and a
// triple root shows nothing.
func TestSingularZerosOfBinomials(t *testing.T) {
	for _, text := range []string{"x' = (a*x - b*y)*x; y' = c*x^3 - d*y^3", "x' = x*y - a*z; y' = x*z - b*y; z' = y*z - c*x"} {
		if must(mustFaces(t, testmodels.Parse(t, text)).refuteLocally(t.Context(), rand.New(rand.NewPCG(1, 2)), 16, 2000)) {
			t.Errorf("%s is binomial, but refuted", text)
		}
	}
}

func TestChecksRejectFalseResults(t *testing.T) {
	sys, x := testmodels.Parse(t, "x' = a*y - b*x^2; y' = (c - d)*y - e"), expr.Sym("x")
	for name, tamper := range map[string]func(*Binomiality){
		"a generator too few": func(b *Binomiality) { b.Generators = b.Generators[1:] },
		"a smaller ideal":     func(b *Binomiality) { b.Generators[0] = expr.Mul(x, b.Generators[0]) },
		"three terms": func(b *Binomiality) {
			b.Generators = append(b.Generators, expr.Mul(expr.Add(x, expr.Int(1)), b.Generators[0]))
		},
		"not strict": func(b *Binomiality) { b.Strict = false },
	} {
		b := must(DecideBinomiality(t.Context(), sys))
		if tamper(b); b.Check(t.Context(), sys) == nil {
			t.Errorf("binomiality with %s passes the check", name)
		}
	}
	for name, tamper := range map[string]func(*PositiveStates){
		"another value":        func(s *PositiveStates) { s.Values[0].Expr = x },
		"another robust value": func(s *PositiveStates) { s.Robust[0].Expr = x },
		"no condition":         func(s *PositiveStates) { s.Conditions = nil },
		"no state":             func(s *PositiveStates) { s.None = true },
	} {
		s := must(Parametrise(t.Context(), sys, nil))
		if tamper(s); s.Check(t.Context(), sys, nil) == nil {
			t.Errorf("a parametrisation with %s passes the check", name)
		}
	}
	measured := Measurement{Variables: []int{0}}
	for _, generators := range [][]*expr.Expr{nil, {x}} {
		if (&Invariants{Generators: generators}).Check(t.Context(), sys, measured) == nil {
			t.Errorf("the invariants %v pass the check", generators)
		}
	}
}

func TestQuadraticStates(t *testing.T) {
	for text, robust := range map[string]int{
		"0 <-> A; 0 <-> B; A + B -> C; C -> 0; A + D <-> E": 3,
		"x' = a + b*x - c*x^2; y' = d - x*y - e*y - f*y^2":  2,
		"x' = a - b*x - V*x/(K + x)":                        1,
		"x' = a - b*x + c*x^2":                              0, // two positive roots, or none
		"x' = a - b*x + (c - d)*x^2":                        0,
		"x' = (2 + x - x^2)/(x - 2)":                        0, // the root is a pole
		"x' = a + b*x - c*x^2; y' = x + y - d":              0, // y need not be positive
		"x' = a + b*x - c*x^2; y' = d + e*x - f*x^2":        0, // no common root
	} {
		sys := testmodels.Parse(t, text)
		s := must(Parametrise(t.Context(), sys, nil))
		if s.Toric != (robust > 0) || len(s.Robust) != robust || s.Check(t.Context(), sys, nil) != nil {
			t.Errorf("%s: %+v", text, s)
		}
		if err := (&PositiveStates{None: s.None}).Check(t.Context(), sys, nil); err != nil {
			t.Errorf("%s: a result that stops at the binomials fails the check: %v", text, err)
		}
	}
}

func TestWhatASteadyStateNeeds(t *testing.T) {
	for text, want := range map[string]string{
		"x' = a - k*x*y; y' = b - k*x*y":                 "a - b",
		"x' = a - k*x; y' = b*x - c":                     "a*b - c*k",
		"x' = a - k*x*y; y' = b + k*x*y":                 "", // no values have one
		"x' = (a - b)*x - c + d; y' = (e - f)*x - g + h": "", // the pivot may vanish
	} {
		sys := testmodels.Parse(t, text)
		b := must(DecideBinomiality(t.Context(), sys))
		if b.Needs == nil {
			if want != "" {
				t.Errorf("%s: nothing is needed", text)
			}
			continue
		}
		needed := must(expr.Parse(want))
		if ratio := must(sys.Ring().Fraction(t.Context(), expr.Div(b.Needs, needed))); !ratio.Den.IsConstant() || b.Check(t.Context(), sys) != nil {
			t.Errorf("%s needs %s", text, b.Needs)
		}
		if b.Needs = expr.Sym("a"); b.Check(t.Context(), sys) == nil {
			t.Errorf("%s: a false condition passes the check", text)
		}
	}
}
