package logic

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A Solver answers questions about real formulas, within the time that the
// context allows. A solver that is missing, faulty or out of time gives an
// unknown answer with the reason. The only error is one that wraps
// [ErrDisagreement].
type Solver interface {
	// Decide says whether some real values of the free variables satisfy f.
	Decide(ctx context.Context, f Formula) (Decision, error)
	// Eliminate finds a formula without quantifiers that is equivalent to f.
	Eliminate(ctx context.Context, f Formula) (Elimination, error)
}

// ErrDisagreement reports that two solvers contradict each other.
var ErrDisagreement = errors.New("solvers disagree")

// A Verdict says whether a formula can be satisfied.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Sat
	Unsat
)

// String returns "unknown", "sat" or "unsat".
func (v Verdict) String() string {
	switch v {
	case Sat:
		return "sat"
	case Unsat:
		return "unsat"
	}
	return "unknown"
}

// A Decision is the answer to [Solver.Decide].
type Decision struct {
	Verdict Verdict
	// Model, if not nil, satisfies the formula, as exact arithmetic has checked:
	// variable v is Model[v]. It reaches to the highest free variable, and is 0
	// for any that does not occur. Without it a verdict rests on the solver's word.
	Model []rat.Rat
	// Solver is the name and version of the solver that decided: "z3 4.8.12".
	Solver string
	// Reason says why the verdict is Unknown.
	Reason string
}

// An Elimination is the answer to [Solver.Eliminate].
type Elimination struct {
	// Known says whether there is an answer; if not, Reason says why.
	Known   bool
	Formula Formula
	Solver  string // as in a Decision
	Reason  string
}
