package plugins

import (
	"context"
	"sync"

	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

// An Ability is a thing that a back end states it can do.
type Ability string

// The abilities of protocol version 1.
const (
	Decide    Ability = "decide"    // whether a real formula can be satisfied
	Model     Ability = "model"     // and by which values
	Eliminate Ability = "eliminate" // quantifiers
	Groebner  Ability = "groebner"  // bases
)

// A Status says what a back end is, and whether it can run here.
type Status struct {
	Name      string    `json:"name"`
	Bundled   bool      `json:"bundled"`
	Ready     bool      `json:"ready"`
	Version   string    `json:"version,omitempty"`
	Abilities []Ability `json:"abilities"`
	Program   string    `json:"program,omitempty"` // the solver of a bundled plugin, or else the plugin
	Problem   string    `json:"problem,omitempty"` // why it is not ready
	Install   string    `json:"install,omitempty"` // how to get a bundled plugin's solver
}

// List starts each of the host's back ends and reports on it.
func (h *Host) List(ctx context.Context) []Status {
	statuses := make([]Status, len(h.backends()))
	var all sync.WaitGroup
	for i, b := range h.backends() {
		all.Go(func() { statuses[i] = b.status(ctx) })
	}
	all.Wait()
	return statuses
}

func (b *backend) status(ctx context.Context) Status {
	status := Status{Name: b.name, Bundled: b.own != nil, Program: b.path}
	if s, err := b.acquire(ctx); err != nil {
		status.Problem = inWords(err)
	} else {
		status.Ready = true
		b.release(s)
	}
	if b.own != nil {
		if command, err := b.own.solver.Find(); err == nil {
			status.Program = command[0]
		}
		if !status.Ready {
			status.Install = b.own.solver.Install + ", or set " + b.own.solver.Variable + " to its command"
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	status.Version, status.Abilities = program.Excerpt(b.description.GetVersion()), abilities(b.description)
	return status
}

func abilities(d *wire.Description) []Ability {
	has := []Ability{}
	add := func(a Ability, stated bool) {
		if stated {
			has = append(has, a)
		}
	}
	add(Decide, d.GetDecide())
	add(Model, d.GetModel())
	add(Eliminate, d.GetEliminate())
	add(Groebner, d.GetGroebner())
	return has
}
