package pipeline

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Options choose the analyses. The zero value is the default pipeline. Each
// field is the command-line flag of its name.
type Options struct {
	Stages   []string      `json:"stages,omitempty"` // or "all"
	Timeout  time.Duration `json:"timeout_ns,omitempty"`
	Degree   int           `json:"degree,omitempty"`
	Domain   Domain        `json:"domain,omitempty"`
	Set      []string      `json:"set,omitempty"`      // "k=1/2", or "all"
	Kinetics string        `json:"kinetics,omitempty"` // "mass-action", or empty for the model's own
	AtTime   string        `json:"at_time,omitempty"`  // a number at which the time is frozen
	Solvers  []string      `json:"solver,omitempty"`   // "none" for none; empty for all that can run
	Require  []string      `json:"require,omitempty"`  // the stages that decide these run too
	Measure  []string      `json:"measure,omitempty"`

	Conserved []string `json:"conserved,omitempty"` // formulas; Unmet names those that are not
	Infected  []string `json:"infected,omitempty"`  // variables, for the stage reproduction

	Polynomial  PolynomialOptions  `json:"polynomial,omitzero"`
	Approximate ApproximateOptions `json:"approximate,omitzero"`
	Identify    IdentifyOptions    `json:"identify,omitzero"`
	Scan        ScanOptions        `json:"scan,omitzero"`
}

// A Domain is where parameters range in case distinctions.
type Domain string

// The domains.
const (
	Positive Domain = "positive"
	Complex  Domain = "complex"
)

const (
	defaultTimeout = 10 * time.Second
	defaultDegree  = 3
	allStages      = "all"
	massAction     = "mass-action"
)

func (o Options) withDefaults() Options {
	o.Timeout = cmp.Or(o.Timeout, defaultTimeout)
	o.Degree = cmp.Or(o.Degree, defaultDegree)
	o.Domain = cmp.Or(o.Domain, Positive)
	return o
}

// oneOf checks the value of a flag against its choices.
func oneOf(flag, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("--%s: %q is unknown (choose from %s)%s", flag, value, strings.Join(choices, ", "), expr.DidYouMean(value, choices))
}

func (o Options) validate() error {
	switch {
	case o.Timeout < 0:
		return fmt.Errorf("--timeout: %v is negative", o.Timeout)
	case o.Degree < 0:
		return fmt.Errorf("--degree: %d is negative", o.Degree)
	}
	if _, err := rat.Parse(cmp.Or(o.AtTime, "0")); err != nil {
		return fmt.Errorf("--at-time: %q is no number; write one such as 0, 2.5 or 1/3", o.AtTime)
	}
	faults := []error{
		oneOf("domain", string(cmp.Or(o.Domain, Positive)), string(Positive), string(Complex)),
		oneOf("kinetics", cmp.Or(o.Kinetics, massAction), massAction),
		o.Polynomial.validate(), o.Approximate.validate(), o.Identify.validate(), o.Scan.validate(),
	}
	var stages []string
	for _, stage := range Stages() {
		stages = append(stages, stage.Name())
	}
	for _, name := range o.Stages {
		faults = append(faults, oneOf("stages", name, append(stages, allStages)...))
	}
	for _, name := range o.Require {
		faults = append(faults, oneOf("require", name, Properties()...))
	}
	return cmp.Or(faults...)
}

// Plan returns the stages to run, each after those it needs.
func (o Options) Plan() []Node {
	wanted := map[Node]bool{}
	var want func(Node)
	want = func(stage Node) {
		wanted[stage] = true
		requires, _ := stage.needs()
		for _, required := range requires {
			want(required)
		}
	}
	for _, stage := range Stages() {
		if slices.Contains(o.Stages, allStages) || o.names(stage) || len(o.Stages) == 0 && stage.runsByDefault(o) {
			want(stage)
		}
	}
	var plan []Node
	var schedule func([]Node)
	schedule = func(stages []Node) {
		for _, stage := range stages {
			if wanted[stage] {
				wanted[stage] = false
				schedule(slices.Concat(stage.needs()))
				plan = append(plan, stage)
			}
		}
	}
	schedule(Stages())
	return plan
}

// names reports whether the user asked for this very stage.
func (o Options) names(stage Node) bool {
	return slices.Contains(o.Stages, stage.Name()) ||
		stage.Name() == "conserved" && len(o.Conserved) > 0 || stage.Name() == "reproduction" && len(o.Infected) > 0 ||
		slices.ContainsFunc(o.Require, func(name string) bool { return slices.Contains(stage.properties(), name) })
}
