package reports

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/pde"
	"github.com/moiety-crn/moiety/pipeline"
)

// Verify checks the report's laws against the equations that it stores, as
// pipeline.Verify does those of a model.
func (r *PDEReport) Verify(ctx context.Context, budget time.Duration) ([]pipeline.Finding, error) {
	system, laws, err := r.stored.parse()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	conserved := pipeline.Finding{Stage: "pde", Standing: pipeline.Confirmed, Text: "the equations rewrite the divergence of each law to zero"}
	switch err := pde.Check(ctx, system, laws); {
	case errors.Is(err, pde.ErrNoLaw):
		conserved.Standing, conserved.Text = pipeline.Refuted, err.Error()
	case errors.Is(err, pde.ErrUndecided):
		conserved.Standing, conserved.Text = pipeline.Unchecked, err.Error()
	case errors.Is(err, context.DeadlineExceeded):
		conserved.Standing, conserved.Text = pipeline.Unchecked, fmt.Sprintf("not finished within %v", budget)
	case err != nil:
		return nil, err
	}
	return []pipeline.Finding{conserved, {Stage: "pde", Standing: pipeline.Unchecked, Text: "which laws are essential, and that none is missing"}}, nil
}

func (s storedPDE) parse() (*pde.System, []pde.Law, error) {
	lines := []string{"independent " + strings.Join(s.Independent, ","), "dependent " + strings.Join(s.Dependent, ",")}
	if len(s.Constants) > 0 {
		lines = append(lines, "constant "+strings.Join(s.Constants, ","))
	}
	for _, e := range s.Equations {
		lines = append(lines, e.Left+" = "+e.Right)
	}
	system, err := pde.Parse(strings.Join(lines, "\n"))
	if err != nil {
		return nil, nil, fmt.Errorf("the stored equations: %w", err)
	}
	laws := make([]pde.Law, len(s.Laws))
	for i, law := range s.Laws {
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
