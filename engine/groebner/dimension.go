package groebner

import (
	"context"

	"github.com/moiety-crn/moiety/engine/internal/f4"
)

// Dimension returns the dimension of the ideal's set of zeros over an
// algebraically closed field, which is -1 if it is empty.
func (b *Basis) Dimension(ctx context.Context) (int, error) {
	if b.IsOne() {
		return -1, nil
	}
	leads := make([]f4.Monomial, len(b.Polys))
	for i, p := range b.Polys {
		leads[i] = f4.MonomialOf(b.Ring.Lead(p), 0)
	}
	return f4.Dimension(ctx, b.Ring.Variables, leads)
}
