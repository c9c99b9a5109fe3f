package plugins

import (
	"fmt"
	"os"

	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/internal/qepcad"
	"github.com/moiety-crn/moiety/plugins/internal/redlog"
	"github.com/moiety-crn/moiety/plugins/internal/singular"
	"github.com/moiety-crn/moiety/plugins/internal/smt"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
	"github.com/moiety-crn/moiety/plugins/kit"
)

// A bundle is a plugin that is part of this package, and the solver it runs.
type bundle struct {
	name    string
	solver  program.Program
	backend kit.Backend
}

// bundles are in the order of preference. QEPCAD writes simpler formulas than
// Redlog, and declines large questions at once; cvc5 may be built without a
// complete method for nonlinear arithmetic.
var bundles = []bundle{
	{"z3", smt.Z3, smt.Z3Backend()},
	{"qepcad", qepcad.Program, qepcad.Backend()},
	{"redlog", redlog.Program, redlog.Backend()},
	{"cvc5", smt.CVC5, smt.CVC5Backend()},
	{"singular", singular.Program, singular.Backend()},
}

// serveCommand is the hidden command that makes a binary a bundled plugin.
const serveCommand = "serve-moiety-plugin"

// A bundled plugin is the host's own binary run again. That may be moiety, a
// library user's program or a test, so the command is caught here, before any
// main function, which therefore needs to know nothing of it.
func init() {
	if len(os.Args) != 3 || os.Args[1] != serveCommand || os.Getenv(wire.Handshake.MagicCookieKey) == "" {
		return
	}
	for _, b := range bundles {
		if b.name == os.Args[2] {
			kit.Serve(b.backend)
			os.Exit(0)
		}
	}
	fmt.Fprintf(os.Stderr, "no bundled plugin is named %q\n", os.Args[2])
	os.Exit(2)
}

func bundledBackends() []*backend {
	backends := make([]*backend, len(bundles))
	for i, b := range bundles {
		backends[i] = &backend{name: b.name, own: &b, description: &wire.Description{
			Decide: b.backend.Decide != nil, Model: b.backend.Models,
			Eliminate: b.backend.Eliminate != nil, Groebner: b.backend.Groebner != nil,
		}}
	}
	return backends
}

// command returns how to start the plugin, if its solver is installed.
func (b *bundle) command() ([]string, error) {
	if _, err := b.solver.Find(); err != nil {
		return nil, err
	}
	self, err := os.Executable()
	return []string{self, serveCommand, b.name}, err
}
