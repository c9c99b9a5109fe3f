package ode

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/limit"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Truncation says which terms of a system are negligible on its fast time
// scale, as in section 3 of Desoeuvres et al., "A Computational Approach to
// Polynomial Conservation Laws". Each field is the command-line flag of its name.
type Truncation struct {
	// Slow names reactions to leave out.
	Slow []string `json:"slow,omitempty"`
	// Small names parameters that tend to zero together. The terms of lowest order in the whole system stay.
	Small []string `json:"small,omitempty"`
	// Orders is a number δ between 0 and 1. Each of the model's values counts as
	// the nearest power of δ, and each equation keeps its own terms of lowest order.
	Orders string `json:"orders,omitempty"`
	// Order gives names their orders, as in "k=2". Without Orders, the rest have order 0.
	Order []string `json:"order,omitempty"`
}

// IsZero reports whether t leaves every system as it is.
func (t Truncation) IsZero() bool {
	return len(t.Slow)+len(t.Small)+len(t.Orders)+len(t.Order) == 0
}

// Validate reports what is wrong with t, whatever the system.
func (t Truncation) Validate() error {
	_, err := t.scale()
	return err
}

// A scale gives numbers and names their orders.
type scale struct {
	logDelta float64 // 0 if values do not count
	orders   map[string]int
	named    []string // the keys of orders that the user gave
}

func (t Truncation) scale() (scale, error) {
	sc := scale{orders: map[string]int{}}
	if t.Orders != "" {
		delta, err := rat.Parse(t.Orders)
		if sc.logDelta = math.Log(delta.Float64()); err != nil || !(sc.logDelta < 0) || math.IsInf(sc.logDelta, 0) {
			return sc, fmt.Errorf("--orders: %.40q is not a number between 0 and 1, such as 0.1 or 1/10", t.Orders)
		}
	}
	for _, name := range t.Small {
		sc.orders[name] = 1
	}
	for _, text := range t.Order {
		name, digits, _ := strings.Cut(strings.ReplaceAll(text, " ", ""), "=")
		order, err := strconv.ParseInt(digits, 10, 16)
		if err != nil {
			return sc, fmt.Errorf("--order: %.40q is not a name with a whole number, such as k=2", text)
		}
		sc.orders[name], sc.named = int(order), append(sc.named, name)
	}
	return sc, nil
}

func (sc scale) orderOf(value float64) int {
	order := math.Round(math.Log(math.Abs(value)) / sc.logDelta)
	if math.IsNaN(order) || math.IsInf(order, 0) {
		return 0
	}
	return int(order)
}

// Truncate returns s without the terms that t makes negligible, with a note that says so.
func (s *System) Truncate(ctx context.Context, t Truncation) (*System, error) {
	sc, err := t.scale()
	if err != nil || t.IsZero() {
		return s, err
	}
	if err := errors.Join(
		checkKnown("--small", "parameter", t.Small, s.ParameterNames()),
		checkKnown("--order", "variable or parameter", sc.named, append(s.VariableNames(), s.ParameterNames()...)),
	); err != nil {
		return nil, err
	}
	c := s.clone()
	var reasons []string
	if len(t.Slow) > 0 {
		if c, err = c.withoutReactions(t.Slow); err != nil {
			return nil, err
		}
		reasons = append(reasons, strings.Join(t.Slow, ", ")+" taken as slow")
	}
	switch {
	case t.Orders != "" || len(t.Order) > 0:
		if name := sc.unmeasured(c); name != "" {
			return nil, fmt.Errorf("--orders: the model gives %[1]s no value; try --order %[1]s=0, or --set", name)
		}
		reasons = append(reasons, sc.measure(t, c))
		err = c.keepDominantTerms(ctx, sc)
	case len(t.Small) > 0:
		reasons = append(reasons, strings.Join(t.Small, ", ")+" taken as small")
		err = c.takeLimit(ctx, sc)
	}
	if err != nil {
		return nil, err
	}
	c.note(Assumption, "the equations are truncated to their fast part, with %s; laws and verdicts are those of that part", strings.Join(reasons, ", and "))
	return c, nil
}

func checkKnown(flag, what string, names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("%s: the model has no %s %.60s%s", flag, what, name, expr.DidYouMean(name, known))
		}
	}
	return nil
}

func (s *System) withoutReactions(slow []string) (*System, error) {
	names := make([]string, len(s.Reactions))
	for i, r := range s.Reactions {
		names[i] = r.Name
	}
	if len(names) == 0 {
		return nil, limit.NotApplicable("--slow: the model has no reactions; try --small")
	}
	if err := checkKnown("--slow", "reaction", slow, names); err != nil {
		return nil, err
	}
	s.Reactions = slices.DeleteFunc(s.Reactions, func(r Reaction) bool { return slices.Contains(slow, r.Name) })
	return s.Assemble()
}

// unmeasured returns a parameter of the equations whose order would be a guess, if there is one.
func (sc scale) unmeasured(s *System) string {
	if sc.logDelta == 0 {
		return ""
	}
	values, used := s.Values(), expr.Symbols(s.RHS()...)
	for _, name := range s.ParameterNames() {
		_, given := sc.orders[name]
		if _, valued := values[name]; !given && !valued && slices.Contains(used, name) {
			return name
		}
	}
	return ""
}

// measure gives each name of s its order, and returns words for the note. A
// variable that starts at zero, or has no value, gets the median order of the others.
func (sc scale) measure(t Truncation, s *System) string {
	if sc.logDelta == 0 {
		return "the orders " + strings.Join(t.Order, ", ")
	}
	values := s.Values()
	var known []int
	var empty []string
	for i, name := range append(s.VariableNames(), s.ParameterNames()...) {
		_, given := sc.orders[name]
		isVariable := i < len(s.Variables)
		if !given && isVariable && values[name] == 0 {
			empty = append(empty, name)
			continue
		}
		if value, valued := values[name]; !given && valued && value == 0 {
			sc.orders[name] = vanishingOrder
		} else if !given {
			sc.orders[name] = sc.orderOf(value)
		}
		if isVariable {
			known = append(known, sc.orders[name])
		}
	}
	text := "values as powers of " + t.Orders
	if len(empty) == 0 {
		return text
	}
	if slices.Sort(known); len(known) == 0 {
		known = []int{0}
	}
	for _, name := range empty {
		sc.orders[name] = known[len(known)/2]
	}
	return fmt.Sprintf("%s (order %d for variables that start at 0 or have no value)", text, known[len(known)/2])
}

// vanishingOrder is that of a parameter whose value is 0.
const vanishingOrder = 1 << 16
