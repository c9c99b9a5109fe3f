package laws

import (
	"cmp"
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// Linear returns a basis over Q(parameters) of the linear laws. It has as many
// moieties, the minimal semi-positive laws, as can be independent (fewer only
// where finding them passes a limit on work), and they come first.
// Next come other unconditional laws, and last those with parameters.
// If the context ends in the search for moieties, a plain basis comes with its error.
func Linear(ctx context.Context, s *ode.System) ([]Law, error) {
	work := &reprievable{Context: ctx}
	m := newModel(work, s)
	basis, err := m.linearWith(work, func(_ context.Context, basis []numberVector, width int) ([]numberVector, error) {
		moieties, err := spanningMoieties(ctx, basis, width)
		if err != nil && ctx.Err() != nil {
			work.reprieved = true // what is left takes little time
			return nil, nil
		}
		return moieties, err
	})
	if err != nil {
		return nil, err
	}
	laws := make([]Law, len(basis))
	for i, law := range basis {
		laws[i] = m.linearLaw(law)
	}
	if err := m.table.Err(); err != nil {
		return nil, err
	}
	if work.reprieved {
		return laws, ctx.Err()
	}
	return laws, nil
}

// A reprievable context no longer reports its end once it is reprieved.
type reprievable struct {
	context.Context
	reprieved bool
}

func (c *reprievable) Err() error {
	if c.reprieved {
		return nil
	}
	return c.Context.Err()
}

// A linearLaw has the coefficients of the variables.
type linearLaw struct {
	form
	unconditional bool
}

func (m *model) linear(ctx context.Context) ([]linearLaw, error) {
	return m.linearWith(ctx, spanningMoieties)
}

// linearWith takes the search for moieties as an argument.
func (m *model) linearWith(ctx context.Context, findMoieties func(context.Context, []numberVector, int) ([]numberVector, error)) ([]linearLaw, error) {
	generic, spaces, err := m.linearSpaces(ctx)
	if err != nil {
		return nil, err
	}
	var moieties, others, parametric []form
	for _, space := range spaces {
		some, err := findMoieties(ctx, space.basis, len(m.Variables))
		if err != nil {
			return nil, err
		}
		moieties, others = append(moieties, m.forms(some, space.units)...), append(others, m.forms(space.basis, space.units)...)
	}
	for _, r := range generic {
		if !isNumeric(r) {
			parametric = append(parametric, m.inUnits(mapValues(r, m.table.FromPoly), spaces[0].units))
		}
	}
	for attempt := range maxAttempts {
		p := newPoint(m.table, overParameters, attempt)
		span := sparse.NewEchelon(p.Field)
		var laws []linearLaw
		for i, candidates := range [][]form{moieties, others, parametric} {
			for _, f := range shortestIndependent(ctx, p, span, candidates) {
				laws = append(laws, linearLaw{f, i < 2})
			}
		}
		if err := m.table.Err(); err != nil || len(laws) == len(generic) && !p.pole {
			return laws, err
		}
	}
	return nil, errNoSample
}

// A space holds the laws whose coefficients are numbers when variable i is
// measured as units[i] times itself. A unit is one term, or nil for 1.
type space struct {
	basis []numberVector // in reduced echelon form
	units []terms.Sum
}

// linearSpaces returns the linear laws over Q(parameters), in amounts, and the
// unconditional ones: in amounts, and if that can differ, as the variables are.
func (m *model) linearSpaces(ctx context.Context) (generic []relation, spaces []space, err error) {
	sizes, flow := m.amounts()
	if generic, err = relations(ctx, m.table, flow, overParameters); err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(generic, func(r relation) bool { return !isNumeric(r) }) {
		return generic, []space{{numbers(generic), sizes}}, nil
	}
	columns := support(generic)
	spaces = []space{{units: sizes}}
	if slices.ContainsFunc(columns, func(i int) bool { return !slices.Equal(sizes[i], sizes[columns[0]]) }) {
		spaces = append(spaces, space{units: make([]terms.Sum, len(sizes))})
	}
	for i := range spaces {
		if i > 0 {
			flow = m.flow()
		}
		found, err := relationsAmong(ctx, m.table, columns, func(j int) terms.Sum { return flow[j] }, overNumbers)
		if err != nil {
			return nil, nil, err
		}
		spaces[i].basis = numbers(found)
	}
	return generic, spaces, nil
}

// amounts returns each variable's constant size, or nil, and its rate of change in amounts.
func (m *model) amounts() (sizes, flow []terms.Sum) {
	sizes, flow = make([]terms.Sum, len(m.Variables)), make([]terms.Sum, len(m.Variables))
	for i, v := range m.Variables {
		rate := v.RHS
		if v.Size != nil {
			if size := m.table.Bracket(m.table.Expand(v.Size)); len(size) == 1 && !m.table.Varies(size[0].Index) {
				sizes[i], rate = size, expr.Mul(v.Size, rate)
			}
		}
		flow[i] = m.table.Expand(rate)
	}
	return sizes, flow
}

// support returns, in order, the columns that some vector uses.
func support[T any](vectors []sparse.Vector[T]) []int {
	var columns []int
	for _, v := range vectors {
		for _, e := range v {
			columns = append(columns, e.Index)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// relationsAmong is relations for the functions with the given ascending indices.
func relationsAmong(ctx context.Context, table *terms.Table, columns []int, function func(int) terms.Sum, over field) ([]relation, error) {
	functions := make([]terms.Sum, len(columns))
	for i, column := range columns {
		functions[i] = function(column)
	}
	found, err := relations(ctx, table, functions, over)
	for _, r := range found {
		for i := range r {
			r[i].Index = columns[r[i].Index]
		}
	}
	return found, err
}

func (m *model) forms(vectors []numberVector, units []terms.Sum) []form {
	forms := make([]form, len(vectors))
	for i, v := range vectors {
		forms[i] = m.inUnits(mapValues(mapValues(v, poly.Const), m.table.FromPoly), units)
	}
	return forms
}

// inUnits turns, in place, coefficients of variables measured in units into
// coefficients of the variables themselves.
func (m *model) inUnits(f form, units []terms.Sum) form {
	for i, e := range f {
		if units[e.Index] != nil {
			f[i].Value = m.table.Mul(e.Value, units[e.Index])
		}
	}
	return f
}

// shortestIndependent adds to a span the shortest candidates that enlarge it,
// and returns them in the order of their variables.
func shortestIndependent(ctx context.Context, p *point, span *sparse.Echelon, candidates []form) []form {
	slices.SortStableFunc(candidates, func(a, b form) int { return len(a) - len(b) })
	var chosen []form
	for _, f := range candidates {
		if ctx.Err() == nil && span.Add(sparse.CollectMod(p.Field, mapValues(f, p.sum))) {
			chosen = append(chosen, f)
		}
	}
	slices.SortFunc(chosen, bySupport)
	return chosen
}

func bySupport(a, b form) int {
	return slices.CompareFunc(a, b, func(x, y sparse.Entry[terms.Sum]) int { return cmp.Compare(x.Index, y.Index) })
}

func (m *model) linearLaw(law linearLaw) Law {
	coefficients, numeric := m.coefficients(law.form)
	return Law{combine(coefficients, m.table.FactorExpr), coefficients, law.unconditional || numeric}
}
