package laws

import (
	"context"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// maxDenseUnknowns keeps kernelByValues to a few seconds.
const maxDenseUnknowns = 2500

// kernelByValues is lieKernel for denominators that are too large to divide by.
// A row holds the monomials' rates of change at a random state, so the kernel is
// again at least the true one.
func (f *modFlow) kernelByValues(ctx context.Context, monomials []poly.Monomial) ([]sparse.Vector[uint64], error) {
	rows := make([]sparse.Vector[uint64], len(monomials))
	relative, values := make([]uint64, len(f.flow)), make([]uint64, len(monomials))
	for r := range rows {
		f.redraw()
		for i := range f.flow {
			if image, replaced := f.images[int32(i)]; replaced {
				var value uint64
				for _, e := range image {
					value = f.Add(value, f.Mul(e.Value, f.monomial(f.table.Term(e.Index))))
				}
				*f.factor(i) = knownValue{value: value, epoch: f.epoch}
			}
		}
		for _, i := range f.variables {
			relative[i] = f.Mul(f.sum(f.flow[i]), f.power(poly.Power{Var: int32(i), Exp: -1}))
		}
		for j, m := range monomials {
			var rate uint64
			for _, p := range m {
				rate = f.Add(rate, f.Mul(uint64(p.Exp), relative[p.Var]))
			}
			values[j] = f.Mul(rate, f.monomial(m))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if f.pole {
			return nil, errNoSample
		}
		rows[r] = sparse.FromDenseMod(values)
	}
	return sparse.KernelMod(ctx, f.Field, rows, len(monomials))
}
