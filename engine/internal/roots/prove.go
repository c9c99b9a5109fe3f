package roots

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A restriction is the problem with some unknowns at 0.
type restriction struct {
	free []int
	// equations are nil unless as many as are free imply the others.
	equations *newton.Equations
	failures  int // of proofs with more bits, which are dear
}

// whole returns the equations in all unknowns.
func (s *solver) whole() *newton.Equations {
	return s.restrict(slices.Repeat([]float64{1}, len(s.Unknowns))).equations
}

// restrict returns the problem with the zeros of a point.
func (s *solver) restrict(x []float64) *restriction {
	key, zeros, r := make([]byte, len(x)), map[string]*expr.Expr{}, &restriction{}
	for j, value := range x {
		if value == 0 {
			zeros[s.Unknowns[j]] = expr.Int(0)
		} else {
			key[j], r.free = 1, append(r.free, j)
		}
	}
	if known := s.restrictions[string(key)]; known != nil {
		return known
	}
	s.restrictions[string(key)] = r
	formulas := s.Equations
	if len(zeros) > 0 {
		formulas = slices.DeleteFunc(s.substituted(formulas, zeros), (*expr.Expr).IsZero)
	}
	if len(formulas) > len(r.free) {
		table := terms.NewTable(s.ctx, s.Unknowns, nil)
		rows := make([]terms.Sum, len(formulas))
		for i, e := range formulas {
			rows[i] = table.Expand(e)
		}
		if table.Err() == nil {
			formulas = indices.Pick(formulas, s.basis(rows, indices.Below(len(rows))))
		}
	}
	if len(formulas) == len(r.free) {
		r.equations = newton.Compile(formulas, indices.Pick(s.Unknowns, r.free))
	}
	return r
}

// basis returns the earliest rows, in the given order, of which the others are combinations over Q.
func (s *solver) basis(rows []terms.Sum, order []int) (chosen []int) {
	filled := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return len(rows[i]) == 0 })
	field, width := zp.Prime(0), 0
	images, ok := sparse.Image(field, rows)
	if !ok {
		return filled
	}
	span := sparse.NewEchelon(field)
	for _, i := range filled {
		s.spent += int64(100 * len(rows[i]))
		if width = max(width, rows[i][len(rows[i])-1].Index+1); span.Add(images[i]) {
			chosen = append(chosen, i)
		}
	}
	if len(chosen) < len(filled) {
		relations, err := sparse.Kernel(s.ctx, sparse.Transpose(indices.Pick(rows, filled), width), len(filled))
		if err != nil || len(relations)+len(chosen) != len(filled) {
			return filled
		}
	}
	return chosen
}

// prove returns the root in the region that Newton's method reaches from x with
// the same signs, if Krawczyk's test proves it.
func (s *solver) prove(x []float64) *Root {
	const mostFailures = 3
	r := s.restrict(x)
	e := r.equations
	if e == nil {
		return nil
	}
	defer s.charge(e)
	start := indices.Pick(x, r.free)
	polished, converged := e.Solve(start, newton.Search{Steps: 6})
	if !converged || !isNear(polished, start, 1e-3) {
		polished = start
	}
	known := slices.IndexFunc(s.guessed, func(root *Root) bool { return isNear(root.Values(), spread(polished, r.free, len(x)), 1e-12) })
	if known >= 0 {
		return s.guessed[known]
	}
	box, proved := e.ProveQuickly(polished)
	if !proved && r.failures < mostFailures {
		if box, proved = e.Prove(s.ctx, polished); !proved {
			r.failures++
		}
	}
	if !proved || slices.ContainsFunc(box, func(side interval.Float) bool { return side.Has(0) }) {
		return nil
	}
	root := &Root{Box: spread(box, r.free, len(x))}
	root.Precise = func(ctx context.Context, bits uint) []interval.Big {
		return r.precisely(ctx, root, bits)
	}
	if !s.admits(root.Box) {
		return nil
	}
	if known = slices.IndexFunc(s.guessed, root.overlaps); known >= 0 {
		return s.guessed[known]
	}
	s.guessed = append(s.guessed, root)
	return root
}

// precisely proves a root again with more bits. It is the same root if one box holds both and no other.
func (r *restriction) precisely(ctx context.Context, root *Root, bits uint) []interval.Big {
	fine, ok := r.equations.ProvePrecisely(ctx, indices.Pick(root.Values(), r.free), bits)
	if !ok {
		return nil
	}
	box, hull := slices.Repeat([]interval.Big{interval.WithBits(bits).Rat(rat.Rat{})}, len(root.Box)), indices.Pick(root.Box, r.free)
	for k, j := range r.free {
		box[j], hull[k] = fine[k], hull[k].Hull(fine[k].Float())
	}
	if len(hull) > 0 && !r.equations.IsRegular(ctx, hull) {
		return nil
	}
	return box
}

// admits reports whether a box is proved to lie in the region, with every formula defined.
func (s *solver) admits(box []interval.Float) bool {
	for j, side := range box {
		if side.Lo < 0 && !s.Real[j] {
			return false
		}
	}
	s.bounds.Run(box)
	s.spent += int64(10 * s.bounds.Cost())
	return s.bounds.Regularity(slices.Concat(s.formulas, s.borders)) >= program.Defined &&
		!slices.ContainsFunc(s.borders, func(ref program.Ref) bool { return interval.Sign(s.bounds.Value(ref)) <= 0 }) &&
		!slices.ContainsFunc(s.formulas, func(ref program.Ref) bool { return !s.bounds.Value(ref).Has(0) })
}

// proveRational checks exactly whether x, rounded to 12 digits, is a solution.
func (s *solver) proveRational(x []float64) *Root {
	values, box := map[string]*expr.Expr{}, make([]interval.Float, len(x))
	for j, value := range x {
		exact, err := rat.Parse(strconv.FormatFloat(value, 'e', 11, 64))
		if err != nil {
			return nil
		}
		values[s.Unknowns[j]], box[j] = expr.Num(exact), interval.Float{}.Rat(exact)
	}
	if slices.ContainsFunc(s.substituted(s.Equations, values), func(e *expr.Expr) bool { return !e.IsZero() }) || !s.admits(box) {
		return nil
	}
	return &Root{Box: box, Precise: func(_ context.Context, bits uint) []interval.Big {
		fine := make([]interval.Big, len(x))
		for j, name := range s.Unknowns {
			fine[j] = interval.WithBits(bits).Rat(values[name].Value())
		}
		return fine
	}}
}

// spread puts values at some places of a vector of zeros.
func spread[T any](values []T, places []int, n int) []T {
	vector := make([]T, n)
	for k, j := range places {
		vector[j] = values[k]
	}
	return vector
}

func isNear(x, y []float64, tolerance float64) bool {
	for j := range x {
		if !(math.Abs(x[j]-y[j]) <= tolerance*math.Abs(y[j])) {
			return false
		}
	}
	return true
}
