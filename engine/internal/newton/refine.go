package newton

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/moiety-crn/moiety/engine/rat"
)

// A Root is a simple solution of as many rows as there are unknowns, with the
// other symbols at exact values.
type Root struct {
	rows     []Sum
	unknowns []int
	exact    []rat.Rat    // of the symbols that are not unknowns
	values   []*big.Float // of all symbols
	inverse  mat.Dense    // of the Jacobian, scaled as by Shares
	sizes    []*big.Float // by which the rows are scaled
	known    int          // about how many bits of the unknowns are correct
}

// Round returns p with each coordinate rounded to a number of decimal digits.
func (p Point) Round(digits int) ([]rat.Rat, bool) {
	values := make([]rat.Rat, len(p.Logs))
	for v, log := range p.Logs {
		value, err := rat.Parse(strconv.FormatFloat(float64(p.Signs[v])*math.Exp(log), 'e', digits-1, 64))
		if err != nil || value.IsZero() {
			return nil, false
		}
		values[v] = value
	}
	return values, true
}

// Solve finds the root near start that differs from it in the unknowns only.
func Solve(ctx context.Context, rows []Sum, unknowns []int, start []rat.Rat) (*Root, bool) {
	if len(rows) != len(unknowns) {
		return nil, false
	}
	r := &Root{rows: rows, unknowns: unknowns, exact: start, values: make([]*big.Float, len(start))}
	movable := make([]bool, len(start))
	for _, v := range unknowns {
		movable[v] = true
	}
	s := NewSystem(rows, movable)
	at, ok := s.Project(ctx, Approximate(start), 16)
	if !ok || len(rows) > 0 && r.inverse.Inverse(Square(s.Jacobian(at.Point), unknowns)) != nil {
		return nil, false
	}
	for _, v := range unknowns {
		r.values[v] = exponential(at.Logs[v], at.Signs[v])
	}
	for i := range rows {
		_, logSize := s.Shares(i, at.Point)
		r.sizes = append(r.sizes, exponential(logSize, 1))
	}
	return r, true
}

// exponential returns sign·exp(log), which may be beyond the range of float64.
func exponential(log float64, sign int) *big.Float {
	twos := math.Floor(log / math.Ln2)
	return new(big.Float).SetMantExp(big.NewFloat(float64(sign)*math.Exp(log-twos*math.Ln2)), int(twos))
}

func toFloat(x rat.Rat, bits uint) *big.Float {
	if n, ok := x.Int64(); ok {
		return new(big.Float).SetPrec(bits).SetInt64(n)
	}
	return new(big.Float).SetPrec(bits).SetRat(x.Big())
}

func split(x *big.Float) (mantissa float64, exponent int) {
	var m big.Float
	exponent = x.MantExp(&m)
	mantissa, _ = m.Float64()
	return mantissa, exponent
}

// refine takes Newton steps, all with one Jacobian, until the unknowns have the
// given number of correct bits.
func (r *Root) refine(ctx context.Context, bits int) bool {
	precision := uint(bits + 128)
	for v := range r.values {
		if !slices.Contains(r.unknowns, v) {
			r.values[v] = toFloat(r.exact[v], precision)
		}
		r.values[v].SetPrec(precision)
	}
	for previous := 0; ctx.Err() == nil; {
		// Early steps need no more bits than they can gain.
		working := min(precision, uint(r.known+256))
		residual, exponent := r.residual(working)
		r.known = max(0, min(-exponent, int(working)))
		if working < precision && exponent < 64-int(working) {
			continue
		}
		if exponent < -bits-60 {
			return true
		}
		if exponent > previous-3 {
			break
		}
		previous = exponent
		var step mat.VecDense
		step.MulVec(&r.inverse, mat.NewVecDense(len(residual), residual))
		for k, v := range r.unknowns {
			change := new(big.Float).SetMantExp(big.NewFloat(step.AtVec(k)), exponent)
			r.values[v].Sub(r.values[v], change.Mul(change, r.values[v]))
		}
	}
	return false
}

// residual returns the scaled values of the rows, as multiples of 2^exponent.
func (r *Root) residual(precision uint) (residual []float64, exponent int) {
	exponent = math.MinInt32
	sums := make([]*big.Float, len(r.rows))
	for i, row := range r.rows {
		sums[i] = new(big.Float).SetPrec(precision)
		for _, t := range row {
			term := toFloat(t.Coef, precision)
			for _, p := range t.Mono {
				for range p.Exp {
					term.Mul(term, r.values[p.Var])
				}
				for range -p.Exp {
					term.Quo(term, r.values[p.Var])
				}
			}
			sums[i].Add(sums[i], term)
		}
		if sums[i].Quo(sums[i], r.sizes[i]).Sign() != 0 {
			exponent = max(exponent, sums[i].MantExp(nil))
		}
	}
	for _, sum := range sums {
		mantissa, own := split(sum)
		residual = append(residual, math.Ldexp(mantissa, own-exponent))
	}
	return residual, exponent
}

// Rational returns the root if it is rational, with numbers of up to about
// maxBits bits. The rows vanish there exactly.
func (r *Root) Rational(ctx context.Context, maxBits int) ([]rat.Rat, bool) {
next:
	for bits := 256; bits <= 2*maxBits && r.refine(ctx, bits); bits *= 2 {
		point := slices.Clone(r.exact)
		for _, v := range r.unknowns {
			var ok bool
			if point[v], ok = recognise(r.values[v], bits); !ok {
				continue next
			}
		}
		if !slices.ContainsFunc(r.rows, func(row Sum) bool { return !row.Eval(point).IsZero() }) {
			return point, true
		}
	}
	return nil, false
}

// recognise returns the convergent of x's continued fraction that matches the
// given number of bits, if it is too short to do so by chance.
func recognise(x *big.Float, bits int) (rat.Rat, bool) {
	exact, _ := x.Rat(nil)
	a, b := new(big.Int).Abs(exact.Num()), new(big.Int).Set(exact.Denom())
	size := a.BitLen()
	num, lastNum, den, lastDen := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	var q, t big.Int
	for num.BitLen()+den.BitLen() < bits-40 {
		q.QuoRem(a, b, a)
		a, b = b, a
		num, lastNum = lastNum.Add(lastNum, t.Mul(&q, num)), num
		den, lastDen = lastDen.Add(lastDen, t.Mul(&q, den)), den
		// The relative error of this convergent is b / (den · the numerator of x).
		if num.Sign() != 0 && (b.Sign() == 0 || b.BitLen()+bits < size+den.BitLen()) {
			value := rat.FromBig(new(big.Rat).SetFrac(num, den)).Mul(rat.Int(int64(x.Sign())))
			return value, num.BitLen()+den.BitLen() < bits-40
		}
		if b.Sign() == 0 {
			break
		}
	}
	return rat.Rat{}, false
}
