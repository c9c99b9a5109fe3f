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
	return d.divide(s.substituted(slices.Concat(s.Equations, s.Implied, s.Positive), values))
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
	return s.folded(replaced...)
}

func (s *solver) folded(formulas ...*expr.Expr) []*expr.Expr {
	rewrite := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		s.spent += 30
		return formula.Fold(e)
	})
	result := make([]*expr.Expr, len(formulas))
	for i, e := range formulas {
		result[i] = rewrite(e)
	}
	return result
}

// A choice answers one question of a formula.Resolver.
type choice struct {
	holds bool
	side  side // which it adds, unless the formula is nil
}

// divide adds a piece for each way through the switches. It reports whether the work sufficed.
func (d division) divide(formulas []*expr.Expr) bool {
	hasSwitch := expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		return formula.IsSwitch(e) || slices.ContainsFunc(e.Args(), recur)
	})
	for scripts := [][]choice{nil}; len(scripts) > 0; {
		if !d.within(d.share) {
			return false
		}
		script, asked := scripts[len(scripts)-1], 0
		scripts = scripts[:len(scripts)-1]
		var sides []side
		possible := true
		piece := formula.Resolver{IsOpen: hasSwitch, Has: func(gap *expr.Expr, signs function.Signs) bool {
			if asked == len(script) {
				choices := d.choices(gap, signs, sides)
				if len(choices) == 0 {
					possible, choices = false, []choice{{}}
				}
				if len(choices) > 1 && possible {
					scripts = append(scripts, append(slices.Clone(script), choices[1]))
				}
				script = append(script, choices[0])
			}
			chosen := script[asked]
			asked++
			if chosen.side.formula != nil {
				sides = append(sides, chosen.side)
			}
			return chosen.holds
		}}.Resolve(formulas)
		if slices.ContainsFunc(formulas, hasSwitch) {
			piece = d.folded(piece...)
		}
		if possible {
			d.addPiece(d.face, piece, sides)
		}
	}
	return true
}

// choices returns the possible answers to whether a gap has one of some signs.
func (d division) choices(gap *expr.Expr, signs function.Signs, sides []side) (choices []choice) {
	gap = d.folded(gap)[0]
	possible := d.possible(gap, sides)
	for _, wanted := range []function.Signs{signs, function.Any &^ signs} {
		c := choice{holds: wanted == signs}
		if !possible.Within(wanted) {
			c.side = side{formula: gap, signs: possible & wanted}
		}
		if possible.Has(wanted) {
			choices = append(choices, c)
		}
	}
	return choices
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
