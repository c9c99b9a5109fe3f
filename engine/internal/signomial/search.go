package signomial

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An Outcome says how a search ended.
type Outcome int

// The outcomes. Only Finished proves anything.
const (
	Finished  Outcome = iota
	OutOfWork         // Run can go on
	Singular          // a tiny box could not be decided, as at a multiple root or on a continuum
	Escapes           // a box next to 0 or infinity could not be excluded
)

// A Search looks for all solutions. Once it is Finished, every solution lies in
// one of the Candidates, and none of those holds two.
type Search struct {
	Candidates [][]interval.Float
	// Work counts operations, in units of about 3 ns.
	Work int64

	symbols     []symbol
	unknowns    int
	calls       []int
	sizes       []float64
	constraints []constraint
	users       [][]int // the constraints of each symbol
	blocks      []*block
	square      bool
	pending     []node
	outcome     Outcome

	queue                           []int
	queued                          []bool
	termValues, coefficients, highs []interval.Float
	wide, centre                    box
}

// A stage is the search of one block, for one solution of the blocks before.
type stage struct {
	index int
	entry box
	found []test
	*linearisation
}

type node struct {
	stage   *stage
	at      box
	changed int // the unknown that was split, or -1
}

// New prepares a search.
func New(ctx context.Context, p Problem) *Search {
	b := newBuilder(p)
	s := &Search{unknowns: len(p.Unknowns), sizes: p.Sizes}
	constrain := func(rows []terms.Sum, slack interval.Float) (best []sum) {
		for _, row := range rows {
			plain := b.sum(row)
			s.constraints, best = append(s.constraints, b.constraint(plain, slack)), append(best, plain)
			if saturated := b.saturated(plain); saturated != nil {
				s.constraints, best[len(best)-1] = append(s.constraints, b.constraint(saturated, slack)), saturated
			}
		}
		return best
	}
	equations := constrain(p.Equations, interval.Float{})
	constrain(p.Implied, interval.Float{})
	constrain(p.NonNegative, interval.NonNegative.Neg())
	for number := s.unknowns; number < len(b.symbols); number++ {
		bracket := b.symbols[number].bracket
		if bracket == nil {
			s.calls = append(s.calls, number)
			continue
		}
		itself := term{coefficient: one.Neg(), powers: []power{newPower(number, rat.Int(1))}}
		s.constraints = append(s.constraints, b.constraint(append(slices.Clone(bracket), itself), interval.Float{}))
	}
	s.symbols = b.symbols
	s.allocate()
	s.split(ctx, b, equations)
	s.start()
	return s
}

func (s *Search) allocate() {
	s.users, s.queued = make([][]int, len(s.symbols)), make([]bool, len(s.constraints))
	longest := 0
	for i, c := range s.constraints {
		longest, s.Work = max(longest, len(c.sum)+1), s.Work+30*c.cost
		for _, t := range c.sum {
			for _, p := range t.powers {
				if users := s.users[p.symbol]; len(users) == 0 || users[len(users)-1] != i {
					s.users[p.symbol] = append(users, i)
				}
			}
		}
	}
	s.termValues, s.coefficients, s.highs = make([]interval.Float, longest), make([]interval.Float, longest), make([]interval.Float, longest)
	s.wide, s.centre = make(box, len(s.symbols)), make(box, len(s.symbols))
}

// How often the constraints may wake each other: once for all, and for each box.
const firstRounds, laterRounds = 60, 8

func (s *Search) start() {
	at := make(box, len(s.symbols))
	for number, symbol := range s.symbols {
		if at[number] = interval.Entire; symbol.positive {
			at[number] = interval.NonNegative
		}
	}
	if s.propagate(at, slices.Repeat([]bool{true}, len(s.constraints)), -1, firstRounds) {
		s.enter(0, at)
	}
}

// enter starts on a block, or records a candidate after the last.
func (s *Search) enter(index int, at box) {
	if index == len(s.blocks) {
		s.Candidates = append(s.Candidates, at[:s.unknowns])
		return
	}
	next := &stage{index: index, entry: slices.Clone(at), linearisation: s.newLinearisation(s.blocks[index])}
	s.pending = append(s.pending, node{stage: next, at: at, changed: -1})
}

// IsSquare reports whether the equations can determine the unknowns. If not, a
// search can only prove that there is no solution.
func (s *Search) IsSquare() bool { return s.square }

// Run searches on until Work reaches a limit, or ctx ends.
func (s *Search) Run(ctx context.Context, limit int64) Outcome {
	for len(s.pending) > 0 && s.outcome == Finished {
		if s.Work >= limit || ctx.Err() != nil {
			return OutOfWork
		}
		n := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		s.Work += int64(100 + len(n.at) + 2*len(s.constraints))
		s.examine(n)
	}
	return s.outcome
}

func (s *Search) examine(n node) {
	b := n.stage.block
	if !s.propagate(n.at, b.active, n.changed, laterRounds) {
		return
	}
	sides := indices.Pick(n.at, b.unknowns)
	if slices.ContainsFunc(n.stage.found, func(t test) bool { return isSubset(sides, t.tried) }) {
		return
	}
	var t test
	widest := widestOf(sides)
	if len(b.equations) > 0 && widest < widestTested {
		t = n.stage.test(sides)
	}
	if t.unique {
		s.accept(n.stage, t)
		return
	}
	for column, image := range t.image {
		if n.at[b.unknowns[column]] = sides[column].Meet(image); n.at[b.unknowns[column]].IsEmpty() {
			return
		}
	}
	switch narrowed := widestOf(indices.Pick(n.at, b.unknowns)); {
	case widest < narrowest:
		s.outcome = Singular
	case narrowed < 0.7*widest:
		s.pending = append(s.pending, node{stage: n.stage, at: n.at, changed: -1})
	default:
		s.bisect(n, t.rows)
	}
}

// Boxes are tested from this width in logarithms, and given up below that.
const widestTested, narrowest = 40, 1e-9

// test applies Krawczyk's test, and once more with room for the image if the box is tiny.
func (g *stage) test(sides []interval.Float) test {
	const leastMargin, tiny = 1e-12, 1e-4
	t := g.krawczyk(g.entry, sides, leastMargin)
	if t.unique || t.image == nil || widestOf(sides) > tiny {
		return t
	}
	reach := 0.0
	for column, side := range sides {
		reach = max(reach, logWidth(side.Hull(t.image[column])))
	}
	if wider := g.krawczyk(g.entry, sides, 4*reach); wider.unique {
		return wider
	}
	return t
}

// accept narrows the root of a test, and goes on to the next block unless it is known.
func (s *Search) accept(g *stage, t test) {
	const mostSteps, enough = 40, 1e-12
	for range mostSteps {
		width := widestOf(t.image)
		if width < enough {
			break
		}
		for column, image := range g.krawczyk(g.entry, t.image, 1e-15).image {
			t.image[column] = t.image[column].Meet(image)
		}
		if !(widestOf(t.image) < width*0.97) {
			break
		}
	}
	known := slices.ContainsFunc(g.found, func(u test) bool { return isSubset(t.image, u.tried) || isSubset(u.image, t.tried) })
	if g.found = append(g.found, t); known {
		return
	}
	at := slices.Clone(g.entry)
	for column, unknown := range g.block.unknowns {
		if at[unknown] = at[unknown].Meet(t.image[column]); at[unknown].IsEmpty() {
			return
		}
	}
	if s.propagate(at, g.block.active, -1, laterRounds) {
		s.enter(g.index+1, at)
	}
}

func isSubset(sides, of []interval.Float) bool {
	for j, side := range sides {
		if !side.SubsetOf(of[j]) {
			return false
		}
	}
	return true
}

func widestOf(sides []interval.Float) (widest float64) {
	for _, side := range sides {
		widest = max(widest, logWidth(side))
	}
	return widest
}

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
	column := max(0, slices.Index(scores, slices.Max(scores)))
	unknown, at := b.unknowns[column], cuts[column]
	if !(at > 1/extreme && at < extreme && n.at[unknown].Has(at)) {
		s.outcome = Escapes
		return
	}
	lower, upper := n.at, slices.Clone(n.at)
	lower[unknown].Hi, upper[unknown].Lo = at, at
	s.pending = append(s.pending, node{stage: n.stage, at: lower, changed: unknown}, node{stage: n.stage, at: upper, changed: unknown})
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
