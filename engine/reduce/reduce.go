// Package reduce makes models smaller. It eliminates variables exactly by
// conservation laws, tells exact laws from approximate ones (section 3 of
// Desoeuvres et al., "A Computational Approach to Polynomial Conservation Laws"),
// and removes fast variables approximately.
package reduce

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Options say what to eliminate, beside a variable for each linear law.
type Options struct {
	// Keep names variables that must stay.
	Keep []string
	// Nonlinear are further exact laws, each used if it can be solved for a variable.
	Nonlinear []*expr.Expr
	// Truncated, if not nil, is the system's fast part. Each of its linear laws
	// that is not exact becomes a slow variable in place of another (Remark 6).
	Truncated *ode.System
}

// Eliminate returns a system with the same solutions and fewer variables. Each
// eliminated one lives on in Derived, and each total is a new parameter whose
// value follows the initial values. Notes tell what was done, and which laws
// were left alone, such as those that an event breaks.
func Eliminate(ctx context.Context, s *ode.System, o Options) (*ode.System, error) {
	byAllLaws := func(s *ode.System) (*ode.System, error) {
		return eliminate(ctx, s, o, func(_ *reducer, laws []Drift) []Drift { return laws })
	}
	reduced, err := byAllLaws(s)
	if err != nil || o.Truncated != nil {
		return reduced, err
	}
	return inNamesOfRules(ctx, s, reduced, byAllLaws)
}

// eliminate uses those of the linear laws that choose returns.
func eliminate(ctx context.Context, s *ode.System, o Options, choose func(*reducer, []Drift) []Drift) (*ode.System, error) {
	r, err := newReducer(ctx, s, o.Keep)
	if err != nil {
		return nil, err
	}
	chosen, err := r.linearLaws(o.Truncated)
	if err == nil {
		err = r.solveLinear(choose(r, chosen), o.Nonlinear)
	}
	if err == nil {
		err = r.solveNonlinear(o.Nonlinear)
	}
	if err != nil {
		return nil, err
	}
	if len(r.used) == 0 {
		r.note(ode.Remark, noLaw)
	}
	return r.reduced(), r.failure()
}

const noLaw = "no law eliminates a variable, so the equations are as they were"

func newReducer(ctx context.Context, s *ode.System, keep []string) (*reducer, error) {
	r := &reducer{
		algebra: newAlgebra(ctx, s), system: s, fresh: s.Namer(), values: s.Values(),
		kept: make([]bool, len(s.Variables)), solutions: map[string]*expr.Expr{},
		flows: map[string]*expr.Expr{}, restarts: map[string]*expr.Expr{},
	}
	if err := r.checkNames("--keep", keep); err != nil {
		return nil, err
	}
	for _, name := range keep {
		r.kept[r.index[name]] = true
	}
	r.keepSizes()
	return r, nil
}

func (r *reducer) checkNames(flag string, names []string) error {
	for _, name := range names {
		if !r.isVariable(name) {
			return fmt.Errorf("%s: the model has no variable %.60s%s", flag, name, expr.DidYouMean(name, r.system.VariableNames()))
		}
	}
	return nil
}

type reducer struct {
	*algebra
	system *ode.System
	fresh  func(string) string
	values map[string]float64
	kept   []bool

	used      []usedLaw
	solutions map[string]*expr.Expr // for the eliminated variables, free of each other
	notes     []ode.Note
	// Where fast motion is removed, variables that stay may get other right-hand
	// sides and initial values, as formulas in the old variables and their old starts.
	flows, restarts map[string]*expr.Expr
	// totals marks the parameters of the system that an earlier elimination made.
	totals map[string]bool
	work   int64 // spent so far, in units of about 3 ns
}

// keepSizes keeps each variable that is in the size of a concentration. In SBML a
// concentration depends on its size, so a rule for the size could be circular.
func (r *reducer) keepSizes() {
	var sizes []*expr.Expr
	for _, v := range r.system.Variables {
		sizes = append(sizes, v.Size)
	}
	for _, name := range expr.Symbols(sizes...) {
		if r.isVariable(name) {
			r.kept[r.index[name]] = true
		}
	}
}

// A usedLaw has taken the place of a variable.
type usedLaw struct {
	Drift
	name, replaces string
}

func (r *reducer) note(kind ode.NoteKind, format string, args ...any) {
	r.notes = append(r.notes, ode.Note{Kind: kind, Text: fmt.Sprintf(format, args...)})
}

func (r *reducer) leave(law *expr.Expr, reason string) {
	r.note(ode.Remark, "the law %s is left alone: %s", law.Brief(100), reason)
}

// use returns the symbol for a law's value: a parameter, or a slow variable.
func (r *reducer) use(law Drift, variable string) *expr.Expr {
	stem, what := "total_", "the total"
	if !law.Rate.IsZero() {
		stem, what = "pool_", "the slow variable"
	}
	name := r.fresh(stem + variable)
	r.used = append(r.used, usedLaw{law, name, variable})
	r.note(ode.Remark, "%s is eliminated by %s %s = %s", variable, what, name, law.Law.Brief(100))
	return expr.Sym(name)
}

func (r *reducer) reduced() *ode.System {
	whole := r.system
	s := whole.Substitute(r.solutions)
	now, starts := expr.Substituter(r.solutions), r.starts()
	atStart := func(value *expr.Expr) *expr.Expr {
		if value == nil {
			return nil
		}
		return starts.substitute(value)
	}
	for i, p := range whole.Parameters {
		s.Parameters[i].Value = atStart(p.Value)
	}
	variables := s.Variables
	s.Variables = nil
	for i, v := range variables {
		v.Initial = atStart(whole.Variables[i].Initial)
		if start := starts.symbols[v.Name]; start != nil {
			s.Parameters = append(s.Parameters, ode.Parameter{Name: start.Name(), Value: v.Initial})
		}
		if r.solutions[v.Name] != nil {
			s.Derived = append(s.Derived, ode.Rule{Name: v.Name, Label: v.Label, Expr: r.solutions[v.Name], Size: v.Size})
			continue
		}
		if flow := r.flows[v.Name]; flow != nil {
			v.RHS = now(flow)
		}
		if restart, moved := r.restarts[v.Name]; moved {
			v.Initial = atStart(restart)
		}
		s.Variables = append(s.Variables, v)
	}
	for _, law := range r.used {
		var value *expr.Expr
		if r.hasStart(law.Law) {
			value = atStart(law.Law)
		}
		if law.Rate.IsZero() {
			s.Parameters = append(s.Parameters, ode.Parameter{Name: law.name, Value: value})
		} else {
			s.Variables = append(s.Variables, ode.Variable{Name: law.name, RHS: now(law.Rate), Initial: value})
		}
	}
	for i := range s.Events {
		e := &s.Events[i]
		e.Assignments = slices.DeleteFunc(e.Assignments, func(q ode.Quantity) bool { return r.solutions[q.Name] != nil })
	}
	s.Notes = slices.Concat(s.Notes, r.notes)
	return s
}

func (r *reducer) hasStart(law *expr.Expr) bool {
	return !slices.ContainsFunc(expr.Symbols(law), func(name string) bool {
		return r.isVariable(name) && r.system.Variables[r.index[name]].Initial == nil
	})
}

// startNames are the parameters that stand for the old initial values of variables that are eliminated, or start anew.
type startNames struct {
	symbols    map[string]*expr.Expr
	substitute func(*expr.Expr) *expr.Expr
}

func (r *reducer) starts() startNames {
	var values []*expr.Expr
	for _, v := range r.system.Variables {
		values = append(values, v.Initial)
	}
	for _, p := range r.system.Parameters {
		values = append(values, p.Value)
	}
	values = slices.AppendSeq(values, maps.Values(r.restarts))
	needed := map[string]bool{}
	for _, name := range expr.Symbols(values...) {
		needed[name] = true
	}
	symbols := map[string]*expr.Expr{}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(r.solutions)), slices.Sorted(maps.Keys(r.restarts))) {
		if needed[name] || r.system.Variables[r.index[name]].Initial != nil {
			symbols[name] = expr.Sym(r.fresh(name + "_initial"))
		}
	}
	return startNames{symbols, expr.Substituter(symbols)}
}

func eventNames(s *ode.System, events []int) string {
	names := make([]string, len(events))
	for i, e := range events {
		names[i] = s.Events[e].Name
	}
	return strings.Join(names, ", ")
}
