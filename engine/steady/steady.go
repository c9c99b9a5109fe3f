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

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A NotApplicableError says that a question makes no sense for a system.
type NotApplicableError struct{ Reason string }

func (e *NotApplicableError) Error() string { return e.Reason }

var errDivisionByZero error = &NotApplicableError{"a denominator is zero throughout"}

func notRational(term *expr.Expr) error {
	return &NotApplicableError{"the term " + term.Brief(60) + " is not rational in the variables"}
}

var one = rat.Int(1)

// attempts is how many seeds a computation may use before it gives up.
const attempts = 4

// withLuck runs a computation with one seed after another, while it finds the
// sampled parameter values to be special.
func withLuck[T any](run func(seed int) (T, error)) (result T, err error) {
	for seed := range attempts {
		if result, err = run(2 * seed); !errors.Is(err, lazy.ErrUnlucky) {
			return result, err
		}
	}
	return result, &NotApplicableError{"the coefficients satisfy an identity that is not rational in the parameters"}
}
