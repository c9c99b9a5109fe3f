package pipeline

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// maxMoieties is where a list of moieties is no longer of use to anyone.
const maxMoieties = 10_000

// Semipositive finds all minimal semi-positive unconditional laws.
var Semipositive = define(stageSpec[LawsResult]{
	Name:    "semipositive",
	Doc:     "list all moieties: the smallest pools of species whose total is conserved",
	Default: always,
	Run:     findLaws(findMoieties),
	Verify:  verifyAgainst(findMoieties),
})

func findMoieties(ctx context.Context, s *ode.System) ([]laws.Law, error) {
	found, err := laws.Semipositive(ctx, s, maxMoieties)
	if errors.Is(err, laws.ErrTooMany) {
		err = skip("%v; the stage linear gives moieties that span them all", err)
	}
	return found, err
}
