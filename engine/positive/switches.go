package positive

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/lp"
)

// A guard is what the test of a piecewise says of a formula, within one piece.
type guard struct {
	difference *expr.Expr
	signs      function.Signs
}

// maxGuards bounds the nesting of pieces that are read anew under their tests.
const maxGuards = 12

// maxGuardTerms are tried of each guard.
const maxGuardTerms = 3

// ofCall decides tests where the face does, so that a rate which is switched off at 0 is seen to be.
func (f *face) ofCall(e *expr.Expr, recur func(*expr.Expr) function.Signs) function.Signs {
	args := e.Args()
	if holds := function.Comparison(e.Name()); holds != 0 && len(args) == 2 {
		signs := recur(expr.Sub(args[0], args[1]))
		return truth(signs.Has(holds), signs.Has(function.Any&^holds))
	}
	switch e.Name() {
	case "and", "or":
		all, some := true, false
		allFalse, someFalse := true, false
		for _, arg := range args {
			signs := recur(arg)
			all, some = all && signs.Has(function.NonZero), some || signs.Has(function.NonZero)
			allFalse, someFalse = allFalse && signs.Has(function.Zero), someFalse || signs.Has(function.Zero)
		}
		if e.Name() == "and" {
			return truth(all, someFalse)
		}
		return truth(some, allFalse)
	case "piecewise":
		return f.ofPieces(args, recur)
	}
	return formula.NodeSigns(e, recur)
}

func truth(mayHold, mayFail bool) function.Signs {
	switch {
	case mayHold == mayFail:
		return function.NonNegative
	case mayHold:
		return function.Positive
	}
	return function.Zero
}

func (f *face) ofPieces(args []*expr.Expr, recur func(*expr.Expr) function.Signs) (signs function.Signs) {
	earlier := slices.Clip(f.guards)
	for piece := range slices.Chunk(args, 2) {
		test, guards := function.Positive, earlier
		if len(piece) == 2 {
			test = recur(piece[1])
			guards, earlier = slices.Concat(earlier, guardsOf(piece[1], true)), slices.Concat(earlier, guardsOf(piece[1], false))
		}
		if test.Has(function.NonZero) {
			value := recur(piece[0])
			if value != function.Zero && value.Strict() == 0 && f.effort > plain && len(guards) > len(f.guards) && len(guards) <= maxGuards {
				value = f.problem.newFace(f.bound, linear, guards...).signs(piece[0])
			}
			if !value.Has(function.Any) {
				return function.Any
			}
			signs |= value
		}
		if !test.Has(function.Zero) {
			break
		}
	}
	return signs
}

// guardsOf returns what follows if a test has the given outcome.
func guardsOf(test *expr.Expr, outcome bool) (guards []guard) {
	if test.Kind() != expr.KindCall {
		return nil
	}
	args := test.Args()
	if holds := function.Comparison(test.Name()); holds != 0 && len(args) == 2 {
		if !outcome {
			holds ^= function.Any
		}
		return []guard{{difference: expr.Sub(args[0], args[1]), signs: holds}}
	}
	if name := test.Name(); name == "and" && outcome || name == "or" && !outcome || name == "not" {
		for _, arg := range args {
			guards = append(guards, guardsOf(arg, outcome != (name == "not"))...)
		}
	}
	return guards
}

// byGuards writes a formula as a multiple of a guard's, which takes away one of its terms, and a rest.
func (f *face) byGuards(e *expr.Expr) function.Signs {
	signs, table := function.Any, f.problem.table
	if len(f.guards) == 0 || e.Size() > maxRewrittenSize || e.Kind() == expr.KindNumber || !f.problem.affords(len(f.guards)*e.Size()) {
		return signs
	}
	own := table.Expand(e)
	for _, g := range f.guards {
		other := table.Expand(g.difference)
		for _, term := range other[:min(len(other), maxGuardTerms)] {
			if share, shared := own.At(term.Index); shared && table.Err() == nil {
				multiple := share.Quo(term.Value)
				rest := table.Expr(lp.AddScaled(own, multiple.Neg(), other))
				signs = narrowed(signs, g.signs.Mul(function.SignsOf(multiple.Sign())).Add(f.plainly(rest)))
			}
		}
	}
	return signs
}
