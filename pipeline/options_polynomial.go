package pipeline

import (
	"cmp"
	"errors"
)

// PolynomialOptions steer the search for polynomial laws.
type PolynomialOptions struct {
	Method PolynomialMethod `json:"method,omitempty"`
	Scope  PolynomialScope  `json:"scope,omitempty"`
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

// A PolynomialScope says for which parameter values laws are to hold.
type PolynomialScope string

// The scopes.
const (
	// GenericLaws, the default, hold for almost all values, and may depend on them.
	GenericLaws PolynomialScope = "generic"
	// UnconditionalLaws are free of parameters.
	UnconditionalLaws PolynomialScope = "unconditional"
	// BranchLaws are the generic ones, and a basis on each branch of the domain.
	BranchLaws PolynomialScope = "branches"
)

func (o PolynomialOptions) withDefaults() PolynomialOptions {
	return PolynomialOptions{cmp.Or(o.Method, Ansatz), cmp.Or(o.Scope, GenericLaws)}
}

func (o PolynomialOptions) validate() error {
	o = o.withDefaults()
	err := cmp.Or(
		oneOf("polynomial-method", string(o.Method), string(Ansatz), string(Syzygies)),
		oneOf("polynomial-scope", string(o.Scope), string(GenericLaws), string(UnconditionalLaws), string(BranchLaws)),
	)
	if err == nil && o.Scope == BranchLaws && o.Method == Ansatz {
		return errors.New("--polynomial-scope branches needs --polynomial-method syzygies; the stage parametric finds the same laws by ansatz")
	}
	return err
}
