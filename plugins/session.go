package plugins

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

const (
	// startLimit bounds a plugin's start where the context does not.
	startLimit = 30 * time.Second
	// settleLimit is how long a plugin may take to stop cancelled work.
	settleLimit = 250 * time.Millisecond
)

// A session is a running plugin. It serves one question at a time.
type session struct {
	wire.BackendClient
	description *wire.Description
	client      *plugin.Client
	runner      *childRunner
	kill        context.CancelFunc
	stderr      firstWords
}

// launch starts a plugin. The context bounds the start, not the session.
func launch(ctx context.Context, command []string) (*session, error) {
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	life, kill := context.WithCancel(context.WithoutCancel(ctx))
	s := &session{kill: kill, runner: &childRunner{life: life, cmd: exec.Command(command[0], command[1:]...)}}
	// Once connected, or failed, nobody needs the socket's name. Removing it
	// now leaves no file behind when the host is killed later.
	var socketFolder string
	defer func() { _ = os.RemoveAll(socketFolder) }()
	config := clientConfig()
	config.Stderr = &s.stderr
	config.RunnerFunc = func(_ hclog.Logger, spec *exec.Cmd, folder string) (runner.Runner, error) {
		s.runner.cmd.Env, socketFolder = spec.Env, folder
		return s.runner, nil
	}
	s.client = plugin.NewClient(config)

	detach := context.AfterFunc(ctx, kill)
	err := s.connect(ctx)
	if !detach() {
		err = ctx.Err()
	}
	if err != nil {
		s.close()
		return nil, s.explain(err)
	}
	return s, nil
}

func clientConfig() *plugin.ClientConfig {
	// A socket's path must fit in about 100 bytes, some 40 of them go-plugin's.
	folder := os.TempDir()
	if len(folder) > 60 && runtime.GOOS != "windows" {
		folder = "/tmp"
	}
	return &plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          wire.Plugins(nil),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
		StartTimeout:     2 * startLimit,
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: folder},
		// On Windows a plugin listens on a port, which other users could reach.
		AutoMTLS: runtime.GOOS == "windows",
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithIdleTimeout(0),
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessage)),
		},
	}
}

func (s *session) connect(ctx context.Context) error {
	connection, err := s.client.Client()
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		if cause = program.Excerpt(cause); strings.HasSuffix(cause, ":") {
			cause = "it gave no handshake"
		}
		s.close() // so that all it said has been read
		return fmt.Errorf("the plugin did not start (%s)%s", cause, s.stderr.suffix())
	}
	service, err := connection.Dispense(wire.Service)
	if err != nil {
		return err
	}
	s.BackendClient = service.(wire.BackendClient)
	s.description, err = s.Describe(ctx, &wire.DescribeRequest{})
	return err
}

// explain turns the error of a call into a reason for the user.
func (s *session) explain(err error) error {
	state, ok := status.FromError(err)
	switch {
	case !ok:
		return err
	case state.Code() == codes.DeadlineExceeded:
		return context.DeadlineExceeded
	case state.Code() == codes.Unavailable:
		s.close()
		return errors.New("the plugin crashed" + s.stderr.suffix())
	}
	return errors.New(program.Excerpt(state.Message()))
}

// settled reports whether the plugin is alive and has no work in hand.
func (s *session) settled() bool {
	ctx, cancel := context.WithTimeout(context.Background(), settleLimit)
	defer cancel()
	_, err := s.Describe(ctx, &wire.DescribeRequest{})
	return err == nil
}

// close ends the plugin and all that it started. It may be repeated.
func (s *session) close() {
	s.kill()
	_ = s.runner.Kill(context.Background())
	s.client.Kill()
}
