package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/balance"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Conserved checks the quantities of Options.Conserved.
var Conserved = define(stageSpec[ConservedResult]{
	Name:   "conserved",
	Doc:    "test the quantities given to --conserved, and name what changes them",
	Run:    checkConserved,
	Verify: verifyConserved,
})

// A ConservedResult has an entry for each quantity of Options.Conserved.
type ConservedResult struct {
	Quantities []CheckedQuantity `json:"quantities"`
	// Definitions name parts of this result's rates, each after those it uses.
	Definitions []expr.Definition `json:"definitions,omitempty"`
}

// A CheckedQuantity is one that the user expects to be conserved.
type CheckedQuantity struct {
	Expr string `json:"expr"`
	// Verdict is yes, no, or unknown if the rate is 0 wherever it was tried, but
	// only by an identity between functions.
	Verdict string   `json:"verdict"`
	Rate    string   `json:"rate"` // between events
	Changes []Change `json:"changes"`
	// InAmounts is the quantity with each concentration times its compartment, if that is conserved instead.
	InAmounts string `json:"in_amounts,omitempty"`
	// AtValues says that it is conserved at the model's values, though not in general.
	AtValues bool `json:"at_values,omitempty"`
}

// A Change is a stored balance.Change.
type Change struct {
	Cause string `json:"cause"` // reaction, rule or event
	Name  string `json:"name"`
	Rate  string `json:"rate"` // for an event, the jump
}

// The verdicts of the stages that look for mistakes.
const (
	verdictYes     = "yes"
	verdictNo      = "no"
	verdictUnknown = "unknown"
)

func (w *formulaWriter) changes(from []balance.Change) []Change {
	stored := make([]Change, len(from))
	for i, c := range from {
		stored[i] = Change{Cause: string(c.Cause), Name: c.Name}
		w.into(&stored[i].Rate, c.Rate)
	}
	return stored
}

func checkConserved(ctx context.Context, p *pass) (*ConservedResult, error) {
	if len(p.Options.Conserved) == 0 {
		return nil, refuse("no quantity is named; try --conserved 'A + B'")
	}
	quantities := make([]*expr.Expr, len(p.Options.Conserved))
	for i, text := range p.Options.Conserved {
		var err error
		if quantities[i], err = p.readQuantity(text); err != nil {
			return nil, refuse("--conserved %.60q: %v", text, err)
		}
	}
	return accountFor(ctx, p.System, quantities)
}

// readQuantity reads a formula in the model's names, and does to it what the flags did to the model.
func (p *pass) readQuantity(text string) (*expr.Expr, error) {
	model := *p.Given
	e, err := model.ParseFormula(text)
	if err != nil {
		return nil, err
	}
	if !expr.Mentions(func(name string) bool { return slices.Contains(model.VariableNames(), name) })(e) {
		return nil, errors.New("it has no variable")
	}
	model.Outputs = []ode.Quantity{{Name: model.Namer()("conserved"), Expr: e}}
	prepared, err := p.Options.Prepare(&model)
	if err != nil {
		return nil, err
	}
	return prepared.Outputs[0].Expr, nil
}

func accountFor(ctx context.Context, s *ode.System, quantities []*expr.Expr) (*ConservedResult, error) {
	ledger, err := balance.NewLedger(ctx, s)
	if err != nil {
		return nil, err
	}
	var w formulaWriter
	r := &ConservedResult{Quantities: make([]CheckedQuantity, len(quantities))}
	for i, q := range quantities {
		account, err := ledger.Account(q)
		if err != nil && ledger.Err() == nil {
			return nil, refuse("--conserved %s: %v", q.Brief(60), err)
		} else if err != nil {
			return nil, err
		}
		checked := &r.Quantities[i]
		*checked = CheckedQuantity{Expr: q.String(), Verdict: verdictYes, Changes: w.changes(account.Changes)}
		w.into(&checked.Rate, account.Rate)
		if len(account.Changes) == 0 {
			continue
		}
		checked.Verdict = verdictNo
		if account.Changes[len(account.Changes)-1].Cause != balance.Event && seemsZero(account.Rate, s) {
			checked.Verdict = verdictUnknown
		}
		checked.InAmounts, checked.AtValues = conservedInAmounts(ledger, s, q), isConservedAtValues(ctx, s, q)
	}
	r.Definitions = w.abbreviate(s, "part")
	return r, ledger.Err()
}

// seemsZero reports whether the terms of a rate with calls cancel in floating point, at a few points.
func seemsZero(rate *expr.Expr, s *ode.System) bool {
	one := ode.System{Time: s.Time, Variables: append([]ode.Variable{{RHS: rate}}, constants(expr.Symbols(rate))...)}
	if class, _ := one.Class(); class != ode.Other || rate.Kind() != expr.KindSum {
		return false
	}
	for try := range 8 {
		point, largest := map[string]float64{}, 0.0
		for i, name := range expr.Symbols(rate) {
			point[name] = math.Exp(2 * math.Sin(float64(1+i+31*try)))
		}
		for _, term := range rate.Args() {
			largest = max(largest, math.Abs(expr.Float(term, point)))
		}
		if value := expr.Float(rate, point); math.IsNaN(value) || math.Abs(value) > 1e-12*largest {
			return false
		}
	}
	return true
}

func constants(names []string) (variables []ode.Variable) {
	for _, name := range names {
		variables = append(variables, ode.Variable{Name: name, RHS: expr.Int(0)})
	}
	return variables
}

func conservedInAmounts(ledger *balance.Ledger, s *ode.System, q *expr.Expr) string {
	amounts := map[string]*expr.Expr{}
	for _, v := range s.Variables {
		if v.Size != nil {
			amounts[v.Name] = expr.Mul(v.Size, expr.Sym(v.Name))
		}
	}
	q = expr.Substitute(q, amounts)
	if account, err := ledger.Account(q); err != nil || len(account.Changes) > 0 {
		return ""
	}
	return q.String()
}

func isConservedAtValues(ctx context.Context, s *ode.System, q *expr.Expr) bool {
	with := *s
	with.Outputs = []ode.Quantity{{Name: s.Namer()("conserved"), Expr: q}}
	fixed, err := with.Set([]string{"all"})
	if err != nil {
		return false
	}
	ledger, err := balance.NewLedger(ctx, fixed)
	if err != nil {
		return false
	}
	account, err := ledger.Account(fixed.Outputs[0].Expr)
	return err == nil && len(account.Changes) == 0
}

func verifyConserved(ctx context.Context, a *audit, r *ConservedResult) error {
	if want := len(a.Report.Options.Conserved); len(r.Quantities) != want {
		return fmt.Errorf("%d quantities were to be checked, not %d", want, len(r.Quantities))
	}
	for _, stored := range r.Quantities {
		q, err := a.parse(stored.Expr)
		if err != nil {
			return err
		}
		again, err := accountFor(ctx, a.System, []*expr.Expr{q})
		if err != nil {
			return err
		}
		if due := again.Quantities[0]; due.Verdict != stored.Verdict || due.AtValues != stored.AtValues || (due.InAmounts == "") != (stored.InAmounts == "") {
			return fmt.Errorf("whether %s is conserved is %q, at the model's values %v", q.Brief(80), due.Verdict, due.Verdict == verdictYes || due.AtValues)
		}
		if err := verifyChanges(ctx, a, q, readerWith(r.Definitions), stored.Changes, &stored.Rate); err != nil {
			return err
		}
	}
	a.confirmed("each quantity has just the changes that are named, at their rates (%d in all)", len(r.Quantities))
	return nil
}

// verifyChanges compares stored changes with the account of a quantity. Without a rate, it leaves out events.
func verifyChanges(ctx context.Context, a *audit, q *expr.Expr, read *formulaReader, stored []Change, rate *string) error {
	ledger, err := balance.NewLedger(ctx, a.System)
	if err != nil {
		return err
	}
	account, err := ledger.Account(q)
	if err != nil {
		return err
	}
	if rate == nil {
		account.Changes = slices.DeleteFunc(account.Changes, func(c balance.Change) bool { return c.Cause == balance.Event })
	}
	isAt := func(text string, due *expr.Expr) bool {
		return ledger.Difference(read.read("a change", text), due).IsZero()
	}
	same := len(stored) == len(account.Changes) && (rate == nil || isAt(*rate, account.Rate))
	for _, due := range account.Changes {
		same = same && slices.ContainsFunc(stored, func(c Change) bool {
			return c.Cause == string(due.Cause) && c.Name == due.Name && isAt(c.Rate, due.Rate)
		})
	}
	if err := errors.Join(read.err, ledger.Err()); err != nil || same {
		return err
	}
	return fmt.Errorf("%s changes otherwise than is said, at the rate %s", q.Brief(80), account.Rate.Brief(80))
}

// unconserved returns a line for each quantity of Options.Conserved that is not proved to be.
func (r *Report) unconserved() (lines []string) {
	if outcome := r.Outcome(Conserved); len(r.Options.Conserved) == 0 || r.Error != "" {
		return nil
	} else if outcome.Status != OK {
		return []string{"--conserved is not established: " + outcome.Reason}
	}
	for _, q := range Conserved.Result(r).Quantities {
		var causes []string
		for _, c := range q.Changes {
			causes = append(causes, c.describe())
		}
		switch q.Verdict {
		case verdictYes:
		case verdictNo:
			lines = append(lines, fmt.Sprintf("%.100s is not conserved: it is changed by %.300s", q.Expr, strings.Join(causes, ", ")))
		default:
			lines = append(lines, fmt.Sprintf("%.100s is not proved to be conserved", q.Expr))
		}
	}
	return lines
}

func (c Change) describe() string {
	if c.Cause == string(balance.Rule) {
		return "the equation of " + c.Name
	}
	return "the " + c.Cause + " " + c.Name
}
