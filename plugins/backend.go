package plugins

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

// A backend is a plugin that can be started, with its idle sessions.
type backend struct {
	name string
	path string  // of another's plugin
	own  *bundle // nil for another's plugin

	// late counts the races in a row in which it gave no second opinion in time.
	late atomic.Int32

	mu          sync.Mutex
	idle        []*session
	description *wire.Description // nil until known
	broken      error             // why it cannot start; it is not tried again
}

// A skill picks one of the things that a plugin may state it can do.
type skill func(*wire.Description) bool

var errUnable = errors.New("not a thing that it can do")

// may reports whether the plugin has the skill, or has yet to say.
func (b *backend) may(can skill) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.description == nil || can(b.description)
}

// ask runs one call in a session of its own, and returns the solver's name and
// version. When it returns, no work goes on in the plugin.
func (b *backend) ask(ctx context.Context, can skill, call func(*session) error) (solver string, err error) {
	s, err := b.acquire(ctx)
	if err != nil {
		return "", err
	}
	if !can(s.description) {
		b.release(s)
		return "", errUnable
	}
	if err = call(s); err != nil {
		err = cmp.Or(ended(ctx), s.explain(err))
	}
	if err == nil || s.settled() {
		b.release(s)
	} else {
		s.close()
	}
	return strings.TrimSpace(b.name + " " + program.Excerpt(s.description.GetVersion())), err
}

func (b *backend) acquire(ctx context.Context) (*session, error) {
	if s, err := b.reuse(); s != nil || err != nil {
		return s, err
	}
	var s *session
	command, err := b.command()
	if err == nil {
		s, err = launch(ctx, command)
	}
	cutShort := err != nil && (ended(ctx) != nil || errors.Is(err, context.DeadlineExceeded))
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case err == nil:
		b.description = s.description
	case !cutShort:
		b.broken = err
	}
	return s, err
}

// ended returns why the context has ended, or nil. A plugin keeps its own copy of
// the deadline, and may reply to that before the timer here has fired; so once the
// deadline has passed this waits for the timer, and every caller sees a timeout.
func ended(ctx context.Context) error {
	if timeLeft(ctx) <= 0 {
		<-ctx.Done()
	}
	return context.Cause(ctx)
}

func (b *backend) reuse() (*session, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for len(b.idle) > 0 {
		s := b.idle[len(b.idle)-1]
		b.idle = b.idle[:len(b.idle)-1]
		if !s.client.Exited() {
			return s, nil
		}
		s.close()
	}
	return nil, b.broken
}

func (b *backend) command() ([]string, error) {
	if b.own != nil {
		return b.own.command()
	}
	return []string{b.path}, nil
}

func (b *backend) release(s *session) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.idle = append(b.idle, s)
}

func (b *backend) closeIdle() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, s := range b.idle {
		s.close()
	}
	b.idle = nil
}
