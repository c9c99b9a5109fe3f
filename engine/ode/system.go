// Package ode provides the exact ODE system of a model, its text formats, and
// the ways to rewrite it.
package ode

import (
	"math"
	"strconv"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
)

// A System is x' = F(x, k, t). Every symbol in its formulas is a variable, a
// parameter, an input or the time. Once built, a System is shared and not
// modified: functions that change one return a copy.
type System struct {
	Name        string // the model's title, if any
	BioModelsID string
	Time        string // a name that nothing else in the model has
	Variables   []Variable
	Parameters  []Parameter
	Inputs      []string   // unknown functions of time
	Outputs     []Quantity // what is measured
	Derived     []Rule     // names that were substituted, such as those of assignment rules
	Reactions   []Reaction // where the model has them; the right-hand sides already hold their effect
	// Cancelled are divisors that the model wrote in its rates, though the formulas here no longer show them.
	Cancelled []*expr.Expr
	Events    []Event
	Notes     []Note
	Study     *Study     // how the model was measured, if its file says; changes to the system leave it as read
	Fixed     []Quantity // parameters that were replaced by these values
	Origin    Origin     // nil unless the reader keeps more of the file than the equations
}

// An Origin is the file that a system came from, as the package that read it
// keeps it. With it, a writer can leave alone what has not changed.
type Origin interface {
	// Format names the file's language, such as "SBML".
	Format() string
}

// A Variable is a quantity with a differential equation.
type Variable struct {
	Name  string
	Label string // the modeller's name for it, if that differs
	RHS   *expr.Expr
	// Initial is nil if the model gives none. Here and in a parameter's Value, a
	// variable's name stands for its initial value.
	Initial *expr.Expr
	// Size is nil, or for a concentration the size of its compartment: the
	// amount is Size times the variable.
	Size *expr.Expr
	// Conversion is nil unless the reactions set the right-hand side. Then it scales
	// what they make: 1, the conversion factor of SBML, or 0 for a boundary species.
	Conversion *expr.Expr
}

// A Parameter is a symbol that stays constant between events.
type Parameter struct {
	Name  string
	Label string
	Value *expr.Expr // nil if the model gives none
}

// A Quantity is a named formula in the system's symbols.
type Quantity struct {
	Name string
	Expr *expr.Expr
}

// A Rule gives a name the value of a formula in the system's symbols, at all times.
type Rule struct {
	Name  string
	Label string
	Expr  *expr.Expr
	Size  *expr.Expr // as for a Variable
}

// A Reaction turns reactants into products.
type Reaction struct {
	Name       string
	Label      string
	Reactants  []Participant
	Products   []Participant
	Modifiers  []string
	Reversible bool
	Rate       *expr.Expr // net, in amount per time
}

// A Participant is a species in a reaction. It need not be a variable.
type Participant struct {
	Species       string
	Stoichiometry *expr.Expr
}

// An Event gives variables or parameters new values, all at once.
type Event struct {
	Name        string
	Trigger     *expr.Expr // nil if the model gives none
	Assignments []Quantity
	// The rest says when the event acts, which no law depends on. A value that is
	// taken at the trigger of a delayed event is written delay(value, Delay).
	Delay, Priority *expr.Expr // nil for none
	FiresAtStart    bool       // if the trigger holds at the start
	Cancellable     bool       // if the trigger fails before the event acts
}

// A Note tells the user how the system differs from the model's text.
type Note struct {
	Kind NoteKind `json:"kind"`
	Text string   `json:"text"`
}

// NoteKind says what a note means for the results.
type NoteKind string

// The kinds of note.
const (
	// Assumption is a choice that the results rest on, such as a fixed exponent.
	Assumption NoteKind = "assumption"
	// Omission is a part of the model that the equations do not capture, such as
	// an algebraic rule. Verdicts on steady states are then not about the model.
	Omission NoteKind = "omission"
	// Remark changes no result.
	Remark NoteKind = "remark"
	// Warning says that the input may not mean what its writer intended, how it
	// was read, and what to write instead. Commands also print it at once.
	Warning NoteKind = "warning"
)

// VariableNames returns the names of the variables, in order.
func (s *System) VariableNames() []string {
	names := make([]string, len(s.Variables))
	for i, v := range s.Variables {
		names[i] = v.Name
	}
	return names
}

// ParameterNames returns the names of the parameters, in order.
func (s *System) ParameterNames() []string {
	names := make([]string, len(s.Parameters))
	for i, p := range s.Parameters {
		names[i] = p.Name
	}
	return names
}

// RHS returns the right-hand sides, in order.
func (s *System) RHS() []*expr.Expr {
	rhs := make([]*expr.Expr, len(s.Variables))
	for i, v := range s.Variables {
		rhs[i] = v.RHS
	}
	return rhs
}

// Ring returns a new ring that has the variables first and then the parameters.
func (s *System) Ring() *poly.Ring {
	return poly.NewRing(append(s.VariableNames(), s.ParameterNames()...)...)
}

// Namer returns a function that makes names which neither the system nor its
// earlier results have: the stem itself if free, else the stem with a suffix.
func (s *System) Namer() func(stem string) string {
	taken := map[string]int{s.Time: 1} // the last suffix tried, by name
	for _, names := range [][]string{s.VariableNames(), s.ParameterNames(), s.Inputs} {
		for _, name := range names {
			taken[name] = 1
		}
	}
	for _, q := range s.Outputs {
		taken[q.Name] = 1
	}
	for _, r := range s.Derived {
		taken[r.Name] = 1
	}
	return func(stem string) string {
		name := stem
		for taken[name] > 0 {
			taken[stem]++
			name = stem + "_" + strconv.Itoa(taken[stem])
		}
		taken[name] = 1
		return name
	}
}

// Values returns, in floating point, each parameter's value and each variable's
// initial value, where the model gives one.
func (s *System) Values() map[string]float64 {
	formulas := s.startingFormulas()
	values := map[string]float64{s.Time: 0}
	var resolve func(name string)
	resolve = func(name string) {
		formula := formulas[name]
		if formula == nil {
			return
		}
		formulas[name] = nil // which also ends a cycle
		if formula.Kind() == expr.KindNumber {
			values[name] = formula.Value().Float64()
			return
		}
		for _, used := range expr.Symbols(formula) {
			resolve(used)
		}
		if value := expr.Float(formula, values); !math.IsNaN(value) {
			values[name] = value
		}
	}
	for _, name := range append(s.VariableNames(), s.ParameterNames()...) {
		resolve(name)
	}
	delete(values, s.Time)
	return values
}
