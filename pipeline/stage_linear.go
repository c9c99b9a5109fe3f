package pipeline

import "github.com/moiety-crn/moiety/engine/laws"

// Linear finds a basis over Q(parameters) of the linear conservation laws,
// with moieties first.
var Linear = define(stageSpec[LawsResult]{
	Name:    "linear",
	Doc:     "find a basis of the linear conservation laws, as moieties where they exist",
	Default: always,
	Run:     findLaws(laws.Linear),
	Verify:  verifyAgainst(laws.Linear),
})
