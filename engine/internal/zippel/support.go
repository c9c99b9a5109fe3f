package zippel

import (
	"context"
	"math/rand/v2"

	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Support returns the exponents of the terms of each polynomial in the box, which
// need have values only in the field f. Its degree in variable v is at most degrees[v].
func Support(ctx context.Context, f zp.Field, degrees []int, box Box) ([][][]int, error) {
	w := work{ctx: ctx, f: f, source: rand.New(rand.NewPCG(f.P, 5)), box: box, variables: len(degrees)}
	if err := w.discover(degrees); err != nil {
		return nil, err
	}
	// Discovery does not notice a degree that is too low in the last variable.
	_, err := w.solve(w.point(), w.variables)
	return w.monomials, err
}
