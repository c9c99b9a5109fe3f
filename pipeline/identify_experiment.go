package pipeline

import (
	"regexp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/identify"
	"github.com/moiety-crn/moiety/engine/ode"
)

// An experiment is what the options and a PEtab problem ask of the stage Identifiability.
type experiment struct {
	identify.Experiment
	system *ode.System
	// ownModel says that the system has parameters which that of the report has lost.
	ownModel bool
}

func (p *pass) experiment() (*experiment, error) {
	o, given := p.Options, p.Given
	var err error
	if o.Kinetics == massAction {
		if given, err = given.MassAction(); err != nil {
			return nil, err
		}
		o.Kinetics = ""
	}
	e := &experiment{Experiment: identify.Experiment{Observe: o.Identify.Observe}}
	if e.Unknown, err = resolved(given, o.Identify.Unknown); err != nil {
		return nil, err
	}
	var fixed map[string]*expr.Expr
	if e.system, fixed, err = o.prepareSparing(given, p.spared(given, e.Unknown)); err != nil {
		return nil, err
	}
	e.ownModel = len(e.system.Parameters) != len(p.Whole.Parameters)
	if p.Given.Study != nil {
		e.Study = withFixed(*p.Given.Study, fixed)
	}
	if e.Inputs, err = resolved(given, slices.Concat(given.Inputs, o.Identify.Input)); err != nil {
		return nil, err
	}
	for _, name := range o.Identify.Known {
		switch id, err := given.Resolve(name); {
		case err != nil:
			return nil, err
		case fixed[id] != nil:
		case id != "":
			e.Known = append(e.Known, id)
		case name == allInitialValues:
			e.Known = append(e.Known, given.VariableNames()...)
		case name == allSizes:
			e.Known = append(e.Known, identify.Sizes(e.system)...)
		default:
			e.Known = append(e.Known, name)
		}
	}
	// "All initial values but this one" is worth saying.
	e.Known = slices.DeleteFunc(e.Known, func(name string) bool {
		return slices.Contains(e.Unknown, name) && !slices.Contains(o.Identify.Known, name)
	})
	e.Exact = slices.DeleteFunc(o.exact(given, e.system), func(name string) bool { return slices.Contains(e.Unknown, name) })
	if e.Study != nil {
		e.Exact = nil // a study takes the model's values anyway
	}
	return e, nil
}

// resolved puts ids for labels, and leaves other names for the engine to judge.
func resolved(system *ode.System, names []string) ([]string, error) {
	names = slices.Clone(names)
	for i, name := range names {
		id, err := system.Resolve(name)
		if err != nil {
			return nil, err
		} else if id != "" {
			names[i] = id
		}
	}
	return names, nil
}

// spared returns the parameters that must not be fixed at their values, as exponents otherwise are.
func (p *pass) spared(given *ode.System, unknown []string) []string {
	if p.Given.Study == nil {
		return unknown
	}
	free := slices.Clone(p.Given.Study.Estimated)
	for _, condition := range p.Given.Study.Conditions {
		for _, value := range condition.Values {
			free = append(free, value.Name)
		}
	}
	kept := given.FixExponents().ParameterNames()
	return append(slices.DeleteFunc(free, func(name string) bool { return slices.Contains(kept, name) }), unknown...)
}

// prepareSparing is Prepare for a system in which some parameters have no values to
// be fixed at. It also returns what the others were fixed at, and makes them rules,
// so that they may stand in outputs.
func (o Options) prepareSparing(given *ode.System, spared []string) (*ode.System, map[string]*expr.Expr, error) {
	probe, newName := *given, given.Namer()
	probe.Parameters, probe.Outputs = slices.Clone(given.Parameters), slices.Clone(given.Outputs)
	for i, k := range given.Parameters {
		probe.Outputs = append(probe.Outputs, ode.Quantity{Name: newName("probe"), Expr: expr.Sym(k.Name)})
		if slices.Contains(spared, k.Name) {
			probe.Parameters[i].Value = nil
		}
	}
	prepared, err := o.Prepare(&probe)
	if err != nil {
		return nil, nil, err
	}
	system, fixed := *prepared, map[string]*expr.Expr{}
	system.Outputs, system.Parameters, system.Derived = prepared.Outputs[:len(given.Outputs)], slices.Clone(prepared.Parameters), slices.Clone(prepared.Derived)
	left := system.ParameterNames()
	for i, k := range given.Parameters {
		switch at := slices.Index(left, k.Name); {
		case at < 0:
			fixed[k.Name] = prepared.Outputs[len(given.Outputs)+i].Expr
			system.Derived = append(system.Derived, ode.Rule{Name: k.Name, Label: k.Label, Expr: fixed[k.Name]})
		case slices.Contains(spared, k.Name) && k.Value != nil && len(expr.Symbols(k.Value)) == 0:
			system.Parameters[at].Value = k.Value
		}
	}
	return &system, fixed, nil
}

var setInitialValue = regexp.MustCompile(`^\s*(.+?)\s*\(\s*0\s*\)\s*=`)

// exact returns the initial values and parameters that --set has made numbers: by
// name, or through all that their formulas mention.
func (o Options) exact(given, prepared *ode.System) (names []string) {
	before := map[string]bool{}
	for _, v := range given.Variables {
		before[v.Name] = len(expr.Symbols(v.Initial)) > 0
	}
	for _, k := range given.Parameters {
		before[k.Name] = len(expr.Symbols(k.Value)) > 0
	}
	for part := range strings.SplitSeq(strings.Join(o.Set, ","), ",") {
		if match := setInitialValue.FindStringSubmatch(part); match != nil {
			id, _ := given.Resolve(match[1])
			before[id] = true
		}
	}
	consider := func(name string, value *expr.Expr) {
		if before[name] && value != nil && len(expr.Symbols(value)) == 0 {
			names = append(names, name)
		}
	}
	for _, v := range prepared.Variables {
		consider(v.Name, v.Initial)
	}
	for _, k := range prepared.Parameters {
		consider(k.Name, k.Value)
	}
	return names
}

// withFixed returns a study without the parameters that have been fixed, whatever its conditions gave them.
func withFixed(study ode.Study, fixed map[string]*expr.Expr) *ode.Study {
	substitute := expr.Substituter(fixed)
	study.Estimated = slices.DeleteFunc(slices.Clone(study.Estimated), func(name string) bool { return fixed[name] != nil })
	study.Conditions = converted(study.Conditions, func(c ode.Condition) ode.Condition {
		c.Values = slices.DeleteFunc(slices.Clone(c.Values), func(q ode.Quantity) bool { return fixed[q.Name] != nil })
		c.Values = converted(c.Values, func(q ode.Quantity) ode.Quantity { return ode.Quantity{Name: q.Name, Expr: substitute(q.Expr)} })
		return c
	})
	study.Runs = converted(study.Runs, func(r ode.Run) ode.Run {
		r.Outputs = converted(r.Outputs, func(m ode.Measurement) ode.Measurement {
			m.Expr = substitute(m.Expr)
			return m
		})
		return r
	})
	return &study
}

func converted[From, To any](list []From, convert func(From) To) []To {
	result := make([]To, len(list))
	for i, item := range list {
		result[i] = convert(item)
	}
	return result
}
