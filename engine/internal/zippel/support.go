package zippel

import (
	"context"
	"math/rand/v2"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// Support returns the exponents of the terms of each polynomial in the box, which
// need have values only in the field f. Its degree in variable v is at most degrees[v].
//
// It fails with limit.ErrTooLarge for more than maxTerms terms in all, or for more
// than a third of that before the last variable, which would be slow to bring in.
func Support(ctx context.Context, f zp.Field, degrees []int, box Box, maxTerms int) ([][][]int, error) {
	w := work{ctx: ctx, f: f, source: rand.New(rand.NewPCG(f.P, 5)), variables: len(degrees)}
	most := maxTerms / 3
	w.box = func(f zp.Field, start, ratio []uint64) func() ([]uint64, error) {
		terms := 0
		for _, monomials := range w.monomials {
			terms += len(monomials)
		}
		if terms > most {
			return func() ([]uint64, error) { return nil, limit.ErrTooLarge }
		}
		return box(f, start, ratio)
	}
	if err := w.discover(degrees); err != nil {
		return nil, err
	}
	// Discovery does not notice a degree that is too low in the last variable.
	most = maxTerms
	if _, err := w.solve(w.point(), w.variables); err != nil {
		return nil, err
	}
	return w.monomials, nil
}
