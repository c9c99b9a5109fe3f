package ode

import (
	"errors"
	"fmt"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/rat"
)

// The limits on formulas, far above those of real models.
const (
	maxDepth    = 5000
	maxExponent = 10_000
	maxTreeSize = 1<<30 - 1
	// The depths of formulas that each need the next, added up.
	maxChainDepth = 50_000
	// The sizes of the formulas that rateOf differentiates, added up.
	maxDifferentiated = 200_000
)

// Validate reports the first formula that is past the limits on nesting,
// expansion or exponents, and any cycle among values.
func (s *System) Validate() error {
	fault := faultFinder(false)
	for _, v := range s.Variables {
		if cause := fault(v.RHS); cause != "" {
			return fmt.Errorf("in the equation of %s: %s", v.Name, cause)
		}
	}
	var cause string
	s.eachFormula(func(e *expr.Expr) {
		if cause == "" {
			cause = fault(e)
		}
	})
	if cause != "" {
		return errors.New(cause)
	}
	return s.checkValues()
}

// finder returns a function that gives the first subexpression that matches, or nil.
func finder(matches func(*expr.Expr) bool) func(*expr.Expr) *expr.Expr {
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) *expr.Expr) *expr.Expr {
		if matches(e) {
			return e
		}
		for _, arg := range e.Args() {
			if found := recur(arg); found != nil {
				return found
			}
		}
		return nil
	})
}

func exponentOf(e *expr.Expr) (rat.Rat, bool) {
	if e.Kind() != expr.KindPower || e.Args()[1].Kind() != expr.KindNumber {
		return rat.Rat{}, false
	}
	return e.Args()[1].Value(), true
}

// faultFinder returns a function that says why a formula is refused, or "".
// If strict, it also refuses a division by zero that no piecewise guards.
func faultFinder(strict bool) func(*expr.Expr) string {
	hugePower := finder(func(e *expr.Expr) bool {
		n, ok := exponentOf(e)
		return ok && n.Abs().Cmp(rat.Int(maxExponent)) > 0
	})
	dividesByZero := zeroDivisionFinder()
	return func(e *expr.Expr) string {
		switch {
		case e.Depth() > maxDepth:
			return fmt.Sprintf("a formula is nested deeper than the limit of %d", maxDepth)
		case e.Size() > maxTreeSize:
			return "a formula, written out, has more than the limit of 2^30 parts"
		case strict && dividesByZero(e):
			return e.Brief(60) + " divides by zero"
		}
		if power := hugePower(e); power != nil {
			return fmt.Sprintf("the exponent of %s is beyond the limit of ±%d", power.Brief(60), maxExponent)
		}
		return ""
	}
}

func zeroDivisionFinder() func(*expr.Expr) bool {
	return expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) bool) bool {
		if n, ok := exponentOf(e); ok && n.Sign() < 0 && e.Args()[0].IsZero() {
			return true
		}
		for _, arg := range e.Args() {
			if e.Name() != "piecewise" && recur(arg) {
				return true
			}
		}
		return false
	})
}

// startingFormulas returns each parameter's value and each variable's initial value, where there is one.
func (s *System) startingFormulas() map[string]*expr.Expr {
	formulas := map[string]*expr.Expr{}
	for _, v := range s.Variables {
		if v.Initial != nil {
			formulas[v.Name] = v.Initial
		}
	}
	for _, p := range s.Parameters {
		if p.Value != nil {
			formulas[p.Name] = p.Value
		}
	}
	return formulas
}

// checkValues refuses values that need each other in a cycle, or in too long a chain.
func (s *System) checkValues() error {
	formulas := s.startingFormulas()
	var path []string
	var err error
	place, heights, depth := map[string]int{}, map[string]int{}, 0 // place is that in path, from 1
	var height func(*expr.Expr) int                                // the depth with all values substituted
	visit := func(name string) int {
		switch formula := formulas[name]; {
		case err != nil || formula == nil || formula.Kind() == expr.KindNumber || heights[name] > 0:
		case place[name] > 0:
			err = fmt.Errorf("the initial values form a cycle: %.200s", strings.Join(append(path[place[name]-1:], name), " needs "))
		default:
			path = append(path, name)
			if place[name], depth = len(path), depth+formula.Depth(); depth <= maxChainDepth {
				heights[name] = height(formula)
			}
			if err == nil && max(depth, heights[name]) > maxChainDepth {
				err = fmt.Errorf("the values that %s needs are nested deeper than the limit of %d", path[0], maxChainDepth)
			}
			path, depth = path[:len(path)-1], depth-formula.Depth()
		}
		return heights[name]
	}
	height = expr.Memo(func(e *expr.Expr, recur func(*expr.Expr) int) int {
		below := 0
		if e.Kind() == expr.KindSymbol {
			below = visit(e.Name())
		}
		for _, arg := range e.Args() {
			below = max(below, recur(arg))
		}
		return below + 1
	})
	for _, name := range append(s.VariableNames(), s.ParameterNames()...) {
		visit(name)
	}
	return err
}
