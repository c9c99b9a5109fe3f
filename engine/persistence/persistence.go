// Package persistence decides whether a species can die out from a positive start.
//
// A siphon is a set of species of which none is made while all are absent. The
// species that vanish at a limit point of a bounded solution form a siphon, and
// a moiety within it would keep a positive total there. So if solutions are
// bounded and every siphon holds a moiety, no species dies out (Angeli, De
// Leenheer and Sontag, "A Petri net approach to the study of persistence in
// chemical reaction networks"). Conversely, if a bounded quantity only ever
// grows, the rates that feed it cannot stay away from 0.
//
// Both tests read the terms of the equations, not the arrows of the reactions,
// so they hold for every rate law whose terms have signs.
package persistence

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Verdict says whether every species persists.
type Verdict string

// The verdicts. Yes and No hold for every positive start, and all parameter
// values with the signs of the model's, for as long as no event acts.
const (
	Yes     Verdict = "yes"
	No      Verdict = "no"
	Unknown Verdict = "unknown"
)

// A Siphon is a minimal one.
type Siphon struct {
	Species []string
	// Critical says that it holds no moiety.
	Critical bool
}

// A Result has the verdict, and what it rests on.
type Result struct {
	Verdict Verdict
	// Siphons are all minimal ones, the smallest first, if Listed. Otherwise
	// there is at most one, which is critical.
	Siphons []Siphon
	Listed  bool
	// Safe says that every siphon is proved to hold a moiety.
	Safe bool
	// Unbounded are the species on which a rate depends, and that are not proved to be bounded.
	Unbounded []string
	// Dying has sets of species. In each, some species comes ever closer to 0.
	Dying [][]string
	// Obstacle, unless empty, says why the theorems do not apply.
	Obstacle string
}

// Decide lists up to most minimal siphons, and decides without the list if there are more.
func Decide(ctx context.Context, s *ode.System, most int) (*Result, error) {
	n, err := newNet(ctx, s)
	if err != nil {
		return nil, err
	}
	r := &Result{Verdict: Unknown, Obstacle: n.obstacle}
	if err := n.describeSiphons(r, most); err != nil || r.Obstacle != "" {
		return r, err
	}
	bounded, err := n.boundedSpecies()
	if err != nil {
		return nil, err
	}
	for i, name := range n.names {
		if !bounded[i] && slices.ContainsFunc(n.flows, func(f flow) bool { return slices.Contains(f.uses, i) }) {
			r.Unbounded = append(r.Unbounded, name)
		}
	}
	if r.Safe && len(r.Unbounded) == 0 {
		r.Verdict = Yes
		return r, nil
	}
	dying, err := n.dyingSets(bounded)
	for _, set := range dying {
		r.Verdict, r.Dying = No, append(r.Dying, indices.Pick(n.names, set))
	}
	return r, err
}

func (n *net) describeSiphons(r *Result, most int) error {
	siphons, err := n.minimalSiphons(most)
	if r.Listed = err == nil; errors.Is(err, limit.ErrTooLarge) {
		siphons, err = n.criticalSiphon()
	}
	if errors.Is(err, limit.ErrTooLarge) {
		return nil
	} else if err != nil {
		return err
	}
	r.Safe = true
	for _, siphon := range siphons {
		moiety, err := n.moietyWithin(siphon)
		if err != nil {
			return err
		}
		r.Safe = r.Safe && moiety != nil
		r.Siphons = append(r.Siphons, Siphon{Species: indices.Pick(n.names, siphon), Critical: moiety == nil})
	}
	return nil
}
