package laws

import (
	"context"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
)

// A matrixUse says how far a matrix may depart from the model.
type matrixUse int

const (
	forChecking  matrixUse = iota // only in the coordinates of the parameters
	forSearching                  // also in its variables, and by untied rates
)

// simplify rewrites blocks, in place, so that their special cases are easier to find.
func (m *caseMatrix) simplify(ctx context.Context, blocks []rateBlock, domain cases.Domain, use matrixUse) (err error) {
	reshape := use == forSearching && m.degree > 1 && !m.linearOnly
	if flow := m.affineFlow(blocks); flow != nil && reshape {
		if m.sums, err = splitCycles(ctx, flow); err != nil {
			return err
		}
		blocks[0].numerators = sparse.FromDense(flow)
	}
	if reshape && (!domain.Real || len(m.sums.values) > 0) {
		m.order = m.orderByDependence(blocks)
	}
	if domain.Real {
		return nil
	}
	m.coordinates = m.simplifyRates(blocks)
	if flow := m.affineFlow(blocks); flow != nil && reshape && m.degree >= leastUntiedDegree {
		m.ties, err = untie(ctx, flow, m.ring.Len())
		blocks[0].numerators = sparse.FromDense(flow)
	}
	return err
}
