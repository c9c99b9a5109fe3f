package identify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// withResolvedNames returns the experiment with ids in place of labels, and the
// system with a parameter for each new unknown.
func withResolvedNames(system *ode.System, e Experiment) (*ode.System, Experiment, error) {
	extended := *system
	symbols := func() []string {
		return slices.Concat(extended.VariableNames(), extended.ParameterNames(), extended.Inputs)
	}
	for _, name := range e.Unknown {
		if _, taken := definitions(system)[name]; taken || name == system.Time {
			return nil, e, fmt.Errorf("--unknown %s: the model defines that name by a formula; choose another", name)
		}
		if id, _ := system.Resolve(name); id != "" || slices.Contains(symbols(), name) {
			continue
		}
		if !expr.IsName(name) {
			return nil, e, fmt.Errorf("--unknown %q: that is not a name", name)
		}
		extended.Parameters = append(slices.Clip(extended.Parameters), ode.Parameter{Name: name})
	}
	for _, list := range []*[]string{&e.Inputs, &e.Known, &e.Unknown, &e.Exact} {
		*list = slices.Clone(*list)
		for i, name := range *list {
			id, err := extended.Resolve(name)
			if err != nil {
				return nil, e, err
			}
			if !slices.Contains(symbols(), id) {
				return nil, e, fmt.Errorf("the model has no variable or parameter %q%s", name, expr.DidYouMean(name, symbols()))
			}
			(*list)[i] = id
		}
	}
	for _, name := range e.Unknown {
		if slices.Contains(e.Known, name) {
			return nil, e, fmt.Errorf("%s is given as both known and unknown", name)
		}
	}
	return &extended, e, nil
}

// definitions returns the formulas that have names of their own.
func definitions(system *ode.System) map[string]*expr.Expr {
	defined := map[string]*expr.Expr{}
	for _, rule := range system.Derived {
		defined[rule.Name] = rule.Expr
	}
	for _, output := range system.Outputs {
		defined[output.Name] = output.Expr
	}
	return defined
}

func outputsOf(system *ode.System, observe []string) ([]ode.Quantity, error) {
	outputs, newName := slices.Clone(system.Outputs), system.Namer()
	for _, text := range observe {
		e, err := system.ParseFormula(text)
		if err != nil && strings.Contains(err.Error(), "has no name") {
			err = fmt.Errorf("%w; --unknown declares a scale or an offset of the output's own", err)
		}
		if err != nil {
			return nil, fmt.Errorf("--observe %q: %w", text, err)
		}
		outputs = append(outputs, ode.Quantity{Name: newName(fmt.Sprint("y", len(outputs)+1)), Expr: e})
	}
	return outputs, nil
}
