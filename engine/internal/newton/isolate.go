package newton

import (
	"context"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/rat"
)

const (
	centreBits = 200
	radius     = 0x1p-100 // of the box, relative to its centre
)

// ToleranceBits says how well Isolate must know the symbols that are not
// unknowns: its proof holds for all values within a relative 2^-ToleranceBits.
const ToleranceBits = 300

// Isolate proves that the rows have a real solution, at which their Jacobian
// in the unknowns is regular, within a relative distance of 2^-100 of the
// centre that it returns.
func (r *Root) Isolate(ctx context.Context) (centre []rat.Rat, ok bool) {
	if !r.refine(ctx, centreBits) {
		return nil, false
	}
	centre = slices.Clone(r.exact)
	for _, v := range r.unknowns {
		centre[v] = toRat(new(big.Float).SetPrec(centreBits).Set(r.values[v]))
	}
	return centre, r.holdsRootAt(centre) && ctx.Err() == nil
}

// holdsRootAt applies Krawczyk's test to f(u): the scaled rows, where each
// unknown is its centre times 1 + u.
func (r *Root) holdsRootAt(centre []rat.Rat) bool {
	precise := interval.WithBits(centreBits + 56)
	tolerance := precise.From(interval.Around(0, 1.0/(1<<ToleranceBits))).Add(precise.From(interval.Point(1)))
	symbols, columns := make([]interval.Big, len(centre)), make([]int, len(centre))
	for v, value := range centre {
		symbols[v], columns[v] = precise.Rat(value), slices.Index(r.unknowns, v)
		if columns[v] < 0 {
			symbols[v] = symbols[v].Mul(tolerance)
		}
	}
	n := len(r.unknowns)
	l := interval.Linearisation[interval.Float]{Offsets: slices.Repeat([]interval.Float{interval.Around(0, radius)}, n)}
	// A derivative of a term is a monomial in the 1 + u, of a degree far below 2^48.
	drift := interval.Around(1, 0x1p-51)
	for i, row := range r.rows {
		scale, sum := precise.Exactly(r.sizes[i]).Inv(), precise.From(interval.Point(0))
		var gradient []interval.Entry[interval.Float]
		for _, t := range row {
			term := precise.Rat(t.Coef).Mul(scale)
			for _, p := range t.Mono {
				term = term.Mul(symbols[p.Var].Pow(precise.From(interval.Point(float64(p.Exp)))))
			}
			sum = sum.Add(term)
			onBox := term.Float().Mul(drift)
			for _, p := range t.Mono {
				if columns[p.Var] >= 0 {
					gradient = AddEntry(gradient, columns[p.Var], onBox.Mul(interval.Point(float64(p.Exp))))
				}
			}
		}
		l.Residual, l.Jacobian = append(l.Residual, sum.Float()), append(l.Jacobian, gradient)
	}
	inverse, finite := points(r.inverse.RawMatrix().Data, n)
	if !finite {
		return false
	}
	_, unique := l.Krawczyk(inverse)
	return unique
}
