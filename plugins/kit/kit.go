// Package kit turns a few functions into a moiety plugin. Build a program named
// moiety-plugin-NAME whose main function calls [Serve]; docs/plugins.md has a
// whole example. Run a solver through package child, so that it ends with the
// question, and try the result with "moiety plugins --test NAME".
package kit

import (
	"context"
	"fmt"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

// A Backend is what a plugin can do: leave nil what it cannot. Its functions
// are called one at a time and must return soon after their context ends, or
// the plugin is killed. An error means "unknown", and its text is the reason.
//
// In a formula the free variables are 0, 1, ..., n-1, each quantifier binds
// variables of its own above those, and coefficients are whole numbers. Every
// formula has at least one variable.
type Backend struct {
	// Version returns the solver's version, or why the solver cannot run. It
	// is called once, first.
	Version func(context.Context) (string, error)

	// Decide says whether real values of the free variables satisfy the formula.
	// The host checks any model, and fills in the decision's Solver.
	Decide func(context.Context, logic.Formula) (logic.Decision, error)
	// Models states that Decide can return a model.
	Models bool

	// Eliminate returns an equivalent formula without quantifiers.
	Eliminate func(context.Context, logic.Formula) (logic.Formula, error)

	// Groebner returns the reduced basis, in any order and scale, with
	// denominators in the parameters cleared.
	Groebner func(context.Context, groebner.Ring, []poly.Poly) ([]poly.Poly, error)
}

// Serve answers the host's questions until the host ends the plugin. Nothing
// may be written to standard output before it is called.
func Serve(b Backend) {
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake,
		Plugins:         wire.Plugins(&server{backend: b}),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, grpc.MaxRecvMsgSize(wire.MaxMessage), grpc.UnaryInterceptor(survivePanic))...)
		},
	})
}

func survivePanic(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (reply any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the plugin panicked: %v", cause)
		}
	}()
	return handle(ctx, request)
}
