// Package dynamics answers questions about a model at its own values: its
// steady states and their stability, with proof, and where it goes from its
// initial state, numerically.
//
// Models are read as ode.System.AsWritten says.
package dynamics
