// Package steady examines the steady states of a polynomial or rational system:
// whether their ideal is binomial, their parametrisation and invariants, and
// whether one conservation class can hold several.
//
// Results about the ideal are generic: they hold over the field of rational
// functions in the parameters, and so for all parameter values outside some
// hypersurface. A function of parameters alone, such as exp(k), counts as a
// parameter of its own, and so does an input.
package steady

import (
	"errors"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A NotApplicableError says that a question makes no sense for a system.
type NotApplicableError struct{ Reason string }

func (e *NotApplicableError) Error() string { return e.Reason }

// Unwrap makes the error match ode.ErrNotApplicable.
func (e *NotApplicableError) Unwrap() error { return limit.ErrNotApplicable }

// typed gives a refusal from an internal package the type that this package promises.
func typed(err error) error {
	if errors.Is(err, limit.ErrNotApplicable) {
		return &NotApplicableError{Reason: err.Error()}
	}
	return err
}

// withLuck is lazy.Retry with the errors of this package.
func withLuck[T any](run func(seed int) (T, error)) (T, error) {
	result, err := lazy.Retry(run)
	return result, typed(err)
}
