package ode

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/program"
)

// A Region is where the variables range. It is a convention, found in part by
// seeded sampling, and every verdict that uses it is exact for it as stated.
type Region struct {
	// Real names the variables that may be negative: those that start so, and
	// those that are no species and whose equation can take them below zero.
	Real []string
	// Positive are the denominators that could change sign, each negated if it is
	// negative at the initial state. A pole that cancels is no border, unless it
	// lies on the edge of the region, as that of x/x does: the rate has no value there.
	Positive []*expr.Expr
}

// regionSamples points are tried for each question about the region.
const regionSamples = 48

func (s *System) region(ctx context.Context, values map[string]float64, early []earlyForm) Region {
	sampler := newSampler(s, values)
	sampler.early = early
	species := s.Species()
	for i, v := range s.Variables {
		sampler.real[i] = values[v.Name] < 0
	}
	var kept []*expr.Expr
	for grown := true; grown && ctx.Err() == nil; {
		grown, kept = false, sampler.denominators(ctx)
		for i, v := range s.Variables {
			if !sampler.real[i] && !species[v.Name] && ctx.Err() == nil && sampler.crossesZero(i, kept) {
				sampler.real[i], grown = true, true
			}
		}
	}
	r := Region{Positive: append(kept, sampler.cancelledZeros()...)}
	for i, v := range s.Variables {
		if sampler.real[i] {
			r.Real = append(r.Real, v.Name)
		}
	}
	return r
}

// Species marks the names that have a compartment or take part in a reaction.
func (s *System) Species() map[string]bool {
	species := map[string]bool{}
	for _, v := range s.Variables {
		species[v.Name] = v.Size != nil
	}
	for _, r := range s.Reactions {
		for _, p := range slices.Concat(r.Reactants, r.Products) {
			species[p.Species] = true
		}
		for _, name := range r.Modifiers {
			species[name] = true
		}
	}
	return species
}

// A sampler evaluates a system at random states. Its inputs are the variables,
// and then the other symbols.
type sampler struct {
	system  *System
	program *program.Program
	refs    []program.Ref // see rates
	names   map[string]int
	start   []float64 // NaN where the model gives no value
	real    []bool    // by variable
	early   []earlyForm
	rng     *rand.Rand
}

func newSampler(s *System, values map[string]float64) *sampler {
	names := slices.Concat(s.VariableNames(), s.ParameterNames(), s.Inputs)
	m := &sampler{system: s, program: program.New(names), names: make(map[string]int, len(names)), real: make([]bool, len(s.Variables)), rng: rand.New(rand.NewPCG(1, 1))}
	for i, name := range names {
		value, ok := values[name]
		if !ok {
			value = math.NaN()
		}
		m.names[name], m.start = i, append(m.start, value)
	}
	return m
}

// rates compiles the right-hand sides when they are first needed, which for most networks is never.
func (m *sampler) rates() []program.Ref {
	if m.refs == nil {
		m.refs = m.program.Add(m.system.RHS()...)
	}
	return m.refs
}

// The most that the logarithms of a drawn point deviate, typically: a few powers of ten, or many.
const usualSpread, widestSpread = 3, 30

// draw returns a point with the model's parameters, and variables around their initial values or 1.
func (m *sampler) draw(rng *rand.Rand, most float64) []float64 {
	point, spread := slices.Clone(m.start), most*rng.Float64()
	for i, value := range point {
		if i >= len(m.real) && !math.IsNaN(value) {
			continue
		}
		if value == 0 || math.IsNaN(value) || rng.IntN(4) == 0 {
			value = 1
		}
		if point[i] = math.Abs(value) * math.Exp(spread*rng.NormFloat64()); i < len(m.real) && m.real[i] && rng.IntN(2) == 0 {
			point[i] = -point[i]
		}
	}
	return point
}

// crossesZero looks for a state of the region at which variable i is 0 and falls.
func (m *sampler) crossesZero(i int, positive []*expr.Expr) bool {
	if len(m.start) > manySymbols && !m.mayFall(i) {
		return false
	}
	own, sides := m.rates()[i], m.program.Add(positive...)
	machine := m.program.Floats(append(sides, own))
	fallsAt := func(point []float64) bool {
		machine.Run(point)
		nearby := math.Abs(machine.Value(own))
		point[i] = 0
		machine.Run(point)
		inside := !slices.ContainsFunc(sides, func(side program.Ref) bool { return !(machine.Value(side) > 0) })
		rate := machine.Value(own)
		return inside && rate < -1e-12*nearby && !math.IsInf(rate, 0)
	}
	for range regionSamples {
		if fallsAt(m.draw(m.rng, usualSpread)) {
			return true
		}
	}
	if !m.mayFall(i) {
		return false
	}
	// An initial value of 0 says nothing of a variable's scale.
	far := rand.New(rand.NewPCG(2, 2))
	for range regionSamples {
		if fallsAt(m.draw(far, widestSpread)) {
			return true
		}
	}
	return false
}

// manySymbols is where drawing them all, again for each variable, begins to cost
// seconds. A smaller model draws in any case, so that its samples stay those of stored reports.
const manySymbols = 1000

// mayFall reports whether signs alone allow the rate of variable i to be negative where that is 0.
func (m *sampler) mayFall(i int) bool {
	signsOf := algebra.Oracle(func(name string) function.Signs {
		switch v, known := m.names[name]; {
		case !known || v < len(m.real) && m.real[v]:
			return function.Any
		case v == i:
			return function.Zero
		case v >= len(m.real) && m.start[v] < 0:
			return function.Negative
		}
		return function.NonNegative
	})
	return signsOf(m.system.Variables[i].RHS).Has(function.Negative)
}

func (m *sampler) denominators(ctx context.Context) (positive []*expr.Expr) {
	signsOf := algebra.Oracle(func(name string) function.Signs {
		switch i := m.names[name]; {
		case i < len(m.real) && m.real[i]:
			return function.Any
		case i >= len(m.real) && m.start[i] < 0:
			return function.Negative
		}
		return function.Positive
	})
	varies := expr.Mentions(func(name string) bool { return m.names[name] < len(m.real) })
	var points [][]float64
	for _, divisor := range expr.Divisors(m.system.RHS()...) {
		if signs := signsOf(divisor); !signs.Has(function.Negative) || !signs.Has(function.Positive) || !varies(divisor) || ctx.Err() != nil {
			continue
		}
		for len(points) <= regionSamples {
			points = append(points, m.draw(m.rng, usualSpread))
		}
		refs := m.program.Add(divisor, m.atStart(divisor))
		machine := m.program.Floats(refs)
		machine.Run(m.start)
		first := machine.Value(refs[1])
		if first == 0 || math.IsNaN(first) || m.cancels(machine, refs[0], points) {
			continue
		}
		if first < 0 {
			divisor = expr.Neg(divisor)
		}
		positive = append(positive, divisor)
	}
	return positive
}

// atStart returns a divisor as it is at time 0. Its limit in time may have the other sign at the initial state.
func (m *sampler) atStart(divisor *expr.Expr) *expr.Expr {
	if at := slices.IndexFunc(m.early, func(f earlyForm) bool { return expr.Equal(f.settled, divisor) }); at >= 0 {
		return m.early[at].atStart
	}
	return divisor
}

// cancelledZeros returns the cancelled divisors that are positive at the start, and can be 0 but not negative.
func (m *sampler) cancelledZeros() (positive []*expr.Expr) {
	signsOf := algebra.Oracle(func(name string) function.Signs {
		switch i, known := m.names[name]; {
		case !known || m.start[i] < 0 || i < len(m.real) && m.real[i]:
			return function.Any
		case i < len(m.real):
			return function.NonNegative
		}
		return function.Positive
	})
	for _, divisor := range m.system.Cancelled {
		refs := m.program.Add(divisor)
		machine := m.program.Floats(refs)
		if machine.Run(m.start); signsOf(divisor) == function.NonNegative && machine.Value(refs[0]) > 0 {
			positive = append(positive, divisor)
		}
	}
	return positive
}

// cancels reports whether a divisor is seen to change sign between points, and the rates stay bounded wherever it does.
func (m *sampler) cancels(machine *program.Floats, divisor program.Ref, points [][]float64) bool {
	const enoughCrossings = 3
	crossings := 0
	for tries := 0; tries < regionSamples && crossings < enoughCrossings; tries++ {
		from, to := points[tries], points[tries+1]
		along := func(share float64) []float64 {
			point := slices.Clone(from)
			for i := range m.real {
				point[i] += share * (to[i] - from[i])
			}
			return point
		}
		crossing, found := bisect(func(share float64) float64 {
			machine.Run(along(share))
			return machine.Value(divisor)
		})
		if !found {
			continue
		}
		if m.blowsUp(func(distance float64) []float64 { return along(crossing + distance) }) {
			return false
		}
		crossings++
	}
	return crossings > 0
}

// bisect returns where f changes sign from 0 to 1.
func bisect(f func(float64) float64) (at float64, found bool) {
	low, high, first := 0.0, 1.0, f(0)
	if !(first*f(1) < 0) {
		return 0, false
	}
	for range 60 {
		if at = (low + high) / 2; f(at)*first > 0 {
			low = at
		} else {
			high = at
		}
	}
	return at, true
}

// blowsUp reports whether some rate varies more, not less, over ever shorter steps towards a point.
func (m *sampler) blowsUp(near func(distance float64) []float64) bool {
	refs := m.rates()
	machine := m.program.Floats(refs)
	ratesAt := func(distance float64) []float64 {
		machine.Run(near(distance))
		rates := make([]float64, len(refs))
		for i, ref := range refs {
			rates[i] = machine.Value(ref)
		}
		return rates
	}
	far, farther, near1, near2 := ratesAt(1e-5), ratesAt(2e-5), ratesAt(1e-8), ratesAt(2e-8)
	for i := range refs {
		if math.Abs(near1[i]-near2[i]) > 2*math.Abs(far[i]-farther[i])+1e-5*math.Abs(far[i]) {
			return true
		}
	}
	return false
}
