package function

// A shape is what the graph of a function of one argument does on either side
// of its origin, wherever it is defined.
type shape struct {
	origin                 int64
	below, at, above       Signs // of the value; at is empty if the function has none there
	trendBelow, trendAbove Signs // of f(b) - f(a), for a < b on that side
}

var (
	unknownShape = shape{below: Any, at: Any, above: Any, trendBelow: Any, trendAbove: Any}
	oddRising    = shape{below: Negative, at: Zero, above: Positive, trendBelow: Positive, trendAbove: Positive}
	oddFalling   = shape{below: Negative, above: Positive, trendBelow: Negative, trendAbove: Negative}
	oddPeriodic  = shape{below: Any, at: Zero, above: Any, trendBelow: Any, trendAbove: Any}
	evenPeriodic = shape{below: Any, at: Positive, above: Any, trendBelow: Any, trendAbove: Any}
	fallsToZero  = shape{origin: 1, below: Positive, at: Zero, trendBelow: Negative, trendAbove: Negative}
)

var shapes = map[string]shape{
	"exp":       {below: Positive, at: Positive, above: Positive, trendBelow: Positive, trendAbove: Positive},
	"ln":        {origin: 1, below: Negative, at: Zero, above: Positive, trendBelow: Positive, trendAbove: Positive},
	"abs":       {below: Positive, at: Zero, above: Positive, trendBelow: Negative, trendAbove: Positive},
	"floor":     {below: Negative, at: Zero, above: NonNegative, trendBelow: NonNegative, trendAbove: NonNegative},
	"ceiling":   {below: NonPositive, at: Zero, above: Positive, trendBelow: NonNegative, trendAbove: NonNegative},
	"factorial": {below: Any, at: Positive, above: Positive, trendBelow: Any, trendAbove: Any},
	"cosh":      {below: Positive, at: Positive, above: Positive, trendBelow: Negative, trendAbove: Positive},
	"sech":      {below: Positive, at: Positive, above: Positive, trendBelow: Positive, trendAbove: Negative},
	"arccosh":   {origin: 1, at: Zero, above: Positive, trendBelow: Positive, trendAbove: Positive},
	"arcsec":    {below: Positive, above: NonNegative, trendBelow: Positive, trendAbove: Positive},
	"not":       {below: Zero, at: Positive, above: Zero, trendBelow: NonNegative, trendAbove: NonPositive},
	"sin":       oddPeriodic,
	"tan":       oddPeriodic,
	"cos":       evenPeriodic,
	"sec":       evenPeriodic,
	"sinh":      oddRising,
	"tanh":      oddRising,
	"arcsin":    oddRising,
	"arctan":    oddRising,
	"arcsinh":   oddRising,
	"arctanh":   oddRising,
	"csch":      oddFalling,
	"coth":      oddFalling,
	"arccsc":    oddFalling,
	"arccot":    oddFalling,
	"arccsch":   oddFalling,
	"arccoth":   oddFalling,
	"arccos":    fallsToZero,
	"arcsech":   fallsToZero,
}

func shapeOf(name string) shape {
	if s, ok := shapes[name]; ok {
		return s
	}
	return unknownShape
}

// Origin returns the number from which CallSigns and Trend measure the argument
// of a function: 1 for ln and its like, and otherwise 0.
func Origin(name string) int64 { return shapes[name].origin }

// CallSigns returns the signs of a call wherever it is defined, given those of
// its arguments less the Origin. The result is never empty, and has no Pole.
func CallSigns(name string, args []Signs) Signs {
	f, known := table[name]
	if !known || !f.Takes(len(args)) {
		return Any
	}
	if result := callSigns(name, args) & Any; result != 0 {
		return result
	}
	return Any
}

func callSigns(name string, args []Signs) (result Signs) {
	switch name {
	case "pi":
		return Positive
	case "lt", "leq", "gt", "geq", "eq", "neq", "and", "or", "xor", "implies":
		return NonNegative
	case "rem":
		return args[0] | Zero
	case "quotient":
		return args[0].Mul(args[1]) | Zero
	case "min", "max":
		return extremeSigns(args, name == "max")
	case "piecewise":
		return piecewiseSigns(args)
	}
	if len(args) != 1 {
		return Any
	}
	s := shapeOf(name)
	for side, signs := range [...]Signs{s.below, s.at, s.above} {
		if args[0].Has(Negative << side) {
			result |= signs
		}
	}
	if s.at == 0 && args[0].Has(Zero) {
		return Any // floating point gives the function a limit there
	}
	return result
}

func extremeSigns(args []Signs, largest bool) Signs {
	result := args[0]
	for _, arg := range args[1:] {
		result = result.combine(arg, func(a, b int) Signs {
			if largest {
				return SignsOf(max(a, b))
			}
			return SignsOf(min(a, b))
		})
	}
	return result
}

func piecewiseSigns(args []Signs) (result Signs) {
	if len(args)%2 == 0 {
		return Any // it may have no value
	}
	for i := 0; i < len(args); i += 2 {
		result |= args[i]
	}
	return result
}

// Trend returns the signs of f(b) - f(a) for a < b, where f has one argument and
// side has the signs of a and b less the Origin. It is Positive where f rises strictly.
func Trend(name string, side Signs) (trend Signs) {
	s := shapeOf(name)
	switch {
	case s.at == 0 && side&Any != Negative && side&Any != Positive:
		return Any // there is a pole or a jump on the way
	case !side.Has(Negative):
		return s.trendAbove
	case !side.Has(Positive):
		return s.trendBelow
	}
	return s.trendBelow | s.trendAbove | s.trendBelow.Add(s.trendAbove)
}

// IsAnalytic reports whether a function is analytic inside its domain, as a
// constant is. One that is not may be constant, or equal to an argument, on a whole region.
func IsAnalytic(name string) bool {
	return name == "pi" || table[name].Derivative != "" && name != "abs"
}
