package binomial

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/steady/internal/lazy"
)

// A hider is the rewriter that solves binomials for hidden variables alone,
// where no variable is zero. It sets the other binomials aside.
type hider struct {
	*Lattice
	hidden []int
	aside  []lazy.Poly
}

func (h *hider) add(binomial lazy.Poly) (released []lazy.Poly) {
	if len(binomial) == 2 {
		relation := h.relation(binomial)
		for _, v := range relation.Mono {
			if v.Exp*v.Exp == 1 && slices.Contains(h.hidden, int(v.Var)) {
				h.solve(v, relation)
				released, h.aside = h.aside, nil
				return released
			}
		}
	}
	h.aside = append(h.aside, binomial)
	return nil
}

// Hide eliminates what it can of the hidden variables from polynomial rows,
// where no variable is zero. Each saves a Gröbner basis two variables: itself
// and its reciprocal.
func (eq *Equations) Hide(ctx context.Context, hidden []int) error {
	h := &hider{Lattice: NewLattice(eq), hidden: hidden}
	r, err := Interreduce(ctx, eq, h)
	if err != nil {
		return err
	}
	eq.Rows = nil
	for _, row := range slices.Concat(h.aside, r.Rows) {
		if len(row) > 0 {
			eq.Rows = append(eq.Rows, row.Over(row.Content()))
		}
	}
	return nil
}
