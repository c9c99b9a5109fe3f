package pipeline

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/persistence"
)

// Persistence decides whether a species can die out from a positive start.
var Persistence = define(stageSpec[PersistenceResult]{
	Name:   "persistence",
	Doc:    "decide whether a species can die out",
	Run:    decidePersistence,
	Verify: verifyPersistence,
	Properties: map[string]func(*PersistenceResult) bool{
		"persistent": func(r *PersistenceResult) bool { return r.Verdict == verdictYes },
	},
})

// maxSiphons is where a list of siphons is no longer of use to anyone.
const maxSiphons = 5000

// A PersistenceResult is a stored persistence.Result.
type PersistenceResult struct {
	Verdict string `json:"verdict"` // yes, no or unknown
	// Siphons are the minimal ones. They are left out, and Listed is false, if they are too many.
	Siphons [][]string `json:"siphons"`
	Listed  bool       `json:"listed"`
	// Critical are the minimal siphons that hold no moiety; unless Listed, at most one of them.
	Critical [][]string `json:"critical"`
	// Safe says that every siphon is proved to hold a moiety.
	Safe      bool       `json:"safe"`
	Unbounded []string   `json:"unbounded,omitempty"` // not proved to be bounded
	Dying     [][]string `json:"dying,omitempty"`     // in each, some species dies out
	Obstacle  string     `json:"obstacle,omitempty"`  // why the theorems do not apply
}

func decidePersistence(ctx context.Context, p *pass) (*PersistenceResult, error) {
	if err := p.needWholeModel(); err != nil {
		return nil, err
	}
	if len(p.System.Variables) == 0 {
		return nil, skip("the model has no variables")
	}
	return persistenceOf(ctx, p.System)
}

func persistenceOf(ctx context.Context, s *ode.System) (*PersistenceResult, error) {
	found, err := persistence.Decide(ctx, s, maxSiphons)
	if err != nil {
		return nil, err
	}
	r := &PersistenceResult{
		Verdict: string(found.Verdict), Siphons: [][]string{}, Listed: found.Listed, Critical: [][]string{},
		Safe: found.Safe, Unbounded: found.Unbounded, Dying: found.Dying, Obstacle: found.Obstacle,
	}
	for _, siphon := range found.Siphons {
		if found.Listed {
			r.Siphons = append(r.Siphons, siphon.Species)
		}
		if siphon.Critical {
			r.Critical = append(r.Critical, siphon.Species)
		}
	}
	return r, nil
}

// verifyPersistence has no certificate that there are no more siphons, and searches again.
func verifyPersistence(ctx context.Context, a *audit, r *PersistenceResult) error {
	again, err := persistenceOf(ctx, a.System)
	switch {
	case err != nil:
		return err
	case r.Verdict != verdictUnknown && r.Verdict != again.Verdict:
		return fmt.Errorf("a new search gives the verdict %q, not %.40q", again.Verdict, r.Verdict)
	case r.Listed && !reflect.DeepEqual(r.Siphons, again.Siphons):
		return fmt.Errorf("a new search finds other minimal siphons, %d in all", len(again.Siphons))
	case r.Listed && !reflect.DeepEqual(r.Critical, again.Critical), r.Safe && !again.Safe, len(r.Critical) > 0 && again.Safe:
		return errors.New("other siphons hold no moiety")
	case len(r.Dying) > 0 && !reflect.DeepEqual(r.Dying, again.Dying):
		return fmt.Errorf("the species that die out are %.200s", fmt.Sprint(again.Dying))
	}
	a.confirmed("%s: a new search finds the same siphons, and moieties in the same ones", r.Verdict)
	return nil
}
