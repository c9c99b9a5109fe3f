// Package plugins puts outside solvers at the engine's service. Each back end
// is a plugin in a process of its own, so that one which is missing, hangs,
// crashes or talks nonsense costs an answer and nothing more. Back ends for z3,
// cvc5, QEPCAD, Redlog and Singular are bundled; package kit helps to write others.
//
// A bundled plugin is the running binary started again with a hidden command,
// which this package intercepts while it is initialised. A program that imports
// the package needs to do nothing about that.
package plugins

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/moiety-crn/moiety/engine/expr"
)

// None is the name that, given alone to [Open], chooses no back end.
const None = "none"

// A Host asks back ends on the engine's behalf, and is safe for concurrent use.
// It starts a plugin at the first question for it, and keeps it for the next.
// No plugin outlives this process, whether or not the host is closed.
type Host struct {
	named bool
	grace time.Duration // for second opinions; zero for the usual

	mu     sync.Mutex
	chosen []*backend // if not named, nil until they are needed
}

// Open returns a host of the named back ends, in that order of preference, or
// with no names of all that can run. It starts nothing. A name that no plugin
// has is an error; a solver that is not installed is not, and gives "unknown".
func Open(names ...string) (*Host, error) {
	host := &Host{named: len(names) > 0}
	if slices.Equal(names, []string{None}) {
		return host, nil
	}
	known := bundledBackends()
	if slices.ContainsFunc(names, func(name string) bool { return find(known, name) == nil }) {
		known = discover()
	}
	for _, name := range names {
		b := find(known, name)
		if b == nil {
			return nil, unknownName(name, known)
		}
		if !slices.Contains(host.chosen, b) {
			host.chosen = append(host.chosen, b)
		}
	}
	return host, nil
}

func (h *Host) backends() []*backend {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.chosen == nil && !h.named {
		h.chosen = discover()
	}
	return h.chosen
}

func unknownName(name string, known []*backend) error {
	if name == None {
		return fmt.Errorf("%q cannot be combined with other solvers", None)
	}
	var names []string
	for _, b := range known {
		names = append(names, b.name)
	}
	names = append(names, None)
	return fmt.Errorf("no solver is named %q (choose from %s)%s", name, strings.Join(names, ", "), expr.DidYouMean(name, names))
}

// Close ends the plugins that are waiting for a question. A later question
// starts them again.
func (h *Host) Close() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, b := range h.chosen {
		b.closeIdle()
	}
}
