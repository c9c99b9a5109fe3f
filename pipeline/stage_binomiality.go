package pipeline

import (
	"context"
	"errors"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/steady"
)

// Binomiality decides whether the steady-state ideal is binomial for generic parameters.
var Binomiality = define(stageSpec[BinomialityResult]{
	Name:    "binomiality",
	Doc:     "decide whether equations of two terms describe the steady states, and solve them",
	Default: always,
	Run:     onGenericSteadyStates(decideBinomiality),
	Verify:  verifyBinomiality,
	Properties: map[string]func(*BinomialityResult) bool{
		"binomial":          func(r *BinomialityResult) bool { return r.Binomial },
		"strictly-binomial": func(r *BinomialityResult) bool { return r.Strict },
		"toric":             func(r *BinomialityResult) bool { return r.Positive != nil && r.Positive.Toric },
	},
})

// BinomialityResult is the result of the stage Binomiality: a stored steady.Binomiality.
type BinomialityResult struct {
	Binomial   bool          `json:"binomial"`
	Strict     bool          `json:"strict"`
	Proof      string        `json:"proof"` // "exact" or "probabilistic"
	Method     steady.Method `json:"method"`
	Generators []string      `json:"generators"`
	// Needs may be set where generic parameters have no steady state: it is zero at those that have one.
	Needs string `json:"needs,omitempty"`
	// Positive is nil where binomial relations say nothing about the positive
	// steady states, or took too long to solve.
	Positive *PositiveStates `json:"positive,omitempty"`
	// Definitions name parts of this result's formulas, each after those it uses.
	Definitions []expr.Definition `json:"definitions,omitempty"`
}

// PositiveStates is a stored steady.PositiveStates.
type PositiveStates struct {
	None       bool       `json:"none"`
	Toric      bool       `json:"toric"`
	Free       []string   `json:"free,omitempty"`
	Values     []Quantity `json:"values,omitempty"`
	Conditions []string   `json:"conditions,omitempty"`
	Robust     []Quantity `json:"robust,omitempty"`
}

func decideBinomiality(ctx context.Context, p *pass) (*BinomialityResult, error) {
	b, err := steady.DecideBinomiality(ctx, p.System)
	if err != nil {
		return nil, err
	}
	var w formulaWriter
	result := &BinomialityResult{Binomial: b.Binomial, Strict: b.Strict, Proof: proofName(b.Exact), Method: b.Method, Generators: w.list(b.Generators)}
	if b.Needs != nil {
		w.into(&result.Needs, b.Needs)
	}
	// The parametrisation is an extra: if it fails or runs out of time, the verdict is kept.
	s, err := steady.Parametrise(ctx, p.System, b.Generators)
	p.cutShort.Store(err != nil && ctx.Err() != nil)
	if err == nil && (s.None || s.Toric || len(s.Robust) > 0) {
		result.Positive = &PositiveStates{
			None: s.None, Toric: s.Toric, Free: s.Free,
			Values: w.quantities(s.Values), Conditions: w.list(s.Conditions), Robust: w.quantities(s.Robust),
		}
	}
	result.Definitions = w.abbreviate(p.System, "coefficient")
	return result, nil
}

func verifyBinomiality(ctx context.Context, a *audit, r *BinomialityResult) error {
	if r.Proof != "exact" && (r.Binomial || r.Proof != "probabilistic") {
		return errors.New("the proof is not of a kind that this verdict can have")
	}
	read := readerWith(r.Definitions)
	b := steady.Binomiality{Binomial: r.Binomial, Strict: r.Strict, Generators: read.list("generator", r.Generators)}
	if r.Needs != "" {
		b.Needs = read.read("the condition", r.Needs)
	}
	var states *steady.PositiveStates
	if s := r.Positive; s != nil {
		states = &steady.PositiveStates{
			None: s.None, Toric: s.Toric, Free: s.Free,
			Values: read.quantities(s.Values), Conditions: read.list("condition", s.Conditions), Robust: read.quantities(s.Robust),
		}
	}
	if read.err != nil {
		return read.err
	}
	claim := "not binomial, at new random parameters modulo a prime"
	if r.Binomial {
		claim = "the binomials have the Gröbner basis of the equations, at random parameters modulo a prime"
	}
	if err := a.checked(b.Check(ctx, a.System), claim); err != nil || states == nil {
		return err
	}
	return a.checked(states.Check(ctx, a.System, b.Generators), "the positive steady states, solved again")
}
