package pipeline

import (
	"maps"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// advice returns "; try ..." with each flag that gives a system for which works
// is true, or "" if there is none. The flags are tried, not guessed.
func (p *pass) advice(works func(*ode.System) bool) string {
	helps := func(s *ode.System, err error) bool { return err == nil && works(s.FixExponents()) }
	var flags []string
	if fixed, err := p.System.Set([]string{"all"}); err == nil && len(fixed.Parameters) < len(p.System.Parameters) && helps(fixed, nil) {
		flags = append(flags, "--set all")
	} else if exponents := exponentsOf(p.System); len(exponents) > 0 && helps(p.System.Set(setTo(exponents, "1"))) {
		flags = append(flags, "--set with a whole number for "+strings.Join(exponents, ", "))
	}
	if slices.Contains(expr.Symbols(p.System.RHS()...), p.System.Time) {
		if frozen := p.System.AtTime(rat.Int(1)); frozen.TiedFunction() == nil && helps(frozen, nil) {
			flags = append(flags, "--at-time 1, which freezes the time")
		}
	}
	if p.Options.Kinetics == "" && helps(p.System.MassAction()) {
		flags = append(flags, "--kinetics mass-action, which replaces the rate laws")
	}
	if len(flags) == 0 {
		return ""
	}
	return "; try " + strings.Join(flags, ", or ")
}

// isRational tests for what needRational and needWholeModel ask.
func isRational(s *ode.System) bool {
	class, _ := s.Class()
	return class <= ode.Rational && !slices.ContainsFunc(s.Notes, func(n ode.Note) bool { return n.Kind == ode.Omission })
}

// sizeAdvice offers the flags that take parameters or denominators out of the equations.
func (p *pass) sizeAdvice() string {
	class, _ := p.System.Class()
	symbols := len(expr.Symbols(p.System.RHS()...))
	return p.advice(func(s *ode.System) bool {
		simpler, _ := s.Class()
		return simpler < class || len(expr.Symbols(s.RHS()...)) < symbols
	})
}

// exponentsOf returns the parameters in the exponents of the equations, unless they are too many to set.
func exponentsOf(s *ode.System) []string {
	const most = 4
	found := map[string]bool{}
	walk := expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if e.Kind() == expr.KindPower && e.Args()[1].Kind() == expr.KindSymbol && slices.Contains(s.ParameterNames(), e.Args()[1].Name()) {
			found[e.Args()[1].Name()] = true
		}
		return e
	})
	for _, v := range s.Variables {
		walk(v.RHS)
	}
	if len(found) > most {
		return nil
	}
	return slices.Sorted(maps.Keys(found))
}

func setTo(names []string, value string) []string {
	assignments := make([]string, len(names))
	for i, name := range names {
		assignments[i] = name + "=" + value
	}
	return assignments
}
