// Package usage measures what outside programs use: processor time and memory.
// Both are known only on Linux.
package usage

import (
	"context"
	"time"
)

// A Clock counts the time that a process and its descendants would have taken
// on an idle machine: their processor time, and the time in which all of them
// sleep. Where that cannot be told, it counts wall time.
type Clock struct {
	pid       int
	read      time.Time
	processor time.Duration
}

// StartClock starts to count for a process.
func StartClock(pid int) *Clock {
	processor, _ := processorTime(pid)
	return &Clock{pid: pid, read: time.Now(), processor: processor}
}

// Lap returns the time counted since the last call, or since the start.
func (c *Clock) Lap() time.Duration {
	wall := time.Since(c.read)
	c.read = c.read.Add(wall)
	processor, known := processorTime(c.pid)
	used := processor - c.processor
	c.processor = processor
	if !known || used <= 0 && !isRunnable(c.pid) {
		return wall
	}
	return max(used, 0) // less, if a descendant has left
}

// An Allowance is the time, by a Clock, that each solver may spend on a question.
type Allowance struct {
	Time time.Duration
	// Expire ends the context that holds the allowance.
	Expire func()
}

type allowanceKey struct{}

// WithAllowance returns a context for one question. Once the allowance is
// spent it ends, with the cause context.DeadlineExceeded.
func WithAllowance(ctx context.Context, allowed time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	allowance := Allowance{Time: allowed, Expire: func() { cancel(context.DeadlineExceeded) }}
	return context.WithValue(ctx, allowanceKey{}, allowance), func() { cancel(nil) }
}

// AllowanceOf returns the allowance of a context, if it has one.
func AllowanceOf(ctx context.Context) (Allowance, bool) {
	allowance, ok := ctx.Value(allowanceKey{}).(Allowance)
	return allowance, ok
}
