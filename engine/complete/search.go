package complete

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A search looks for a degenerate steady state in floating point. It lands on
// the steady states of the model itself, with its shared and numeric constants,
// and walks on them down the logarithm of the Jacobian's determinant until that
// changes sign. It only proposes: see witness.go.
type search struct {
	*form
	steady  *newton.System // the rows
	stacked *newton.System // the rows whose Jacobian is in question
	rng     *rand.Rand
	held    map[string]rat.Rat // the arguments of calls, at the last start
	starts  int
	landed  int // how many starts reached a steady state
}

// rankTolerance is the distance below which scaled rows count as dependent.
const rankTolerance = 1e-9

func newSearch(f *form) *search {
	movable := make([]bool, len(f.symbols))
	for v, s := range f.symbols {
		movable[v] = (s.used || v < f.variables) && !f.isCall(v)
	}
	for _, v := range f.arguments() {
		movable[v] = false
	}
	return &search{
		form: f, steady: newton.NewSystem(f.rows, movable), stacked: newton.NewSystem(f.stack(), movable),
		rng: rand.New(rand.NewPCG(1, 2)),
	}
}

// searchWork bounds the starts times the square of the columns, so that large
// models end well within the usual budget.
const searchWork = 400_000

// run makes up to the given number of further starts.
func (s *search) run(ctx context.Context, starts int) *Evidence {
	if n := len(s.columns); s.starts > 0 && n > 0 {
		starts = min(starts, searchWork/(n*n)-s.starts)
	}
	for ; starts > 0 && ctx.Err() == nil; starts-- {
		at, ok := s.land(ctx)
		if !ok {
			continue
		}
		rows := s.independentRows(ctx, at.Point)
		if len(rows) < len(s.columns) {
			if values := s.exactSteadyState(ctx, at.Point, s.checkDegenerate); values != nil {
				return &Evidence{Witness: values}
			}
			continue
		}
		w := walk{s, rows, 4 + 2*float64(s.starts%4)}
		if fold, ok := w.descend(ctx, at); ok {
			if evidence := s.certify(ctx, fold, rows); evidence != nil {
				return evidence
			}
		}
	}
	return nil
}

// land projects a random point on the steady states.
func (s *search) land(ctx context.Context) (newton.Solution, bool) {
	spread := []float64{0.5, 1.5, 2.5}[s.starts%3]
	s.starts++
	p := newton.Point{Signs: slices.Clone(s.signs), Logs: make([]float64, len(s.symbols))}
	if !s.holdArguments(p, spread) {
		return newton.Solution{}, false
	}
	for v, symbol := range s.symbols {
		switch {
		case !s.steady.Movable[v]:
			p.Signs[v] = cmp.Or(p.Signs[v], 1)
		case !s.isBracket(v):
			p.Logs[v] = spread * s.rng.NormFloat64()
		default:
			shares, logSize := newton.NewSystem([]newton.Sum{symbol.value}, nil).Shares(0, p)
			value := floats.Sum(shares)
			if p.Signs[v] == 0 && s.starts%2 == 0 { // where the sign is open, favour the usual one
				value = math.Copysign(value, float64(s.usualSign(v)))
			}
			p.Signs[v], p.Logs[v] = int(math.Copysign(1, value)), logSize+math.Log(max(math.Abs(value), 1e-3))
		}
	}
	at, ok := s.steady.Project(ctx, p, 60)
	// Where there is no steady state, the residual can still vanish at infinity.
	if ok = ok && s.steady.LeastShare(at.Point) > 1e-60; ok {
		s.landed++
	}
	return at, ok
}

// usualSign returns the sign of a bracket where the variables are small.
func (s *search) usualSign(v int) int {
	value := s.symbols[v].value
	lowest := slices.MinFunc(indices(len(value)), func(a, b int) int {
		x, _ := value[a].Mono.Split(s.variables)
		y, _ := value[b].Mono.Split(s.variables)
		return x.Degree() - y.Degree()
	})
	return value[lowest].Coef.Sign()
}

// independentRows returns a basis among the stacked rows at p, with all the laws
// and brackets that it can have.
func (s *search) independentRows(ctx context.Context, p newton.Point) []int {
	gradients := s.stacked.Jacobian(p)
	for i, row := range gradients {
		gradients[i] = pick(row, s.columns)
	}
	rows := newton.Basis(ctx, gradients, rankTolerance, span(s.variables, len(gradients)), indices(s.variables))
	slices.Sort(rows)
	return rows
}

// A walk descends on the determinant of some stacked rows.
type walk struct {
	*search
	rows []int
	// depth is the logarithm of how much smaller than its row a term may get
	// freely. A penalty beyond it keeps the walk from determinants that are small
	// only because terms are.
	depth float64
}

// A station is a steady state that a walk has evaluated.
type station struct {
	newton.Solution
	sign      float64
	objective float64
	lu        mat.LU
}

func (w walk) evaluate(at newton.Solution) *station {
	st := &station{Solution: at}
	st.lu.Factorize(newton.Square(pick(w.stacked.Jacobian(at.Point), w.rows), w.columns))
	st.objective, st.sign = st.lu.LogDet()
	for i := range w.stacked.Rows {
		shares, _ := w.stacked.Shares(i, at.Point)
		for _, share := range shares {
			st.objective += math.Pow(w.excess(share), 2) / 2
		}
	}
	return st
}

func (w walk) excess(share float64) float64 { return max(0, -math.Log(math.Abs(share))-w.depth) / 2 }

// gradient returns the gradient of the objective by the logarithms of the symbols.
func (w walk) gradient(st *station) []float64 {
	var inverse mat.Dense
	n := len(w.rows)
	_ = st.lu.SolveTo(&inverse, false, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))) // ill-conditioning is the goal
	gradient, response := make([]float64, len(w.symbols)), make([]float64, len(w.symbols))
	for i, row := range w.stacked.Rows {
		shares, _ := w.stacked.Shares(i, st.Point)
		weights, total := make([]float64, len(row)), 0.0
		place, chosen := slices.BinarySearch(w.rows, i)
		for c, v := range w.columns {
			if response[v] = 0; chosen && !inverse.IsEmpty() {
				response[v] = inverse.At(c, place)
			}
		}
		for k, t := range row {
			for _, p := range t.Mono {
				weights[k] += shares[k] * float64(p.Exp) * response[p.Var]
			}
			weights[k] -= w.excess(shares[k]) / 2
			total += weights[k]
		}
		for k, share := range shares {
			weights[k] -= total * math.Abs(share)
		}
		newton.AddGradient(gradient, row, weights)
	}
	return gradient
}

// descend returns a steady state at which the determinant nearly vanishes.
func (w walk) descend(ctx context.Context, from newton.Solution) (newton.Point, bool) {
	const steps, shortest, longest = 40, 0.02, 3.0
	here := w.evaluate(from)
	var direction []float64
	for step, length := 0, 1.0; step < steps && length > shortest && ctx.Err() == nil; step++ {
		if direction == nil {
			direction = w.steady.Tangent(here.Solution, w.gradient(here))
			steepness := floats.Norm(direction, math.Inf(1))
			if !(steepness > 1e-6) || math.IsInf(steepness, 0) {
				break
			}
			floats.Scale(-1/steepness, direction)
		}
		at, ok := w.steady.Project(ctx, here.Moved(length, direction), 12)
		if !ok {
			length /= 3
			continue
		}
		switch next := w.evaluate(at); {
		case next.sign != here.sign:
			return w.bisect(ctx, here, next)
		case next.objective < here.objective:
			here, direction, length = next, nil, min(1.5*length, longest)
		default:
			length /= 3
		}
	}
	return newton.Point{}, false
}

// bisect closes in on a change of sign. Two stations on different branches do not close in.
func (w walk) bisect(ctx context.Context, a, b *station) (newton.Point, bool) {
	for range 18 {
		gap := floats.SubTo(make([]float64, len(a.Logs)), b.Logs, a.Logs)
		at, ok := w.steady.Project(ctx, a.Moved(0.5, gap), 12)
		if !ok {
			return newton.Point{}, false
		}
		if middle := w.evaluate(at); middle.sign == a.sign {
			a = middle
		} else {
			b = middle
		}
	}
	return a.Point, floats.Distance(a.Logs, b.Logs, math.Inf(1)) < 1e-2
}
