package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/balance"
	"github.com/moiety-crn/moiety/engine/epidemic"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Reproduction finds the basic reproduction number R0 of the variables in Options.Infected.
var Reproduction = define(stageSpec[ReproductionResult]{
	Name:   "reproduction",
	Doc:    "find the basic reproduction number R0, given --infected",
	Run:    findReproduction,
	Verify: verifyReproduction,
	Properties: map[string]func(*ReproductionResult) bool{
		"r0-below-one": func(r *ReproductionResult) bool { return r.Value != nil && *r.Value < 1-1e-12 && len(r.Doubts) == 0 },
	},
})

// A ReproductionResult is a stored epidemic.Result. In Expr, DiseaseFree and
// Matrix, the name of a variable stands for its initial value.
type ReproductionResult struct {
	// Expr is null if R0, the spectral radius of Matrix, needs more than a square root.
	Expr *string `json:"expr"`
	// Value is null if the model lacks a value.
	Value         *float64   `json:"value"`
	Infected      []string   `json:"infected"`
	NewInfections []Quantity `json:"new_infections"`
	DiseaseFree   []Quantity `json:"disease_free"`
	// Matrix is the next-generation matrix, in the order of NewInfections.
	Matrix [][]string `json:"matrix"`
	Doubts []string   `json:"doubts,omitempty"`
}

func findReproduction(ctx context.Context, p *pass) (*ReproductionResult, error) {
	if len(p.Options.Infected) == 0 {
		return nil, refuse("no variable is named as infected; try --infected E,I")
	}
	if err := p.needWholeFlow(); err != nil {
		return nil, err
	}
	var infected []string
	for _, name := range p.Options.Infected {
		id, err := p.System.Resolve(name)
		if err != nil {
			return nil, refuse("--infected: %v", err)
		}
		infected = append(infected, cmp.Or(id, name))
	}
	r, err := reproductionOf(ctx, p.System, infected)
	if errors.Is(err, epidemic.ErrInfected) {
		return nil, refuse("%v", err)
	}
	return r, err
}

func reproductionOf(ctx context.Context, s *ode.System, infected []string) (*ReproductionResult, error) {
	found, err := epidemic.Reproduction(ctx, s, infected)
	if err != nil {
		return nil, err
	}
	texts := func(from []ode.Quantity) []Quantity {
		stored := make([]Quantity, len(from))
		for i, q := range from {
			stored[i] = Quantity{Name: q.Name, Expr: q.Expr.String()}
		}
		return stored
	}
	r := &ReproductionResult{Infected: infected, NewInfections: texts(found.NewInfections), DiseaseFree: texts(found.DiseaseFree), Doubts: found.Doubts}
	if found.R0 != nil {
		r.Expr = new(found.R0.String())
	}
	if !math.IsNaN(found.Value) {
		r.Value = &found.Value
	}
	for _, row := range found.Matrix {
		entries := make([]string, len(row))
		for j, entry := range row {
			entries[j] = entry.String()
		}
		r.Matrix = append(r.Matrix, entries)
	}
	return r, nil
}

// formulas lists those of a result, each of its parts after its name.
func (r *ReproductionResult) formulas() []string {
	texts := slices.Concat(r.Matrix...)
	for _, q := range slices.Concat(r.NewInfections, r.DiseaseFree) {
		texts = append(texts, q.Name, q.Expr)
	}
	if r.Expr != nil {
		texts = append(texts, *r.Expr)
	}
	return texts
}

func verifyReproduction(ctx context.Context, a *audit, r *ReproductionResult) error {
	again, err := reproductionOf(ctx, a.System, r.Infected)
	if err != nil {
		return err
	}
	if (r.Value == nil) != (again.Value == nil) || r.Value != nil && !isClose(*r.Value, *again.Value) {
		return errors.New("R0 has another value")
	}
	if len(r.Doubts) < len(again.Doubts) {
		return fmt.Errorf("it does not say that %s", again.Doubts[0])
	}
	ledger, err := balance.NewLedger(ctx, a.System)
	if err != nil {
		return err
	}
	read := readerWith(nil)
	same := slices.EqualFunc(read.list("formula", r.formulas()), read.list("formula", again.formulas()), func(stored, due *expr.Expr) bool {
		return ledger.Difference(stored, due).IsZero()
	})
	if err := errors.Join(read.err, ledger.Err()); err != nil {
		return err
	}
	if !same {
		return errors.New("the new infections, the disease-free state, the matrix or R0 have other formulas")
	}
	a.confirmed("the disease-free state, the next-generation matrix and R0, worked out again")
	return nil
}
