package reduce

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A fastPart is P·μ, where μ = 0 is the slow manifold. The reduced flow is the slow
// part, projected along P onto the manifold, which attracts where Dμ·P is stable
// (Goeke and Walcher, "A constructive approach to quasi-steady state reductions").
type fastPart struct {
	field []*expr.Expr // by variable
	// rows are the variables whose fast rates are μ.
	rows []int
	// directions are the columns of P. Each is 1 at its own row, and 0 at the other rows.
	directions matrix
	// laws are those of the fast part that have a variable which it moves, as far as they are known.
	laws []Drift
	// chosen says that the part was found by search, and holds only at the model's values.
	chosen bool
	motion motion
	writer *writer
}

func (p *fastPart) rates() []*expr.Expr { return indices.Pick(p.field, p.rows) }

// The most terms that an equation may have while it is solved.
const (
	mostTermsAsked  = 3000
	mostTermsChosen = 120 // where other fast variables can be tried instead
)

// newSolver returns one for the given unknowns, and gives p a writer for its steps.
func (r *reducer) newSolver(p *fastPart, unknowns []int, mostTerms int) *solver {
	stable, parameters := map[string]bool{}, r.system.ParameterNames()
	for _, name := range parameters {
		stable[name] = !r.totals[name]
	}
	for _, event := range r.system.Events {
		for _, a := range event.Assignments {
			stable[a.Name] = false
		}
	}
	changes := expr.Mentions(func(name string) bool { return !stable[name] })
	s := &solver{
		ctx: r.ctx, ring: r.system.Ring(), unknown: map[string]bool{}, near: maps.Clone(p.motion.end), mostTerms: mostTerms,
		varies: expr.Mentions(func(name string) bool { return !slices.Contains(parameters, name) && !isLawValue(expr.Sym(name)) }),
	}
	for _, i := range unknowns {
		s.unknown[r.system.Variables[i].Name] = true
	}
	p.writer = &writer{solver: s, fresh: r.fresh, values: r.values, constant: func(e *expr.Expr) bool { return !changes(e) }}
	return s
}

// solve solves the fast equations of some variables, and laws.
func (r *reducer) solve(p *fastPart, s *solver, rows []int, laws []Drift) error {
	var equations []equation
	for _, i := range rows {
		equations = append(equations, equation{formula: p.field[i], variable: r.system.Variables[i].Name})
	}
	for k, law := range laws {
		s.near[lawValue(k)] = expr.Float(law.Law, p.motion.start)
		equations = append(equations, equation{formula: expr.Sub(law.Law, expr.Sym(lawValue(k))), law: k})
	}
	err := s.solve(equations)
	r.work += s.work
	return err
}

// adopt makes the solutions of p's solver those of the reduction.
func (r *reducer) adopt(p *fastPart, laws []Drift) {
	symbols := map[string]*expr.Expr{}
	for _, st := range p.writer.solver.steps {
		if k := st.equation.law; st.equation.variable == "" {
			symbols[lawValue(k)] = r.use(laws[k], st.name)
			p.motion.end[symbols[lawValue(k)].Name()] = p.writer.solver.near[lawValue(k)]
		}
	}
	r.solutions = p.writer.solutions(symbols, func(e *expr.Expr) *expr.Expr { return e })
	for _, c := range p.writer.constants {
		p.motion.end[c.Name] = expr.Float(c.Value, p.motion.end)
	}
}

// checkEnd makes sure that the fast motion ends on the manifold that was solved for.
func (r *reducer) checkEnd(p *fastPart) error {
	if !p.motion.own {
		return nil
	}
	if !p.motion.rests {
		return fmt.Errorf("the slow manifold does not attract the initial state: in a numerical simulation, the fast part does not come to rest")
	}
	largest := 0.0
	for name := range r.solutions {
		largest = max(largest, math.Abs(p.motion.start[name]), math.Abs(p.motion.end[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(r.solutions)) {
		got, want := expr.Float(r.solutions[name], p.motion.end), p.motion.end[name]
		if !(math.Abs(got-want) <= 1e-3*math.Abs(want)+1e-6*largest) {
			return fmt.Errorf("the fast motion from the initial state ends at %s = %.4g, where the formula for the slow manifold gives %.4g; "+
				"try other initial values with --set", name, want, got)
		}
	}
	return nil
}

// isZeroOnManifold may err, with a negligible chance, towards yes.
func (r *reducer) isZeroOnManifold() func(*expr.Expr) bool {
	now := expr.Substituter(r.solutions)
	return func(e *expr.Expr) bool { return r.point.Expr(now(e)) == 0 }
}

// tidy cancels and factors what is small in a formula.
func (r *reducer) tidy(e *expr.Expr) *expr.Expr {
	const small = 400
	if e.Size() > small || len(e.Args()) == 0 {
		return e
	}
	if tidied := formula.Tidier(r.ctx, poly.NewRing())(e); tidied.Size() <= e.Size()+4 {
		return tidied
	}
	return e
}

// slowPart returns the right-hand sides less the fast field.
func (r *reducer) slowPart(p *fastPart) []*expr.Expr {
	slow := r.system.RHS()
	for i, fast := range p.field {
		if fast == slow[i] {
			slow[i] = expr.Int(0)
		} else if !fast.IsZero() {
			slow[i] = r.simplify(expr.Sub(slow[i], fast))
		}
	}
	return slow
}

// carried returns the variables that stay, and that the fast part moves.
func (r *reducer) carried(p *fastPart) (variables []int) {
	for i, v := range r.system.Variables {
		if r.solutions[v.Name] == nil && !p.field[i].IsZero() {
			variables = append(variables, i)
		}
	}
	return variables
}

// project gives each carried variable the flow g + P·λ, where g is the slow part and λ keeps μ at 0.
func (r *reducer) project(p *fastPart) error {
	carried := r.carried(p)
	if len(carried) == 0 {
		return nil
	}
	for _, name := range expr.Symbols(p.rates()...) {
		if slices.Contains(r.system.Inputs, name) {
			return fmt.Errorf("the fast part has the input %s, whose rate of change the reduced model would need", name)
		}
	}
	slow, rates := r.slowPart(p), p.rates()
	drift := r.named(slow)
	drift[r.system.Time] = expr.Int(1)
	pushes := newMatrix(len(rates), 1, func(j, _ int) *expr.Expr { return r.along(rates[j], drift) })
	responses, err := r.jacobian(rates, p.directions).divide(pushes, r.isZeroOnManifold())
	if err != nil {
		return err
	}
	weights := p.directions.transposed()
	for _, i := range carried {
		r.flows[r.system.Variables[i].Name] = r.tidy(expr.Sub(slow[i], dot(weights[i], responses.transposed()[0])))
	}
	return r.failure()
}

// restartNumerically starts the carried variables where the fast motion ends at the model's values.
func (r *reducer) restartNumerically(p *fastPart) {
	var names []string
	for _, i := range r.carried(p) {
		switch name := r.system.Variables[i].Name; {
		case !p.motion.own:
			r.restarts[name], names = nil, append(names, name)
		case p.motion.end[name] != p.motion.start[name]:
			r.restarts[name], names = number(p.motion.end[name]), append(names, name)
		}
	}
	if len(names) > 0 && p.motion.own {
		r.note(ode.Assumption, "the start of %s is where the fast motion ends at the model's values, found numerically; reduce again after changing a value", list(names))
	} else if len(names) > 0 {
		r.note(ode.Remark, "%s must start where the fast motion ends, which needs values that the model lacks; no initial value is written", list(names))
	}
}

// checkEvents refuses an event that sets a variable which the fast part moves: fast motion would follow it.
func (r *reducer) checkEvents(p *fastPart) error {
	shaping := expr.Symbols(p.field...)
	for _, event := range r.system.Events {
		for _, a := range event.Assignments {
			if r.isVariable(a.Name) && (!p.field[r.index[a.Name]].IsZero() || r.solutions[a.Name] != nil) {
				return fmt.Errorf("the event %s sets %s, which the fast part moves; the reduced model could not follow that", event.Name, a.Name)
			}
			if slices.Contains(shaping, a.Name) && len(r.carried(p)) > 0 {
				r.note(ode.Warning, "the event %s shifts the slow manifold through %s, and the reduced model lacks the fast motion that follows", event.Name, a.Name)
			}
		}
	}
	return nil
}

func (r *reducer) names(variables []int) []string {
	return indices.Pick(r.system.VariableNames(), variables)
}

// list writes names for a message.
func list(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
