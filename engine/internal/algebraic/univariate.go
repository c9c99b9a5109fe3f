package algebraic

import (
	"math/big"

	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// solveUnivariate solves a system in at most one variable, with no unlucky prime.
func (s *system) solveUnivariate(meter *limit.Meter) (*Result, error) {
	eliminant, err := s.univariateEliminant(meter)
	if err != nil || len(eliminant) == 1 {
		return &Result{Dimension: -1, Proved: true}, err
	}
	one := big.NewInt(1)
	solutions := &representation{system: s, eliminant: eliminant, denominator: upoly.IntPoly{one}, verified: true}
	if s.variables == 1 {
		solutions.numerators = []upoly.IntPoly{{new(big.Int), one}}
	}
	parameters, err := upoly.RealRoots(meter, eliminant, s.variables == 1 && s.positive[0])
	result := &Result{Proved: true, Degree: len(eliminant) - 1}
	for _, t := range parameters {
		result.Roots = append(result.Roots, &Root{solutions: solutions, parameter: t})
	}
	return result, err
}

// univariateEliminant returns the square-free polynomial of the complex solutions.
func (s *system) univariateEliminant(meter *limit.Meter) (upoly.IntPoly, error) {
	if s.variables == 0 {
		return dense(poly.Var(0)), nil
	}
	for _, p := range append(s.equations[:len(s.equations):len(s.equations)], s.guards...) {
		if err := meter.Reserve(float64(p.Degree()) * float64(p.Degree())); err != nil {
			return nil, err
		}
	}
	p := dense(s.equations[0])
	for _, other := range s.equations[1:] {
		var err error
		if p, err = commonDivisor(meter, p, dense(other)); err != nil {
			return nil, err
		}
	}
	p, err := withoutRootsOf(meter, p, p.Derivative())
	for i := 0; i < len(s.guards) && err == nil; i++ {
		p, err = withoutRootsOf(meter, p, dense(s.guards[i]))
	}
	return p, err
}

// withoutRootsOf divides a by its greatest common divisor with b.
func withoutRootsOf(meter *limit.Meter, a, b upoly.IntPoly) (upoly.IntPoly, error) {
	common, err := commonDivisor(meter, a, b)
	if err != nil || len(common) == 1 {
		return a, err
	}
	quotient, _, err := fromDense(a).Quotient(meter.Context(), fromDense(common))
	_, quotient = quotient.Primitive()
	return dense(quotient), err
}

// commonDivisor returns the greatest common divisor of b and an a that is not zero.
func commonDivisor(meter *limit.Meter, a, b upoly.IntPoly) (upoly.IntPoly, error) {
	words := float64(max(a.Bits(), b.Bits())/64 + 1)
	imageWork := float64(len(a)+len(b))*(50+2*words) + float64(len(a))*float64(len(b))
	if err := meter.Reserve(imageWork); err != nil {
		return nil, err
	}
	ring := upoly.Ring{F: zp.Prime(0)}
	image := ring.Image(a)
	degree := ring.GCD(image, ring.Image(b)).Degree()
	if degree == 0 && len(image) == len(a) {
		return upoly.IntPoly{big.NewInt(1)}, nil
	}
	if err := meter.Reserve(words*imageWork + float64((len(a)+len(b))*(degree+10))*limit.ProductWork(a.Bits(), a.Bits())); err != nil {
		return nil, err
	}
	common, err := poly.GCD(meter.Context(), fromDense(a), fromDense(b))
	return dense(common), err
}

// dense converts a polynomial in variable 0 with whole coefficients.
func dense(p poly.Poly) upoly.IntPoly {
	a, zero := make(upoly.IntPoly, p.Degree()+1), new(big.Int)
	for i := range a {
		a[i] = zero
	}
	for _, t := range p.Terms() {
		a[t.Mono.Degree()] = t.Coef.Num()
	}
	return a.Trim()
}

func fromDense(a upoly.IntPoly) poly.Poly {
	terms := make([]poly.Term, len(a))
	for i, c := range a {
		terms[i] = poly.Term{Coef: rat.FromBigInt(c), Mono: poly.VarPower(0, i)}
	}
	return poly.New(terms...)
}
