package multistationarity

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/components"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// manyVariables is where the determinants, which are cubic, take a tenth of a
// second, and so give way to the steps that are about linear.
const manyVariables = 60

// largeSteps go first: the components, and for mass action the steps of about linear cost.
func (m *model) largeSteps(means Means) []step {
	refusal := means.exceeded(m.sys)
	if len(means.OwnStates) > 1 && refusal == nil {
		return nil // a witness at the model's own values says more
	}
	steps := []step{m.byComponents(means)}
	if m.n > manyVariables && len(m.problem.Symbols) == m.problem.Named {
		steps = append(steps, m.byCriteria(glance, ByGrowth, ByDeficiencyZero, ByDeficiencyOne, ByDetailedBalance), m.bySearches(m.searchFreeRates))
	}
	if refusal != nil {
		steps = append(steps, m.byFallback, func(context.Context) (*Result, error) { return nil, refusal })
	}
	return steps
}

// exceeded returns an error if a system is too large for more than the linear steps.
func (means Means) exceeded(sys *ode.System) error {
	if n := len(sys.Variables); means.MostVariables > 0 && n > means.MostVariables {
		return limit.TooLarge(fmt.Sprintf("no quick method decides a model of %d variables", n))
	}
	return nil
}

// mostParts bounds the formulas that get the linear steps, which take some 6 µs and 300 bytes for each part.
const mostParts = 500_000

// refuseEarly spares a system the search for its laws, where no linear step can apply.
func (means Means) refuseEarly(scope Scope) error {
	err := means.exceeded(scope.System)
	if err == nil {
		return nil
	}
	parts := 0
	for _, v := range scope.System.Variables {
		parts = min(parts+v.RHS.Size(), mostParts)
	}
	if class, _ := scope.System.Class(); class == ode.Polynomial && parts < mostParts {
		return nil
	}
	if components.Find(components.Model{System: scope.System, Region: scope.Region}).Pays() {
		return nil
	}
	return err
}

// searchFreeRates is searchRatios where each term has its own rate constant. If the
// steady states are toric, each tangent to them gives ratios that keep a state steady.
func (m *model) searchFreeRates(ctx context.Context) (*Witness, error) {
	const draws, mostMisses = 200, 4
	rates := m.problem.FreeRates(ctx, m.lawFormulas)
	if rates == nil {
		return nil, ctx.Err()
	}
	laws, ok := m.lawsAt(rates.Ones())
	if !ok {
		return nil, nil
	}
	misses := 0
	for tangent := range rates.Tangents(ctx, draws) {
		ratios := powersOfTwo(tangent, m.n)
		if ratios == nil {
			continue
		}
		shares := make([]rat.Rat, m.n)
		for v, ratio := range ratios {
			shares[v] = ratio.Sub(one)
		}
		first := rates.Place(ctx, laws, shares)
		if first == nil {
			continue
		}
		if rates.StaysSteady(ratios) {
			second := make([]rat.Rat, m.n)
			for v, ratio := range ratios {
				second[v] = first[v].Mul(ratio)
			}
			if w := m.keep(m.exactWitness(ctx, rates.SteadyAt(first), second)); w != nil {
				return w, nil
			}
		}
		misses++
		if misses == mostMisses {
			break
		}
	}
	return nil, ctx.Err()
}

// lawsAt returns the coefficients of the laws at values of the constants, unless one has no value there.
func (m *model) lawsAt(point []rat.Rat) (rows []lp.Vector, ok bool) {
	values := make(map[string]rat.Rat, m.problem.Named)
	for k, name := range m.problem.Source.Constants {
		values[name] = point[m.n+k]
	}
	rows = make([]lp.Vector, len(m.laws))
	for i, law := range m.laws {
		for _, c := range law.Coefficients {
			value, err := expr.Exact(c.Value, values)
			if err != nil {
				return nil, false
			}
			if !value.IsZero() {
				rows[i] = append(rows[i], lp.Entry{Index: c.Variable, Value: value})
			}
		}
	}
	return rows, true
}

// Two steady states of a model differ in some component, and have the same totals
// there. So a no in each is a no, and so is one component without a steady state.
// A yes in one needs steady states of the others, at the same values of what they share.

func (m *model) split() *components.Split {
	return components.Find(components.Model{System: m.sys, Region: m.region, Laws: m.lawFormulas})
}

func (m *model) byComponents(means Means) step {
	return func(ctx context.Context) (*Result, error) {
		if m.n <= components.FewVariables {
			return nil, nil
		}
		if split := m.split(); split.Pays() {
			return m.combine(ctx, split, means)
		}
		return nil, nil
	}
}

// combine returns nil if the model is better tried in one piece.
func (m *model) combine(ctx context.Context, split *components.Split, means Means) (*Result, error) {
	whole := &Result{Verdict: No, Method: ByComponents}
	var open *Result // for the first component without a verdict
	var refusal error
	someYes := false
	for c := range split.Len() {
		part := split.Model(c)
		r, err := Decide(ctx, Scope{System: part.System, Region: part.Region}, means)
		switch {
		case isRefusal(err):
			refusal = err
		case err != nil:
			return nil, err
		case r.Method == ByGrowth:
			return r, nil
		case r.Verdict == Yes && !someYes:
			if w := m.keep(m.extend(ctx, split, c, r.Witness)); w != nil {
				return &Result{Verdict: Yes, Method: ByWitness, Witness: w}, nil
			}
			someYes = true
		case r.Verdict == Unknown && open == nil:
			open, r.Why = r, fmt.Sprintf("in the part of the model that has %s, %s", part.System.Variables[0].Name, r.Why)
		case r.Method == BySolver:
			whole.Method, whole.Solver = BySolver, r.Solver
		}
	}
	switch {
	case someYes:
		return nil, ctx.Err()
	case refusal != nil:
		return nil, refusal
	case open != nil:
		return open, nil
	}
	return whole, nil
}

// extend makes a witness of the model of one in fractions for a component, or returns nil.
func (m *model) extend(ctx context.Context, split *components.Split, c int, own *Witness) *Witness {
	if own.Radius > 0 {
		return nil
	}
	first := maps.Clone(own.Parameters)
	maps.Copy(first, own.States[0])
	values, _ := split.Extend(ctx, c, first) // none once the context ends
	if values == nil {
		return nil
	}
	var point []rat.Rat
	for _, name := range m.problem.Source.Names() {
		point = append(point, values[name])
	}
	second := slices.Clone(point[:m.n])
	for _, v := range split.Variables(c) {
		second[v] = own.States[1][m.sys.Variables[v].Name]
	}
	return m.exactWitness(ctx, point, second)
}

// confirms applies the method of a no afresh.
func (m *model) confirms(ctx context.Context, method Method) (bool, error) {
	switch {
	case method == ByComponents:
		fails, err := m.hasComponent(ctx, criteria, false)
		return !fails, err
	case method == ByGrowth && m.split().Pays():
		if holds, err := m.hasComponent(ctx, []Method{ByGrowth}, true); holds || err != nil {
			return holds, err
		}
	}
	return m.meetsOneOf(ctx, []Method{method})
}

// hasComponent reports whether some component meets one of the criteria, or if meets is false, none of them.
func (m *model) hasComponent(ctx context.Context, methods []Method, meets bool) (bool, error) {
	split := m.split()
	for c := range split.Len() {
		part := split.Model(c)
		own, err := newModel(ctx, Scope{System: part.System, Region: part.Region})
		if err != nil {
			return false, err
		}
		if holds, err := own.meetsOneOf(ctx, methods); err != nil || holds == meets {
			return true, err
		}
	}
	return false, nil
}
