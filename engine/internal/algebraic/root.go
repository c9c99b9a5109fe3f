package algebraic

import (
	"context"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Root is a real solution. The errors of its methods are those of Solve.
type Root struct {
	solutions *representation
	parameter *upoly.Real

	box     []interval.Big // the narrowest so far that is proved to hold it
	boxBits int
	unique  []interval.Big // holds no other solution; nil unless Krawczyk's test proved it
}

// firstBits is the relative width to which every root is proved.
const firstBits = 64

// Enclose returns a box around the root, whose sides have a relative width below
// 2^-bits. A coordinate that is 0 is exactly that.
func (r *Root) Enclose(ctx context.Context, bits int) ([]interval.Big, error) {
	box, err := r.enclose(r.meter(ctx), bits)
	return slices.Clone(box), err
}

// Sign returns the sign of p at the root, exactly.
func (r *Root) Sign(ctx context.Context, p poly.Poly) (int, error) { return r.sign(r.meter(ctx), p) }

func (r *Root) meter(ctx context.Context) *limit.Meter {
	return limit.NewMeter(ctx, r.solutions.system.work)
}

// admit reports whether the point meets the side conditions, and proves it if so.
func (r *Root) admit(meter *limit.Meter) (bool, error) {
	s := r.solutions
	denominator, err := s.valueAt(meter, r.parameter, s.denominator, 1)
	if err != nil {
		return false, err
	}
	for v, numerator := range s.numerators {
		if !s.system.positive[v] {
			continue
		}
		value, err := s.valueAt(meter, r.parameter, numerator, 1)
		if err != nil || value.Sign() != denominator.Sign() {
			return false, err
		}
	}
	if _, err := r.enclose(meter, firstBits); err != nil {
		return false, err
	}
	for _, guard := range s.system.guards {
		if sign, err := r.sign(meter, guard); err != nil || sign == 0 {
			return false, err
		}
	}
	return true, nil
}

// approximate returns the point of the representation within a relative 2^-bits.
func (r *Root) approximate(meter *limit.Meter, bits int) ([]*big.Float, error) {
	s := r.solutions
	denominator, err := s.valueAt(meter, r.parameter, s.denominator, bits+3)
	if err != nil {
		return nil, err
	}
	point := make([]*big.Float, len(s.numerators))
	for v, numerator := range s.numerators {
		value, err := s.valueAt(meter, r.parameter, numerator, bits+3)
		if err != nil {
			return nil, err
		}
		point[v] = new(big.Float).SetPrec(uint(bits+3)).Quo(value, denominator)
	}
	return point, nil
}

func (r *Root) enclose(meter *limit.Meter, bits int) ([]interval.Big, error) {
	bits = max(bits, firstBits)
	if bits <= r.boxBits {
		return r.box, meter.Spend(0)
	}
	if !r.solutions.verified {
		proved, err := r.encloseByKrawczyk(meter, bits)
		if err != nil || proved {
			return r.box, err
		}
		if err := r.solutions.verify(meter); err != nil {
			return nil, err
		}
	}
	point, err := r.approximate(meter, bits+2)
	if err != nil {
		return nil, err
	}
	box, _ := around(point, bits+2, bits+32)
	return box, r.keep(box, bits)
}

// keep takes a proved box, which must describe the root that was proved first.
func (r *Root) keep(box []interval.Big, bits int) error {
	for v, side := range r.unique {
		if !box[v].Within(side) && (!interval.IsZero(side) || !interval.IsZero(box[v])) {
			return errUnlucky
		}
	}
	r.box, r.boxBits = box, bits
	return nil
}

// around returns the box within a relative 2^-bits of a point, and that less the point.
func around(point []*big.Float, bits, precision int) (box, offsets []interval.Big) {
	like := interval.WithBits(uint(precision))
	for _, x := range point {
		radius := like.Exactly(new(big.Float).SetMantExp(x, -bits))
		offset := radius.Hull(radius.Neg())
		box, offsets = append(box, like.Exactly(x).Add(offset)), append(offsets, offset)
	}
	return box, offsets
}

func (r *Root) sign(meter *limit.Meter, p poly.Poly) (int, error) {
	if p.IsConstant() {
		return p.Lead().Coef.Sign(), nil
	}
	for _, bits := range [...]int{firstBits, 4 * firstBits} {
		box, err := r.enclose(meter, bits)
		if err == nil {
			err = meter.Reserve(enclosureWork(p, bits))
		}
		if err != nil {
			return 0, err
		}
		value := encloseAt(p, box)
		if interval.Sign(value) != 0 || interval.IsZero(value) {
			return interval.Sign(value), nil
		}
	}
	s := r.solutions
	content, primitive := p.Primitive()
	if slices.ContainsFunc(s.system.equations, primitive.Equal) {
		return 0, nil
	}
	if err := s.verify(meter); err != nil {
		return 0, err
	}
	h, err := s.substitute(meter, primitive)
	if err != nil {
		return 0, err
	}
	value, err := s.valueAt(meter, r.parameter, h, 1)
	if err != nil {
		return 0, err
	}
	if p.Degree()%2 == 0 {
		return content.Sign() * value.Sign(), nil
	}
	denominator, err := s.valueAt(meter, r.parameter, s.denominator, 1)
	if err != nil {
		return 0, err
	}
	return content.Sign() * value.Sign() * denominator.Sign(), nil
}

// encloseAt returns a set that holds p on a box, which must not be empty.
func encloseAt[T interval.Number[T]](p poly.Poly, box []T) T {
	sum := box[0].Rat(rat.Rat{})
	for _, t := range p.Terms() {
		product := sum.Rat(t.Coef)
		for _, power := range t.Mono {
			factor := box[power.Var]
			if power.Exp > 1 {
				factor = factor.PowInt(int(power.Exp))
			}
			product = product.Mul(factor)
		}
		sum = sum.Add(product)
	}
	return sum
}

func enclosureWork(p poly.Poly, bits int) float64 {
	return float64(p.Len()*(2+min(p.Degree(), 8))) * (100 + 2*limit.ProductWork(bits, bits))
}
