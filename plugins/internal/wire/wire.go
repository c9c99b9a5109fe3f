// Package wire is the protocol that the host and the kit share: the handshake,
// the gRPC service, and the translation of the engine's values into messages.
package wire

//go:generate protoc --go_out=. --go_opt=paths=source_relative --go-grpc_out=. --go-grpc_opt=paths=source_relative backend.proto

import (
	"context"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
)

// MaxMessage is the size in bytes of the largest question or answer.
const MaxMessage = 256 << 20

// Refused begins the reason where the host finds fault with an answer.
const Refused = "answer refused: "

// Service is the name under which go-plugin dispenses the back end.
const Service = "backend"

// Handshake changes its version only when old plugins can no longer work.
var Handshake = plugin.HandshakeConfig{
	ProtocolVersion:  1,
	MagicCookieKey:   "MOIETY_PLUGIN",
	MagicCookieValue: "moiety-backend",
}

// Plugins returns go-plugin's view of the service. The host has no server.
func Plugins(server BackendServer) plugin.PluginSet {
	return plugin.PluginSet{Service: &service{server: server}}
}

type service struct {
	plugin.NetRPCUnsupportedPlugin
	server BackendServer
}

func (s *service) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	RegisterBackendServer(server, s.server)
	return nil
}

func (*service) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return NewBackendClient(conn), nil
}
