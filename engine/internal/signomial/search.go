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

	builder     *builder
	first       box // what the constraints leave before any split; nil for nothing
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
	depth   int // how many splits made it
	changed int // the unknown that was split, or -1
}

// New prepares a search.
func New(ctx context.Context, p Problem) *Search {
	b := newBuilder(p)
	s := &Search{builder: b, unknowns: len(p.Unknowns), sizes: p.Sizes}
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
	s.symbols = slices.Clip(b.symbols)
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
		s.first = slices.Clone(at)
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

// Progress estimates the share of the search that is done, as if both halves of each box took as long.
func (s *Search) Progress() float64 {
	done := 1.0
	for _, n := range s.pending {
		done -= math.Ldexp(1, -n.depth)
	}
	return done
}

// IsBounded reports whether a term of the table is bounded on the solutions, by what the constraints show at once.
func (s *Search) IsBounded(number int) bool {
	if s.first == nil {
		return true
	}
	plain := s.builder.sum(terms.Sum{{Index: number, Value: rat.Int(1)}})
	forms := []sum{plain, s.builder.saturated(plain)}
	for added := len(s.first); added < len(s.builder.symbols); added++ {
		value := interval.Entire
		if bracket := s.builder.symbols[added].bracket; bracket != nil {
			value = bracket.enclose(s.first)
		}
		s.first = append(s.first, value)
	}
	return slices.ContainsFunc(forms, func(form sum) bool { return form != nil && form.enclose(s.first).IsBounded() })
}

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
		s.pending = append(s.pending, node{stage: n.stage, at: n.at, changed: -1, depth: n.depth})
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
