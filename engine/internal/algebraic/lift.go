package algebraic

import (
	"errors"
	"math/big"
	"slices"

	"github.com/moiety-crn/moiety/engine/internal/f4"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/upoly"
	"github.com/moiety-crn/moiety/engine/internal/zp"
)

// A lifter finds the representation over Q from its images. The prime of the
// study takes no part, and judges each coefficient.
type lifter struct {
	meter *limit.Meter
	study *study
	size  int // the number of solutions

	primes []zp.Field
	// images has for each prime the eliminant without its leading 1, and then the
	// numerators, each in size places.
	images    [][]uint32
	imageWork int64 // of the last

	remainders  *zp.Remainders // for all primes, scaled by denominator; nil when stale
	denominator *big.Int       // common to the coefficients so far
}

func newLifter(meter *limit.Meter, s *study) (*lifter, error) {
	if err := s.simplifyForm(meter); err != nil {
		return nil, err
	}
	return &lifter{meter: meter, study: s, size: s.points.eliminant.Degree()}, nil
}

// mostFailures is how many replays in a row may differ before the study is to blame.
const mostFailures = 2

// replay repeats the study modulo the next primes that take the same path.
func (s *study) replay(meter *limit.Meter, forms *f4.Forms) (*f4.Primes, error) {
	for range mostFailures {
		var next f4.Residues
		for lane := range next {
			s.last = s.last.Below()
			next[lane] = uint32(s.last.P)
		}
		primes, err := f4.NewPrimes(next)
		if err != nil {
			return nil, err
		}
		effort, err := forms.Apply(meter.Context(), primes, s.generators.residues(primes))
		s.replayWork = effort + f4.PrimesAtOnce*(1500+s.generators.imageWork())
		if err := meter.Spend(s.replayWork); err != nil {
			return nil, err
		}
		if _, unlucky := errors.AsType[*f4.UnluckyError](err); !unlucky {
			return primes, err
		}
	}
	return nil, errUnlucky
}

// addPrimes takes in the images of one replay.
func (l *lifter) addPrimes() error {
	first, before, known := l.study.points, l.meter.Spent, len(l.primes)
	primes, err := l.study.replay(l.meter, first.source.forms)
	if err == nil {
		err = l.meter.Spend(first.source.work(first.order, f4.PrimesAtOnce))
	}
	if err != nil {
		return err
	}
	sequences := first.source.sequences(primes, first.order, l.study.random)
	for lane := range f4.PrimesAtOnce {
		f := zp.Field{P: primes.Prime(lane)}
		if p := sequences.points(f, lane, l.size == l.study.degree); p.order == first.order && p.eliminant.Degree() == l.size {
			l.primes, l.images, l.remainders = append(l.primes, f), append(l.images, p.flatten()), nil
		}
	}
	if len(l.primes) == known {
		return errUnlucky
	}
	l.imageWork = (l.meter.Spent - before) / f4.PrimesAtOnce
	return nil
}

func (p *points) flatten() []uint32 {
	size := p.eliminant.Degree()
	flat := make([]uint32, size*(1+len(p.numerators)))
	for i, a := range slices.Concat([]upoly.Poly{p.eliminant[:size]}, p.numerators) {
		for j, c := range a {
			flat[i*size+j] = uint32(c)
		}
	}
	return flat
}

func (l *lifter) bits() int { return 31 * len(l.primes) }

// extend takes in an eighth more primes, unless there are more than any true answer needs.
func (l *lifter) extend() error {
	if float64(l.bits()) > 4*float64(l.size+1)*l.study.heightBound()+1000 {
		return errUnlucky
	}
	for range 1 + len(l.primes)/(8*f4.PrimesAtOnce) {
		if err := l.addPrimes(); err != nil {
			return err
		}
	}
	return nil
}

// eliminant returns that polynomial, with coprime whole coefficients. Sums of its
// coefficients show cheaply when the primes suffice, and give the denominator.
func (l *lifter) eliminant() (upoly.IntPoly, error) {
	var single zp.Lifter
	var lattice zp.Lattice
	expected := zp.ProbesOf(l.study.field, l.study.points.flatten()[:l.size])
	withLattice := false
	for probed, found := 0, false; !found; {
		if err := l.extend(); err != nil {
			return nil, err
		}
		if (l.study.system.fewestPrimes(l.size)-float64(len(l.primes)))*float64(l.imageWork) > float64(l.meter.Left()) {
			return nil, limit.ErrSpent
		}
		// A lattice saves up to a third of the primes.
		withLattice = withLattice || probed == 0 && l.size > 2*zp.Probes && l.imageWork > 4*zp.LatticeWork(0)
		for ; probed < len(l.primes) && !found; probed++ {
			f := l.primes[probed]
			probes := zp.ProbesOf(f, l.images[probed][:l.size])
			single.Add(f, probes[:1])
			l.meter.Spent += int64(100 + 2*probed)
			if withLattice {
				lattice.Add(f, probes)
				l.meter.Spent += zp.LatticeWork(probed)
				l.denominator, found = lattice.Denominator(l.study.field, expected)
			}
		}
		if err := l.meter.Reserve(l.reconstructionWork()); err != nil {
			return nil, err
		}
		if !found {
			l.denominator, found = single.Denominator(0)
		}
	}
	coefs, err := l.lift(0, l.size)
	return append(coefs, l.denominator), err
}

func (l *lifter) reconstructionWork() float64 {
	steps := float64(len(l.primes))
	return steps * (150 + steps/2)
}

// representation lifts the numerators.
func (l *lifter) representation(eliminant upoly.IntPoly) (*representation, error) {
	s := l.study.system
	coefs, err := l.lift(l.size, l.size*(1+s.variables))
	if err != nil {
		return nil, err
	}
	scale := new(big.Int).Quo(l.denominator, eliminant[l.size])
	r := &representation{system: s, eliminant: eliminant, denominator: upoly.IntPoly{}.AddScaled(scale, eliminant.Derivative())}
	for numerator := range slices.Chunk(coefs, l.size) {
		r.numerators = append(r.numerators, numerator.Trim())
	}
	return r, nil
}

// lift returns a range of coefficients times the denominator, which grows as needed.
func (l *lifter) lift(from, to int) (upoly.IntPoly, error) {
	var coefs upoly.IntPoly
	judge, expected := l.study.field, l.study.points.flatten()
	var column []uint64
	for i := from; i < to; {
		work := 30*float64(len(l.primes)) + 2*limit.ProductWork(l.bits(), l.bits())
		if l.remainders == nil {
			l.remainders, column = zp.NewRemainders(l.primes), nil
			l.remainders.Scale(l.denominator)
			work = 6*work + l.reconstructionWork()
		}
		if err := l.meter.Reserve(work); err != nil {
			return nil, err
		}
		column = column[:0]
		for _, image := range l.images {
			column = append(column, uint64(image[i]))
		}
		x, modulus := l.remainders.Lift(new(big.Int), column), l.remainders.Modulus()
		if x.BitLen() < modulus.BitLen()-zp.Slack {
			scale := judge.BigInt(l.denominator)
			if scale == 0 || judge.BigInt(x) != judge.Mul(scale, uint64(expected[i])) {
				return nil, errUnlucky
			}
			coefs = append(coefs, x)
			i++
			continue
		}
		if err := l.meter.Reserve(l.reconstructionWork()); err != nil {
			return nil, err
		}
		factor, ok := zp.Denominator(x, modulus)
		if !ok || factor.BitLen() == 1 {
			if err := l.extend(); err != nil {
				return nil, err
			}
			continue
		}
		l.denominator = new(big.Int).Mul(l.denominator, factor)
		l.remainders.Scale(l.denominator)
		for _, c := range coefs {
			c.Mul(c, factor)
		}
		l.meter.Spent += int64(float64(len(coefs)) * limit.ProductWork(l.bits()/2, factor.BitLen()))
	}
	return coefs, nil
}
