package pipeline

import "github.com/moiety-crn/moiety/engine/laws"

// LogLinear finds a basis of the sums of a·x and b·ln(x) that are conserved,
// beyond the linear and monomial laws.
var LogLinear = define(stageSpec[LawsResult]{
	Name:    "loglinear",
	Doc:     "find the conserved sums of variables and their logarithms",
	Default: always,
	Run:     findLaws(laws.LogLinear),
	Verify:  verifyAgainst(laws.LogLinear),
})
