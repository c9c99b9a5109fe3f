package ode

import (
	"fmt"
	"testing"
)

func TestTiedFunctions(t *testing.T) {
	for rhs, want := range map[string]string{
		"sqrt(10^20*(k*(a + 1) - k*a - k)^2)*x":   "(100000000000000000000*(k*(a + 1) - k*a - k)^2)^(1/2)",
		"exp(10^14*(k*(a + 1) - k*a - k))*x - x":  "exp(100000000000000*(k*(a + 1) - k*a - k))",
		"sqrt(sqrt((k - 1)^2) + k - 1)*x":         "(((k - 1)^2)^(1/2) + k - 1)^(1/2)",
		"K^(n*(a + 1) - n*a - n)*x - x":           "K^(n*(a + 1) - n*a - n)",
		"(k*(a + 1) - k*a - k + 1)^n*x - x":       "(k*(a + 1) - k*a - k + 1)^n",
		"exp(k/10^30)*x - exp(a/10^30)":           "<nil>",
		"exp(a*m)*x - exp(b*m)*a*b*m":             "<nil>",
		"exp(a)*x - exp(b)*a*b + exp(a + b + 1)":  "exp(a)",
		"(a + sqrt(a + b^2))^n*x - a*b":           "<nil>",
		"(a + sqrt(a + b^2))^n*x - a*b*n":         "(a + (a + b^2)^(1/2))^n",
		"(sqrt((k - 1)^2) + k)^n*x - k":           "(((k - 1)^2)^(1/2) + k)^n",
		"(a + sqrt(b + sqrt(a + b^2)))^n*x - a*b": "<nil>",
		"k*x":                             "<nil>",
		"exp(k)*x - k":                    "<nil>",
		"pi()*x - K^n":                    "<nil>",
		"ln(2)*x/h":                       "<nil>",
		"sqrt(k)*x - sqrt(k)":             "<nil>",
		"L^n*x - K^n*L":                   "<nil>",
		"exp(-m*a)*x - exp(-m*(a + b))*m": "<nil>",
		"sqrt(x) + sqrt(k) - k":           "<nil>",
		"sqrt(k)^2*x - k*x":               "k^(1/2)",
		"sqrt(a*b)*x - sqrt(a)*sqrt(b)*x": "(a*b)^(1/2)",
		"exp(k)^2*x - exp(2*k)*x":         "exp(k)",
		"x*(sin(k)^2 + cos(k)^2 - 1)":     "sin(k)",
		"sqrt(3)^2*x - 3*x":               "3^(1/2)",
		"exp(ln(k))*x - k*x":              "exp(ln(k))",
		"exp(k*(a + 1) - k*a - k)*x - x":  "exp(k*(a + 1) - k*a - k)",
		"piecewise(a, lt(s, 1), b)*x - a": "piecewise(a, lt(s, 1), b)",
		"exp(max(a, b))*x":                "exp(max(a, b))",
		"abs(k)*x - k*x":                  "abs(k)",
		"ln(k)*x + ln(a)*x - ln(a*k)*x":   "ln(k)",
		"sqrt(k*(a + 1) - k*a)^2*x - k*x": "(k*(a + 1) - k*a)^(1/2)",
	} {
		if got := fmt.Sprint(parsed(t, "x' = "+rhs).TiedFunction()); got != want {
			t.Errorf("%s: got %s, want %s", rhs, got, want)
		}
	}
}
