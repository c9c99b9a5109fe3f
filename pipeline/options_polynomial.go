package pipeline

// PolynomialOptions steer the search for polynomial laws.
type PolynomialOptions struct{}

func (PolynomialOptions) validate() error { return nil }
