// Package limit counts work, and has the two errors by which an analysis declines
// a model. The pipeline shows either as a skipped stage, never as a fault.
package limit

import (
	"errors"
	"fmt"
)

var (
	// ErrTooLarge is matched by every error that a limit on size or work raises.
	// Outside the engine it is poly.ErrTooLarge.
	ErrTooLarge = errors.New("too large to expand")
	// ErrNotApplicable is matched by every error which says that an analysis is
	// not meant for the model. Outside the engine it is ode.ErrNotApplicable.
	ErrNotApplicable = errors.New("the analysis does not apply")
)

// TooLarge returns an error that reads as given, and matches ErrTooLarge.
func TooLarge(reason string) error { return &refusal{reason: reason, kind: ErrTooLarge} }

// NotApplicable returns an error that reads as given, and matches ErrNotApplicable.
func NotApplicable(format string, args ...any) error {
	return &refusal{reason: fmt.Sprintf(format, args...), kind: ErrNotApplicable}
}

type refusal struct {
	reason string
	kind   error
}

func (r *refusal) Error() string { return r.reason }
func (r *refusal) Unwrap() error { return r.kind }
