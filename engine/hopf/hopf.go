// Package hopf decides whether a system can have a Hopf bifurcation: whether, for
// some values of its parameters, a pair of eigenvalues at a positive steady state
// crosses the imaginary axis away from zero.
//
// A no is proved in exact arithmetic, for a set of matrices that holds the Jacobian
// at every steady state. A yes is a Hopf point that interval arithmetic proves.
package hopf

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Result has a Witness for a yes, a Certificate for a no, and otherwise a reason.
type Result struct {
	Witness     *Witness
	Certificate *Certificate
	Why         string
}

// A Certificate shows that there is no Hopf bifurcation.
type Certificate struct {
	// NoSteadyState says that no positive rates balance. Then there are no Blocks.
	NoSteadyState bool
	// Blocks are the sets of two or more variables that all act on each other, each
	// with its reason. The eigenvalues of the Jacobian are real, or those of a block.
	Blocks []Block
}

// A Block is a diagonal block of the Jacobian in triangular form.
type Block struct {
	Variables []string
	Criterion Criterion
	// Expr is the polynomial that the criterion is about, if it is short. Its symbols
	// are positive: h1, h2, … are the reciprocals of Variables, w1, w2, … are the
	// weights of the modes of flux, and e1, e2, … are slopes of saturating rates.
	Expr *expr.Expr
}

// A Criterion is a reason for which no eigenvalues of a block cross the axis.
type Criterion string

// The criteria.
const (
	// Dominant: each column has a negative diagonal entry that outweighs the rest.
	Dominant Criterion = "dominant-diagonal"
	// Dissipative: the block times a positive diagonal matrix is negative semidefinite.
	Dissipative Criterion = "dissipative"
	// RankOne: at most one eigenvalue is not zero.
	RankOne Criterion = "rank-one"
	// HurwitzSigns: the terms of the Hurwitz determinant all have one sign.
	HurwitzSigns Criterion = "hurwitz-signs"
	// HurwitzMeans: so they have after the inequality of means has absorbed some,
	// wherever the other coefficients of the characteristic polynomial allow an imaginary pair.
	HurwitzMeans Criterion = "hurwitz-means"
	// RealPair: two eigenvalues that add up to zero are real.
	RealPair Criterion = "real-pair"
)

// Decide answers the question for a system as written (see ode.System.AsWritten).
// Its errors are that of the context, or match ode.ErrNotApplicable or poly.ErrTooLarge.
func Decide(ctx context.Context, sys *ode.System) (*Result, error) {
	reading, err := read(ctx, sys)
	if err != nil {
		return nil, err
	}
	certificate, _, err := refute(ctx, reading.System, glance)
	if certificate != nil || err != nil {
		return &Result{Certificate: certificate}, err
	}
	if err := needFreedom(ctx, reading.System); err != nil {
		return nil, err
	}
	s, searchErr := newSearch(ctx, sys, reading.System)
	if searchErr != nil && !errors.Is(searchErr, limit.ErrNotApplicable) {
		return nil, searchErr
	}
	if witness := s.run(ctx, shortSearch); witness != nil {
		return &Result{Witness: witness}, nil
	}
	certificate, obstacle, err := refute(ctx, reading.System, earnest)
	if certificate != nil || err != nil {
		return &Result{Certificate: certificate}, err
	}
	if witness := s.run(ctx, longSearch); witness != nil {
		return &Result{Witness: witness}, nil
	}
	if searchErr != nil {
		return &Result{Why: fmt.Sprintf("%s, and no Hopf point was sought, since %v", obstacle, searchErr)}, ctx.Err()
	}
	return &Result{Why: fmt.Sprintf("%s, and none of %d steady states that were tried led to a Hopf point", obstacle, s.tried)}, ctx.Err()
}

// needFreedom refuses a system in which there is nothing to vary.
func needFreedom(ctx context.Context, sys *ode.System) error {
	if slices.ContainsFunc(expr.Symbols(sys.RHS()...), func(name string) bool { return slices.Contains(sys.ParameterNames(), name) }) {
		return nil
	}
	linear, err := laws.Linear(ctx, sys)
	if err != nil || len(linear) > 0 {
		return err
	}
	return limit.NotApplicable("the equations have no parameter and no total that could vary; the stage equilibria gives their stability")
}

func read(ctx context.Context, sys *ode.System) (*ode.Reading, error) {
	reading, err := sys.AsWritten(ctx)
	switch {
	case err != nil:
		return nil, err
	case reading.Delayed:
		return nil, limit.NotApplicable("the model has delays, which can make it oscillate whatever its Jacobian says")
	case len(sys.Inputs) > 0:
		return nil, limit.NotApplicable("the model has the input %s, which may change with time; make it a parameter", sys.Inputs[0])
	}
	for _, note := range reading.System.Notes {
		if note.Kind == ode.Omission {
			return nil, limit.NotApplicable("the equations are not the whole model: %s", note.Text)
		}
	}
	return reading, nil
}

// Check derives the criteria again, and returns an error unless they are those of c.
func (c *Certificate) Check(ctx context.Context, sys *ode.System) error {
	reading, err := read(ctx, sys)
	if err != nil {
		return err
	}
	for _, e := range []effort{glance, earnest} {
		own, _, err := refute(ctx, reading.System, e)
		if err != nil {
			return err
		}
		if own != nil && slices.Equal(own.summary(), c.summary()) {
			return nil
		}
	}
	return errors.New("the criteria do not rule out a Hopf bifurcation in the way that is claimed")
}

func (c *Certificate) summary() []string {
	lines := []string{fmt.Sprint(c.NoSteadyState)}
	for _, b := range c.Blocks {
		line := fmt.Sprint(b.Variables, b.Criterion)
		if b.Expr != nil {
			line += b.Expr.String()
		}
		lines = append(lines, line)
	}
	return lines
}
