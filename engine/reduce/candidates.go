package reduce

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
)

// candidates returns the ways to take each promising variable as fast, the most
// promising first. A variable is promising if it relaxes quickly, and a step of
// Newton's method on its own equation would hardly change it.
func (s *search) candidates() (candidates [][]choice) {
	const points, leastRelaxations, hopeless = 120, 20, 4
	r, _ := newReducer(s.ctx, s.base, s.settings.Keep)
	ref, n := s.reference, len(s.base.Variables)
	layer := ref.mostLayer * ref.until
	places := make([]int, n)
	for i, name := range s.base.VariableNames() {
		places[i] = slices.Index(ref.names, name)
	}
	scales := indices.Pick(ref.scales(layer), places)
	solver := newIntegrator(s.base, r.values)
	defects, relaxations := make([]float64, n), make([][]float64, n)
	var states []map[string]float64
	for k, t := range ref.path.Sample(layer, ref.until, points) {
		state := indices.Pick(ref.path.At(t), places)
		if solver.Start(t, state) != nil {
			continue
		}
		for i, rate := range solver.Rates() {
			relaxation := -solver.Jacobian()[i*n+i]
			relaxations[i] = append(relaxations[i], relaxation)
			if defects[i] = max(defects[i], math.Abs(rate/relaxation)/scales[i]); !(relaxation > 0) {
				defects[i] = math.Inf(1)
			}
		}
		if k%(points/4) == 0 {
			states = append(states, r.valuesAt(t, state))
		}
	}
	order := slices.DeleteFunc(indices.Below(n), func(i int) bool {
		slices.Sort(relaxations[i])
		return r.kept[i] || len(states) == 0 || !(defects[i] < hopeless*s.settings.tolerance()) || relaxations[i][len(relaxations[i])/2]*ref.until < leastRelaxations
	})
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(defects[a], defects[b]) })
	processes := r.processes()
	for _, i := range order {
		candidates = append(candidates, append([]choice{{variable: i}}, r.fastestProcesses(i, processes, states)...))
	}
	return candidates
}

// A process changes the variables in a fixed direction, at some rate.
type process struct {
	reaction  string // empty for a term of the equations
	rate      *expr.Expr
	direction []*expr.Expr
}

// processes returns the reactions, or for a model without any, the distinct terms of its equations.
func (r *reducer) processes() (all []process) {
	s := r.system
	for j, net := range changes(s.Reactions) {
		p := process{reaction: s.Reactions[j].Name, rate: s.Reactions[j].Rate}
		for i, v := range s.Variables {
			if p.direction = append(p.direction, expr.Int(0)); r.reacts(i) {
				p.direction[i] = expr.Div(expr.Num(net.amounts[v.Name]), s.Volumes()[i])
			}
		}
		all = append(all, p)
	}
	if all != nil {
		return all
	}
	m, err := s.Smatrix(r.ctx)
	if err != nil {
		return nil
	}
	for j := range m.Terms {
		all = append(all, process{rate: m.TermExpr(j), direction: slices.Repeat([]*expr.Expr{expr.Int(0)}, len(s.Variables))})
	}
	for i, row := range m.Rows {
		for _, c := range row {
			all[c.Term].direction[i] = expr.Num(c.Value)
		}
	}
	return all
}

func (r *reducer) valuesAt(t float64, state []float64) map[string]float64 {
	values := maps.Clone(r.values)
	values[r.system.Time] = t
	for i, v := range r.system.Variables {
		values[v.Name] = state[i]
	}
	return values
}

// fastestProcesses returns the processes that do most to relax a variable at some states, and also change others.
func (r *reducer) fastestProcesses(variable int, processes []process, states []map[string]float64) (choices []choice) {
	const most, minor = 2, 0.1
	strengths := make([]float64, len(processes))
	for j, p := range processes {
		if p.direction[variable].IsZero() {
			continue
		}
		slope, err := expr.Derivative(expr.Mul(p.direction[variable], p.rate), r.system.Variables[variable].Name)
		for k := 0; err == nil && k < len(states); k++ {
			if value := expr.Float(slope, states[k]); !math.IsNaN(value) {
				strengths[j] -= value
			}
		}
	}
	order := indices.Below(len(processes))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(strengths[b], strengths[a]) })
	for _, j := range order[:min(len(order), most)] {
		moved := r.named(processes[j].direction)
		movesKept := slices.ContainsFunc(expr.Symbols(r.system.Volumes()...), func(name string) bool { return moved[name] != nil })
		if strengths[j] > max(minor*strengths[order[0]], 0) && len(moved) > 1 && !movesKept {
			choices = append(choices, choice{variable: variable, direction: processes[j].direction, reaction: processes[j].reaction})
		}
	}
	return choices
}
