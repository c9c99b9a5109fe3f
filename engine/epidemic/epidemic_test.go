package epidemic

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func reproduction(t *testing.T, text, infected string) (*ode.System, *Result, error) {
	t.Helper()
	s, err := ode.Parse("test", "time t\n"+strings.ReplaceAll(text, " | ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	r, err := Reproduction(t.Context(), s, strings.Fields(infected))
	return s, r, err
}

// The formulas are those that following one infected through its stages gives.
var known = []struct{ name, text, infected, want string }{
	{"SIR", "S' = -b*S*I | I' = b*S*I - g*I | R' = g*I | R(0) = 0", "I", "b*(S + I)/g"},
	{"SIR without R", "S' = -b*S*I | I' = b*S*I - g*I", "I", "b*S/g"},
	{"frequency", "S + I -> 2 I; b*S*I/(S + I + R) | I -> R [g] | R -> S [w]", "I", "b/g"},
	{"N - I", "I' = I*(b*(N - I) - g)", "I", "b*N/g"},
	{"SEIR", "S' = L - b*S*I - m*S | E' = b*S*I - (s + m)*E | I' = s*E - (g + m)*I", "E I", "b*s*L/(m*(s + m)*(g + m))"},
	{"vaccine", "S' = L - b*S*I - (m + v)*S | V' = v*S - m*V - e*b*V*I | I' = b*(S + e*V)*I - g*I", "I", "b*L*(m + e*v)/(g*m*(m + v))"},
	{"fast and slow", "S' = L - b*S*I - m*S | E' = (1 - p)*b*S*I - (s + m)*E | I' = p*b*S*I + s*E - g*I", "E I", "b*L*(p + (1 - p)*s/(s + m))/(m*g)"},
	{"relapse", "S' = L - b*S*I - m*S | I' = b*S*I - (g + m)*I + r*T | T' = g*I - (r + m)*T", "I T", "b*L*(r + m)/(m^2*(g + r + m))"},
	{"virus", "T' = L - d*T - b*T*V | I' = b*T*V - a*I | V' = p*I - c*V", "I V", "b*L*p/(d*a*c)"},
	{"vertical", "S' = L - b*S*I - m*S | I' = b*S*I + q*I - g*I", "I", "(b*L/m + q)/g"},
	{"logistic", "S' = r*S*(1 - S/K) - b*S*I | I' = b*S*I - g*I", "I", "b*K/g"},
	{"vector", "S' = L - b*S*W - m*S | I' = b*S*W - g*I | U' = M - c*U*I - d*U | W' = c*U*I - d*W", "I W", "(b*L*c*M/(m*g*d^2))^(1/2)"},
	{"two strains", "S' = L - b*S*I - c*S*J - m*S | I' = b*S*I - g*I | J' = c*S*J - h*J", "I J", "max(b/g, c/h)*L/m"},
	{"immune killing", "T' = L - d*T - b*T*I | I' = b*T*I - a*I - k*Z*I | Z' = s - u*Z", "I", "b*L/(d*(a + k*s/u))"},
}

func TestKnownFormulasAndTheirThresholds(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	for _, c := range known {
		s, r, err := reproduction(t, c.text, c.infected)
		if err != nil || len(r.Doubts) > 0 {
			t.Errorf("%s: %+v, %v", c.name, r, err)
			continue
		}
		want, _ := expr.Parse(c.want)
		for range 20 {
			values := map[string]float64{}
			for _, name := range slices.Concat(s.VariableNames(), s.ParameterNames()) {
				values[name] = 0.05 + 0.9*source.Float64()
			}
			got := expr.Float(r.R0, values)
			if !(math.Abs(got-expr.Float(want, values)) < 1e-9*got) {
				t.Errorf("%s: got %s, want %s", c.name, r.R0, want)
				break
			}
			if invades(s, r, strings.Fields(c.infected), values) != (got > 1) {
				t.Errorf("%s: R0 is %g at %v, which is on the wrong side of 1", c.name, got, values)
			}
		}
	}
}

// invades asks the Jacobian of the infected at the disease-free state, which needs no split.
func invades(s *ode.System, r *Result, infected []string, values map[string]float64) bool {
	at := state{}
	for _, q := range r.DiseaseFree {
		at[q.Name] = q.Expr
	}
	jacobian := zeros(len(infected))
	for _, name := range infected {
		at[name] = expr.Int(0)
	}
	for i, name := range infected {
		for j, by := range infected {
			slope, _ := expr.Derivative(s.Variables[slices.Index(s.VariableNames(), name)].RHS, by)
			jacobian[i][j] = at.at(slope)
		}
	}
	return slices.ContainsFunc(eigenvalues(jacobian, values), func(z complex128) bool { return real(z) > 0 })
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		text, infected string
		want           float64
	}{
		// Of the states 0, 1 and 4 of a strong Allee effect, it takes the stable one with hosts.
		{"S' = S*(S - 1)*(4 - S) - S*I | I' = S*I - 2*I", "I", 2},
		// Numbers merge the terms of infection and recovery, which the summands keep apart.
		{"I' = I*(1 - I)/2 - I", "I", 0.5},
		// Births balance deaths only at the model's values.
		{"S' = (b - d)*S - S*I | I' = S*I - 2*I | b = 1 | d = 1 | S(0) = 6", "I", 3},
		// Three hosts in a ring have no formula here, and the cube root of 8.
		{"X' = a*Z - X | Y' = a*X - Y | Z' = a*Y - Z | a = 2", "X Y Z", 2},
	} {
		if _, r, err := reproduction(t, c.text, c.infected); err != nil || !(math.Abs(r.Value-c.want) < 1e-9) {
			t.Errorf("%s: got %+v, %v", c.text, r, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	const sir = "S' = -b*S*I | I' = b*S*I - g*I"
	for _, c := range []struct {
		text, infected, want string
		kind                 error
	}{
		{sir, "J", "no variable J", ErrInfected},
		{sir, "I I", "twice", ErrInfected},
		{"S' = 1 - S | I' = c + S*I - I", "I", "no disease-free state", ErrInfected},
		{"S' = -b*S*I | I' = b*S*I", "I", "never leave", ode.ErrNotApplicable},
		{"S' = 1 - S | I' = -I", "I", "no term makes", ode.ErrNotApplicable},
		{"S' = 1 - S | I' = (2 + sin(t))*S*I - I", "I", "--at-time", ode.ErrNotApplicable},
		{"S' = 2 - S^2 | I' = S*I - I", "I", "no formula", ode.ErrNotApplicable},
	} {
		if _, _, err := reproduction(t, c.text, c.infected); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}
