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
	"github.com/moiety-crn/moiety/engine/internal/roots"
	"github.com/moiety-crn/moiety/engine/rat"
)

// The work for all steady states at the model's own values, in the units of
// roots.Problem: about 0.15 s, and 0.9 s where no constant is left to vary.
const ownWork, onlyWork = 50_000_000, 300_000_000

// ownStarts bounds the random starts before that. It was not tuned.
const ownStarts = 24

// tinyValue stands in for a parameter that is 0 in the model, and positive here.
const tinyValue = 1e-6

// ownStates are the steady states at the model's own values and totals at which
// no positive variable is zero.
type ownStates struct {
	points   []map[string]float64 // with the constants
	complete bool                 // it is proved that there are no others
}

// isOneClass reports whether the system has one set of equations and one class, so
// that its own steady states are all that it can have.
func (m *model) isOneClass() bool {
	source := m.problem.Source
	// A constant that only scales an equation, as a volume does, changes no steady state.
	formulas := slices.DeleteFunc(source.Divisors(), func(d *expr.Expr) bool { return d.Kind() == expr.KindSymbol })
	for _, row := range m.problem.Rows[:m.problem.Balances] {
		named, _ := equilibrium.Content(row).Split(m.problem.Named)
		_, common := named.Split(m.n)
		formulas = append(formulas, m.problem.Expr(row.Times(equilibrium.Unit(common.Pow(-1)))))
	}
	isConstant := func(name string) bool { return !slices.Contains(source.Variables, name) }
	return len(m.laws) == 0 && !slices.ContainsFunc(expr.Symbols(slices.Concat(formulas, source.Positive)...), isConstant)
}

// ownValues has the initial state and the constants, with 1 or -1 where the model gives none.
func (m *model) ownValues() map[string]float64 {
	source, values := m.problem.Source, map[string]float64{}
	for v, name := range source.Names() {
		values[name], _ = source.Usual(v, name)
		if own, given := source.Own[name]; given && own == 0 {
			values[name] = tinyValue
		}
	}
	return values
}

func (m *model) ownStates(ctx context.Context) (*ownStates, error) {
	if m.own != nil {
		return m.own, nil
	}
	source, values := m.problem.Source, m.ownValues()
	found, err := roots.Find(ctx, m.ownProblem(ctx, values))
	if err != nil {
		return nil, err
	}
	m.own = &ownStates{complete: found.Complete && !found.Modular && len(found.Families)+len(found.Doubtful) == 0}
	for _, root := range found.Roots {
		point, inside := maps.Clone(values), true
		for v, value := range root.Values() {
			point[source.Variables[v]] = value
			inside = inside && (value > 0 || source.Signs[v] == 0)
		}
		if inside {
			m.own.points = append(m.own.points, point)
		}
	}
	return m.own, nil
}

func (m *model) ownProblem(ctx context.Context, values map[string]float64) roots.Problem {
	source := m.problem.Source
	p := roots.Problem{Unknowns: source.Variables, Rates: indices.Below(m.n), Work: ownWork}
	if m.isOneClass() {
		p.Work = onlyWork
	}
	initial := map[string]rat.Rat{}
	for v, name := range source.Variables {
		initial[name] = equilibrium.RoundFloat(values[name], floatDigits)
		p.Start, p.Real = append(p.Start, values[name]), append(p.Real, source.Signs[v] == 0)
	}
	for _, point := range m.landed {
		p.Hints = append(p.Hints, m.inOrder(point))
	}
	numbers := asNumbers(m.roundParameters(values, floatDigits))
	square, replaced := m.inClass(ctx, initial, values)
	given := source.With(numbers)
	p.Equations, p.Positive, p.Implied = square.With(numbers).Zero, given.Positive, indices.Pick(given.Zero, replaced)
	for _, v := range replaced {
		p.Rates[v] = -1
	}
	return p
}

func (m *model) hasOwnStates() bool {
	return (m.hasOwnValues() || len(m.problem.Source.Constants) == 0 || m.isOneClass()) && m.n > 0 && m.n <= mostPairVariables
}

// ownSearches takes the model's own steady states as given, if they are.
func (m *model) ownSearches(given []map[string]float64) []search {
	if given == nil || m.isOneClass() {
		return []search{m.landOwn, m.searchOwn}
	}
	var points []map[string]float64
	source, values := m.problem.Source, m.ownValues()
	for _, state := range given {
		point, inside := maps.Clone(values), true
		for v, name := range source.Variables {
			value, has := state[name]
			point[name], inside = value, inside && has && (value > 0 || source.Signs[v] == 0)
		}
		if inside {
			points = append(points, point)
		}
	}
	searches := []search{func(ctx context.Context) (*Witness, error) { return m.encloseTwoOf(ctx, points) }}
	if len(points) < 2 && len(given) >= 2 && slices.Contains(slices.Collect(maps.Values(source.Own)), 0) {
		// States with a species at zero may become positive once the model's zeros are tiny values.
		searches = append(searches, m.landOwn, m.searchOwn)
	}
	return searches
}

// landOwn looks for the model's own steady states from a few random starts, in logarithms.
func (m *model) landOwn(ctx context.Context) (*Witness, error) {
	if !m.hasOwnStates() {
		return nil, nil
	}
	values := m.ownValues()
	own, e := m.ownProblem(ctx, values), m.problem.Source
	e.Zero, e.Positive, e.Constants, e.Signs = own.Equations, own.Positive, nil, e.Signs[:m.n]
	problem, err := equilibrium.New(ctx, e)
	if err != nil {
		return nil, ctx.Err()
	}
	const sameState = 1e-6
	var points []map[string]float64
	rows := len(problem.Rows) + len(problem.Calls())
	for s := problem.NewSearch(); s.Starts < max(4, min(ownStarts, pairWork/8/(rows*rows))) && ctx.Err() == nil; {
		at, landed := s.Land(ctx)
		if !landed {
			continue
		}
		point := maps.Clone(values)
		maps.Copy(point, problem.Values(at.Point))
		if !slices.ContainsFunc(points, func(other map[string]float64) bool { return m.distance(proposal{point, other}) < sameState }) {
			points = append(points, point)
		}
	}
	m.landed = points
	return m.encloseTwoOf(ctx, points)
}

// searchOwn seeks all of the model's own steady states.
func (m *model) searchOwn(ctx context.Context) (*Witness, error) {
	if !m.hasOwnStates() {
		return nil, nil
	}
	own, err := m.ownStates(ctx)
	if err != nil {
		return nil, err
	}
	return m.encloseTwoOf(ctx, own.points)
}

func (m *model) distance(p proposal) (sum float64) {
	for _, name := range m.problem.Source.Variables {
		if gap := math.Abs(p[0][name] - p[1][name]); gap > 0 {
			sum += gap / (math.Abs(p[0][name]) + math.Abs(p[1][name]))
		}
	}
	return sum
}

// encloseTwoOf tries the points that are farthest apart first.
func (m *model) encloseTwoOf(ctx context.Context, points []map[string]float64) (*Witness, error) {
	const mostProposals = 4
	var proposals []proposal
	for i, first := range points {
		for _, second := range points[i+1:] {
			proposals = append(proposals, proposal{first, second})
		}
	}
	slices.SortStableFunc(proposals, func(a, b proposal) int { return cmp.Compare(m.distance(b), m.distance(a)) })
	for _, p := range proposals[:min(len(proposals), mostProposals)] {
		if w := m.keep(m.enclose(ctx, p)); w != nil {
			return w, nil
		}
	}
	return nil, ctx.Err()
}

func (m *model) hasOwnValues() bool {
	return slices.ContainsFunc(m.problem.Source.Constants, func(name string) bool { return m.problem.Source.Own[name] != 0 })
}

// hasOneStateAtMost is the criterion ByEnumeration.
func (m *model) hasOneStateAtMost(ctx context.Context) (bool, error) {
	if !m.isOneClass() || m.n > mostPairVariables {
		return false, nil
	}
	own, err := m.ownStates(ctx)
	return err == nil && own.complete && len(own.points) < 2, err
}
