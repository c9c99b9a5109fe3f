package equilibrium

import "testing"

func TestGrowthIsFoundJustWhereThereIsNoSteadyState(t *testing.T) {
	for text, none := range map[string]bool{
		"x' = k":                                 true,
		"x' = -v*x/cyt; y' = v*x/nuc - d*y":      true,
		"x' = k/(1 - x)^2":                       true,
		"x' = a - x; y' = 2*a*y - x*y":           true,
		"x' = 1 - k*x; k = -1":                   true,
		"x' = exp(k) + tanh(k)*x":                true,
		"x' = 1 + k*x; k = -1":                   false,
		"x' = a - x; y' = a^2 - x^2":             false,
		"x' = 1 + k/(1 - x)":                     false,
		"x' = 1 + ln(k)*x":                       false,
		"x' = ln(k)^2":                           false,
		"x' = 1 + ln(1/2)*x":                     false,
		"x' = 1 + piecewise(1, gt(k, 1), -x0)*x": false,
		"x' = abs(a - b)":                        false,
		"x' = 1 + min(a, -b)*x":                  false,
	} {
		p := problem(t, text)
		growth, err := p.FindGrowth(t.Context())
		if growth == nil && err == nil {
			growth, err = p.FindWiderGrowth(t.Context())
		}
		if growth != nil {
			err = problem(t, text).CheckGrowth(growth)
		}
		if err != nil || (growth != nil) != none {
			t.Errorf("%s: %+v, %v", text, growth, err)
		}
	}
}

func TestOnlyAProofOfGrowthPassesTheCheck(t *testing.T) {
	for name, c := range map[string]struct {
		equations, multiplier, equals string
		proof                         bool
	}{
		"the square of a denominator": {"x' = 1/(x - 2)", "(x - 2)^3", "(x - 2)^2", true},
		"no identity":                 {"x' = 1 - x", "1", "1 + x", false},
		"either sign":                 {"x' = a - b*x + x^2", "1", "a - b*x + x^2", false},
		"a pole":                      {"x' = 1 - x", "1/(1 - x)", "1", false},
		"a hidden pole":               {"x' = ln(k)", "1/ln(k)", "1", false},
		"a call that can be zero":     {"x' = ln(k)", "ln(k)", "ln(k)^2", false},
		"a square that can be zero":   {"x' = x - 2", "x - 2", "(x - 2)^2", false},
		"nothing":                     {"x' = 1 - x", "0", "0", false},
	} {
		err := problem(t, c.equations).CheckGrowth(&Growth{Multipliers: map[string]string{"x": c.multiplier}, Equals: c.equals})
		if (err == nil) != c.proof {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestNeverZero(t *testing.T) {
	for formula, want := range map[string]bool{"2*a - x": true, "x^2 - 3*a*x": true, "a - x": false, "x - 1": false} {
		p := problem(t, "x' = a - x")
		if never, err := p.NeverZero(t.Context(), p.expand(formulas(t, formula)[0])); err != nil || never != want {
			t.Errorf("%s: %t, %v", formula, never, err)
		}
	}
}
