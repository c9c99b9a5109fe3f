package f4

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A crew shares short tasks among threads. Waking a thread can cost more than a
// task does, so helpers spin between jobs, and end when none comes for a while.
type crew struct {
	threads int
	helpers atomic.Int32
	job     atomic.Pointer[job]
}

type job struct {
	task            func(int)
	count           int32
	taken, finished atomic.Int32
}

const patience = 5 * time.Millisecond

// run calls task(0), ..., task(n-1), several at once. Only one goroutine may call it.
func (c *crew) run(n int, task func(int)) {
	j := &job{task: task, count: int32(n)}
	c.job.Store(j)
	for int(c.helpers.Load()) < min(n, c.threads)-1 {
		c.helpers.Add(1)
		go c.help()
	}
	for j.work(); j.finished.Load() < j.count; {
		runtime.Gosched()
	}
}

func (c *crew) help() {
	defer c.helpers.Add(-1)
	for busy := time.Now(); time.Since(busy) < patience; runtime.Gosched() {
		if j := c.job.Load(); j.taken.Load() < j.count {
			j.work()
			busy = time.Now()
		}
	}
}

func (j *job) work() {
	for i := j.taken.Add(1) - 1; i < j.count; i = j.taken.Add(1) - 1 {
		j.task(int(i))
		j.finished.Add(1)
	}
}

// forEach is run, but on one thread unless so many entries of work repay sharing them.
func (c *crew) forEach(n, entries int, task func(int)) {
	if min(c.threads, n) > 1 && entries >= 10_000 {
		c.run(n, task)
		return
	}
	for i := range n {
		task(i)
	}
}
