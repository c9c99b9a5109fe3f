package laws

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ErrTooMany is wrapped by the error of Semipositive when it reaches its limit.
var ErrTooMany = limit.TooLarge("too many minimal semi-positive laws")

// Semipositive returns all minimal semi-positive laws: unconditional linear laws
// without a negative coefficient, of which no other uses only some of the
// variables. Their number can grow exponentially, so it gives up on any group
// of connected laws for which it would have to hold more than limit, or a tenth
// of that where the coefficients have eight digits or more, and each costs a hundred times as much.
func Semipositive(ctx context.Context, s *ode.System, limit int) ([]Law, error) {
	m := newModel(ctx, s)
	_, spaces, err := m.linearSpaces(ctx)
	if err != nil {
		return nil, err
	}
	var all []form
	for _, space := range spaces {
		var found []form
		for _, c := range cones(space.basis, len(s.Variables)) {
			most := limit
			if c.hasLongNumbers() {
				most = max(limit/10, min(limit, len(c.basis)))
			}
			rays, err := c.rays(ctx, most)
			if errors.Is(err, lp.ErrTooManyRays) {
				err = fmt.Errorf("%w: the search passed %d among the %d variables linked to %s",
					ErrTooMany, most, len(support(c.basis)), s.Variables[c.basis[0][0].Index].Name)
			}
			if err != nil {
				return nil, err
			}
			found = append(found, m.forms(rays, space.units)...)
		}
		found = withoutSupersets(ctx, found, all)
		all = append(withoutSupersets(ctx, all, found), found...)
	}
	slices.SortFunc(all, bySupport)
	laws := make([]Law, len(all))
	for i, f := range all {
		laws[i] = m.linearLaw(linearLaw{f, true})
	}
	return laws, m.table.Err()
}

// withoutSupersets drops the forms that use all variables of one of the others.
func withoutSupersets(ctx context.Context, forms, others []form) []form {
	return slices.DeleteFunc(forms, func(f form) bool {
		return ctx.Err() == nil && slices.ContainsFunc(others, func(other form) bool {
			return !slices.ContainsFunc(other, func(e sparse.Entry[terms.Sum]) bool {
				_, ok := f.At(e.Index)
				return !ok
			})
		})
	})
}

// A cone holds the combinations of a reduced echelon basis that have no negative
// entry. Its coordinates are the weights of the basis, which are entries too,
// and then one for each other entry that could be negative.
type cone struct {
	basis     []numberVector
	equations []numberVector // one for each coordinate beyond the weights
}

// cones splits a basis into groups that share no column, and returns their cones.
func cones(basis []numberVector, width int) []cone {
	columns, seen := sparse.Transpose(basis, width), make([]bool, len(basis))
	var all []cone
	for first := range basis {
		if seen[first] {
			continue
		}
		members := []int{first}
		seen[first] = true
		var shared []numberVector
		for next := 0; next < len(members); next++ {
			for _, e := range basis[members[next]] {
				for _, user := range columns[e.Index] {
					if !seen[user.Index] {
						seen[user.Index], members = true, append(members, user.Index)
					}
				}
				if slices.ContainsFunc(columns[e.Index], isNegative) {
					shared = append(shared, columns[e.Index])
				}
				columns[e.Index] = nil
			}
		}
		all = append(all, newCone(basis, members, shared))
	}
	return all
}

func isNegative(e terms.Entry) bool { return e.Value.Sign() < 0 }

// newCone takes some members of a basis, and their columns that have a negative entry.
func newCone(basis []numberVector, members []int, columns []numberVector) cone {
	slices.Sort(members)
	var c cone
	for _, member := range members {
		c.basis = append(c.basis, basis[member])
	}
	seen := map[string]bool{}
	for _, column := range columns {
		equation := sparse.Primitive(column)
		var key []byte
		for i, e := range equation {
			equation[i].Index, _ = slices.BinarySearch(members, e.Index)
			key = fmt.Appendf(key, "%d:%v ", e.Index, e.Value)
		}
		if !seen[string(key)] {
			seen[string(key)] = true
			c.equations = append(c.equations, append(equation, terms.Entry{Index: c.dimension(), Value: rat.Int(-1)}))
		}
	}
	return c
}

func (c cone) dimension() int { return len(c.basis) + len(c.equations) }

// weights returns the part of a point that weighs the basis.
func (c cone) weights(point numberVector) numberVector {
	return slices.DeleteFunc(point, func(e terms.Entry) bool { return e.Index >= len(c.basis) })
}

// rays returns the extreme rays, as combinations of the basis.
func (c cone) rays(ctx context.Context, limit int) ([]numberVector, error) {
	if len(c.equations) == 0 {
		return c.basis, nil
	}
	rays, err := lp.Rays(ctx, c.equations, c.dimension(), limit)
	for i, ray := range rays {
		rays[i] = sparse.Combine(c.weights(ray), c.basis)
	}
	return rays, err
}
