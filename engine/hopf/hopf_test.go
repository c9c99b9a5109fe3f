package hopf

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

func system(t testing.TB, lines string) *ode.System {
	t.Helper()
	sys, err := ode.Parse("model", strings.ReplaceAll(lines, "; ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func goodwin(exponent int) string {
	return fmt.Sprintf("x' = a/(1 + z^%d) - b*x; y' = c*x - d*y; z' = e*y - f*z", exponent)
}

const brusselator = "x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y"

func TestOscillatorsHaveAWitness(t *testing.T) {
	for name, model := range map[string]string{
		"Brusselator":           brusselator,
		"Wilhelm and Heinrich":  "X -> 2 X; X + Y -> Y; Y -> 0; X -> X + Z; Z -> Y",
		"Goodwin, just steep":   goodwin(9),
		"with a law":            "x' = a*u - (b + 1)*x + x^2*y; y' = b*x - x^2*y; u' = c*v - d*u; v' = d*u - c*v",
		"only a total can vary": "x' = u - 4*x + x^2*y; y' = 3*x - x^2*y; u' = v - u; v' = u - v",
		"with waste":            brusselator + "; waste' = x",
		"a real exponent":       "x' = a/(1 + z^(21/2)) - b*x; y' = c*x - d*y; z' = e*y - f*z",
	} {
		sys := system(t, model)
		r, err := Decide(t.Context(), sys)
		if err != nil || r.Witness == nil {
			t.Fatalf("%s: %+v, %v", name, r, err)
		}
		if err := r.Witness.Check(t.Context(), sys); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTheBrusselatorsWitnessIsOnItsKnownCurve(t *testing.T) {
	r, err := Decide(t.Context(), system(t, brusselator))
	if err != nil {
		t.Fatal(err)
	}
	w := r.Witness
	values := map[string]float64{w.Vary: w.At}
	for name, value := range w.Parameters {
		values[name] = value.Float64()
	}
	a, b := values["a"], values["b"]
	if math.Abs(b-1-a*a) > 1e-11*b || math.Abs(w.Period*a-2*math.Pi) > 1e-10 || w.Lyapunov != -1 {
		t.Errorf("%+v", w)
	}
}

func TestEachCriterion(t *testing.T) {
	for model, want := range map[string]Criterion{
		"A -> B; B -> C; C -> A": Dominant,
		"a' = V*c/(K + c) - W*a/(L + a); c' = W*a/(L + a) - V*c/(K + c)": Dominant,
		"X -> 2 X; X + Y -> 2 Y; Y -> 0":                                 Dissipative,
		"A + B <-> C; C <-> 2 D; 2 D <-> E":                              Dissipative,
		"A + B -> 2 B; 2 A + 3 B -> 3 A + 2 B; A -> B":                   RankOne,
		"x' = a/(1 + y^2) - b*x; y' = c/(1 + x^2) - d*y":                 HurwitzSigns,
		"x' = a*x*y - b; y' = c*x^3 - d*y":                               RealPair,
		"x' = a/z^7 - b*x; y' = c*x - d*y; z' = e*y - f*z":               HurwitzMeans,
	} {
		sys := system(t, model)
		r, err := Decide(t.Context(), sys)
		if err != nil || r.Certificate == nil || len(r.Certificate.Blocks) != 1 || r.Certificate.Blocks[0].Criterion != want {
			t.Errorf("%s: %+v, %v; want %s", model, r.Certificate, err, want)
		} else if err := r.Certificate.Check(t.Context(), sys); err != nil {
			t.Errorf("%s: %v", model, err)
		}
	}
}

// The secant condition puts the threshold of a loop of three at the gain 8.
func TestTheThresholdOfALoop(t *testing.T) {
	for gain, oscillates := range map[int]bool{8: false, 9: true} {
		r, err := Decide(t.Context(), system(t, fmt.Sprintf("x' = a/z^%d - b*x; y' = c*x - d*y; z' = e*y - f*z", gain)))
		if err != nil || (r.Witness != nil) != oscillates || (r.Certificate != nil) == oscillates {
			t.Errorf("gain %d: %+v, %v", gain, r, err)
		}
	}
}

func TestFalseClaimsAreRefuted(t *testing.T) {
	sys := system(t, brusselator)
	for name, tamper := range map[string]func(*Witness){
		"place":       func(w *Witness) { w.At *= 1 + 1e-8 },
		"period":      func(w *Witness) { w.Period *= 1.001 },
		"state":       func(w *Witness) { w.State["y"] *= 1.001 },
		"criticality": func(w *Witness) { w.Lyapunov = 1 },
		"name":        func(w *Witness) { w.Vary = "c" },
		"sign":        func(w *Witness) { w.Initial["x"] = rat.Int(-1) },
	} {
		r, _ := Decide(t.Context(), sys)
		if tamper(r.Witness); r.Witness.Check(t.Context(), sys) == nil {
			t.Errorf("a witness with another %s passes", name)
		}
	}
	for _, c := range []Certificate{{}, {NoSteadyState: true}, {Blocks: []Block{{Variables: []string{"x", "y"}, Criterion: Dominant}}}} {
		if c.Check(t.Context(), sys) == nil {
			t.Errorf("%+v passes", c)
		}
	}
}

func TestMeansProveNothingFalse(t *testing.T) {
	ring := poly.NewRing("x", "y", "z")
	for _, c := range []struct {
		text             string
		weakly, strictly bool
	}{
		{text: "x^2 + y^2 - 2*x*y + z", weakly: true, strictly: true},
		{text: "x^2 + y^2 - 2*x*y", weakly: true},
		{text: "x^2 + y^2 - 2001/1000*x*y"},
		{text: "x^3 + y^3 + z^3 - 3*x*y*z", weakly: true},
		{text: "x^3 + y^3 + z^3 - 3001/1000*x*y*z"},
	} {
		p, _ := ring.Parse(t.Context(), c.text)
		for strict, want := range map[bool]bool{false: c.weakly, true: c.strictly} {
			if got, err := keepsSign(t.Context(), p, nil, strict); got != want || err != nil {
				t.Errorf("%s, strict %v: %v, %v", c.text, strict, got, err)
			}
		}
	}
}

// The search and the criteria share no reasoning, so each holds the other.
func TestNoNetworkHasBothACertificateAndAWitness(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	complexes := []string{"0", "X", "Y", "Z", "X + Y", "Y + Z", "X + Z", "2 X", "2 Y", "2 Z", "2 X + Y", "3 X", "3 Y"}
	certified, witnessed := 0, 0
	for range 1000 {
		reactions := []string{"X -> 2 X", "X + Y -> 2 Y"} // which makes oscillation common
		for range 3 {
			pair := random.Perm(len(complexes))
			reactions = append(reactions, complexes[pair[0]]+" -> "+complexes[pair[1]])
		}
		sys := system(t, strings.Join(reactions, "; "))
		certificate, _, err := refute(t.Context(), sys, earnest)
		if err != nil {
			t.Fatal(err)
		}
		if certificate != nil && certificate.NoSteadyState {
			continue
		}
		s, err := newSearch(t.Context(), sys, sys)
		if err != nil {
			t.Fatal(err)
		}
		witness := s.run(t.Context(), shortSearch/5)
		if certificate != nil && witness != nil {
			t.Errorf("%v: %+v, and yet %+v", reactions, certificate, witness)
		}
		if certificate != nil {
			certified++
		} else if witness != nil {
			witnessed++
		}
	}
	if certified < 80 || witnessed < 4 {
		t.Errorf("only %d certificates and %d witnesses", certified, witnessed)
	}
}

func TestMatrixCriteriaRefuseNearMisses(t *testing.T) {
	for _, c := range []struct {
		entries               []int64
		dominant, dissipative bool
	}{
		{entries: []int64{-100, 100, 100, -100}, dominant: true, dissipative: true},
		{entries: []int64{-100, 100, 101, -100}},
		{entries: []int64{-100, -100, -101, -100}},
		{entries: []int64{0, -100, 100, 0}, dissipative: true},
		{entries: []int64{0, -100, 101, -1000}},
		{entries: []int64{-100, 0, 100, -1}, dominant: true},
	} {
		var matrix []rat.Rat
		for _, entry := range c.entries {
			matrix = append(matrix, rat.Int(entry))
		}
		if isDominant(matrix, 2) != c.dominant || isDissipative(matrix, 2) != c.dissipative {
			t.Errorf("%v: dominant %v, dissipative %v", c.entries, isDominant(matrix, 2), isDissipative(matrix, 2))
		}
	}
}

// The rate x/(1 + x²) falls where x is large, which alone lets this model oscillate.
func TestASlopeOfEitherSignIsNotTakenForOne(t *testing.T) {
	r, err := Decide(t.Context(), system(t, "x' = a - c*y*x/(1 + x^2); y' = d*x - e*y"))
	if err != nil || r.Witness == nil {
		t.Errorf("%+v, %v", r, err)
	}
}
