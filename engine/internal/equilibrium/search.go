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
	// Held has the values of the constants that calls hold still, at the last start.
	Held      map[string]rat.Rat
	Starts    int
	Landed    int // how many starts reached a steady state
	ownMisses int // how many starts near the own values have failed in a row
	random    *rand.Rand
	calls     *compiledCalls
}

// projectionSteps bounds the steps of Newton's method from one start.
const projectionSteps = 60

// NewSearch returns a search that has made no start.
func (p *Problem) NewSearch() *Search {
	movable := make([]bool, len(p.Symbols))
	for v, symbol := range p.Symbols {
		movable[v] = (symbol.Used || v < p.Variables) && (symbol.Varies || !p.IsCall(v))
	}
	for _, v := range p.arguments() {
		movable[v] = false
	}
	s := &Search{problem: p, System: newton.NewSystem(p.Rows, movable), random: rand.New(rand.NewPCG(1, 2)), calls: p.compileCalls()}
	if !p.IsRational() {
		s.System.Links = s.calls.links
	}
	return s
}

// FindExact looks for rational values of all variables and constants that pass
// CheckSteady. It starts from the values near, unless that is nil, and then from
// as many random points as starts says. It returns nil if it finds none, which
// proves nothing. Its only error is that of the context.
func (p *Problem) FindExact(ctx context.Context, near map[string]float64, starts int) (map[string]rat.Rat, error) {
	s := p.NewSearch()
	var values map[string]rat.Rat
	if near != nil {
		if at, landed := s.System.Project(ctx, p.PointNear(near), projectionSteps); landed {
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

// PointNear returns the point of some values. It gives the size 1 to a symbol that values leaves without one.
func (p *Problem) PointNear(values map[string]float64) newton.Point {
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

// Values names the variables and constants of a point.
func (p *Problem) Values(at newton.Point) map[string]float64 {
	values := make(map[string]float64, p.Named)
	for v, name := range p.Source.Names() {
		values[name] = float64(at.Signs[v]) * math.Exp(at.Logs[v])
	}
	return values
}

// Land projects a random point on the steady states. By turns, that point lies
// around the model's own values, and around 1.
func (s *Search) Land(ctx context.Context) (newton.Solution, bool) {
	// A model's own values can be so stiff that Newton's method crawls from them.
	const mostMisses = 2
	s.Starts++
	nearOwn := s.Starts%2 == 1 && s.ownMisses < mostMisses
	at, landed := s.land(ctx, nearOwn)
	switch {
	case nearOwn && landed:
		s.ownMisses = 0
	case nearOwn:
		s.ownMisses++
	}
	return at, landed
}

func (s *Search) land(ctx context.Context, nearOwn bool) (newton.Solution, bool) {
	start, defined := s.randomStart(nearOwn || !s.problem.IsRational() && s.Starts%2 == 1)
	if !defined {
		return newton.Solution{}, false
	}
	at, landed := s.System.Project(ctx, start, projectionSteps)
	// Where there is no steady state, the residual can still vanish at infinity.
	const leastShare = 1e-60
	if !landed || s.System.LeastShare(at.Point) <= leastShare {
		return at, false
	}
	s.Landed++
	return at, true
}

// spreads are the standard deviations of the logarithms, which the starts take in turn.
var spreads = []float64{0.5, 1.5, 2.5}

func (s *Search) randomStart(nearOwn bool) (start newton.Point, defined bool) {
	const mostDraws = 8 // to meet the domains of the calls
	p := s.problem
	start = newton.Point{Signs: make([]int, len(p.Symbols)), Logs: make([]float64, len(p.Symbols))}
	for v, sign := range p.Signs {
		start.Signs[v] = cmp.Or(sign, 1)
	}
	for draw := 0; draw < mostDraws && !defined; draw++ {
		s.drawNamed(start, spreads[(s.Starts-1)%len(spreads)]/float64(1+draw), nearOwn)
		defined = s.calls.set(start)
	}
	for v := p.Named; defined && v < len(p.Symbols); v++ {
		if p.Symbols[v].Used && p.IsBracket(v) {
			s.startBracket(start, v)
		}
	}
	return start, defined
}

// drawNamed gives the variables and constants their values at a start.
func (s *Search) drawNamed(start newton.Point, spread float64, nearOwn bool) {
	p := s.problem
	s.Held = map[string]rat.Rat{}
	for v, name := range p.Source.Names() {
		usual, own := p.Source.Usual(v, name)
		value := math.Copysign(math.Exp(spread*s.random.NormFloat64()), usual)
		switch held := p.Symbols[v].Used && !s.System.Movable[v]; {
		case !p.Symbols[v].Used && v >= p.Variables:
			value = usual
		case held && own && nearOwn:
			s.Held[name], value = p.Source.exactUsual(v, name), usual
		case held:
			s.Held[name] = RoundFloat(value, 1)
			value = s.Held[name].Float64()
		case own && nearOwn && s.Starts == 1:
			value = usual
		case own && nearOwn:
			value *= math.Abs(usual)
		case p.Signs[v] == 0 && s.random.IntN(2) == 0:
			value = -value
		}
		start.Signs[v], start.Logs[v] = signOf(value), math.Log(math.Abs(value))
	}
}

// startBracket gives bracket v its value at start. Where its sign is open, every
// fourth start takes the one that it has where the variables are small.
func (s *Search) startBracket(start newton.Point, v int) {
	const leastShare = 1e-3
	sum := s.problem.Symbols[v].Value
	shares, logSize := newton.NewSystem([]newton.Sum{sum}, nil).Shares(0, start)
	share := floats.Sum(shares)
	if sign := s.problem.Signs[v]; sign != 0 {
		share = math.Copysign(share, float64(sign))
	} else if s.Starts%4 == 2 {
		degree := func(t poly.Term) int {
			variables, _ := t.Mono.Split(s.problem.Variables)
			return variables.Degree()
		}
		lowest := slices.MinFunc(sum, func(a, b poly.Term) int { return degree(a) - degree(b) })
		share = math.Copysign(share, float64(lowest.Coef.Sign()))
	}
	start.Signs[v], start.Logs[v] = signOf(share), logSize+math.Log(max(math.Abs(share), leastShare))
}
