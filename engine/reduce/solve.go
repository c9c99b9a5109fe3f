package reduce

import (
	"context"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/poly"
)

// An equation says that a formula is 0: the fast rate of a variable, or a law less its value.
type equation struct {
	formula *expr.Expr
	// variable is the one whose fast rate this is, and is empty for a law.
	variable string
	// law is the position of the law among those that the caller gave.
	law       int
	numerator poly.Poly
	symbols   []string // that the formula had at first
}

// A step solves an equation for a variable: linearly, or by a root.
type step struct {
	equation equation
	name     string
	linear   poly.Fraction
	root     *root
	// anchor says that the other steps are best written in terms of this variable.
	anchor bool
}

// A solver brings equations into triangular form, by solving for what occurs
// linearly and substituting that, until only roots of quadratics are left.
type solver struct {
	ctx     context.Context
	ring    *poly.Ring
	varies  func(*expr.Expr) bool
	unknown map[string]bool
	// near is a point at or near the solutions that are meant, with a value for every symbol.
	near map[string]float64
	// redundant says that equations may follow from others. Otherwise a variable
	// that is alone in its equation need not be substituted, which keeps formulas short.
	redundant bool
	mostTerms int

	brackets []*expr.Expr
	steps    []step
	work     int64 // in units of about 3 ns
	// left are the equations that could not be solved, and are not 0 = 0.
	left []equation
}

var errLongFormulas = limit.TooLarge("the formulas for the fast variables grow too long")

func (s *solver) solve(equations []equation) error {
	for _, e := range equations {
		e.symbols = expr.Symbols(e.formula)
		if !s.redundant {
			e.formula = s.bracket(e.formula)
		}
		if err := s.add(e, e.formula); err != nil {
			return err
		}
	}
	for {
		at, name := s.choose()
		if at < 0 {
			return s.ctx.Err()
		}
		e := s.left[at]
		s.left = slices.Delete(s.left, at, at+1)
		if err := s.eliminate(e, name); err != nil {
			return err
		}
	}
}

// add takes in an equation in its present form.
func (s *solver) add(e equation, form *expr.Expr) error {
	f, err := s.expand(form)
	if err != nil || f.IsZero() {
		return err
	}
	e.numerator, err = s.branch(f.Num)
	s.left = append(s.left, e)
	return err
}

// unknowns lists those of p, and says which of them occur within a call or a power that is not whole.
func (s *solver) unknowns(p poly.Poly) (names []string, hidden map[string]bool) {
	hidden = map[string]bool{}
	for _, v := range p.Vars() {
		atom := s.ring.Atom(v)
		for _, name := range expr.Symbols(atom) {
			if s.unknown[name] && !slices.Contains(names, name) {
				names = append(names, name)
			}
			hidden[name] = hidden[name] || atom.Kind() != expr.KindSymbol
		}
	}
	return names, hidden
}

// branch returns the irreducible factor of p that vanishes where the fast motion
// ends. If that does not tell, it is one that can vanish for positive values.
func (s *solver) branch(p poly.Poly) (poly.Poly, error) {
	const vanishing = 1e-5
	_, divisors, err := poly.Factor(s.ctx, p)
	best, least := p, math.MaxInt
	for _, d := range divisors {
		if names, _ := s.unknowns(d.Poly); len(names) == 0 {
			continue
		}
		cost := 0
		if value, size := s.value(d.Poly); !(math.Abs(value) <= vanishing*size) {
			cost += 4
		}
		if d.Poly.Len() == 1 {
			cost++
		} else if d.Poly.CoefficientSign() != 0 {
			cost += 2
		}
		if cost < least {
			best, least = d.Poly, cost
		}
	}
	return best, err
}

// value returns that of p at the point near, and the sum of the magnitudes of its terms.
func (s *solver) value(p poly.Poly) (value, size float64) {
	for _, t := range p.Terms() {
		term := t.Coef.Float64()
		for _, power := range t.Mono {
			term *= math.Pow(expr.Float(s.ring.Atom(int(power.Var)), s.near), float64(power.Exp))
		}
		value, size = value+term, size+math.Abs(term)
	}
	return value, size
}

// choose returns the best equation to solve next, and for what; or -1.
func (s *solver) choose() (at int, name string) {
	at = -1
	var least []int
	for k, e := range s.left {
		names, hidden := s.unknowns(e.numerator)
		for _, candidate := range names {
			v, _ := s.ring.Index(candidate)
			coefficients := e.numerator.Coefficients(v)
			isLinear, alone := len(coefficients) == 2, len(names) == 1 && !s.redundant
			foreign := e.variable == "" && s.redundant && !slices.Contains(e.symbols, candidate)
			if hidden[candidate] || foreign || !isLinear && (!hasRoot(coefficients) || !alone && !s.redundant) {
				continue
			}
			cost := []int{
				penalty(!alone), penalty(!isLinear), penalty(e.variable == ""), s.riskOfZero(coefficients[len(coefficients)-1]),
				penalty(candidate != e.variable), len(names), e.numerator.Len(),
			}
			if at < 0 || slices.Compare(cost, least) < 0 {
				at, name, least = k, candidate, cost
			}
		}
	}
	return at, name
}

func penalty(applies bool) int {
	if applies {
		return 1
	}
	return 0
}

// riskOfZero grades a divisor: 0 if it is constant, 1 if it has a constant term, and otherwise 2.
func (s *solver) riskOfZero(p poly.Poly) int {
	varying := 0
	for _, t := range p.Terms() {
		varying += penalty(s.varies(s.ring.MonomialExpr(t.Mono)))
	}
	return penalty(varying > 0) + penalty(varying == p.Len())
}

func (s *solver) eliminate(e equation, name string) (err error) {
	v, _ := s.ring.Index(name)
	names, _ := s.unknowns(e.numerator)
	next := step{equation: e, name: name, anchor: len(names) == 1 || e.variable == ""}
	delete(s.unknown, name)
	coefficients := e.numerator.Coefficients(v)
	if len(coefficients) > 2 {
		// The root depends on the other unknowns, which therefore stay variables.
		for _, other := range names {
			delete(s.unknown, other)
		}
		next.root, next.anchor = s.chooseRoot(coefficients, s.near[name]), true
		s.steps = append(s.steps, next)
		s.left = slices.DeleteFunc(s.left, func(other equation) bool {
			_, follows := other.numerator.Divide(e.numerator)
			return follows
		})
		return nil
	}
	if next.linear, err = poly.NewFraction(s.ctx, coefficients[0].Neg(), coefficients[1]); err != nil {
		return err
	}
	s.steps = append(s.steps, next)
	if len(names) == 1 && !s.redundant && !next.linear.IsZero() {
		return nil
	}
	return s.substitute(name, next.linear)
}

func (s *solver) substitute(name string, value poly.Fraction) error {
	v, _ := s.ring.Index(name)
	replace := expr.Substituter(map[string]*expr.Expr{name: s.ring.FractionExpr(value)})
	others := s.left
	s.left = nil
	for _, e := range others {
		form := s.ring.Expr(e.numerator)
		if !slices.Contains(expr.Symbols(form), name) {
			s.left = append(s.left, e)
			continue
		}
		growth := math.Pow(float64(value.Num.Len()+value.Den.Len()), float64(e.numerator.DegreeIn(v)))
		if growth*float64(e.numerator.Len()) > 40*float64(s.mostTerms) {
			return errLongFormulas
		}
		if err := s.add(e, replace(form)); err != nil {
			return err
		}
	}
	return nil
}

// backSubstitute writes each linear step in terms of anchors alone, where that stays short.
func (s *solver) backSubstitute() {
	const short = 60
	done := map[string]*expr.Expr{}
	for k, st := range slices.Backward(s.steps) {
		if st.anchor {
			continue
		}
		form := expr.Substitute(s.ring.FractionExpr(st.linear), done)
		if form.Size() < 10*short {
			if f, err := s.ring.Fraction(s.ctx, form); err == nil && f.Num.Len()+f.Den.Len() <= short {
				s.steps[k].linear, done[st.name] = f, s.ring.FractionExpr(f)
			}
		}
	}
}
