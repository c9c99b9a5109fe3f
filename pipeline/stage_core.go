package pipeline

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/network"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/steady"
)

// Core describes a mass-action network, removes its intermediates, and lifts
// the Gröbner basis of what is left.
var Core = define(stageSpec[CoreResult]{
	Name:   "core",
	Doc:    "find the deficiency, the intermediates, and the core network that is left without them",
	Run:    onGenericSteadyStates(findCore),
	Verify: verifyCore,
	Properties: map[string]func(*CoreResult) bool{
		"weakly-reversible": func(r *CoreResult) bool { return r.Network.WeaklyReversible },
		"deficiency-zero":   func(r *CoreResult) bool { return r.Network.Deficiency == 0 },
	},
})

// CoreResult is the result of the stage Core.
type CoreResult struct {
	Network NetworkStructure `json:"network"` // of the whole network
	// Intermediates is nil if the stage ran out of time before it had the core.
	Intermediates []Intermediate `json:"intermediates"`
	Reactions     []CoreReaction `json:"reactions"` // of the core
	// Independent says that the core's constants are proved algebraically independent.
	Independent bool `json:"independent"`
	// Basis is nil if it is too large, or the stage ran out of time.
	Basis *LiftedBasis `json:"basis,omitempty"`
	// Definitions name parts of this result's formulas, each after those it uses.
	Definitions []expr.Definition `json:"definitions,omitempty"`
}

// NetworkStructure is a stored network.Structure. A complex is a sum of species, or 0.
type NetworkStructure struct {
	Complexes        int        `json:"complexes"`
	Reactions        int        `json:"reactions"`
	LinkageClasses   [][]string `json:"linkage_classes"`
	Rank             int        `json:"rank"`
	Deficiency       int        `json:"deficiency"`
	WeaklyReversible bool       `json:"weakly_reversible"`
	Enzymes          []string   `json:"enzymes"`
}

// An Intermediate is a stored network.Intermediate.
type Intermediate struct {
	Name   string              `json:"name"`
	Inputs []IntermediateInput `json:"inputs"`
}

// An IntermediateInput is a stored network.Input.
type IntermediateInput struct {
	Complex string `json:"complex"`
	Mu      string `json:"mu"`
}

// A CoreReaction has the rate constant Phi, which the core's basis calls Name.
type CoreReaction struct {
	From string `json:"from"`
	To   string `json:"to"`
	Name string `json:"name,omitempty"`
	Phi  string `json:"phi"`
}

// LiftedBasis is a stored steady.LiftedBasis.
type LiftedBasis struct {
	Core     []string `json:"core"`
	Lifted   []string `json:"lifted"`
	Binomial bool     `json:"binomial"`
}

func findCore(ctx context.Context, p *pass) (*CoreResult, error) {
	whole, result, err := describeNetwork(ctx, p.System)
	if errors.Is(err, network.ErrNotMassAction) {
		return nil, skip("%v%s", err, p.advice(func(s *ode.System) bool {
			_, err := network.Recover(ctx, s)
			return err == nil
		}))
	} else if err != nil {
		return nil, err
	}
	var w formulaWriter
	core, err := describeCore(ctx, result, p.System, whole, &w)
	if err != nil {
		return result, err
	}
	basis, err := steady.LiftBasis(ctx, p.System, core)
	if err == nil {
		result.Basis = &LiftedBasis{w.list(basis.Core), w.list(basis.Lifted), basis.Binomial}
	} else if errors.Is(err, poly.ErrTooLarge) {
		err = nil
	}
	result.Definitions = w.abbreviate(p.System, "coefficient")
	return result, err
}

func describeNetwork(ctx context.Context, s *ode.System) (*network.Network, *CoreResult, error) {
	whole, err := network.Recover(ctx, s)
	if err != nil {
		return nil, nil, err
	}
	structure, err := whole.Structure(ctx)
	if err != nil {
		return nil, nil, err
	}
	return whole, &CoreResult{Network: describeStructure(whole, structure)}, nil
}

// describeCore leaves the coefficients to w.
func describeCore(ctx context.Context, result *CoreResult, s *ode.System, whole *network.Network, w *formulaWriter) (*network.Core, error) {
	core, err := whole.Core(ctx)
	if err != nil {
		return nil, err
	}
	result.Independent = core.Independent
	result.Intermediates, result.Reactions = make([]Intermediate, len(core.Intermediates)), make([]CoreReaction, len(core.Network.Reactions))
	for i, y := range core.Intermediates {
		inputs := make([]IntermediateInput, len(y.Inputs))
		for j, input := range y.Inputs {
			inputs[j].Complex = whole.Sum(input.Complex).String()
			w.into(&inputs[j].Mu, input.Mu)
		}
		result.Intermediates[i] = Intermediate{whole.Species[y.Species], inputs}
	}
	for i, r := range core.Network.Reactions {
		complexes := core.Network.Complexes
		result.Reactions[i] = CoreReaction{From: whole.Sum(complexes[r.From]).String(), To: whole.Sum(complexes[r.To]).String()}
		w.into(&result.Reactions[i].Phi, r.Constant)
	}
	for i, name := range steady.ConstantNames(s, core) {
		result.Reactions[i].Name = name
	}
	return core, nil
}

func describeStructure(n *network.Network, s network.Structure) NetworkStructure {
	stored := NetworkStructure{
		Complexes: len(n.Complexes), Reactions: len(n.Reactions), Rank: s.Rank, Deficiency: s.Deficiency,
		WeaklyReversible: s.WeaklyReversible, LinkageClasses: make([][]string, len(s.LinkageClasses)), Enzymes: []string{},
	}
	for i, class := range s.LinkageClasses {
		for _, c := range class {
			stored.LinkageClasses[i] = append(stored.LinkageClasses[i], n.Sum(n.Complexes[c]).String())
		}
	}
	for _, v := range s.Enzymes {
		stored.Enzymes = append(stored.Enzymes, n.Species[v])
	}
	return stored
}

// coefficients returns the places of μ and φ, in the order of describeCore.
func (r *CoreResult) coefficients() (places []*string) {
	for _, y := range r.Intermediates {
		for j := range y.Inputs {
			places = append(places, &y.Inputs[j].Mu)
		}
	}
	for i := range r.Reactions {
		places = append(places, &r.Reactions[i].Phi)
	}
	return places
}

func verifyCore(ctx context.Context, a *audit, r *CoreResult) error {
	whole, want, err := describeNetwork(ctx, a.System)
	if err != nil {
		return err
	}
	if a.Report.Outcome(a.stage).Status == Timeout && reflect.DeepEqual(want, r) {
		a.confirmed("the network's structure, found again")
		return nil
	}
	var w formulaWriter
	core, err := describeCore(ctx, want, a.System, whole, &w)
	if err != nil {
		return err
	}
	errOther := errors.New("the network, its intermediates or its core are not those of the equations")
	stored := r.coefficients()
	if len(stored) != len(w.places) {
		return errOther
	}
	read := readerWith(r.Definitions)
	var differences []*expr.Expr
	for i, place := range stored {
		*w.places[i] = *place
		if claimed := read.read("the core", *place); !expr.Equal(claimed, w.roots[i]) {
			differences = append(differences, expr.Sub(claimed, w.roots[i]))
		}
	}
	if want.Basis, want.Definitions = r.Basis, r.Definitions; !reflect.DeepEqual(want, r) {
		return errOther
	}
	var basis steady.LiftedBasis
	if r.Basis != nil {
		basis = steady.LiftedBasis{Core: read.list("element", r.Basis.Core), Lifted: read.list("element", r.Basis.Lifted), Binomial: r.Basis.Binomial}
	}
	if read.err != nil {
		return read.err
	}
	if values, err := a.System.Ring().Fractions(ctx, differences...); err != nil {
		return err
	} else if slices.ContainsFunc(values, func(v poly.Fraction) bool { return !v.IsZero() }) {
		return errors.New("a coefficient μ or φ is not that of the network")
	}
	a.confirmed("the network's structure, its intermediates and its core, found again")
	if r.Basis == nil {
		return nil
	}
	return a.checked(basis.Check(ctx, a.System, core), "both bases are those found directly, at random parameters modulo a prime")
}
