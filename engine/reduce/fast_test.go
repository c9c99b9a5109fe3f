package reduce

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

const catalysis = "species S, E, ES, P; S + E <-> ES [kon, koff]; ES -> P + E [kcat]; S(0) = 10; P(0) = 0; kon = 2; koff = 1; kcat = 3"

// approximate reads how as the fast variables, or after "limit" as the small parameters.
func approximate(t *testing.T, text, how string, keep ...string) (*Approximation, error) {
	t.Helper()
	s, o := system(t, text), Settings{Keep: keep}
	if small, isLimit := strings.CutPrefix(how, "limit "); isLimit {
		return Limit(t.Context(), s, ode.Truncation{Small: strings.Fields(small)}, 1, o)
	}
	return QuasiSteady(t.Context(), s, strings.Fields(how), o)
}

func notes(s *ode.System) string { return fmt.Sprint(s.Notes) }

// expect compares the rate (x'), the start (x(0)) or the rule (x) of each name with a formula, at some values in place of the model's.
func expect(t *testing.T, s *ode.System, at map[string]float64, want map[string]string) {
	t.Helper()
	values, got := s.Values(), map[string]float64{}
	for _, v := range s.Variables {
		got[v.Name+"(0)"] = values[v.Name]
	}
	maps.Copy(values, at)
	for _, v := range s.Variables {
		got[v.Name+"'"] = expr.Float(v.RHS, values)
	}
	for _, rule := range s.Derived {
		got[rule.Name] = expr.Float(rule.Expr, values)
	}
	for name, text := range want {
		if value := expr.Float(formulas(t, text)[0], values); !(math.Abs(got[name]-value) <= 1e-6*math.Abs(value)) {
			t.Errorf("%s is %g, and not %s = %g", name, got[name], text, value)
		}
	}
}

func TestKnownReductions(t *testing.T) {
	type point = map[string]float64
	type results = map[string]string
	const (
		values5   = "; x1(0) = 2; x2(0) = 0; x3(0) = 1; k1 = 2; k2 = 3; k3 = 5; delta = 1/100"
		example30 = "x1' = x1*(x2 - x1) - delta*x1; x2' = x2*(x1 - x2); x1(0) = 1; x2(0) = 4; delta = 1/100"
	)
	for name, c := range map[string]struct {
		model, how, keep, stay string
		at                     point
		want                   results
	}{
		"Briggs and Haldane": {catalysis + "; E(0) = 1; ES(0) = 0", "ES", "", "S P", point{"S": 4},
			results{"S'": "-kcat*S/((koff + kcat)/kon + S)", "P'": "2", "E": "1/3", "S(0)": "10"}},
		"the enzyme named too": {catalysis + "; E(0) = 1; ES(0) = 0", "E ES", "", "S P", point{"S": 4}, results{"S'": "-2"}},
		"an intermediate that starts full": {"A -> Y [1]; Y -> P [900]; Y -> Q [100]; A(0) = 1; Y(0) = 5; P(0) = 0; Q(0) = 0", "intermediates", "", "A P Q", nil,
			results{"P(0)": "0.9*(5 - 1/1000)", "P'": "0.9", "A(0)": "1"}},
		"beside other kinetics": {"0 -> Y [1/(1 + P)]; Y -> P [100]; P -> 0 [1/(1 + P)]; Y(0) = 0; P(0) = 3", "intermediates", "", "P", nil, results{"Y": "1/400", "P'": "-1/2"}},
		"a dimer":               {"0 -> A [s]; 2 A -> B [k]; B -> 0 [1]; s = 8; k = 100; A(0) = 0; B(0) = 0", "A", "", "B", nil, results{"A": "sqrt(s/(2*k))", "B'": "4"}},
		"a quadratic":           {"a' = 1 - a; z' = 50*(a - z - z^2); a(0) = 2; z(0) = 0", "z", "", "a", point{"a": 6}, results{"z": "2"}},
		"the smaller root":      {"a' = -a; z' = 50*((a - z)*(3 - z) - z); a(0) = 2; z(0) = 0", "z", "", "a", point{"a": 1.5}, results{"z": "1"}},
		"a gate":                {"v' = -v*m; m' = 99*(exp(v)*(1 - m) - m); v(0) = 1; m(0) = 0", "m", "", "v", nil, results{"m": "1/(1 + exp(-1))"}},
		"Example 5 in S":        {example5 + values5, "limit delta", "x1", "x1", point{"x1": 4}, results{"x1'": "-delta*k3*x1/(1.5 + x1)/(1 + 1.5/(1.5 + x1)^2)", "x1(0)": "1.5"}},
		"Example 5 in laws":     {example5 + values5, "limit delta", "", "pool_x1", nil, results{"x1": "1.5", "x2": "0.5", "pool_x1'": "-delta*k3/2"}},
		"Example 30":            {example30, "limit delta", "", "pool_x2", point{"pool_x2": 9}, results{"pool_x2'": "-9*delta", "x1": "3", "x2": "3", "pool_x2(0)": "4"}},
		"Example 30 in x1":      {example30, "limit delta", "x1", "x1", nil, results{"x1'": "-delta*x1/2", "x1(0)": "2"}},
		"one is used up":        {"A + B -> 0 [1/e]; 0 -> B [1]; e = 1/100; A(0) = 3; B(0) = 1", "limit e", "A", "A", nil, results{"A'": "-1", "A(0)": "2", "B": "0"}},
		"a moving manifold":     {"time t; x' = (y - x - t)/e + 3; y' = (x + t - y)/e; e = 1/100; x(0) = 2; y(0) = 0", "limit e", "x", "x", point{"t": 1}, results{"x'": "1", "x(0)": "1"}},
		"no law":                {"x' = (1 + y^2 + x*y)*(y - x) - e; y' = (1 + x^3)*(x - y); e = 1/100; x(0) = 1; y(0) = 1", "limit e", "x", "x", nil, results{"x'": "-e*2/5"}},
	} {
		t.Run(name, func(t *testing.T) {
			a, err := approximate(t, c.model, c.how, strings.Fields(c.keep)...)
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(a.System.VariableNames(), " "); got != c.stay {
				t.Errorf("the variables are %s, want %s", got, c.stay)
			}
			expect(t, a.System, c.at, c.want)
		})
	}
}

func TestReactionsStayReactions(t *testing.T) {
	a, err := approximate(t, catalysis+"; E(0) = 1; ES(0) = 0", "ES")
	if err != nil {
		t.Fatal(err)
	}
	text, err := a.System.Text()
	for _, line := range []string{"R2: S -> P; Vmax_R2*S/(Km_ES + S)\n", "Km_ES = (koff + kcat)/kon\n", "Vmax_R2 = kcat*total_E\n"} {
		if err != nil || !strings.Contains(text, line) {
			t.Errorf("%q is missing from %s (%v)", line, text, err)
		}
	}
	a, err = Limit(t.Context(), system(t, "0 -> A; A <-> B; B -> 0"), ode.Truncation{Slow: []string{"R1", "R3"}}, 1, Settings{})
	if err != nil || len(a.System.Reactions) != 2 || a.System.Variables[0].Conversion == nil || a.Comparison != nil {
		t.Errorf("the pool is no species: %+v (%v)", a, err)
	}
}

// randomNetwork has fast reversible bindings and conversions, and slow reactions among the same species.
func randomNetwork(rng *rand.Rand) string {
	lines := []string{"species A, B, C, D, E"}
	constant := func() string { return fmt.Sprintf("%d/4", 2+rng.IntN(7)) }
	fast := []string{"A + B <-> C", "C <-> D", "D <-> E"}
	for _, k := range rng.Perm(3)[:1+rng.IntN(2)] {
		lines = append(lines, fmt.Sprintf("%s [%s/e, %s/e]", fast[k], constant(), constant()))
	}
	for _, name := range []string{"A", "B", "C", "D", "E"} {
		lines = append(lines, fmt.Sprintf("0 -> %[1]s [%[2]s]; %[1]s -> 0 [%[3]s]; %[1]s(0) = %[4]s", name, constant(), constant(), constant()))
	}
	return strings.Join(lines, "; ")
}

func TestTheErrorFallsInProportionToEpsilon(t *testing.T) {
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 19))
		network := randomNetwork(rng)
		cascade := fmt.Sprintf("S + E <-> C [%d, 2]; C -> D [%d]; D -> P + E [1]; S(0) = 3; E(0) = e; C(0) = 0; D(0) = 0; P(0) = 0", 1+rng.IntN(3), 1+rng.IntN(3))
		for _, c := range []struct{ model, how, keep string }{{network, "limit e", ""}, {network, "limit e", "A"}, {cascade, "intermediates", ""}} {
			var errors []float64
			for _, e := range []string{"1/30", "1/120"} {
				a, err := approximate(t, c.model+"; e = "+e, c.how, strings.Fields(c.keep)...)
				if err != nil || a.Comparison == nil {
					t.Fatalf("%s: %v", c.model, err)
				}
				// The later times are free of what is left of the initial layer.
				worst := 0.0
				for _, curve := range a.Comparison.Curves {
					for k, at := range a.Comparison.Times {
						if at > a.Comparison.Until/3 {
							worst = max(worst, math.Abs(curve.Whole[k]-curve.Reduced[k])/slices.Max(curve.Whole))
						}
					}
				}
				errors = append(errors, worst)
			}
			if ratio := errors[0] / errors[1]; ratio < 3 || ratio > 5.5 {
				t.Errorf("seed %d, %s, keeping %q: the errors are %v for %s", seed, c.how, c.keep, errors, c.model)
			}
		}
	}
}

func TestLevelsAreNested(t *testing.T) {
	s := system(t, "A <-> B [1, 2]; B <-> C [e, e]; C -> 0 [e^2]; A(0) = 4; B(0) = 0; C(0) = 0; e = 1/100")
	for level, size := range map[int]int{1: 2, 2: 1} {
		a, err := Limit(t.Context(), s, ode.Truncation{Small: []string{"e"}}, level, Settings{})
		if err != nil || len(a.System.Variables) != size || a.Comparison.Error > 0.02 || !strings.Contains(notes(a.System), "3 time scales") {
			t.Fatalf("level %d: %+v (%v)", level, a, err)
		}
		if level == 2 {
			expect(t, a.System, nil, map[string]string{"A": "2", "C": "1", a.System.Variables[0].Name + "'": "-e^2"})
		}
	}
	if _, err := Limit(t.Context(), s, ode.Truncation{Small: []string{"e"}}, 3, Settings{}); err == nil || !strings.Contains(err.Error(), "from 1 to 2") {
		t.Error(err)
	}
}

func TestWhatIsSaidOfValidity(t *testing.T) {
	const ring = "x' = -x; a' = (x - a - g*c)/e; b' = (a - b)/e; c' = (b - c)/e; e = 1/100; x(0) = 1; a(0) = 0; b(0) = 0; c(0) = 0"
	for _, c := range []struct{ model, how, want string }{
		{"S + E <-> ES; ES -> P + E", "ES", "proved to attract, for all values"},
		{"S + E <-> A; A -> B; B -> C; C -> D; D -> E + P", "intermediates", "deficiency zero"},
		{"S + E <-> ES; ES -> P + E", "ES", "the error is not measured: S starts with no value"},
		{"x' = -y; y' = (y - x)/e", "limit e", "does not attract: it repels for all values"},
		{"x' = -x; a' = (x - a + 2*b)/e; b' = (a - b)/e", "limit e", "repels for all values"},
		{"x' = -x; y' = (k*y - x)/e; k = -1; e = 1/100", "limit e", "proved to attract, for all values"},
		{"x' = -x; y' = (x - (k + x)*y)/e; k = 0; e = 1/100; x(0) = 1; y(0) = 0", "y", "at the model's own values"},
		{"S + E <-> A; A -> B; B -> C; C -> D; D -> E + P; D -> 2 D", "A B C D", "not proved to attract"},
		{"x' = -x; y' = (1 - x*y)/e; e = 1/100; x(0) = -1; y(0) = -1", "y", "at the model's values it is proved to repel"},
		{ring + "; g = 7", "limit e", "at the model's own values, the slow manifold is proved to attract"},
		{ring + "; g = 9", "limit e", "at the model's values it is proved to repel"},
		{ring, "limit e", "not proved to attract"},
		{"x' = 1/10; y' = (x - 1)*y/e; e = 1/100; x(0) = 0; y(0) = 1", "y", "stops attracting"},
		{"x' = -1 - x; y' = (1 - x*y)/e; e = 1/100; x(0) = 1; y(0) = 1", "y", "warning"},
		{"x' = -x; y' = (x - y)^2/e; e = 1/100; x(0) = 1; y(0) = 0", "limit e", "warning the slow manifold is not proved to attract"},
		{"x' = -x; y' = (3*y - y^2 - x)/e; e = 1/100; x(0) = 1; y(0) = 2", "limit e", "laws of the fast part are not complete"},
		{"x' = (1 + y^2 + x*y)*(y - x) - e; y' = (1 + x^3)*(x - y)", "limit e", "laws of the fast part are not complete"},
		{"0 -> A [s]; A <-> B", "A B", "The missing law is A + B"},
		{"x' = -x; y' = x - y - y^3 - y^5", "y", "cannot be solved for y"},
		{"x' = -x; y' = x - y - exp(y)", "y", "cannot be solved for y"},
		{"x' = -x; y' = 9*(x - y); event kick when gt(t, 1): y = 2", "y", "the event kick sets y"},
		{"x' = -x; y' = x - y", "z", "no variable z"},
		{"x' = -x; y' = x - y; parameter e", "limit e", "nothing is fast"},
	} {
		a, err := approximate(t, c.model, c.how)
		got := fmt.Sprint(err)
		if err == nil {
			got = notes(a.System)
		}
		if !strings.Contains(got, c.want) || c.want == "warning" && strings.Contains(got, "for all values") {
			t.Errorf("%s: %q is missing from %s", c.model, c.want, got)
		}
	}
}

func TestAutoKeepsItsTolerance(t *testing.T) {
	// The enzyme binds much of its substrate, so the plain quasi-steady state is far off.
	s := system(t, "0 -> S [1/10]; S + E <-> C [100, 100]; C -> E + P [1]; P -> Q [30]; Q -> 0 [1/5]; S(0) = 2; E(0) = 1; C(0) = 0; P(0) = 0; Q(0) = 0")
	sizes := map[float64]int{0.1: 2, 1e-4: 4}
	for tolerance, size := range sizes {
		a, err := Auto(t.Context(), s, Settings{Tolerance: tolerance, Until: 30})
		if err != nil || len(a.System.Variables) != size || a.Comparison.Error > tolerance {
			t.Fatalf("tolerance %g: %v, %v (%v)", tolerance, a.System.VariableNames(), notes(a.System), err)
		}
		for _, curve := range a.Comparison.Curves {
			for k, at := range a.Comparison.Times {
				if at >= a.Comparison.Layer && math.Abs(curve.Whole[k]-curve.Reduced[k]) > tolerance*slices.Max(curve.Whole) {
					t.Fatalf("tolerance %g: %s is off at time %g", tolerance, curve.Name, at)
				}
			}
		}
	}
}
