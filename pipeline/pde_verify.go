package pipeline

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/pde"
)

// Verify checks the report's laws against the equations that it stores, as
// the function Verify does those of a model.
func (r *PDEReport) Verify(ctx context.Context, budget time.Duration) ([]Finding, error) {
	system, laws, err := r.parse()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	conserved := Finding{Stage: "pde", Standing: Confirmed, Text: "the equations rewrite the divergence of each law to zero"}
	switch err := pde.Check(ctx, system, laws); {
	case errors.Is(err, pde.ErrNoLaw):
		conserved.Standing, conserved.Text = Refuted, err.Error()
	case errors.Is(err, pde.ErrUndecided):
		conserved.Standing, conserved.Text = Unchecked, err.Error()
	case errors.Is(err, context.DeadlineExceeded):
		conserved.Standing, conserved.Text = Unchecked, fmt.Sprintf("not finished within %v", budget)
	case err != nil:
		return nil, err
	}
	return []Finding{conserved, {Stage: "pde", Standing: Unchecked, Text: "which laws are essential, and that none is missing"}}, nil
}

func (r *PDEReport) parse() (*pde.System, []pde.Law, error) {
	lines := []string{"independent " + strings.Join(r.Independent, ","), "dependent " + strings.Join(r.Dependent, ",")}
	if len(r.Constants) > 0 {
		lines = append(lines, "constant "+strings.Join(r.Constants, ","))
	}
	for _, e := range r.Equations {
		lines = append(lines, e.Left+" = "+e.Right)
	}
	system, err := pde.Parse(strings.Join(lines, "\n"))
	if err != nil {
		return nil, nil, fmt.Errorf("the stored equations: %w", err)
	}
	laws := make([]pde.Law, len(r.Laws))
	for i, law := range r.Laws {
		for _, text := range law.Fluxes {
			flux, err := expr.Parse(text)
			if err != nil {
				return nil, nil, fmt.Errorf("law %d: %w", i+1, err)
			}
			laws[i].Fluxes = append(laws[i].Fluxes, flux)
		}
	}
	return system, laws, nil
}
