package ode

import "github.com/moiety-crn/moiety/engine/expr"

// A Study is runs of one model that share their unknowns, as a PEtab problem has
// them. Whatever is not estimated has the model's value.
type Study struct {
	// Parameters are those that the model lacks, such as scales and offsets.
	Parameters []Parameter
	Estimated  []string
	Conditions []Condition
	Runs       []Run
	// Noise names the further estimated parameters, on which only the noise depends.
	Noise []string
	// Snapshots names the outputs that some run measures at one time only, which is not at rest.
	Snapshots []string
}

// A Condition gives parameters and initial values other values: formulas in parameters.
type Condition struct {
	Name   string
	Values []Quantity
}

// A Run is one time course.
type Run struct {
	// Before, if not empty, names the condition under which the system first comes to rest.
	Before    string
	Condition string
	Outputs   []Measurement
}

// A Measurement is an output of a run.
type Measurement struct {
	Name string
	Expr *expr.Expr
	// Until is the last time at which it is measured. It counts as known at all times before.
	Until float64
	// AtRest says that it is measured only at the steady state in which the run ends.
	AtRest bool
}
