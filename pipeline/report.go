package pipeline

import (
	"fmt"
	"runtime/debug"
	"sync"
)

// schemaVersion changes only with a change that old readers cannot follow.
const schemaVersion = 1

// A Report holds all that is known of one model. See ReadReport and WriteJSON.
type Report struct {
	Schema int    `json:"schema"`
	Source string `json:"source"`
	// Fingerprint is set by a batch: it changes with the input, the options and the program.
	Fingerprint string `json:"fingerprint,omitempty"`
	// Parts are the other files that the model names, relative to its folder. A batch sets them, for the fingerprint.
	Parts []string `json:"parts,omitempty"`
	// Error says why the input could not be checked. There is then no System.
	Error   string  `json:"error,omitempty"`
	Version string  `json:"version,omitempty"`
	Command string  `json:"command,omitempty"` // one that makes this report
	Options Options `json:"options,omitzero"`
	System  *System `json:"system,omitempty"`

	outcomes map[string]Outcome
}

// Unreadable returns the report on an input that could not be checked.
func Unreadable(source string, err error) *Report {
	return &Report{Schema: schemaVersion, Source: source, Version: Version(), Error: err.Error()}
}

// A Status says how a stage ended.
type Status string

// The statuses. That of a stage which was not asked for is empty.
const (
	OK      Status = "ok"
	Skipped Status = "skipped"
	Timeout Status = "timeout"
	Failed  Status = "error"
)

// An Outcome is how a stage ended. Stage.Result gives what it found.
type Outcome struct {
	Status  Status  `json:"status"`
	Reason  string  `json:"reason,omitempty"`
	Seconds float64 `json:"seconds"`

	result result
	misuse bool
}

// Outcome returns how a stage ended.
func (r *Report) Outcome(stage Node) Outcome { return r.outcomes[stage.Name()] }

func (r *Report) setOutcome(stage Node, outcome Outcome) {
	if r.outcomes == nil {
		r.outcomes = map[string]Outcome{}
	}
	r.outcomes[stage.Name()] = outcome
}

// Misuse returns an error if a stage that the user named refused what the
// options asked of it. A stored report has none.
func (r *Report) Misuse() error {
	for _, stage := range Stages() {
		if outcome := r.Outcome(stage); outcome.misuse && (r.Options.names(stage) || len(r.Options.Stages) == 0) {
			return fmt.Errorf("%s: %s: %s", r.Source, stage.Name(), outcome.Reason)
		}
	}
	return nil
}

// Fault returns an error if a stage has the status Failed.
func (r *Report) Fault() error {
	for _, stage := range Stages() {
		if outcome := r.Outcome(stage); outcome.Status == Failed {
			return fmt.Errorf("%s: the stage %s failed: %s", r.Source, stage.Name(), outcome.Reason)
		}
	}
	return nil
}

// release is set by the linker in release builds.
var release string

// Version returns the version of moiety, or "devel" if the build records none.
func Version() string { return version() }

var version = sync.OnceValue(func() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/moiety-crn/moiety" && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	return "devel"
})
