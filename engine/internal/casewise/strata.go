package casewise

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A Stratum is a result that holds at every point of a branch.
type Stratum[T any] struct {
	Conditions cases.Conditions
	Result     T
}

// An Analysis returns a result that holds on a region outside some loci. It is
// nil if they leave nothing. A result that comes with an error holds too.
type Analysis[T any] func(context.Context, *cases.Region) (*T, []Locus, error)

// Stratify yields disjoint branches that cover a region, which may be nil, those
// with the fewest equations first. Each is what an analysis leaves of a region,
// whose loci are then analysed in their turn. After an error it yields nothing more.
func Stratify[T any](ctx context.Context, whole *cases.Region, analyse Analysis[T]) iter.Seq2[Stratum[T], error] {
	return func(yield func(Stratum[T], error) bool) {
		var byDepth [][]*cases.Region
		for depth, parts := 0, []*cases.Region{whole}; whole != nil; {
			for _, part := range parts {
				n := part.Equations()
				for len(byDepth) <= n {
					byDepth = append(byDepth, nil)
				}
				byDepth[n], depth = append(byDepth[n], part), min(depth, n)
			}
			for depth < len(byDepth) && len(byDepth[depth]) == 0 {
				depth++
			}
			if depth == len(byDepth) {
				return
			}
			region := byDepth[depth][0]
			byDepth[depth][0], byDepth[depth] = nil, byDepth[depth][1:]
			stratum, rest, err := peel(ctx, region, analyse)
			if stratum != nil && !yield(*stratum, nil) {
				return
			}
			if parts = rest; err != nil {
				yield(Stratum[T]{}, err)
				return
			}
		}
	}
}

// peel divides a region into its generic stratum, if it finds one, and the rest.
func peel[T any](ctx context.Context, region *cases.Region, analyse Analysis[T]) (*Stratum[T], []*cases.Region, error) {
	result, loci, err := analyse(ctx, region)
	if reducible, ok := errors.AsType[*componentError](err); ok {
		others, parts, err := region.Split(ctx, reducible.equations...)
		if others != nil {
			parts = append(parts, others)
		}
		return nil, parts, err
	}
	if errors.Is(err, ErrEmpty) {
		return nil, nil, nil
	}
	if err != nil && result == nil {
		return nil, nil, err
	}
	slices.SortStableFunc(loci, func(a, b Locus) int {
		// A crowded locus comes first, as each part that another cuts off would be crowded too.
		switch {
		case a.crowded == b.crowded:
			return simplerList(a.Equations, b.Equations)
		case a.crowded:
			return -1
		}
		return 1
	})
	general, rest := region, []*cases.Region(nil)
	for i := 0; i < len(loci) && general != nil && err == nil; i++ {
		var parts []*cases.Region
		general, parts, err = general.Split(ctx, loci[i].Equations...)
		rest = append(rest, parts...)
	}
	switch {
	case result == nil:
		return nil, rest, err
	case err != nil:
		return unfinished(context.WithoutCancel(ctx), region, loci, *result), nil, err
	case general == nil:
		return nil, rest, nil
	}
	conditions, err := general.Conditions(ctx)
	if err != nil {
		return nil, nil, err
	}
	return &Stratum[T]{conditions, *result}, rest, nil
}

// unfinished returns a stratum whose conditions there is no time to simplify.
func unfinished[T any](ctx context.Context, region *cases.Region, loci []Locus, result T) *Stratum[T] {
	const readable = 2000 // terms
	c, err := region.Conditions(ctx)
	size, seen := 0, map[string]bool{}
	for _, l := range loci {
		key, clause := "", make([]poly.Poly, len(l.Equations))
		for i, p := range l.Equations {
			_, clause[i] = p.Primitive()
			key += clause[i].Key() + "|"
		}
		if seen[key] {
			continue
		}
		for _, p := range clause {
			size += p.Len()
		}
		if seen[key] = true; len(clause) == 1 {
			c.NonZero = append(c.NonZero, clause[0])
		} else {
			c.NotAllZero = append(c.NotAllZero, clause)
		}
	}
	if err != nil || size > readable {
		return nil
	}
	c.Doubtful = c.Doubtful || !region.IsFree()
	return &Stratum[T]{c, result}
}

// A componentError says that a region has no one generic point: what was found
// holds only where some further equations do. Stratify then splits the region.
type componentError struct{ equations []poly.Poly }

func (*componentError) Error() string { return "the region has several components" }

// genericKernel returns vectors with distinct first columns that lie in the kernel
// on all of a region, and are a basis of it on a dense part. It is for use within
// an Analysis, which must pass its errors on.
func genericKernel(ctx context.Context, region *cases.Region, rows []Row, width int) ([]Row, error) {
	if region.IsFree() {
		forms := make([]Row, len(rows))
		for i, row := range rows {
			var err error
			if forms[i], err = reducedRow(ctx, region, row); err != nil {
				return nil, err
			}
		}
		fractions, err := sparse.KernelOver(ctx, forms, width)
		kernel := make([]Row, len(fractions))
		for i := 0; i < len(kernel) && err == nil; i++ {
			kernel[i], err = sparse.ClearDenominators(ctx, fractions[i])
		}
		return kernel, err
	}
	for c, err := range Eliminate(ctx, region, rows, width) {
		if err != nil {
			return nil, err
		}
		if err := requireDense(ctx, region, c.Region); err != nil {
			return nil, err
		}
		kernel, err := c.Kernel(ctx)
		if err != nil {
			return nil, err
		}
		return echelon(ctx, region, c.Region, kernel)
	}
	return nil, ErrEmpty
}

// ErrEmpty is how an Analysis says that the region has no point that matters. Stratify drops it.
var ErrEmpty = errors.New("the region is empty")

func requireDense(ctx context.Context, region, part *cases.Region) error {
	equations, err := region.Closure(ctx, part)
	if len(equations) > 0 {
		return &componentError{equations}
	}
	return err
}

// echelon gives vectors, independent on a dense part of a region, distinct first columns.
func echelon(ctx context.Context, region, part *cases.Region, vectors []Row) ([]Row, error) {
	var done []Row
	for len(vectors) > 0 {
		first := slices.MinFunc(vectors, func(a, b Row) int { return a[0].Index - b[0].Index })
		smaller, err := part.NotVanishing(ctx, first[0].Value)
		if err != nil {
			return nil, err
		}
		if smaller == nil || requireDense(ctx, region, smaller) != nil {
			return nil, &componentError{[]poly.Poly{first[0].Value}}
		}
		if vectors, err = (pivot{first, first[0].Index}).clearAll(ctx, smaller, vectors); err != nil {
			return nil, err
		}
		done, part = append(done, first), smaller
	}
	return done, nil
}
