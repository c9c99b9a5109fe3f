package pipeline

import "github.com/moiety-crn/moiety/engine/laws"

// Linear finds a basis over Q(parameters) of the linear conservation laws,
// with moieties first.
var Linear = define(stageSpec[LawsResult]{
	Name:    "linear",
	Doc:     "find independent conserved sums, as pools of species where those exist",
	Default: always,
	Run:     findLawsInTime(laws.Linear),
	Verify:  verifyAgainst(laws.Linear),
})
