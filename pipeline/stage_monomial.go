package pipeline

import "github.com/moiety-crn/moiety/engine/laws"

// Monomial finds a basis of the laws that are products of whole powers of variables.
var Monomial = define(stageSpec[LawsResult]{
	Name:    "monomial",
	Doc:     "find the conserved products of powers of variables",
	Default: always,
	Run:     findLaws(laws.Monomial),
	Verify:  verifyAgainst(laws.Monomial),
})
