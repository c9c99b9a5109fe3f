package petab

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

func (r *reader) measurement(row row) error {
	id, conditions := row.get("observableId"), [2]string{row.get("preequilibrationConditionId"), row.get("simulationConditionId")}
	o, known := r.observables[id]
	if !known {
		return row.errorf("the observable table has no %.40q%s", id, expr.DidYouMean(id, slices.Sorted(maps.Keys(r.observables))))
	}
	if isBlank(conditions[0]) {
		conditions[0] = ""
	}
	run, known := r.runs[conditions]
	for i, name := range conditions {
		if !known && (name != "" || i == 1) && !slices.Contains(r.conditions, name) {
			return row.errorf("the condition table has no %.40q%s", name, expr.DidYouMean(name, r.conditions))
		}
	}
	study := &r.study
	if !known {
		run, study.Runs = len(study.Runs), append(study.Runs, ode.Run{Before: conditions[0], Condition: conditions[1]})
		r.runs[conditions] = run
	}
	when, err := row.number("time", row.get("time"))
	if err != nil {
		return err
	}
	time := expr.Float(when, nil)
	if time < 0 {
		return row.errorf("the time %s is negative", row.get("time"))
	}
	values := map[string]*expr.Expr{}
	for kind, formula := range []*expr.Expr{o.formula, o.noise} {
		if err := r.fillPlaceholders(row, []string{"observableParameter", "noiseParameter"}[kind], formula, values); err != nil {
			return err
		}
	}
	for _, name := range expr.Symbols(expr.Substitute(o.noise, values)) {
		r.inNoise[name] = true
	}
	key := seriesKey{run: run, observable: id, parameters: strings.Join(overrides(row.get("observableParameters")), ";"), atRest: math.IsInf(time, 1)}
	outputs := &study.Runs[run].Outputs
	if r.series[key] == nil {
		r.series[key] = &series{output: len(*outputs), first: time}
		*outputs = append(*outputs, ode.Measurement{Name: id, Expr: expr.Substitute(o.formula, values), AtRest: key.atRest})
	}
	if s := r.series[key]; !key.atRest {
		s.several, (*outputs)[s.output].Until = s.several || time != s.first, max((*outputs)[s.output].Until, time)
	}
	return nil
}

// finish sets apart the parameters of the noise, and lists the snapshots.
func (r *reader) finish(name string) (*ode.System, error) {
	p := &r.study
	if err := r.model.Validate(); err != nil {
		return nil, fmt.Errorf("%s:1: with the values of the parameter table: %w", name, err)
	}
	used := r.usedNames()
	onlyNoise := func(name string) bool { return r.inNoise[name] && !used[name] }
	p.Noise = slices.DeleteFunc(slices.Clone(p.Estimated), func(name string) bool { return !onlyNoise(name) })
	p.Estimated = slices.DeleteFunc(p.Estimated, onlyNoise)
	p.Parameters = slices.DeleteFunc(p.Parameters, func(k ode.Parameter) bool { return onlyNoise(k.Name) })
	for key, s := range r.series {
		if !s.several && !key.atRest {
			p.Snapshots = append(p.Snapshots, key.observable)
		}
	}
	slices.Sort(p.Snapshots)
	p.Snapshots = slices.Compact(p.Snapshots)
	r.model.Study = p
	return r.model, nil
}

// usedNames returns the names that the model and the outputs depend on. A value that a
// condition gives to a parameter of the noise alone belongs to the noise.
func (r *reader) usedNames() map[string]bool {
	model, study := r.model, &r.study
	formulas := model.RHS()
	for _, v := range model.Variables {
		formulas = append(formulas, v.Initial, expr.Sym(v.Name))
	}
	for _, k := range model.Parameters {
		formulas = append(formulas, k.Value)
	}
	for _, event := range model.Events {
		formulas = append(formulas, event.Trigger)
		for _, assignment := range event.Assignments {
			formulas = append(formulas, assignment.Expr)
		}
	}
	for _, run := range study.Runs {
		for _, output := range run.Outputs {
			formulas = append(formulas, output.Expr)
		}
	}
	used := map[string]bool{}
	for _, name := range expr.Symbols(formulas...) {
		used[name] = true
	}
	for i := range study.Conditions {
		values := &study.Conditions[i].Values
		for _, value := range *values {
			for _, name := range expr.Symbols(value.Expr) {
				used[name], r.inNoise[name] = used[name] || used[value.Name], r.inNoise[name] || r.inNoise[value.Name]
			}
		}
		*values = slices.DeleteFunc(*values, func(value ode.Quantity) bool { return !used[value.Name] })
	}
	return used
}
