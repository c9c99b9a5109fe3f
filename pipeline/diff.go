package pipeline

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/moiety-crn/moiety/engine/balance"
	"github.com/moiety-crn/moiety/engine/ode"
)

// A Difference is what changed from one report to another. The order of
// variables, reactions and laws, the way formulas are written, and timings are no change.
type Difference struct {
	Schema int    `json:"schema"`
	Old    string `json:"old"` // the sources
	New    string `json:"new"`
	// Differs says that a law or a verdict does.
	Differs bool `json:"differs"`

	Lost     []LawChange     `json:"lost"`
	Gained   []LawChange     `json:"gained"`
	Verdicts []VerdictChange `json:"verdicts"`
	States   []StateChange   `json:"steady_states"`
	Edits    []Edit          `json:"edits"`
	// NotCompared says what only one of the reports decides.
	NotCompared []string `json:"not_compared"`

	// OldReport and NewReport are those compared, for the names of their models.
	OldReport *Report `json:"-"`
	NewReport *Report `json:"-"`
}

// A modelVersion is one side of a Difference.
type modelVersion struct {
	report   *Report
	system   *ode.System
	formulas *formulaReader
	ledger   *balance.Ledger
}

func newModelVersion(ctx context.Context, report *Report) (*modelVersion, error) {
	if report.System == nil {
		return nil, errors.New(report.Error)
	}
	v := &modelVersion{report: report, formulas: newFormulaReader(report.System)}
	var err error
	if v.system, err = v.formulas.system(report.System); err == nil {
		v.ledger, err = balance.NewLedger(ctx, v.system)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", report.Source, err)
	}
	return v, nil
}

// Diff compares two reports by the names of their variables and parameters. It runs no stage.
func Diff(ctx context.Context, before, after *Report) (*Difference, error) {
	old, errOld := newModelVersion(ctx, before)
	current, errNew := newModelVersion(ctx, after)
	if err := cmp.Or(errOld, errNew); err != nil {
		return nil, err
	}
	d := &Difference{Schema: schemaVersion, Old: before.Source, New: after.Source, OldReport: before, NewReport: after}
	shared := d.sharedStages()
	d.Edits = edits(old, current)
	d.Lost, errOld = lostLaws(ctx, old, current, shared)
	d.Gained, errNew = lostLaws(ctx, current, old, shared)
	if err := cmp.Or(errOld, errNew, current.ledger.Err()); err != nil {
		return nil, fmt.Errorf("comparing %s with %s: %w", d.Old, d.New, err)
	}
	for _, stage := range shared {
		d.compareVerdicts(stage)
	}
	d.Differs = len(d.Lost)+len(d.Gained)+len(d.Verdicts) > 0
	d.Lost, d.Gained, d.Verdicts, d.States = listed(d.Lost), listed(d.Gained), listed(d.Verdicts), listed(d.States)
	d.Edits, d.NotCompared = listed(d.Edits), listed(d.NotCompared)
	return d, nil
}

// sharedStages returns those that ended well in both reports, and notes the
// others, unless they apply to neither model.
func (d *Difference) sharedStages() (shared []Node) {
	for _, stage := range Stages() {
		before, after := d.OldReport.Outcome(stage), d.NewReport.Outcome(stage)
		switch {
		case before.Status == OK && after.Status == OK:
			shared = append(shared, stage)
		case before.Status == after.Status && (before.Status == "" || before.Status == Skipped):
		case after.Status != OK:
			d.notCompared(stage.Name(), "new", after)
		default:
			d.notCompared(stage.Name(), "old", before)
		}
	}
	return shared
}

func (d *Difference) notCompared(what, side string, outcome Outcome) {
	d.NotCompared = append(d.NotCompared, fmt.Sprintf("%s, in the %s model: %s", what, side, cmp.Or(outcome.Reason, "it was not run")))
}

// WriteJSON writes the difference with a line for each change.
func (d *Difference) WriteJSON(w io.Writer) error {
	var object objectWriter
	object.WriteByte('{')
	object.fields(d)
	object.WriteByte('}')
	if object.err != nil {
		return object.err
	}
	_, err := w.Write(breakLines(object.Bytes()))
	return err
}

// promised reads from a result the fields that its JSON promises.
func promised[T any](r result) (fields T) {
	if data, err := json.Marshal(r); err == nil {
		_ = json.Unmarshal(data, &fields) // a field that does not fit stays empty
	}
	return fields
}
