package roots

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/algebraic"
	"github.com/moiety-crn/moiety/engine/internal/function"
	"github.com/moiety-crn/moiety/engine/internal/indices"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A polynomialSystem is a piece without denominators. Its variables are the
// piece's unknowns, and then one for each radical.
type polynomialSystem struct {
	algebraic.Problem
	borders []border
}

// A border says which signs a polynomial has at a solution.
type border struct {
	poly  poly.Poly
	signs function.Signs
}

// The sizes up to which a piece is multiplied out. Beyond them no Gröbner basis is in reach.
const mostExpandedTerms, mostRadicals, highestRadical = 20_000, 6, 10

// polynomials reports false unless a piece is algebraic, and small enough.
func (s *solver) polynomials(p *piece) (system polynomialSystem, ok bool) {
	ring := poly.NewRing(indices.Pick(s.Unknowns, p.unknowns)...)
	ok = p.table.Err() == nil
	fraction := func(row terms.Sum) (f poly.Fraction) {
		if ok = ok && p.expandedSize(row, mostExpandedTerms) <= mostExpandedTerms && !p.hasFactor(row, p.isTranscendental); !ok {
			return f
		}
		f, err := ring.Fraction(s.ctx, p.table.Expr(row))
		s.spent += int64(300 * (len(row) + 2) * (f.Num.Len() + f.Den.Len()))
		if ok = err == nil; f.Den.Len() > 1 && !slices.ContainsFunc(system.NonZero, f.Den.Equal) {
			system.NonZero = append(system.NonZero, f.Den)
		}
		return f
	}
	for _, row := range p.equations {
		system.Zero = append(system.Zero, fraction(p.tidy(row)).Num)
	}
	for _, c := range p.conditions {
		f := fraction(c.sum)
		if system.borders = append(system.borders, border{poly: f.Num.Mul(f.Den), signs: c.signs}); !c.signs.Has(function.Zero) {
			system.NonZero = append(system.NonZero, f.Num)
		}
	}
	system.Positive = slices.Repeat([]bool{true}, len(p.unknowns))
	for v := len(p.unknowns); ok && v < ring.Len(); v++ {
		atom := ring.Atom(v)
		base := fraction(p.table.Expand(atom.Args()[0]))
		if ok = ok && v < len(p.unknowns)+mostRadicals; ok {
			system.addRadical(v, base, atom.Args()[1])
		}
	}
	system.Variables = ring.Len()
	return system, ok && system.Variables > 0
}

// addRadical says that variable v is a power of a base, which must not be negative.
func (system *polynomialSystem) addRadical(v int, base poly.Fraction, exponent *expr.Expr) {
	power, degree, _ := exponent.Value().Small()
	above, below := base.Num, base.Den
	if power < 0 {
		above, below, power = below, above, -power
	}
	system.Zero = append(system.Zero, poly.Var(v).Pow(int(degree)).Mul(below.Pow(int(power))).Sub(above.Pow(int(power))))
	system.Positive = append(system.Positive, false)
	system.borders = append(system.borders, border{poly: poly.Var(v), signs: function.NonNegative}, border{poly: above.Mul(below), signs: function.NonNegative})
}

// isTranscendental reports whether a factor is neither an unknown, nor a bracket, nor a low radical.
func (p *piece) isTranscendental(factor int) bool {
	if factor < len(p.names) || p.table.Factors()[factor].Value != nil {
		return false
	}
	e := p.table.FactorExpr(factor)
	if e.Kind() != expr.KindPower || e.Args()[1].Kind() != expr.KindNumber {
		return true
	}
	power, degree, small := e.Args()[1].Value().Small()
	return !small || degree == 1 || degree > highestRadical || max(power, -power) > 4*highestRadical ||
		e.Args()[0].Kind() == expr.KindSum && max(power, -power) > 3
}
