package roots

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/internal/terms"
)

// A side says which signs a formula has.
type side struct {
	formula *expr.Expr
	signs   function.Signs
}

// An outcome is what a switch equals where its gap has certain signs.
type outcome struct {
	signs function.Signs
	value *expr.Expr
}

var truthSigns = map[string]function.Signs{
	"lt": function.Negative, "leq": function.NonPositive, "gt": function.Positive, "geq": function.NonNegative,
	"eq": function.Zero, "neq": function.NonZero,
}

// outcomes returns the formula whose sign decides a switch, and the cases. The gap is nil for any other call.
func outcomes(e *expr.Expr) (gap *expr.Expr, cases []outcome) {
	name, args := e.Name(), e.Args()
	switch holds := truthSigns[name]; {
	case e.Kind() != expr.KindCall:
	case holds != 0 && len(args) == 2:
		return expr.Sub(args[0], args[1]), []outcome{{holds, expr.Int(1)}, {function.Any &^ holds, expr.Int(0)}}
	case name == "abs" && len(args) == 1:
		return args[0], []outcome{{function.NonNegative, args[0]}, {function.Negative, expr.Neg(args[0])}}
	case name == "max" && len(args) == 2:
		return expr.Sub(args[0], args[1]), []outcome{{function.NonNegative, args[0]}, {function.Negative, args[1]}}
	case name == "min" && len(args) == 2:
		return expr.Sub(args[0], args[1]), []outcome{{function.NonNegative, args[1]}, {function.Negative, args[0]}}
	}
	return nil, nil
}

// firstSwitch returns a switch that every evaluation of the formulas passes, so
// that its gap has a value wherever they have.
func firstSwitch(formulas []*expr.Expr) *expr.Expr {
	find := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		args := e.Args()
		switch {
		case e.Kind() != expr.KindCall:
		case e.Name() == "piecewise" && len(args) > 1:
			args = args[1:2]
		case e.Name() == "and" || e.Name() == "or" || e.Name() == "implies":
			open := slices.IndexFunc(args, func(arg *expr.Expr) bool { return arg.Kind() != expr.KindNumber })
			args = args[max(open, 0) : open+1]
		}
		for _, arg := range args {
			if found := recur(arg); found != nil {
				return found
			}
		}
		if gap, _ := outcomes(e); gap != nil {
			return e
		}
		return nil
	})
	for _, e := range formulas {
		if found := find(e); found != nil {
			return found
		}
	}
	return nil
}

// A division cuts a face into pieces without switches.
type division struct {
	*solver
	face   []int
	share  float64 // of the work, at which it stops
	signer *signer
}

// addFace adds the pieces of a face, and makes a first attempt on each. It reports whether the work sufficed.
func (s *solver) addFace(signs []int) bool { return s.addFaceWithin(signs, facesShare) }

func (s *solver) addFaceWithin(signs []int, share float64) bool {
	if s.isUndefinedOn(signs) {
		return true
	}
	values := map[string]*expr.Expr{}
	for j, name := range s.Unknowns {
		if signs[j] <= 0 {
			values[name] = expr.Mul(expr.Int(int64(signs[j])), expr.Sym(name))
		}
	}
	d := division{solver: s, face: signs, share: share, signer: newPositiveSigner(terms.NewTable(s.ctx, s.Unknowns, nil), s.Unknowns)}
	return d.divide(s.substituted(slices.Concat(s.Equations, s.Implied, s.Positive), values), nil)
}

// isUndefinedOn reports whether some formula has no value anywhere on a face, as x·ln(x) has none at 0.
func (s *solver) isUndefinedOn(signs []int) bool {
	box := make([]interval.Float, len(signs))
	for j, sign := range signs {
		box[j] = interval.NonNegative.Mul(interval.Point(float64(sign)))
	}
	s.bounds.Run(box)
	s.spent += int64(10 * s.bounds.Cost())
	return slices.ContainsFunc(s.formulas, func(ref program.Ref) bool { return s.bounds.Value(ref).IsEmpty() })
}

func newPositiveSigner(table *terms.Table, names []string) *signer {
	return newSigner(table, names, slices.Repeat([]function.Signs{function.Positive}, len(names)))
}

// substituted replaces symbols, and evaluates the calls that become exact.
func (s *solver) substituted(formulas []*expr.Expr, values map[string]*expr.Expr) []*expr.Expr {
	substitute, replaced := expr.Substituter(values), make([]*expr.Expr, len(formulas))
	for i, e := range formulas {
		replaced[i] = substitute(e)
	}
	return s.rewritten(replaced, func(e *expr.Expr) *expr.Expr { return e })
}

func (s *solver) rewritten(formulas []*expr.Expr, change func(*expr.Expr) *expr.Expr) []*expr.Expr {
	rewrite := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		s.spent += 30
		return formula.Fold(change(e))
	})
	result := make([]*expr.Expr, len(formulas))
	for i, e := range formulas {
		result[i] = rewrite(e)
	}
	return result
}

func (d division) divide(formulas []*expr.Expr, sides []side) bool {
	if !d.within(d.share) {
		return false
	}
	first := firstSwitch(formulas)
	if first == nil {
		d.addPiece(d.face, formulas, sides)
		return true
	}
	gap, cases := outcomes(first)
	possible := d.possible(gap, sides)
	for _, c := range cases {
		if !possible.Has(c.signs) {
			continue
		}
		narrower := sides
		if !possible.Within(c.signs) {
			narrower = append(slices.Clip(sides), side{formula: gap, signs: possible & c.signs})
		}
		chosen := d.rewritten(formulas, func(e *expr.Expr) *expr.Expr {
			if expr.Equal(e, first) {
				return c.value
			}
			return e
		})
		if !d.divide(chosen, narrower) {
			return false
		}
	}
	return true
}

// possible returns the signs that a gap can have on the face, given the sides taken.
func (d division) possible(gap *expr.Expr, sides []side) function.Signs {
	if value, defined := program.Constant(gap, interval.Float{}); defined && interval.Sign(value) != 0 {
		return function.Known(interval.Sign(value))
	}
	table := d.signer.table
	signs := d.signer.sum(table.Expand(gap))
	for _, taken := range sides {
		if len(table.Expand(expr.Sub(gap, taken.formula))) == 0 {
			signs &= taken.signs
		} else if len(table.Expand(expr.Add(gap, taken.formula))) == 0 {
			signs &= taken.signs.Neg()
		}
	}
	if table.Err() != nil {
		return function.Any
	}
	return signs
}

// hasJumps reports whether formulas call a function that is not analytic.
func hasJumps(formulas []*expr.Expr) bool {
	return slices.ContainsFunc(formulas, expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		return e.Kind() == expr.KindCall && !function.IsAnalytic(e.Name()) || slices.ContainsFunc(e.Args(), recur)
	}))
}
