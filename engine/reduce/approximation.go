package reduce

import (
	"errors"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Settings steer the removal of fast variables.
type Settings struct {
	// Keep names variables that must stay.
	Keep []string
	// Until is the time up to which the models are compared. If it is 0, it is taken from the model's own course.
	Until float64
	// Tolerance is the largest error that Auto accepts, and above which the others warn. If it is 0, it is 5%.
	Tolerance float64
}

func (o Settings) tolerance() float64 {
	if o.Tolerance > 0 {
		return o.Tolerance
	}
	return 0.05
}

// An Approximation is a model without its fast variables, which live on in
// System.Derived. The notes of System say what was done, and whether it is valid.
type Approximation struct {
	System *ode.System
	// Comparison is nil if the models could not be simulated; a note says why.
	Comparison *Comparison
}

// approximated builds the reduced system. steady says that the whole rates of p's rows are 0, not only their fast parts.
func (r *reducer) approximated(p *fastPart, steady bool) *ode.System {
	for i, v := range r.system.Variables {
		if r.solutions[v.Name] == nil && r.flows[v.Name] == nil && v.Conversion == nil && steady {
			r.flows[v.Name] = r.shortened(r.system.Variables[i].RHS, p.rates())
		}
	}
	s := r.reduced()
	for i, v := range s.Variables {
		if r.flows[v.Name] != nil {
			s.Variables[i].Conversion = nil
		}
	}
	if steady {
		s.Reactions = r.lumped(s.Reactions, p.rows)
	}
	totals := map[string]bool{}
	for _, law := range r.used {
		if totals[law.name] = law.Rate.IsZero(); !totals[law.name] && len(s.Reactions) > 0 {
			r.poolAsSpecies(s, law)
		}
	}
	r.pruneReactions(s)
	sizes := expr.Symbols(r.system.Volumes()...)
	isRateConstant := func(name string) bool { return p.writer.constant(expr.Sym(name)) && !slices.Contains(sizes, name) }
	simplify := expr.Rewriter(withoutSquaredRoots)
	polish := func(rate *expr.Expr, owner string) *expr.Expr {
		return factored(p.writer.withMaximalRates(simplify(rate), owner, func(name string) bool { return totals[name] }, isRateConstant))
	}
	// Rates that have no fast variable stay as their author wrote them.
	before := map[*expr.Expr]bool{}
	for _, reaction := range r.system.Reactions {
		before[reaction.Rate] = true
	}
	for j, reaction := range s.Reactions {
		if !before[reaction.Rate] {
			s.Reactions[j].Rate = polish(reaction.Rate, reaction.Name)
		}
	}
	for i, v := range s.Variables {
		if v.Conversion == nil && !slices.Contains(r.system.RHS(), v.RHS) {
			s.Variables[i].RHS = polish(v.RHS, v.Name)
		}
	}
	s.Parameters = append(s.Parameters, p.writer.constants...)
	if assembled, err := s.Assemble(); err != nil {
		r.err = err
	} else {
		s = assembled
	}
	return withoutUnused(s, p.writer.constants)
}

// shortened adds multiples of formulas that are 0 to a rate, as long as that leaves fewer terms.
func (r *reducer) shortened(rate *expr.Expr, zeros []*expr.Expr) *expr.Expr {
	sum := r.table.Expand(rate)
	for improved := true; improved; {
		improved = false
		for _, zero := range zeros {
			for _, term := range r.table.Expand(zero) {
				coefficient, shared := sum.At(term.Index)
				if !shared {
					continue
				}
				candidate := r.simplify(expr.Sub(rate, expr.Mul(expr.Num(coefficient.Quo(term.Value)), zero)))
				if shorter := r.table.Expand(candidate); len(shorter) < len(sum) {
					rate, sum, improved = candidate, shorter, true
				}
			}
		}
	}
	return rate
}

// withoutUnused drops those of the constants that nothing mentions.
func withoutUnused(s *ode.System, constants []ode.Parameter) *ode.System {
	formulas := s.RHS()
	for _, v := range s.Variables {
		formulas = append(formulas, v.Initial)
	}
	for _, rule := range s.Derived {
		formulas = append(formulas, rule.Expr)
	}
	for _, reaction := range s.Reactions {
		formulas = append(formulas, reaction.Rate)
	}
	used := expr.Symbols(formulas...)
	s.Parameters = slices.DeleteFunc(s.Parameters, func(p ode.Parameter) bool { return slices.Contains(constants, p) && !slices.Contains(used, p.Name) })
	return s
}

// conclude says whether a reduced system is valid, and how good it is.
func (r *reducer) conclude(p *fastPart, s *ode.System, o Settings) (*Approximation, error) {
	r.notes = nil
	reference, obstacle := newReference(r.ctx, r.system, o.Until)
	var run *trial
	if obstacle == nil {
		run = reference.try(r.ctx, s, p.motion.duration, 0)
	}
	if err := r.judge(p, s, run); err != nil {
		return nil, err
	}
	if err := errors.Join(r.checkEnd(p), r.failure()); err != nil {
		return nil, err
	}
	a := &Approximation{System: s}
	switch {
	case obstacle != nil:
		r.note(ode.Remark, "the error is not measured: %v", obstacle)
	case run.failure != nil:
		r.note(ode.Warning, "the error is not measured: the reduced model cannot be simulated beyond time %.3g, since %v", run.path.End(), run.failure)
	default:
		a.Comparison = reference.compare(run)
		r.tell(a.Comparison, o.tolerance())
	}
	s.Notes = slices.Concat(s.Notes, r.notes)
	return a, nil
}

func (r *reducer) tell(c *Comparison, tolerance float64) {
	kind, events := ode.Remark, ""
	if c.Error > tolerance {
		kind = ode.Warning
	}
	if len(r.system.Events) > 0 {
		events = ", with events left out"
	}
	if c.Error == 0 {
		r.note(kind, "in a numerical simulation until time %.3g%s, the two models do not differ", c.Until, events)
		return
	}
	r.note(kind, "in a numerical simulation from time %s, after the initial layer, until %s%s, the largest error is %.3g%% of a variable's peak: that of %s, at time %s",
		roughly(c.Layer), roughly(c.Until), events, 100*c.Error, c.Curves[0].Name, roughly(c.When))
}

// roughly writes a time with three digits, or whole if it is in the thousands.
func roughly(t float64) string {
	if t >= 999 && t < 1e6 {
		return fmt.Sprintf("%.0f", t)
	}
	return fmt.Sprintf("%.3g", t)
}
