package identify

import (
	"context"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/poly"
)

// equations are one leg as polynomials that vanish along its trajectory. A function
// that changes in time, such as exp(-k·t), is a further state, with the rate that
// the chain rule gives it.
type equations struct {
	leg    *leg
	series *program.Series
	// sources says what each variable of the polynomials stands for.
	sources []source
	states  []*track
	outputs []poly.Poly // Q·y − P for each output P/Q
	poles   []poly.Poly // the irreducible factors of all Q
}

// A source is a constant, a state, a state's rate, or a series that is known.
type source struct {
	quantity int // of a constant, or else -1
	state    *track
	rate     bool
	known    program.Ref // if it is none of those
}

// A track is one state in one leg.
type track struct {
	quantity int
	ref      program.Ref
	cleared  poly.Poly  // Q·x′ − P for the rate P/Q
	start    *expr.Expr // in the constants; nil once it has its equation
	first    int        // the quantity that stands for its first value
	defined  int        // the order up to which its jets have their equations
	needed   int        // the highest order that an equation mentions
}

var errInputInFunction = limit.NotApplicable("an input stands in a function together with unknowns")

func (t *truncator) newEquations(ctx context.Context, l *leg) (*equations, error) {
	p := t.Problem
	ring := poly.NewRing(p.symbols()...)
	fractions, err := ring.Fractions(ctx, l.outputs...)
	if err != nil {
		return nil, err
	}
	rates, starts := map[string]*expr.Expr{}, map[string]*expr.Expr{}
	for i, name := range p.states {
		rates[name], starts[name] = l.rates[i], l.from.formulas[i]
	}
	e := &equations{leg: l}
	isUnknown := t.unknownsOf(l)
	moves := expr.Mentions(func(name string) bool { _, constant := p.index[name]; return !constant })
	hasInput := expr.Mentions(func(name string) bool { return slices.Contains(p.inputs, name) })
	var functions []program.Ref
	// The rates of functions may bring further ones, so the ring grows on the way.
	for v := 0; v < ring.Len(); v++ {
		atom := ring.Atom(v)
		s := source{quantity: -1, known: l.code.Add(atom)[0]}
		switch {
		case !moves(atom):
			s.quantity = t.constant(atom)
		case !isUnknown(atom):
		case hasInput(atom):
			return nil, errInputInFunction
		default:
			s.state = t.newTrack(v, s.known, expr.Substitute(atom, starts))
			e.states = append(e.states, s.state)
		}
		if s.state != nil {
			rate, err := expr.Along(atom, rates)
			if err != nil {
				return nil, err
			}
			fraction, err := ring.Fraction(ctx, rate)
			if err != nil {
				return nil, err
			}
			fractions = append(fractions, fraction)
		}
		e.sources, functions = append(e.sources, s), append(functions, s.known)
	}
	if e.series, err = t.series(l, functions...); err != nil {
		return nil, err
	}
	return e, e.clear(ctx, fractions)
}

// unknownsOf returns a function that tells whether the series of a formula depends on what is not fixed.
func (t *truncator) unknownsOf(l *leg) func(*expr.Expr) bool {
	unknown := map[string]bool{}
	for q, c := range t.constants {
		unknown[c.symbol] = !t.quantities[q].fixed
	}
	for i, name := range t.states[:t.time()] {
		unknown[name] = !t.isFixed(l.from.formulas[i])
	}
	for {
		isUnknown := expr.Mentions(func(name string) bool { return unknown[name] })
		var reached []string
		for i, name := range t.states {
			if !unknown[name] && isUnknown(l.rates[i]) {
				reached = append(reached, name)
			}
		}
		if len(reached) == 0 {
			return isUnknown
		}
		for _, name := range reached {
			unknown[name] = true
		}
	}
}

// clear takes the outputs' and then the states' fractions to polynomials.
func (e *equations) clear(ctx context.Context, fractions []poly.Fraction) (err error) {
	for i, f := range fractions {
		// The first derivatives of so many terms pass the limit on all.
		if f.Num.Len()+f.Den.Len() > maxTerms/40 {
			return ErrTooLarge
		}
		cleared := f.Den.Mul(poly.Var(len(e.sources))).Sub(f.Num)
		if at := i - len(e.leg.outputs); at < 0 {
			e.outputs, e.sources = append(e.outputs, cleared), append(e.sources, source{quantity: -1, known: e.leg.outputRefs[i]})
		} else {
			e.states[at].cleared, e.sources = cleared, append(e.sources, source{quantity: -1, state: e.states[at], rate: true})
		}
		if e.poles, err = withFactors(ctx, e.poles, f.Den); err != nil {
			return err
		}
	}
	return nil
}

// withFactors adds to a list the irreducible factors of p that it lacks, or p itself if that is long.
func withFactors(ctx context.Context, factors []poly.Poly, p poly.Poly) ([]poly.Poly, error) {
	// Factors only make the basis easier, and those of a long polynomial take seconds.
	const longestFactored = 2000
	if p.Len() > longestFactored {
		return append(factors, p), ctx.Err()
	}
	_, divisors, err := poly.Factor(ctx, p)
	for _, d := range divisors {
		if !slices.ContainsFunc(factors, d.Poly.Equal) {
			factors = append(factors, d.Poly)
		}
	}
	return factors, err
}
