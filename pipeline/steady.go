package pipeline

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/ode"
)

// onSteadyStates makes a Run of a function that needs the model's steady states
// to be the zeros of rational functions.
func onSteadyStates[R any](run func(context.Context, *pass) (*R, error)) func(context.Context, *pass) (*R, error) {
	return func(ctx context.Context, p *pass) (*R, error) {
		if err := p.needRational(); err != nil {
			return nil, err
		}
		if err := p.needWholeModel(); err != nil {
			return nil, err
		}
		if len(p.System.Variables) == 0 {
			return nil, skip("the model has no variables")
		}
		return run(ctx, p)
	}
}

// onGenericSteadyStates is onSteadyStates for a result that holds for generic parameters.
func onGenericSteadyStates[R any](run func(context.Context, *pass) (*R, error)) func(context.Context, *pass) (*R, error) {
	return onSteadyStates(func(ctx context.Context, p *pass) (*R, error) {
		if f := p.System.TiedFunction(); f != nil {
			advice := p.advice(func(s *ode.System) bool { return isRational(s) && s.TiedFunction() == nil })
			return nil, skip("the term %s may be tied to other constants, as sqrt(k) is to k, which could change the answer%s", f.Brief(80), advice)
		}
		return run(ctx, p)
	})
}

// checked records the outcome of a check that needs a Gröbner basis.
func (a *audit) checked(err error, claim string) error {
	switch {
	case errors.Is(err, groebner.ErrTooLarge):
		a.unchecked("%v", err)
	case err != nil:
		return err
	default:
		a.confirmed("%s", claim)
	}
	return nil
}

func (w *formulaWriter) list(formulas []*expr.Expr) []string {
	texts := make([]string, len(formulas))
	for i, e := range formulas {
		w.into(&texts[i], e)
	}
	return texts
}

// abbreviate writes the formulas of a stage's result, and returns the
// definitions of their large shared parts.
func (w *formulaWriter) abbreviate(s *ode.System, stem string) []expr.Definition {
	newName := s.Namer()
	texts, definitions := expr.Abbreviate(w.roots, func() string { return newName(stem) })
	for i, text := range texts {
		*w.places[i] = text
	}
	return definitions
}

// readerWith returns a reader of formulas that use a result's own definitions.
func readerWith(definitions []expr.Definition) *formulaReader {
	return newFormulaReader(&System{Definitions: definitions})
}

func (r *formulaReader) list(owner string, texts []string) []*expr.Expr {
	formulas := make([]*expr.Expr, len(texts))
	for i, text := range texts {
		formulas[i] = r.read(fmt.Sprint(owner, " ", i+1), text)
	}
	return formulas
}

func proofName(exact bool) string {
	if exact {
		return "exact"
	}
	return "probabilistic"
}

// assumeNoZero notes the parameters that are 0 in the model, if there are any.
func (p *pass) assumeNoZero(c *ode.Caveats) {
	if c != nil && len(c.ZeroParameters) > 0 {
		p.assume("the verdicts on steady states take as positive what is 0 in the model: %s", strings.Join(c.ZeroParameters, ", "))
	}
}
