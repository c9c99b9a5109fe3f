package testenv

import (
	"context"
	"sync/atomic"
	"time"
)

// Patience is the budget for work that a test expects to finish. Only a hang uses it up.
const Patience = 10 * time.Minute

// Countdown returns a context whose deadline passes once its Err has been called
// polls times, which is the same point of the work on every machine. Contexts
// derived from it end with it, but their polls do not count.
func Countdown(parent context.Context, polls int) context.Context {
	c := &countdown{Context: context.WithoutCancel(parent), done: make(chan struct{})}
	c.left.Store(int64(polls))
	return c
}

type countdown struct {
	context.Context
	left atomic.Int64
	done chan struct{}
}

func (c *countdown) Done() <-chan struct{} { return c.done }

func (c *countdown) Err() error {
	left := c.left.Add(-1)
	if left == -1 {
		close(c.done)
	}
	if left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}
