package reduce

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Limit returns the reduced system of Tikhonov and Fenichel, in the original
// time. Level 1 removes the shortest time scale of the truncation, level 2 the two shortest, and so on.
//
// The slow variables are the laws of the fast part, if the manifold can be written
// in them and no variable that it moves must be kept. Otherwise they are some of the old variables.
func Limit(ctx context.Context, s *ode.System, t ode.Truncation, level int, o Settings) (*Approximation, error) {
	parts, err := s.FastParts(ctx, t)
	switch {
	case err != nil:
		return nil, err
	case t.IsZero():
		return nil, errors.New("--limit needs to know what is slow; add --small PARAMETER, --slow REACTION or --orders 0.1")
	case len(parts) == 0:
		return nil, errors.New("--limit: all terms are on one time scale, so nothing is fast")
	case level < 1 || level > len(parts):
		return nil, fmt.Errorf("--level %d: the model has %d time scales, so the level is from 1 to %d", level, len(parts)+1, len(parts))
	}
	r, p, err := limitOf(ctx, s, parts[level-1], o.Keep)
	if err != nil {
		return nil, err
	}
	if len(parts) > 1 {
		r.note(ode.Remark, "the model has %d time scales, and this is --level %d; %s", len(parts)+1, level, describeLevels(ctx, s, parts))
	}
	return r.conclude(p, r.approximated(p, false), o)
}

func describeLevels(ctx context.Context, s *ode.System, parts []*ode.System) string {
	const most = 6
	var words []string
	for k, part := range parts[:min(len(parts), most)] {
		r, err := newReducer(ctx, s, nil)
		p := &fastPart{field: part.RHS()}
		if err == nil {
			p.motion = r.move(p.field)
			err = r.findRows(p, mostTermsChosen)
		}
		if err != nil {
			words = append(words, fmt.Sprintf("level %d has no short solution", k+1))
		} else {
			words = append(words, fmt.Sprintf("level %d removes %d of the %d dimensions", k+1, len(p.rows), len(s.Variables)))
		}
	}
	return strings.Join(words, ", ")
}

func limitOf(ctx context.Context, s, fast *ode.System, keep []string) (*reducer, *fastPart, error) {
	r, err := newReducer(ctx, s, keep)
	if err != nil {
		return nil, nil, err
	}
	p := &fastPart{field: fast.RHS()}
	p.motion = r.move(p.field)
	if err := r.findRows(p, mostTermsAsked); err != nil {
		return nil, nil, err
	}
	steps := p.writer.solver.steps
	r.note(ode.Assumption, "this is the limit in which the fast part of the equations of %s is at rest", list(r.names(r.moving(p))))
	found, err := r.fastLaws(fast, len(s.Variables)-len(p.rows))
	if err != nil {
		return nil, nil, err
	}
	if missing := len(s.Variables) - len(p.rows) - len(found); missing > 0 {
		r.note(ode.Warning, "the laws of the fast part are not complete: its steady states have %d more dimensions than laws were found, so old variables serve as the slow ones", missing)
	}
	// A variable that the fast part leaves alone stays as it is.
	found = slices.DeleteFunc(found, func(d Drift) bool { return len(r.slopes(d.Law)) == 1 && p.field[r.slopes(d.Law)[0].Index].IsZero() })
	p.laws = found
	if err := r.findDirections(p, steps); err != nil {
		return nil, nil, err
	}
	inLaws := r.solveInLaws(p)
	if inLaws && !slices.ContainsFunc(r.moving(p), func(i int) bool { return r.kept[i] }) {
		r.adopt(p, found)
		return r, p, r.checkEvents(p)
	}
	return r, p, r.keepVariables(p, inLaws)
}

func (r *reducer) moving(p *fastPart) []int {
	return slices.DeleteFunc(indices.Below(len(p.field)), func(i int) bool { return p.field[i].IsZero() })
}

// findRows solves the fast part for as few variables as it takes, which gives the dimension of the manifold.
func (r *reducer) findRows(p *fastPart, mostTerms int) error {
	moving := r.moving(p)
	if len(moving) == 0 {
		return errors.New("--limit: the fast part is empty")
	}
	s := r.newSolver(p, moving, mostTerms)
	s.redundant = true
	if err := r.solve(p, s, moving, nil); err != nil {
		return fmt.Errorf("the fast equations of %s cannot be solved: %w", list(r.names(moving)), err)
	}
	if len(s.left) > 0 {
		return unsolved(s)
	}
	for _, st := range s.steps {
		p.rows = append(p.rows, r.index[st.equation.variable])
	}
	return nil
}

func unsolved(s *solver) error {
	e := s.left[0]
	if names, _ := s.unknowns(e.numerator); len(names) > 0 {
		return fmt.Errorf("the fast equation of %s cannot be solved for %s: it is neither linear nor quadratic", e.variable, list(names))
	}
	return fmt.Errorf("the fast part has no slow manifold over the slow variables: the equation of %s asks for %s = 0, and no fast variable is left to bring that about",
		e.variable, s.ring.Expr(e.numerator).Brief(100))
}

// fastLaws returns independent laws of the fast part, up to the number wanted, with
// their rates in the whole system. Single variables come first, and then exact laws.
func (r *reducer) fastLaws(fast *ode.System, wanted int) ([]Drift, error) {
	var candidates []*expr.Expr
	for _, v := range fast.Variables {
		if v.RHS.IsZero() {
			candidates = append(candidates, expr.Sym(v.Name))
		}
	}
	exact, err := r.exactLaws(fast.RHS())
	if err != nil {
		return nil, err
	}
	candidates = append(candidates, exact...)
	polynomial := func(ctx context.Context, s *ode.System) (found []laws.Law, _ error) {
		const degree, mostVariables = 3, 12
		if class, _ := s.Class(); class > ode.Rational || len(s.Variables) > mostVariables {
			return nil, nil
		}
		all, err := laws.Polynomial(ctx, s, laws.PolynomialOptions{Degree: degree})
		for k := 0; err == nil && k < len(all.Generators); k++ {
			found = append(found, all.Generators[k].Law)
		}
		return found, ctx.Err()
	}
	var drifts []Drift
	for _, find := range []func(context.Context, *ode.System) ([]laws.Law, error){laws.Linear, laws.Monomial, laws.LogLinear, polynomial} {
		found, err := find(r.ctx, fast)
		for _, law := range found {
			candidates = append(candidates, law.Expr)
		}
		if err == nil {
			drifts, err = Drifts(r.ctx, r.system, candidates)
		}
		if err != nil || len(drifts) >= wanted {
			return drifts[:min(len(drifts), wanted)], err
		}
	}
	return drifts, nil
}

// exactLaws returns linear laws of the whole system that a field conserves too, the shortest first.
func (r *reducer) exactLaws(field []*expr.Expr) ([]*expr.Expr, error) {
	exact, err := r.unbrokenLinear(r.system, false)
	exact = slices.DeleteFunc(exact, func(law *expr.Expr) bool { return !r.simplify(r.along(law, r.named(field))).IsZero() })
	slices.SortStableFunc(exact, func(a, b *expr.Expr) int { return cmp.Compare(len(r.slopes(a)), len(r.slopes(b))) })
	return exact, err
}

// findDirections finds P: from the laws if they are linear and enough, and otherwise
// as the columns of the Jacobian for the solved variables, which span its image on the manifold.
func (r *reducer) findDirections(p *fastPart, steps []step) error {
	isZero := func(e *expr.Expr) bool { return r.point.Expr(e) == 0 }
	others := indices.Without(r.moving(p), p.rows)
	var quantities []*expr.Expr
	for _, law := range p.laws {
		quantities = append(quantities, law.Law)
	}
	if len(quantities) == len(others) {
		shifts, err := r.jacobian(quantities, r.axes(others)).divide(r.jacobian(quantities, r.axes(p.rows)), isZero)
		if err == nil {
			p.directions = r.axes(p.rows)
			for k, i := range others {
				for j := range p.rows {
					p.directions[j][i] = r.tidy(expr.Neg(shifts[k][j]))
				}
			}
			return nil
		}
	}
	var solved []int
	for _, st := range steps {
		solved = append(solved, r.index[st.name])
	}
	columns, err := r.jacobian(p.rates(), r.axes(solved)).transposed().divide(r.jacobian(p.field, r.axes(solved)).transposed(), isZero)
	for _, column := range columns {
		p.directions = append(p.directions, indices.Map(column, r.tidy))
	}
	return err
}

// solveInLaws reports whether the manifold can be written in the values of the laws, and leaves the solution with p.
func (r *reducer) solveInLaws(p *fastPart) bool {
	moving := r.moving(p)
	if len(p.rows)+len(p.laws) != len(moving) {
		return false
	}
	s := r.newSolver(p, moving, mostTermsAsked)
	return r.solve(p, s, p.rows, p.laws) == nil && len(s.steps) == len(moving)
}

// keepVariables solves the fast equations and the exact laws for variables that need not be kept, and projects the flow.
func (r *reducer) keepVariables(p *fastPart, inLaws bool) error {
	starts := p.writer
	exact := slices.DeleteFunc(slices.Clone(p.laws), func(d Drift) bool { return !d.Rate.IsZero() })
	s := r.newSolver(p, slices.DeleteFunc(r.moving(p), func(i int) bool { return r.kept[i] }), mostTermsAsked)
	s.redundant = true
	if err := r.solve(p, s, p.rows, exact); err != nil {
		return fmt.Errorf("the fast equations of %s cannot be solved: %w", list(r.names(p.rows)), err)
	}
	for _, e := range s.left {
		if e.variable != "" {
			return fmt.Errorf("the fast equation of %s cannot be solved for a variable that may go; try fewer names in --keep", e.variable)
		}
	}
	r.adopt(p, exact)
	if err := errors.Join(r.checkEvents(p), r.project(p)); err != nil {
		return err
	}
	if !inLaws {
		r.restartNumerically(p)
		return nil
	}
	// The fast motion ends where the laws have their first values.
	values := map[string]*expr.Expr{}
	for k, law := range p.laws {
		values[lawValue(k)] = law.Law
	}
	for _, law := range r.used {
		values[lawValue(slices.IndexFunc(p.laws, func(d Drift) bool { return d.Law == law.Law }))] = expr.Sym(law.name)
	}
	starts.constants, starts.fractions = p.writer.constants, p.writer.fractions
	ends := starts.solutions(values, r.simplify)
	p.writer.constants, p.writer.fractions = starts.constants, starts.fractions
	for _, name := range r.names(r.carried(p)) {
		if r.restarts[name] = ends[name]; !r.hasStart(r.restarts[name]) {
			r.restarts[name] = nil
		}
	}
	return nil
}
