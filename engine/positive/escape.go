package positive

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/formula"
	"github.com/moiety-crn/moiety/engine/internal/interval"
	"github.com/moiety-crn/moiety/engine/internal/program"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// isNegativeAt is true only on proof. It needs a value for each symbol.
func isNegativeAt(e *expr.Expr, state map[string]rat.Rat) bool {
	undefined := false
	e = expr.Rewriter(func(e *expr.Expr) *expr.Expr {
		if value, given := state[e.Name()]; given && e.Kind() == expr.KindSymbol {
			return expr.Num(value)
		}
		undefined = undefined || e.Kind() == expr.KindSymbol
		return formula.Fold(e)
	})(e)
	if undefined {
		return false
	}
	const bits = 192
	value, defined := program.Constant(e, interval.WithBits(bits))
	return defined && interval.Sign(value) < 0
}

// escapeAt names the reactions that drain a species at a state.
func escapeAt(ctx context.Context, s *ode.System, species string, state map[string]rat.Rat) (Escape, error) {
	parts, err := flux.Of(ctx, s)
	if err != nil {
		return Escape{}, err
	}
	i, point := slices.Index(s.VariableNames(), species), map[string]float64{}
	for name, value := range state {
		point[name] = value.Float64()
	}
	escape := Escape{Variable: species, State: state, Rate: expr.Float(flux.WithoutDelays(s.Variables[i].RHS), point)}
	for j, r := range s.Reactions {
		for _, count := range parts.Counts[j] {
			if count.Index == i && isNegativeAt(flux.WithoutDelays(expr.Mul(parts.Effect(count), r.Rate)), state) {
				escape.Reactions = append(escape.Reactions, r.Name)
			}
		}
	}
	if math.IsNaN(escape.Rate) || math.IsInf(escape.Rate, 0) {
		escape.Rate = -math.MaxFloat64
	}
	return escape, nil
}

// CheckEscapes returns nil if for each escape, at the model's values and its state,
// the variable is 0 and falls, just the named reactions drain it, no species is
// negative, and the linear laws that the state bears on have their totals.
func CheckEscapes(ctx context.Context, s *ode.System, escapes []Escape) error {
	p, err := newProblem(ctx, s).atValues()
	for i := 0; i < len(escapes) && err == nil; i++ {
		err = p.checkEscape(escapes[i])
	}
	return err
}

func (p *problem) checkEscape(e Escape) error {
	i, isVariable := p.index[e.Variable]
	if value, given := e.State[e.Variable]; !isVariable || !given || !value.IsZero() {
		return fmt.Errorf("%.60s is no variable that is 0 at its state", e.Variable)
	}
	if err := p.checkState(e.State); err != nil {
		return fmt.Errorf("at the state of %s, %w", e.Variable, err)
	}
	if !isNegativeAt(flux.WithoutDelays(p.system.Variables[i].RHS), e.State) {
		return fmt.Errorf("%s does not fall at its state", e.Variable)
	}
	again, err := escapeAt(p.ctx, p.system, e.Variable, e.State)
	if err == nil && (!slices.Equal(again.Reactions, e.Reactions) || math.Abs(again.Rate-e.Rate) > 1e-6*math.Abs(again.Rate)) {
		return fmt.Errorf("%s falls at the rate %g, drained by %q", e.Variable, again.Rate, again.Reactions)
	}
	return err
}

func (p *problem) checkState(state map[string]rat.Rat) error {
	point := map[int]rat.Rat{}
	for name, value := range state {
		if i, isVariable := p.index[name]; isVariable {
			point[i] = value
		}
	}
	for _, b := range p.bounds {
		if value, given := b.at(point); b.species != "" && given && value.Sign() < 0 {
			return fmt.Errorf("%s is negative", b.species)
		}
	}
	for _, law := range p.laws {
		if value, given := law.at(point); given && !value.IsZero() {
			return fmt.Errorf("a law of %s has another total", p.system.Variables[law.slopes[0].Index].Name)
		}
	}
	return nil
}
