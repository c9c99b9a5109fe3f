package equilibrium

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Search proposes steady states in floating point. It moves the variables and
// the constants alike, so shared and numeric constants are respected. It is seeded.
type Search struct {
	problem *Problem
	// System has the problem's rows, and says which symbols move.
	System *newton.System
	// Held has the values of the arguments of calls, at the last start.
	Held   map[string]rat.Rat
	Starts int
	Landed int // how many starts reached a steady state
	random *rand.Rand
}

// projectionSteps bounds the steps of Newton's method from one start.
const projectionSteps = 60

// NewSearch returns a search that has made no start.
func (p *Problem) NewSearch() *Search {
	movable := make([]bool, len(p.Symbols))
	for v, symbol := range p.Symbols {
		movable[v] = (symbol.Used || v < p.Variables) && !p.IsCall(v)
	}
	for _, v := range p.arguments() {
		movable[v] = false
	}
	return &Search{problem: p, System: newton.NewSystem(p.Rows, movable), random: rand.New(rand.NewPCG(1, 2))}
}

// FindExact looks for rational values of all variables and constants that pass
// CheckSteady. It starts from the values near, unless that is nil, and then from
// as many random points as starts says. It returns nil if it finds none, which
// proves nothing. Its only error is that of the context.
func (p *Problem) FindExact(ctx context.Context, near map[string]float64, starts int) (map[string]rat.Rat, error) {
	s := p.NewSearch()
	var values map[string]rat.Rat
	if near != nil {
		if at, landed := s.System.Project(ctx, p.pointNear(near), projectionSteps); landed {
			values = s.Exact(ctx, at.Point, p.Source.CheckSteady)
		}
	}
	for values == nil && s.Starts < starts && ctx.Err() == nil {
		if at, landed := s.Land(ctx); landed {
			values = s.Exact(ctx, at.Point, p.Source.CheckSteady)
		}
	}
	return values, ctx.Err()
}

// pointNear gives the size 1 to a symbol that values leaves without one.
func (p *Problem) pointNear(values map[string]float64) newton.Point {
	point := newton.Point{Signs: make([]int, len(p.Symbols)), Logs: make([]float64, len(p.Symbols))}
	for v := range p.Symbols {
		point.Signs[v] = cmp.Or(p.Signs[v], 1)
		value := expr.Float(p.Table.FactorExpr(v), values)
		if value != 0 && !math.IsNaN(value) && !math.IsInf(value, 0) {
			point.Signs[v], point.Logs[v] = signOf(value), math.Log(math.Abs(value))
		}
	}
	return point
}

func signOf(x float64) int { return int(math.Copysign(1, x)) }

// Land projects a random point on the steady states.
func (s *Search) Land(ctx context.Context) (newton.Solution, bool) {
	// Where there is no steady state, the residual can still vanish at infinity.
	const leastShare = 1e-60
	spreads := []float64{0.5, 1.5, 2.5} // of the logarithms
	spread := spreads[s.Starts%len(spreads)]
	s.Starts++
	p := s.problem
	start := newton.Point{Signs: slices.Clone(p.Signs), Logs: make([]float64, len(p.Symbols))}
	if !s.holdArguments(start, spread) {
		return newton.Solution{}, false
	}
	for v := range p.Symbols {
		switch {
		case !s.System.Movable[v]:
			start.Signs[v] = cmp.Or(start.Signs[v], 1)
		case p.IsBracket(v):
			s.startBracket(start, v)
		default:
			start.Logs[v] = spread * s.random.NormFloat64()
		}
	}
	at, landed := s.System.Project(ctx, start, projectionSteps)
	if !landed || s.System.LeastShare(at.Point) <= leastShare {
		return at, false
	}
	s.Landed++
	return at, true
}

// startBracket gives bracket v its value at start. Where its sign is open, every
// second start takes the one that it has where the variables are small.
func (s *Search) startBracket(start newton.Point, v int) {
	const leastShare = 1e-3
	sum := s.problem.Symbols[v].Value
	shares, logSize := newton.NewSystem([]newton.Sum{sum}, nil).Shares(0, start)
	share := floats.Sum(shares)
	if start.Signs[v] == 0 && s.Starts%2 == 0 {
		degree := func(t poly.Term) int {
			variables, _ := t.Mono.Split(s.problem.Variables)
			return variables.Degree()
		}
		lowest := slices.MinFunc(sum, func(a, b poly.Term) int { return degree(a) - degree(b) })
		share = math.Copysign(share, float64(lowest.Coef.Sign()))
	}
	start.Signs[v], start.Logs[v] = signOf(share), logSize+math.Log(max(math.Abs(share), leastShare))
}
