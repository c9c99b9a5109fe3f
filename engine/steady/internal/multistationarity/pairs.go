package multistationarity

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/equilibrium"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A pair holds the equations of two steady states with the same totals. Their
// variables are those of the first state, and the ratios of the second to it. One
// ratio is fixed, to keep the two apart.
type pair struct {
	equations equilibrium.Equations
	ratios    []*expr.Expr // by variable: a name, or the fixed number
}

// newPair also demands the expected signs, if told to.
func (m *model) newPair(fixed int, ratio rat.Rat, expected bool) pair {
	source := m.problem.Source
	p := pair{equations: source}
	e := &p.equations
	e.Variables, e.Signs = slices.Clone(source.Variables), slices.Clone(source.Signs[:m.n])
	newName, moved := m.sys.Namer(), map[string]*expr.Expr{}
	for v, name := range source.Variables {
		factor := expr.Num(ratio)
		if v != fixed {
			factor = expr.Sym(newName("ratio"))
			e.Variables, e.Signs = append(e.Variables, factor.Name()), append(e.Signs, source.Signs[v])
		}
		p.ratios = append(p.ratios, factor)
		moved[name] = expr.Mul(factor, expr.Sym(name))
	}
	e.Signs = append(e.Signs, source.Signs[m.n:]...)
	move := expr.Substituter(moved)
	e.Zero, e.Positive = m.pairEquations(move), slices.Clone(source.Positive)
	if expected {
		for _, expectation := range m.expectations {
			e.Positive = append(e.Positive, expectation.Positive())
		}
	}
	for _, formula := range e.Positive {
		e.Positive = append(e.Positive, move(formula))
	}
	return p
}

// pairEquations say that a state and the one that move makes of it are steady, with the same totals.
func (m *model) pairEquations(move func(*expr.Expr) *expr.Expr) []*expr.Expr {
	equations := slices.Clone(m.problem.Source.Zero)
	for _, rate := range equations {
		equations = append(equations, move(rate))
	}
	for _, law := range m.lawFormulas {
		equations = append(equations, expr.Sub(move(law), law))
	}
	return equations
}

// proposal takes values for the symbols of the pair.
func (p pair) proposal(values map[string]float64) proposal {
	second := maps.Clone(values)
	for v, ratio := range p.ratios {
		second[p.equations.Variables[v]] *= expr.Float(ratio, values)
	}
	return proposal{values, second}
}

// start is the inverse of proposal, but for the fixed ratio.
func (p pair) start(from proposal) map[string]float64 {
	values := maps.Clone(from[0])
	for v, ratio := range p.ratios {
		if name := p.equations.Variables[v]; ratio.Kind() == expr.KindSymbol {
			values[ratio.Name()] = from[1][name] / from[0][name]
		}
	}
	return values
}

// The effort of the random starts. A start takes time that grows at least with the
// square of the rows. On the sequestration network of seven species, with 14 rows,
// it took 4 ms, and about one in fifty reached a pair.
const (
	pairWork          = 60_000 // starts times the square of the rows
	mostStarts        = 96
	mostPairs         = 16 // choices of the fixed ratio
	mostPairVariables = 60
)

// searchNearOwn makes a few starts, if the model has values to start from.
func (m *model) searchNearOwn(ctx context.Context) (*Witness, error) {
	if !m.hasOwnValues() {
		return nil, nil
	}
	return m.landPairs(ctx, pairWork/8, 0)
}

// searchPairs tries random starts in floating point.
func (m *model) searchPairs(ctx context.Context) (*Witness, error) {
	if m.fallback != nil || m.isOneClass() {
		return m.landPairs(ctx, pairWork/8, 1)
	}
	return m.landPairs(ctx, pairWork, 1)
}

// landPairs spreads its starts over pairs with different fixed ratios. Round 0 keeps
// to the expected signs, and round 1 does so for half of its pairs.
func (m *model) landPairs(ctx context.Context, work, round int) (*Witness, error) {
	varying := slices.DeleteFunc(indices.Below(m.n), func(v int) bool {
		return m.isPositive() && slices.ContainsFunc(m.relations, func(r lp.Vector) bool { return len(r) == 1 && r[0].Index == v })
	})
	if len(varying) == 0 || m.n > mostPairVariables {
		return nil, nil
	}
	rows := 2 * (len(m.problem.Rows) + len(m.problem.Calls()))
	starts := max(8*(1+round), min(work/(rows*rows), mostStarts*work/pairWork))
	pairs, roots := min(mostPairs, starts/2), []rat.Rat{rat.Int(2), rat.Int(3), rat.New(5, 4), rat.Int(8)}
	for i := range pairs {
		fixed := varying[(round+i*max(1, len(varying)/pairs))%len(varying)]
		ratio := roots[(round+i/len(varying))%len(roots)].Pow(2)
		p := m.newPair(fixed, ratio, round == 0 || i < pairs/2)
		if w, err := m.solvePair(ctx, p, nil, starts/pairs); w != nil || err != nil {
			return w, err
		}
	}
	return nil, nil
}

// solvePair begins at start, unless that is nil, and then at random points.
func (m *model) solvePair(ctx context.Context, p pair, start map[string]float64, starts int) (*Witness, error) {
	const steps, mostLandings = 60, 2
	problem, err := equilibrium.New(ctx, p.equations)
	if isRefusal(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	s := problem.NewSearch()
	if start != nil {
		if at, landed := s.System.Project(ctx, problem.PointNear(start), steps); landed {
			return m.settle(ctx, p, problem, s, at.Point), ctx.Err()
		}
	}
	for s.Starts < starts && s.Landed < mostLandings && ctx.Err() == nil {
		if at, landed := s.Land(ctx); landed {
			if w := m.settle(ctx, p, problem, s, at.Point); w != nil {
				return w, nil
			}
		}
	}
	return nil, ctx.Err()
}

// settle makes a witness of a solution of a pair: a box, or else fractions, which
// alone can show that there is a continuum.
func (m *model) settle(ctx context.Context, p pair, problem *equilibrium.Problem, s *equilibrium.Search, at newton.Point) *Witness {
	for _, point := range []newton.Point{towardOwn(ctx, problem, s.System, at), at} {
		if w := m.enclose(ctx, p.proposal(problem.Values(point))); w != nil {
			return m.keep(w)
		}
	}
	if m.fallback != nil {
		return nil
	}
	return m.keep(m.fractions(ctx, p, s.Exact(ctx, at, p.equations.CheckSteady)))
}

// towardOwn gives as many constants as it can the model's own values, the nearest
// first. The others, and the states, make up for it.
func towardOwn(ctx context.Context, problem *equilibrium.Problem, system *newton.System, at newton.Point) newton.Point {
	const mostTrials, steps = 24, 20
	const leastShare = 1e-12 // of a term in its row, unless the start has a smaller one
	own := map[int]float64{}
	for v := problem.Variables; v < problem.Named; v++ {
		if value, has := problem.Source.Usual(v, problem.Name(v)); has && system.Movable[v] {
			own[v] = math.Log(math.Abs(value))
		}
	}
	distance := func(v int) float64 { return math.Abs(at.Logs[v] - own[v]) }
	batches := [][]int{slices.SortedFunc(maps.Keys(own), func(a, b int) int { return cmp.Or(cmp.Compare(distance(a), distance(b)), a-b) })}
	held, floor := *system, min(leastShare, system.LeastShare(at)/1000)
	for trial := 0; trial < mostTrials && len(batches) > 0 && len(own) > 0; trial++ {
		batch, before := batches[0], held.Movable
		batches, held.Movable = batches[1:], slices.Clone(before)
		start := newton.Point{Signs: at.Signs, Logs: slices.Clone(at.Logs)}
		for _, v := range batch {
			held.Movable[v], start.Logs[v] = false, own[v]
		}
		if solution, landed := held.Project(ctx, start, steps); landed && held.LeastShare(solution.Point) > floor {
			at = solution.Point
			continue
		}
		held.Movable = before
		if half := len(batch) / 2; half > 0 {
			batches = append(batches, batch[:half], batch[half:])
		}
	}
	return at
}

// fractions returns the witness of an exact solution of a pair, which may be nil.
func (m *model) fractions(ctx context.Context, p pair, values map[string]rat.Rat) *Witness {
	if values == nil {
		return nil
	}
	var first, second []rat.Rat
	for _, name := range m.problem.Source.Names() {
		first = append(first, values[name])
	}
	for v, e := range p.ratios {
		ratio, _ := expr.Exact(e, values) // a number, or a name that values has
		second = append(second, ratio.Mul(first[v]))
	}
	return m.exactWitness(ctx, first, second)
}

// exactLike returns a witness in fractions that has no more flaws than a box, and
// is near it if that can be done, or nil.
func (m *model) exactLike(ctx context.Context, box *Witness) *Witness {
	from, names := box.floats(), m.problem.Source.Variables
	ratioOf := func(v int) float64 { return from[1][names[v]] / from[0][names[v]] }
	gap := func(v int) float64 { return math.Abs(math.Log(math.Abs(ratioOf(v)))) }
	widest := slices.MaxFunc(indices.Below(m.n), func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
	// A square leaves rational what depends on the root of the ratio.
	root := equilibrium.RoundFloat(math.Sqrt(math.Abs(ratioOf(widest))), 3)
	p := m.newPair(widest, root.Pow(2).Mul(rat.Int(int64(math.Copysign(1, ratioOf(widest))))), false)
	if problem, err := equilibrium.New(ctx, p.equations); err == nil {
		values, _ := problem.FindExact(ctx, p.start(from), 0) // the box stands if time runs out
		if w := m.fractions(ctx, p, values); w != nil && w.flaws() <= box.flaws() {
			return w
		}
	}
	w, _ := m.searchRatios(ctx)
	return w
}
