package positive

import (
	"errors"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/lp"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// An affine function of the variables has numbers as coefficients.
type affine struct {
	slopes   lp.Vector
	constant rat.Rat
}

func variable(i int) affine { return affine{slopes: lp.Vector{{Index: i, Value: rat.Int(1)}}} }

func (a affine) isVariable() bool {
	return len(a.slopes) == 1 && a.slopes[0].Value.IsOne() && a.constant.IsZero()
}

// at is false if the point lacks a variable.
func (a affine) at(point map[int]rat.Rat) (value rat.Rat, ok bool) {
	value = a.constant
	for _, slope := range a.slopes {
		x, given := point[slope.Index]
		if !given {
			return value, false
		}
		value = value.Add(slope.Value.Mul(x))
	}
	return value, true
}

// maxAffineSize spares expanding large formulas, which are hardly ever affine.
const maxAffineSize = 2000

func (p *problem) asAffine(e *expr.Expr) (a affine, ok bool) {
	if e.Size() > maxAffineSize {
		return a, false
	}
	for _, term := range p.table.Expand(e) {
		switch m := p.table.Term(term.Index); {
		case len(m) == 0:
			a.constant = term.Value
		case len(m) == 1 && m[0].Exp == 1 && int(m[0].Var) < len(p.index):
			a.slopes = append(a.slopes, lp.Entry{Index: int(m[0].Var), Value: term.Value})
		default:
			return a, false
		}
	}
	a.slopes = sparse.Collect(a.slopes)
	return a, len(a.slopes) > 0 && p.table.Err() == nil
}

// exactStart has the initial values that are rational.
func exactStart(s *ode.System) map[int]rat.Rat {
	bare := ode.System{Time: s.Time, Parameters: s.Parameters, Variables: slices.Clone(s.Variables)}
	for i := range bare.Variables {
		bare.Variables[i].RHS = expr.Int(0)
	}
	start := map[int]rat.Rat{}
	for i, v := range bare.AtOwnValues().Variables {
		if v.Initial != nil && v.Initial.Kind() == expr.KindNumber {
			start[i] = v.Initial.Value()
		}
	}
	return start
}

// findLaws adds the linear laws that have numbers as coefficients and totals, and that no event breaks.
func (p *problem) findLaws() error {
	found, err := laws.Linear(p.ctx, p.system)
	quantities := make([]*expr.Expr, len(found))
	for i, law := range found {
		quantities[i] = law.Expr
	}
	var broken [][]int
	if err == nil {
		broken, err = laws.BrokenBy(p.ctx, p.system, quantities)
	}
	if errors.Is(err, limit.ErrTooLarge) || errors.Is(err, limit.ErrNotApplicable) {
		return nil
	} else if err != nil {
		return err
	}
	for i, q := range quantities {
		law, numeric := p.asAffine(q)
		if total, known := law.at(p.start); numeric && known && len(broken[i]) == 0 {
			law.constant = law.constant.Sub(total)
			p.laws = append(p.laws, law)
		}
	}
	return nil
}

// maxSuggestions bounds the further bounds, each of which costs linear programs.
const maxSuggestions = 80

// suggestBounds takes the sums in the rates that look like a total less its
// parts, such as 1 - m or Total - A - B, and that do not start negative.
func (p *problem) suggestBounds() {
	known := len(p.bounds)
	suggest := func(e *expr.Expr) {
		a, ok := p.asAffine(e)
		if !ok || len(p.bounds) == known+maxSuggestions {
			return
		}
		for _, candidate := range []affine{a, {slopes: lp.Scale(a.slopes, rat.Int(-1)), constant: a.constant.Neg()}} {
			if value, given := candidate.at(p.start); given && value.Sign() >= 0 && candidate.isRemainder() {
				p.addBound(candidate)
			}
		}
	}
	walk := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		for _, arg := range e.Args() {
			if arg.Kind() == expr.KindSum && p.varies(arg) {
				suggest(arg)
			}
			recur(arg)
		}
		return true
	})
	for _, rule := range p.system.Derived {
		suggest(rule.Expr)
	}
	for _, v := range p.system.Variables {
		walk(v.RHS)
	}
}

// isRemainder reports whether a is a number less variables, or a variable less whole multiples of others.
func (a affine) isRemainder() bool {
	rising := slices.DeleteFunc(slices.Clone(a.slopes), func(e lp.Entry) bool { return e.Value.Sign() < 0 })
	if a.constant.Sign() > 0 {
		return len(rising) == 0
	}
	return a.constant.IsZero() && len(rising) == 1 && len(a.slopes) > 1 &&
		!slices.ContainsFunc(a.slopes, func(e lp.Entry) bool { return !e.Value.Quo(rising[0].Value).IsInt() })
}

func (p *problem) addBound(a affine) {
	unit := a.slopes[0].Value.Abs().Inv()
	a = affine{slopes: lp.Scale(a.slopes, unit), constant: a.constant.Mul(unit)}
	summands := []*expr.Expr{expr.Num(a.constant)}
	for _, slope := range a.slopes {
		summands = append(summands, expr.Mul(expr.Num(slope.Value), expr.Sym(p.system.Variables[slope.Index].Name)))
	}
	written := expr.Add(summands...)
	if !slices.ContainsFunc(p.bounds, func(b *bound) bool { return expr.Equal(b.formula, written) }) {
		p.bounds = append(p.bounds, &bound{affine: a, formula: written})
	}
}

// A polytope is where some affine functions are 0 and others not negative, in some of the variables.
type polytope struct {
	variables         []int
	place             map[int]int // in variables
	zero, nonNegative []affine    // the latter without single variables
	free              []bool      // the variables that may be negative
}

// around returns the part of a face, or for nil of the whole, that bears on some
// variables. It has the laws, and the bounds for which holds is true.
func (p *problem) around(face *bound, variables []int, holds func(*bound) bool) polytope {
	zero, nonNegative, signed := slices.Clone(p.laws), []affine(nil), map[int]bool{}
	if face != nil {
		zero = append(zero, face.affine)
	}
	for _, b := range p.bounds {
		switch {
		case !holds(b):
		case b.isVariable():
			signed[b.slopes[0].Index] = true
		default:
			nonNegative = append(nonNegative, b.affine)
		}
	}
	t := polytope{place: map[int]int{}}
	add := func(i int) {
		if _, known := t.place[i]; !known {
			t.place[i], t.variables, t.free = len(t.variables), append(t.variables, i), append(t.free, !signed[i])
		}
	}
	take := func(from []affine, to *[]affine) []affine {
		return slices.DeleteFunc(from, func(a affine) bool {
			touches := slices.ContainsFunc(a.slopes, func(e lp.Entry) bool { _, known := t.place[e.Index]; return known })
			if touches {
				*to = append(*to, a)
				for _, slope := range a.slopes {
					add(slope.Index)
				}
			}
			return touches
		})
	}
	for _, i := range variables {
		add(i)
	}
	for before := 0; before < len(t.variables); {
		before = len(t.variables)
		zero, nonNegative = take(zero, &t.zero), take(nonNegative, &t.nonNegative)
	}
	return t
}

func (t polytope) row(a affine) lp.Vector {
	row := make([]lp.Entry, len(a.slopes))
	for k, slope := range a.slopes {
		row[k] = lp.Entry{Index: t.place[slope.Index], Value: slope.Value}
	}
	return sparse.Collect(row)
}

// linearWork bounds one linear program, which otherwise proves and finds nothing.
const linearWork = 50_000

// program returns the constraints of t. The first variables of the program are those of t.
func (t polytope) program() lp.Problem {
	problem := lp.Problem{Variables: len(t.variables), Free: slices.Clone(t.free), Work: linearWork}
	for k, a := range slices.Concat(t.zero, t.nonNegative) {
		constraint := lp.Constraint{Row: t.row(a), Bound: a.constant.Neg()}
		if k >= len(t.zero) {
			constraint.Relation = lp.AtLeast
		}
		problem.Constraints = append(problem.Constraints, constraint)
	}
	return problem
}

// mayHaveSign is false if a is proved to have the sign nowhere on t. A further
// variable, which is at least 1, scales the constants: that makes strictness linear.
func (p *problem) mayHaveSign(t polytope, a affine, sign int) bool {
	problem, scale := t.program(), len(t.variables)
	problem.Variables, problem.Free = scale+1, append(problem.Free, false)
	problem.Constraints = append(problem.Constraints, lp.Constraint{Row: t.row(a), Bound: a.constant.Neg()})
	for k := range problem.Constraints {
		c := &problem.Constraints[k]
		c.Row, c.Bound = lp.AddScaled(c.Row, c.Bound.Neg(), variable(scale).slopes), rat.Rat{}
	}
	last := &problem.Constraints[len(problem.Constraints)-1]
	last.Relation, last.Bound = [...]lp.Relation{lp.AtMost, lp.Equal, lp.AtLeast}[sign+1], rat.Int(int64(sign))
	problem.Constraints = append(problem.Constraints, lp.Constraint{Row: variable(scale).slopes, Relation: lp.AtLeast, Bound: rat.Int(1)})
	for _, c := range problem.Constraints {
		if !p.affords(entryCost * len(c.Row)) {
			return true
		}
	}
	solution, err := lp.Solve(p.ctx, problem)
	return err != nil || solution.Feasible
}

func (a affine) support() []int {
	variables := make([]int, len(a.slopes))
	for k, slope := range a.slopes {
		variables[k] = slope.Index
	}
	return variables
}
