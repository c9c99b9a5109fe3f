package complete

import (
	"maps"

	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/ode"
)

// The definitions admit points that no modeller has in mind. A search tries first
// where every difference keeps the sign that the author takes for granted, and a
// result says if its witness lies elsewhere.

// An Oddity is a way in which a witness is not what the model's author has in mind.
type Oddity struct {
	Kind OddityKind `json:"kind"`
	// Expr is the formula that has changed its sign.
	Expr string `json:"expr"`
	// Reaction names the reaction that runs backwards.
	Reaction string `json:"reaction,omitempty"`
}

// An OddityKind says which kind of formula has changed its sign.
type OddityKind string

// The kinds of oddity.
const (
	BeyondPole       OddityKind = equilibrium.BeyondPole       // against its sign at the initial state
	RunsBackwards    OddityKind = equilibrium.RunsBackwards    // a factor of an irreversible rate, such as total − x
	ReversedConstant OddityKind = equilibrium.ReversedConstant // a difference of parameters, against its sign in the model
)

// oddities returns the expectations that fail at a point, which may be nil.
func oddities(sys *ode.System, point map[string]float64) (list []Oddity) {
	if point == nil {
		return nil
	}
	for _, e := range equilibrium.Expectations(sys) {
		if e.FailsAt(point) {
			list = append(list, Oddity{Kind: OddityKind(e.Kind), Expr: e.Formula.Brief(200), Reaction: e.Reaction})
		}
	}
	return list
}

// point returns the steady state of a witness or a box, or nil.
func (e Evidence) point() map[string]float64 {
	exact, point := e.Witness, map[string]float64{}
	if e.Box != nil {
		exact = e.Box.Exact
		maps.Copy(point, e.Box.Near)
	} else if exact == nil {
		return nil
	}
	for name, value := range exact {
		point[name] = value.Float64()
	}
	return point
}
