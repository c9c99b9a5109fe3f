package pipeline

import "github.com/moiety-crn/moiety/engine/complete"

// Independence decides whether the laws have independent gradients at every positive steady state.
var Independence = define(stageSpec[RankResult]{
	Name:     "independence",
	Doc:      "decide whether the laws are independent at every positive steady state",
	Requires: []Node{Linear, Monomial},
	Uses:     []Node{Polynomial},
	Run:      independence.run,
	Verify:   independence.check,
	Properties: map[string]func(*RankResult) bool{
		"independent": independence.isMet,
	},
})

var independence = rankQuestion{holds: complete.Independent, decide: complete.Model.IsIndependent, verify: complete.Model.VerifyIndependent}
