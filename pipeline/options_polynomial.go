package pipeline

import (
	"cmp"
	"context"
	"iter"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// PolynomialOptions steer the search for polynomial laws.
type PolynomialOptions struct {
	// Method is that of the stages polynomial and parametric.
	Method PolynomialMethod `json:"method,omitempty"`
	// Unconditional limits the stage polynomial to laws that are free of parameters.
	Unconditional bool `json:"unconditional,omitempty"`
}

// A PolynomialMethod is a way to find polynomial laws.
type PolynomialMethod string

// The methods.
const (
	// Ansatz, the default, solves for undetermined coefficients.
	Ansatz PolynomialMethod = "ansatz"
	// Syzygies integrates the syzygies of the right-hand sides that have no curl.
	Syzygies PolynomialMethod = "syzygies"
)

func (o PolynomialOptions) method() PolynomialMethod { return cmp.Or(o.Method, Ansatz) }

func (o PolynomialOptions) validate() error {
	return oneOf("polynomial-method", string(o.method()), string(Ansatz), string(Syzygies))
}

// branches finds the laws on every branch, by the chosen method.
func (o PolynomialOptions) branches(ctx context.Context, s *ode.System, degree int, domain cases.Domain) iter.Seq2[laws.ParametricBranch, error] {
	if o.Method == Syzygies {
		return laws.ParametricBySyzygies(ctx, s, degree, domain)
	}
	return laws.Parametric(ctx, s, degree, domain)
}
