package ode

import "github.com/moiety-crn/moiety/engine/internal/limit"

// ErrNotApplicable is matched, under errors.Is, by every error which says that
// an analysis is not meant for a system. One that says that the system is too
// large matches poly.ErrTooLarge.
var ErrNotApplicable = limit.ErrNotApplicable
