package formula

import (
	"math"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Fold evaluates a call or a root whose operands, already folded, give it a
// rational value, and drops the pieces of a piecewise that cannot apply.
func Fold(e *expr.Expr) *expr.Expr {
	if e.Kind() != expr.KindCall && e.Kind() != expr.KindPower || IsUnknownCall(e) {
		return e
	}
	var numbers []rat.Rat
	for _, arg := range e.Args() {
		if arg.Kind() == expr.KindNumber {
			numbers = append(numbers, arg.Value())
		}
	}
	switch name := e.Name(); {
	case name == "piecewise":
		return foldPiecewise(e)
	case name == "and" && slices.ContainsFunc(numbers, rat.Rat.IsZero):
		return expr.Int(0)
	case name == "or" && slices.ContainsFunc(numbers, func(x rat.Rat) bool { return !x.IsZero() }):
		return expr.Int(1)
	case len(numbers) == 0 || len(numbers) < len(e.Args()):
		return e
	case e.Kind() == expr.KindPower:
		return foldRoot(e, numbers[0], numbers[1])
	}
	if value, ok := exactCall(e, numbers); ok {
		return expr.Num(value)
	}
	return e
}

func foldPiecewise(e *expr.Expr) *expr.Expr {
	var kept []*expr.Expr
	for piece := range slices.Chunk(e.Args(), 2) {
		if len(piece) == 2 && piece[1].Kind() != expr.KindNumber {
			kept = append(kept, piece...)
		} else if len(piece) == 1 || !piece[1].IsZero() {
			kept = append(kept, piece[0])
			break
		}
	}
	if len(kept) == 1 {
		return kept[0]
	}
	return e.WithArgs(kept)
}

func exactCall(e *expr.Expr, args []rat.Rat) (value rat.Rat, ok bool) {
	switch x := args[0]; e.Name() {
	case "abs":
		return x.Abs(), true
	case "min":
		return slices.MinFunc(args, rat.Rat.Cmp), true
	case "max":
		return slices.MaxFunc(args, rat.Rat.Cmp), true
	case "floor":
		return floor(x), true
	case "ceiling":
		return floor(x.Neg()).Neg(), true
	case "lt", "leq", "gt", "geq", "eq", "neq":
		for i := range args[1:] {
			if !function.Comparison(e.Name()).Has(function.SignsOf(args[i].Cmp(args[i+1]))) {
				return rat.Int(0), true
			}
		}
		return rat.Int(1), true
	}
	// Where a function takes 0 or 1 to 0 or 1, it does so exactly. Truth values are such.
	if slices.ContainsFunc(args, func(x rat.Rat) bool { return !x.IsZero() && !x.IsOne() }) {
		return value, false
	}
	y := expr.Float(e, nil)
	return rat.Int(int64(y)), y == 0 || y == 1
}

func floor(x rat.Rat) rat.Rat { return rat.FromBigInt(new(big.Int).Div(x.Num(), x.Denom())) }

// foldRoot lets floating point propose a rational root, and checks it exactly.
func foldRoot(e *expr.Expr, base, exponent rat.Rat) *expr.Expr {
	if base.IsZero() && exponent.Sign() > 0 {
		return expr.Int(0)
	}
	num, den, small := base.Small()
	power, degree, simple := exponent.Small()
	if !small || !simple || num < 0 || num == 0 && power < 0 || degree == 1 || degree > 64 {
		return e
	}
	guess := func(n int64) int64 { return int64(math.Round(math.Pow(float64(n), 1/float64(degree)))) }
	if root := rat.New(guess(num), guess(den)); root.Pow(int(degree)).Equal(base) {
		return expr.Pow(expr.Num(root), expr.Int(power))
	}
	return e
}

// IsUnknownCall reports whether e calls no function of MathML, or one with a wrong number of arguments.
func IsUnknownCall(e *expr.Expr) bool {
	least, most, known := expr.Arity(e.Name())
	return e.Kind() == expr.KindCall && (!known || len(e.Args()) < least || most >= 0 && len(e.Args()) > most)
}

// IsFunction reports whether e is a call, or a power whose exponent is not whole.
func IsFunction(e *expr.Expr) bool {
	_, _, whole := e.WholePower()
	return e.Kind() == expr.KindCall || e.Kind() == expr.KindPower && !whole
}

// Unfolder returns a function that substitutes definitions until none applies, and
// passes each part through finish. The definitions must form no cycle.
func Unfolder(definitions map[string]*expr.Expr, finish func(*expr.Expr) *expr.Expr) func(*expr.Expr) *expr.Expr {
	done := map[string]*expr.Expr{}
	var unfold func(*expr.Expr) *expr.Expr
	unfold = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() != expr.KindSymbol || definitions[e.Name()] == nil {
			return finish(e)
		}
		if done[e.Name()] == nil {
			done[e.Name()] = unfold(definitions[e.Name()])
		}
		return done[e.Name()]
	})
	return unfold
}
