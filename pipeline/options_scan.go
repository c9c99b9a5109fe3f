package pipeline

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// ScanOptions steer the stage scan. Each field is the flag of its name.
type ScanOptions struct {
	Vary string `json:"vary,omitempty"` // "k=1/10:10", "k", "x(0)=1:5" or "all"
	Show string `json:"show,omitempty"` // the variable that the diagram shows first
}

const varyAll = "all"

func (o ScanOptions) sweep() (dynamics.Sweep, error) {
	name, ends, hasRange := strings.Cut(o.Vary, "=")
	sweep := dynamics.Sweep{Name: strings.Join(strings.Fields(name), "")}
	if !hasRange {
		return sweep, nil
	}
	low, high, hasBoth := strings.Cut(ends, ":")
	if !hasBoth || sweep.Name == "" {
		return sweep, fmt.Errorf("--vary %.60s: write a name and two ends, as in k=1/10:10", o.Vary)
	}
	for _, end := range []struct {
		text  string
		value *rat.Rat
	}{{text: low, value: &sweep.Low}, {text: high, value: &sweep.High}} {
		formula, err := expr.Parse(end.text)
		if err == nil {
			*end.value, err = expr.Exact(formula, nil)
		}
		if err != nil {
			return sweep, fmt.Errorf("--vary %.60s: %.30q is no number, such as 0.5, 1/3 or 1e-6", o.Vary, end.text)
		}
	}
	switch sweep.Low.Cmp(sweep.High) {
	case 0:
		return sweep, fmt.Errorf("--vary %.60s: the range is empty", o.Vary)
	case 1:
		return sweep, fmt.Errorf("--vary %.60s: the range is reversed; write %s=%s:%s", o.Vary, sweep.Name, high, low)
	}
	return sweep, nil
}

func (o ScanOptions) validate() error {
	if o.Show != "" && (o.Vary == "" || o.Vary == varyAll) {
		return errors.New("--show chooses the variable of a diagram, which takes --vary with one name")
	}
	_, err := o.sweep()
	return err
}

// set applies --set, but leaves the varied parameter free. An assignment to that one gives it its own value.
func (o ScanOptions) set(system *ode.System, set []string) (*ode.System, error) {
	sweep, _ := o.sweep()
	if fixed, err := system.Set(set); err != nil || !slices.Contains(system.ParameterNames(), sweep.Name) {
		return fixed, err
	}
	var others []string
	var own *expr.Expr
	for _, assignment := range outerParts(strings.Join(set, ",")) {
		switch name, value, _ := strings.Cut(assignment, "="); strings.TrimSpace(name) {
		case "":
		case varyAll:
			return nil, fmt.Errorf("--set all would fix %s, which is to vary; a scan takes the model's values without it", sweep.Name)
		case sweep.Name:
			own, _ = expr.Parse(value)
		default:
			others = append(others, assignment)
		}
	}
	if own != nil {
		system, _ = withValue(system, sweep.Name, own)
	}
	return system.Set(others)
}

// fixExponents fixes whole exponents, but for those that depend on the varied parameter.
func (o ScanOptions) fixExponents(system *ode.System) *ode.System {
	sweep, _ := o.sweep()
	if !slices.Contains(system.ParameterNames(), sweep.Name) {
		return system.FixExponents()
	}
	system, own := withValue(system, sweep.Name, nil)
	system, _ = withValue(system.FixExponents(), sweep.Name, own)
	return system
}

// withValue returns a system in which a parameter has another value, and the old value.
func withValue(system *ode.System, name string, value *expr.Expr) (*ode.System, *expr.Expr) {
	changed := *system
	changed.Parameters = slices.Clone(system.Parameters)
	parameter := &changed.Parameters[slices.Index(system.ParameterNames(), name)]
	old := parameter.Value
	parameter.Value = value
	return &changed, old
}

// outerParts splits text at the commas that stand outside of brackets.
func outerParts(text string) (parts []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}
