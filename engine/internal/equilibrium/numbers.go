package equilibrium

import (
	"math"

	"github.com/moiety-crn/moiety/engine/internal/newton"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Round rounds a point to decimal digits. Symbols beyond the problem's own are
// rounded without their Shift.
func (p *Problem) Round(at newton.Point, digits int) ([]rat.Rat, bool) {
	const noise = 1e-12
	values, ok := at.Round(digits)
	for v := len(p.Symbols); ok && v < len(values); v++ {
		values[v] = rat.Int(Shift)
		if w := math.Exp(at.Logs[v]) - Shift; math.Abs(w) > noise {
			values[v] = values[v].Add(RoundFloat(w, digits))
		}
	}
	return values, ok
}

// RoundFloat rounds x to decimal digits. It is 0 for what is no number.
func RoundFloat(x float64, digits int) rat.Rat {
	values, ok := newton.Point{Signs: []int{signOf(x)}, Logs: []float64{math.Log(math.Abs(x))}}.Round(digits)
	if !ok {
		return rat.Rat{}
	}
	return values[0]
}

// ByName names the values of the variables and constants. One that the point
// lacks, or that no equation uses, gets its Usual value.
func (p *Problem) ByName(point []rat.Rat) map[string]rat.Rat {
	values := make(map[string]rat.Rat, p.Named)
	for v, name := range p.Source.Names() {
		if v < len(point) && p.Symbols[v].Used && (!point[v].IsZero() || p.Symbols[v].MayVanish) {
			values[name] = point[v]
		} else {
			values[name] = p.Source.exactUsual(v, name)
		}
	}
	return values
}

// exactUsual is Usual, without the noise of floating point.
func (e Equations) exactUsual(v int, name string) rat.Rat {
	const digits = 12
	value, _ := e.Usual(v, name)
	return RoundFloat(value, digits)
}
