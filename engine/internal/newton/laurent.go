package newton

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Sum is a Laurent polynomial: its exponents may be negative.
type Sum []poly.Term

// Collect sorts terms, in place, and adds up those of one monomial.
func Collect(terms []poly.Term) Sum {
	slices.SortFunc(terms, func(a, b poly.Term) int { return b.Mono.Compare(a.Mono) })
	out := terms[:0]
	for _, t := range terms {
		if last := len(out) - 1; last >= 0 && out[last].Mono.Equal(t.Mono) {
			out[last].Coef = out[last].Coef.Add(t.Coef)
		} else {
			out = append(out, t)
		}
	}
	return slices.DeleteFunc(out, func(t poly.Term) bool { return t.Coef.IsZero() })
}

// Times returns s times a term other than zero.
func (s Sum) Times(by poly.Term) Sum {
	out := make(Sum, len(s))
	for k, t := range s {
		out[k] = poly.Term{Coef: t.Coef.Mul(by.Coef), Mono: t.Mono.Mul(by.Mono)}
	}
	return out
}

// Eval returns the value of s where symbol v is point[v].
func (s Sum) Eval(point []rat.Rat) (value rat.Rat) {
	for _, t := range s {
		value = value.Add(t.Coef.Mul(t.Mono.Eval(point)))
	}
	return value
}

// Sign returns the sign of t where the symbols have the given signs, or 0 if
// that depends on a symbol whose sign is given as 0.
func Sign(t poly.Term, signs []int) int {
	sign := t.Coef.Sign()
	for _, p := range t.Mono {
		if p.Exp%2 != 0 {
			sign *= signs[p.Var]
		}
	}
	return sign
}

// A Point has the coordinates Signs[v]·exp(Logs[v]).
type Point struct {
	Signs []int
	Logs  []float64
}

// Approximate returns the point nearest to values, none of which is zero.
func Approximate(values []rat.Rat) Point {
	p := Point{make([]int, len(values)), make([]float64, len(values))}
	for v, value := range values {
		p.Signs[v], p.Logs[v] = value.Sign(), logAbs(value)
	}
	return p
}

// Moved returns p with step·direction added to its logarithms.
func (p Point) Moved(step float64, direction []float64) Point {
	return Point{p.Signs, floats.AddScaledTo(make([]float64, len(p.Logs)), p.Logs, step, direction)}
}

func logAbs(x rat.Rat) float64 {
	if x.BitLen() < 1000 {
		return math.Log(math.Abs(x.Float64()))
	}
	mantissa, exponent := split(toFloat(x, 64))
	return math.Log(math.Abs(mantissa)) + float64(exponent)*math.Ln2
}

// A System is a list of sums, made ready for floating point.
type System struct {
	Rows []Sum
	// Movable marks the symbols that may change. It has an entry for each symbol.
	Movable []bool
	// Links, unless nil, gives further equations that are no sums: their residuals,
	// and their gradients by the logarithms. It reports whether they are defined at p.
	Links func(p Point) (residuals []float64, gradients []sparse.Vector[float64], defined bool)
	logs  [][]float64 // of the coefficients

	// Project keeps these between calls, so it is not safe for concurrent use.
	heights []int // the number of rows that have each symbol
	entries int   // their sum
	pattern *Pattern
}

// NewSystem returns the system of rows.
func NewSystem(rows []Sum, movable []bool) *System {
	s := &System{Rows: rows, Movable: movable, logs: make([][]float64, len(rows))}
	for i, row := range rows {
		for _, t := range row {
			s.logs[i] = append(s.logs[i], logAbs(t.Coef))
		}
	}
	return s
}

// Shares returns the terms of row i at p, divided by the sum of their
// magnitudes, and the logarithm of that sum.
func (s *System) Shares(i int, p Point) (shares []float64, logSize float64) {
	shares, size := s.appendShares(make([]float64, 0, len(s.Rows[i])), i, p)
	return shares, size.log()
}

// A magnitude is factor·exp(shift).
type magnitude struct{ factor, shift float64 }

func (m magnitude) log() float64 { return m.shift + math.Log(m.factor) }

// appendShares is Shares with room given, as an empty slice.
func (s *System) appendShares(shares []float64, i int, p Point) ([]float64, magnitude) {
	const leastLog = -600 // so that no share is zero
	row := s.Rows[i]
	if len(row) == 0 {
		return shares, magnitude{factor: 1}
	}
	size := magnitude{shift: math.Inf(-1)}
	for k, log := range s.logs[i] {
		for _, power := range row[k].Mono {
			log += float64(power.Exp) * p.Logs[power.Var]
		}
		shares = append(shares, log)
		if log > size.shift {
			size.shift = log
		}
	}
	for k, log := range shares {
		shares[k] = 1
		if log != size.shift {
			shares[k] = math.Exp(max(log-size.shift, leastLog))
		}
		size.factor += shares[k]
	}
	for k := range shares {
		shares[k] *= float64(Sign(row[k], p.Signs)) / size.factor
	}
	return shares, size
}

// AddGradient adds to gradient the exponents of the terms of row, weighted.
func AddGradient(gradient []float64, row Sum, weights []float64) {
	for k, t := range row {
		for _, power := range t.Mono {
			gradient[power.Var] += weights[k] * float64(power.Exp)
		}
	}
}

// Jacobian returns the derivatives by the logarithms, each row scaled as by Shares.
func (s *System) Jacobian(p Point) [][]float64 {
	rows := make([][]float64, len(s.Rows))
	for i, row := range s.Rows {
		shares, _ := s.Shares(i, p)
		rows[i] = make([]float64, len(s.Movable))
		AddGradient(rows[i], row, shares)
	}
	return rows
}

// Columns returns the given columns of a matrix, each as a slice.
func Columns(rows [][]float64, columns []int) [][]float64 {
	out := make([][]float64, len(columns))
	for k, j := range columns {
		out[k] = make([]float64, len(rows))
		for i, row := range rows {
			out[k][i] = row[j]
		}
	}
	return out
}

// Square returns the matrix of the given rows, cut to as many columns.
func Square(rows [][]float64, columns []int) *mat.Dense {
	m := mat.NewDense(len(rows), len(columns), nil)
	for i, row := range rows {
		for k, j := range columns {
			m.Set(i, k, row[j])
		}
	}
	return m
}

// Basis picks a basis among vectors by pivoted Gram–Schmidt. It takes from each
// tier of indices in turn, for as long as a vector of it is further than
// tolerance from the span of those taken.
func Basis(ctx context.Context, vectors [][]float64, tolerance float64, tiers ...[]int) (basis []int) {
	var taken [][]float64
	reject := func(v, unit []float64) {
		if c := floats.Dot(v, unit); c != 0 {
			floats.AddScaled(v, -c, unit)
		}
	}
	for _, tier := range tiers {
		left := make([][]float64, len(tier))
		for k, index := range tier {
			left[k] = slices.Clone(vectors[index])
			for _, unit := range taken {
				reject(left[k], unit)
			}
		}
		for ctx.Err() == nil {
			best, longest := -1, tolerance*tolerance
			for k, v := range left {
				if length := floats.Dot(v, v); length > longest {
					best, longest = k, length
				}
			}
			if best < 0 {
				break
			}
			unit := left[best]
			for _, other := range taken {
				reject(unit, other)
			}
			floats.Scale(1/floats.Norm(unit, 2), unit)
			basis, taken, left[best] = append(basis, tier[best]), append(taken, unit), nil
			for _, v := range left {
				if v != nil {
					reject(v, unit)
				}
			}
		}
	}
	return basis
}

// LeastShare returns the magnitude of the smallest of all Shares.
func (s *System) LeastShare(p Point) float64 {
	least := 1.0
	for i := range s.Rows {
		shares, _ := s.Shares(i, p)
		for _, share := range shares {
			least = min(least, math.Abs(share))
		}
	}
	return least
}
