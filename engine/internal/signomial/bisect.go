package signomial

import (
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
)

// bisect splits the unknown that leaves the equations most uncertain, each of them counting alike.
func (s *Search) bisect(n node, rows []gradient) {
	const extreme = 1e120
	b := n.stage.block
	widths, cuts := make([]float64, len(b.unknowns)), make([]float64, len(b.unknowns))
	scores := make([]float64, len(b.unknowns))
	for column, unknown := range b.unknowns {
		cuts[column], widths[column] = cut(n.at[unknown], s.sizes[unknown])
	}
	for _, row := range rows {
		total := 0.0
		for _, e := range row {
			total += e.Value.Magnitude() * widths[e.Column]
		}
		for _, e := range row {
			if total > 0 && !math.IsInf(total, 0) {
				scores[e.Column] += e.Value.Magnitude() * widths[e.Column] / total
			}
		}
	}
	for column, unknown := range b.unknowns {
		if rows == nil {
			scores[column] = widths[column] * math.Sqrt(float64(len(s.users[unknown])+1))
		} else {
			scores[column] = (scores[column] + 0.01) * math.Sqrt(widths[column])
		}
	}
	column, escaping := -1, false
	for k, at := range cuts {
		if !(at > 1/extreme && at < extreme && n.at[b.unknowns[k]].Has(at)) {
			escaping = true
		} else if column < 0 || scores[k] > scores[column] {
			column = k
		}
	}
	if column < 0 || escaping && widths[column] < 0.5 {
		s.outcome = Escapes
		return
	}
	unknown, at := b.unknowns[column], cuts[column]
	lower, upper := n.at, slices.Clone(n.at)
	lower[unknown].Hi, upper[unknown].Lo = at, at
	s.pending = append(s.pending,
		node{stage: n.stage, at: lower, changed: unknown, depth: n.depth + 1}, node{stage: n.stage, at: upper, changed: unknown, depth: n.depth + 1})
}

// cut returns where to split a side, and its width in logarithms. An unbounded
// side is cut ever further out, and counts as ever narrower, so that the others get their turn.
func cut(side interval.Float, size float64) (at, width float64) {
	const offCentre = 1.0307 // so that no cut falls on a round root
	outwards := func(beyond float64) (step, width float64) { return 3 + beyond, 60 / (1 + beyond/4) }
	switch openBelow, openAbove := side.Lo == 0, math.IsInf(side.Hi, 1); {
	case !openBelow && !openAbove:
		width = math.Log(side.Hi) - math.Log(side.Lo)
		return side.Lo * math.Exp(width/2/offCentre), width
	case side.Lo < size/2 && 2*size < side.Hi:
		return size * offCentre, 80
	case openBelow:
		step, width := outwards(max(0, math.Log(size/side.Hi)))
		return side.Hi * math.Exp(-step), width
	}
	step, width := outwards(max(0, math.Log(side.Lo/size)))
	return side.Lo * math.Exp(step), width
}
