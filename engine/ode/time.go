package ode

import (
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	algebra "github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/rat"
)

// AtTime returns s with the time frozen. A note records that, if the equations had it.
func (s *System) AtTime(t rat.Rat) *System {
	if !slices.Contains(expr.Symbols(s.RHS()...), s.Time) {
		return s
	}
	c := s.Substitute(map[string]*expr.Expr{s.Time: expr.Num(t)}).rewritten(expr.Rewriter(algebra.Fold))
	c.Events = s.Events
	for i, v := range s.Variables {
		if slices.Contains(expr.Symbols(v.Size), s.Time) {
			c.Variables[i].Conversion = nil // it keeps a dilution that its size no longer explains
		}
	}
	c.note(Assumption, "the time is frozen at %s", t)
	return c
}

func (s *System) limiter() func(*expr.Expr) (limit, obstacle *expr.Expr) {
	signs := map[string]int{}
	for i, sign := range s.Signs() {
		signs[s.Parameters[i].Name] = sign
	}
	return algebra.Limiter(s.Time, signs)
}

// An earlyForm is what a divisor of the settled equations was at time 0.
type earlyForm struct{ settled, atStart *expr.Expr }

// timedDivisors returns the divisors that have the time, and a limit.
func (s *System) timedDivisors() (forms []earlyForm) {
	limitOf, atStart := s.limiter(), expr.Substituter(map[string]*expr.Expr{s.Time: expr.Int(0)})
	for _, divisor := range expr.Divisors(s.RHS()...) {
		first := atStart(divisor)
		if first == divisor {
			continue
		}
		settled, obstacle := limitOf(divisor)
		if obstacle != nil || settled.IsZero() {
			continue
		}
		forms = append(forms, earlyForm{settled: settled, atStart: first})
		// If the limit falls into factors, none has a sign at the start, and so none sets a border.
		for _, factor := range expr.Divisors(expr.Pow(settled, expr.Int(-1))) {
			forms = append(forms, earlyForm{settled: factor, atStart: expr.Int(0)})
		}
	}
	return forms
}

// settle replaces, in place, the rates by their limits as time goes on.
func (s *System) settle() error {
	limitOf := s.limiter()
	for i, v := range s.Variables {
		settled, obstacle := limitOf(v.RHS)
		if omitted := slices.IndexFunc(s.Notes, func(n Note) bool { return n.Kind == Omission }); obstacle != nil && omitted >= 0 {
			return limit.NotApplicable("the equations are not the whole model: %s", s.Notes[omitted].Text)
		}
		if obstacle != nil {
			return limit.NotApplicable("the equation of %s is not shown to settle as time goes on, because of %s; --at-time T freezes the time",
				v.Name, obstacle.Brief(80))
		}
		s.Variables[i].RHS = settled
	}
	for i, r := range s.Reactions {
		if r.Rate == nil {
			continue
		}
		if settled, obstacle := limitOf(r.Rate); obstacle == nil {
			s.Reactions[i].Rate = settled
		}
	}
	return nil
}
