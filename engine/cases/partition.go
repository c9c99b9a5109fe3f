package cases

import (
	"context"
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/poly"
)

// Homes is Index.Homes for one question.
func (r *Region) Homes(ctx context.Context, branches []Conditions) ([]int, error) {
	return NewIndex(branches).Homes(ctx, r)
}

// An Index finds, among many branches, those that hold a region.
type Index struct {
	branches  []Conditions
	equations []poly.Poly // without repeats
	numbers   [][]int32   // of the equations of each branch
}

// NewIndex returns an index of branches.
func NewIndex(branches []Conditions) *Index {
	x, numberOf := &Index{branches: branches, numbers: make([][]int32, len(branches))}, map[string]int32{}
	for i, c := range branches {
		for _, p := range c.Zero {
			key := p.Key()
			if _, ok := numberOf[key]; !ok {
				numberOf[key], x.equations = int32(len(x.equations)), append(x.equations, p)
			}
			x.numbers[i] = append(x.numbers[i], numberOf[key])
		}
	}
	// Common equations come first, so that a region seldom has to try a rare one.
	uses := make([]int, len(x.equations))
	for _, n := range slices.Concat(x.numbers...) {
		uses[n]++
	}
	for _, numbers := range x.numbers {
		slices.SortFunc(numbers, func(a, b int32) int { return uses[b] - uses[a] })
	}
	return x
}

// Homes returns the numbers of the branches whose equations hold on all of a
// region, and whose inequations hold on some of it. Where the region IsFree they
// share a dense part of it, so disjoint branches give it at most one home.
func (x *Index) Homes(ctx context.Context, r *Region) ([]int, error) {
	var homes []int
	statuses := make([]Status, len(x.equations)) // here NonZero is all that is not Zero
	for i, numbers := range x.numbers {
		holds := true
		for k := 0; k < len(numbers) && holds; k++ {
			n := numbers[k]
			if statuses[n] == Undecided {
				zero, err := r.Satisfies(ctx, x.equations[n])
				if statuses[n] = NonZero; err != nil {
					return nil, err
				} else if zero {
					statuses[n] = Zero
				}
			}
			holds = statuses[n] == Zero
		}
		if !holds {
			continue
		}
		if meets, err := r.meets(ctx, x.branches[i]); err != nil {
			return nil, err
		} else if meets {
			homes = append(homes, i)
		}
	}
	return homes, ctx.Err()
}

// meets reports whether some point may meet conditions, whose equations all points do.
func (r *Region) meets(ctx context.Context, c Conditions) (bool, error) {
	for _, clause := range c.inequations() {
		if zero, err := r.Satisfies(ctx, clause...); zero || err != nil {
			return false, err
		}
	}
	if r.IsFree() {
		return true, nil
	}
	parts, err := r.Where(ctx, c)
	return len(parts) > 0, err
}

// ErrGap says that branches do not cover a region.
var ErrGap = errors.New("some parameter values lie in no branch")

// CoveredBy reports whether it can prove that each point of the region lies in
// one of the branches. If it can prove the opposite, the error is ErrGap.
func (r *Region) CoveredBy(ctx context.Context, branches []Conditions) (proved bool, err error) {
	index := NewIndex(branches)
	proved = true
	for stack := []*Region{r}; len(stack) > 0; {
		region := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		homes, err := index.Homes(ctx, region)
		switch {
		case err != nil:
			return false, err
		case len(homes) == 0 && region.IsFree() && !region.doubtful:
			return false, ErrGap
		case len(homes) == 0:
			proved = false
			continue
		}
		for _, clause := range branches[homes[0]].inequations() {
			var parts []*Region
			if region, parts, err = region.Split(ctx, clause...); err != nil {
				return false, err
			}
			if stack = append(stack, parts...); region == nil {
				break
			}
		}
	}
	return proved, nil
}
