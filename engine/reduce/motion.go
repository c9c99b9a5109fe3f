package reduce

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/integrate"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A motion is that of the fast part alone, from the initial state. It is numerical.
type motion struct {
	// start and end give every symbol a value. Where the model has none, it is made up, and own is false.
	start, end map[string]float64
	own        bool
	// rests is false if the motion was not seen to end; end is then the start.
	rests    bool
	duration float64
}

// number returns x with 14 digits.
func number(x float64) *expr.Expr {
	value, err := rat.Parse(strconv.FormatFloat(x, 'g', 14, 64))
	if err != nil {
		return expr.Call("nan")
	}
	return expr.Num(value)
}

// withValues returns formulas in which the parameters and inputs of s are numbers, where values has them.
func withValues(s *ode.System, values map[string]float64, formulas []*expr.Expr) []*expr.Expr {
	numbers := map[string]*expr.Expr{}
	for _, name := range slices.Concat(s.ParameterNames(), s.Inputs) {
		if value, known := values[name]; known {
			numbers[name] = number(value)
		}
	}
	return indices.Map(formulas, expr.Substituter(numbers))
}

func vector(names []string, values map[string]float64) []float64 {
	x := make([]float64, len(names))
	for i, name := range names {
		x[i] = values[name]
	}
	return x
}

// move follows the fast field, with the time frozen at 0.
func (r *reducer) move(field []*expr.Expr) motion {
	const mostWork, tolerance, settled = 5e7, 1e-8, 1e-3
	s, rng := r.system, rand.New(rand.NewPCG(1, 1))
	m := motion{start: maps.Clone(r.values), own: true}
	m.start[s.Time] = 0
	needed := expr.Symbols(field...)
	for i, name := range slices.Concat(s.VariableNames(), s.ParameterNames(), s.Inputs) {
		if _, known := m.start[name]; !known {
			m.start[name] = 1 + rng.Float64()
			m.own = m.own && !slices.Contains(needed, name) && (i >= len(field) || field[i].IsZero())
		}
	}
	m.end = maps.Clone(m.start)
	frozen := indices.Map(withValues(s, m.start, field), expr.Substituter(map[string]*expr.Expr{s.Time: expr.Int(0)}))
	solver := integrate.New(frozen, s.VariableNames(), s.Time)
	solver.Tolerance = tolerance
	err := solver.Start(0, vector(s.VariableNames(), m.start))
	path := integrate.NewPath(solver)
	for err == nil && !solver.AtRest() {
		if err = path.Extend(r.ctx, solver, math.MaxFloat64, mostWork); slices.Max(solver.Peaks()) > 1e100 || solver.Time() > 1e100 {
			err = errors.ErrUnsupported
		}
	}
	if r.work += solver.Work; err != nil {
		return m
	}
	m.rests = true
	low, high := path.Range(0, path.End())
	for i, name := range s.VariableNames() {
		end := solver.State()[i]
		for k := len(path.Times) - 1; k > 0 && path.Times[k] > m.duration; k-- {
			if math.Abs(path.State(k - 1)[i]-end) > max(settled*(high[i]-low[i]), 1e-6*solver.Peaks()[i]) {
				m.duration = path.Times[k]
			}
		}
		if m.end[name] = end; math.Abs(end) < integrate.Negligible*solver.Peaks()[i] {
			m.end[name] = 0
		}
	}
	return m
}
