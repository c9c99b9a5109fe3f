// Package pipeline runs stages of analysis on a model, each within a budget,
// and keeps their results as a Report, which is what JSON stores.
//
// A stage is a value. Adding one takes an engine function, a file here that
// defines the stage, and a function in package reports that presents its result.
package pipeline

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/moiety-crn/moiety/engine/ode"
)

// A Stage is one analysis, with a result of type R. The exported fields of R
// are the stage's JSON; unexported ones carry engine values to later stages.
type Stage[R any] struct{ spec stageSpec[R] }

// stageSpec is what defines a stage.
type stageSpec[R any] struct {
	Name string
	Doc  string // one line of help
	// Requires are run first, and the stage is skipped unless they end well.
	Requires []Node
	// Uses are run first if they were asked for; the stage does without otherwise.
	Uses []Node
	// Default says whether the stage runs when no stages are named; nil is never.
	Default func(Options) bool
	// Run must return soon after ctx ends. A result that comes with the error of
	// ctx is kept, as a partial one. See also skip and refuse.
	Run func(ctx context.Context, p *pass) (*R, error)
	// Verify checks a stored result without the search that found it. An error
	// says that the result is false.
	Verify func(ctx context.Context, a *audit, result *R) error
	// Properties are what --require can ask of the result, by name.
	Properties map[string]func(*R) bool
}

func always(Options) bool { return true }

// A Node is a stage of any result type.
type Node interface {
	// Name returns the name that --stages and JSON use.
	Name() string
	// Doc returns one line of help.
	Doc() string

	needs() (requires, uses []Node)
	runsByDefault(Options) bool
	run(context.Context, *pass) (result, error)
	verify(context.Context, *audit, result) error
	properties() []string
	holds(property string, r result) bool
	resultType() reflect.Type
}

// A result is a *R of some Stage[R], or nil.
type result any

// stageOrder is the order of stages in help and in reports.
var stageOrder = []string{
	"equilibria", "scan", "positivity", "conserved", "leaks", "persistence", "reproduction",
	"smatrix", "linear", "semipositive", "monomial", "loglinear", "polynomial", "parametric", "approximate",
	"completeness", "independence", "core", "basis", "binomiality", "invariants", "branches",
	"multistationarity", "hopf", "identifiability",
}

var defined = map[string]Node{}

// define makes a stage known to the pipeline. Stages that need each other in a
// circle do not compile.
func define[R any](spec stageSpec[R]) *Stage[R] {
	if !slices.Contains(stageOrder, spec.Name) || defined[spec.Name] != nil {
		panic("pipeline: the stage " + spec.Name + " is defined twice, or has no place in stageOrder")
	}
	stage := &Stage[R]{spec}
	defined[spec.Name] = stage
	return stage
}

// Stages returns all stages, in the order of reports.
func Stages() []Node {
	var stages []Node
	for _, name := range stageOrder {
		if stage := defined[name]; stage != nil {
			stages = append(stages, stage)
		}
	}
	return stages
}

// Name returns the name that --stages and JSON use.
func (s *Stage[R]) Name() string { return s.spec.Name }

// Doc returns one line of help.
func (s *Stage[R]) Doc() string { return s.spec.Doc }

// Result returns the stage's result in a report, or nil if it has none. It is
// partial if the stage's status is Timeout or Skipped.
func (s *Stage[R]) Result(r *Report) *R {
	typed, _ := r.Outcome(s).result.(*R)
	return typed
}

// in returns the result of a stage that the running one requires or uses, or
// nil if it did not end well. The result is shared: do not modify it.
func (s *Stage[R]) in(p *pass) *R {
	typed, _ := p.results[s.Name()].(*R)
	return typed
}

func (s *Stage[R]) needs() (requires, uses []Node) { return s.spec.Requires, s.spec.Uses }
func (s *Stage[R]) runsByDefault(o Options) bool   { return s.spec.Default != nil && s.spec.Default(o) }
func (s *Stage[R]) resultType() reflect.Type       { return reflect.TypeFor[R]() }

func (s *Stage[R]) run(ctx context.Context, p *pass) (result, error) {
	typed, err := s.spec.Run(ctx, p)
	if typed == nil {
		return nil, err
	}
	return typed, err
}

func (s *Stage[R]) verify(ctx context.Context, a *audit, r result) error {
	if s.spec.Verify == nil {
		a.unchecked("this stage stores nothing that can be checked without computing it again")
		return nil
	}
	return s.spec.Verify(ctx, a, r.(*R))
}

func (s *Stage[R]) properties() []string {
	var names []string
	for name := range s.spec.Properties {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

func (s *Stage[R]) holds(property string, r result) bool { return s.spec.Properties[property](r.(*R)) }

// A pass is what one stage sees of one model.
type pass struct {
	System   *ode.System // truncated, if the options ask for approximate laws
	Whole    *ode.System // never truncated
	Given    *ode.System // before the options changed it
	Options  Options     // with defaults filled in
	backEnds *backEnds
	results  map[string]result
	warnings *stageWarnings
	// cutShort makes the status Timeout, though the stage has a result.
	cutShort atomic.Bool
}

// An obstacle makes a stage's status Skipped.
type obstacle struct {
	reason string
	misuse bool
}

func (o *obstacle) Error() string { return o.reason }

// skip is the error of a stage that does not apply to the model. The reason
// names what is in the way, and what to try.
func skip(format string, args ...any) error { return &obstacle{reason: fmt.Sprintf(format, args...)} }

// refuse is like skip, for a request that the user must correct. If the user
// named the stage, it is wrong use.
func refuse(format string, args ...any) error {
	return &obstacle{reason: fmt.Sprintf(format, args...), misuse: true}
}

// needRational skips the stage unless the kinetics are polynomial or rational.
func (p *pass) needRational() error {
	class, term := p.System.Class()
	if class <= ode.Rational {
		return nil
	}
	return skip("needs polynomial or rational kinetics, but the model has the term %s%s", term.Brief(80), p.advice(isRational))
}

// needWholeModel skips the stage if the equations leave out a part of the model
// that bears on its steady states.
func (p *pass) needWholeModel() error {
	for _, note := range p.System.Notes {
		if note.Kind == ode.Omission {
			return skip("the equations are not the whole model: %s", note.Text)
		}
	}
	return nil
}
