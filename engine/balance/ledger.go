// Package balance explains why a quantity is not conserved: it names the
// reactions, rules and events that change it, and finds the pools that would be
// moieties but for one or two reactions.
package balance

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/internal/flux"
	"github.com/moiety-crn/moiety/engine/internal/sparse"
	"github.com/moiety-crn/moiety/engine/internal/terms"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Cause is the kind of thing that changes a quantity.
type Cause string

// The causes.
const (
	Reaction Cause = "reaction"
	// Rule stands for terms that are no reaction's: those of rate rules, of written
	// equations, and of dilution.
	Rule  Cause = "rule"
	Event Cause = "event"
)

// A Change is what one cause does to a quantity.
type Change struct {
	Cause Cause
	// Name is that of the reaction or event. For a Rule it lists the variables
	// whose equations have the terms, or is that of the time.
	Name string
	// Rate is the change per time, and for an Event the jump.
	Rate *expr.Expr
}

// An Account says how a quantity changes.
type Account struct {
	// Rate is its exact rate of change between events, with each call taken as a symbol of its own.
	Rate *expr.Expr
	// Changes is empty just if the quantity is conserved. If Rate is 0 it has only events.
	Changes []Change
	// Cancelling are the changes that add up to a Rate of 0.
	Cancelling []Change
}

// A Ledger gives the accounts of quantities in one system. It is not safe for concurrent use.
type Ledger struct {
	system  *ode.System
	parts   *flux.Parts
	algebra *flux.Algebra
	index   map[string]int
}

// NewLedger returns a ledger that works until ctx ends.
func NewLedger(ctx context.Context, s *ode.System) (*Ledger, error) {
	parts, err := flux.Of(ctx, s)
	if err != nil {
		return nil, err
	}
	return &Ledger{system: s, parts: parts, algebra: flux.NewAlgebra(ctx, s), index: flux.Positions(s.VariableNames())}, nil
}

// Account takes any differentiable formula. A name that the system lacks is a constant.
func (l *Ledger) Account(quantity *expr.Expr) (Account, error) {
	slopes := map[string]*expr.Expr{}
	for _, name := range expr.Symbols(quantity) {
		if slices.Contains(l.system.Inputs, name) {
			return Account{}, fmt.Errorf("%s is an input, whose rate of change is unknown", name)
		}
		if _, isVariable := l.index[name]; isVariable || name == l.system.Time {
			slope, err := expr.Derivative(quantity, name)
			if err != nil {
				return Account{}, err
			}
			slopes[name] = slope
		}
	}
	changes := append(l.byReactions(slopes), l.byRules(slopes)...)
	rates := make([]*expr.Expr, len(changes))
	for i, change := range changes {
		rates[i] = change.Rate
	}
	account := Account{Rate: l.algebra.Simplify(expr.Add(rates...))}
	if account.Rate.IsZero() {
		account.Cancelling = changes
	} else {
		account.Changes = changes
	}
	account.Changes = append(account.Changes, l.byEvents(quantity)...)
	return account, l.algebra.Table.Err()
}

func (l *Ledger) byReactions(slopes map[string]*expr.Expr) (changes []Change) {
	for j, r := range l.system.Reactions {
		var effects []*expr.Expr
		for _, count := range l.parts.Counts[j] {
			if slope := slopes[l.system.Variables[count.Index].Name]; slope != nil {
				effects = append(effects, expr.Mul(slope, l.parts.Effect(count)))
			}
		}
		if len(effects) == 0 {
			continue
		}
		if rate := expr.Mul(l.algebra.Simplify(expr.Add(effects...)), r.Rate); !l.algebra.IsZero(rate) {
			changes = append(changes, Change{Cause: Reaction, Name: r.Name, Rate: rate})
		}
	}
	return changes
}

// byRules lets terms cancel across equations, and groups those left by the equations that have them.
func (l *Ledger) byRules(slopes map[string]*expr.Expr) (changes []Change) {
	table, owners := l.algebra.Table, map[int][]string{}
	var entries []terms.Entry
	add := func(name string, rate *expr.Expr) {
		for _, term := range table.Expand(rate) {
			entries, owners[term.Index] = append(entries, term), append(owners[term.Index], name)
		}
	}
	for i, v := range l.system.Variables {
		if slope, rule := slopes[v.Name], l.parts.Rules[i]; slope != nil && rule != nil {
			add(v.Name, expr.Mul(slope, rule))
		}
	}
	if slope := slopes[l.system.Time]; slope != nil {
		add(l.system.Time, slope)
	}
	left := sparse.Collect(entries)
	if table.IsZero(left) {
		return nil
	}
	var names []string
	groups := map[string]terms.Sum{}
	for _, term := range left {
		name := strings.Join(owners[term.Index], ", ")
		if groups[name] == nil {
			names = append(names, name)
		}
		groups[name] = append(groups[name], term)
	}
	for _, name := range names {
		changes = append(changes, Change{Cause: Rule, Name: name, Rate: table.Expr(groups[name])})
	}
	return changes
}

func (l *Ledger) byEvents(quantity *expr.Expr) (changes []Change) {
	for _, event := range l.system.Events {
		values := map[string]*expr.Expr{}
		for _, a := range event.Assignments {
			values[a.Name] = a.Expr
		}
		after := expr.Substitute(quantity, values)
		if after == quantity {
			continue
		}
		if jump := l.Difference(after, quantity); !jump.IsZero() {
			changes = append(changes, Change{Cause: Event, Name: event.Name, Rate: jump})
		}
	}
	return changes
}

// Difference returns a - b with its terms gathered. It is 0 just if the two are
// equal, however they are written. Err says whether that could be decided.
func (l *Ledger) Difference(a, b *expr.Expr) *expr.Expr {
	if expr.Equal(a, b) {
		return expr.Int(0)
	}
	return l.algebra.Simplify(expr.Sub(a, b))
}

// Err returns the error of the context, or one that matches poly.ErrTooLarge, once either has occurred.
func (l *Ledger) Err() error { return l.algebra.Table.Err() }
