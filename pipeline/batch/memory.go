package batch

import (
	"context"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/moiety-crn/moiety/internal/usage"
	"github.com/moiety-crn/moiety/pipeline"
)

// OutOfMemory returns the report on a model that has passed the limit: its finished stages, if it has any.
func OutOfMemory(checker *pipeline.Checker, source string, limit int64) *pipeline.Report {
	reason := fmt.Sprintf("the model needs more than %d MiB; try a larger --memory", limit>>20)
	if report := checker.Salvage(reason); report != nil {
		return report
	}
	return pipeline.Unreadable(source, fmt.Errorf("%s: %s", source, reason))
}

// WatchMemory returns a channel that is closed once the process, on Linux with
// its solvers, holds more than limit bytes, which a limit of 0 never is. It takes
// over the garbage collector's settings: a small heap may grow further between
// collections, which most models then never meet, and a large one less far.
func WatchMemory(ctx context.Context, limit int64) <-chan struct{} {
	full := make(chan struct{})
	if limit > 0 {
		debug.SetMemoryLimit(limit - limit/5)
	}
	go func() {
		samples := []metrics.Sample{
			{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/heap/live:bytes"},
		}
		ticker := time.NewTicker(20 * time.Millisecond)
		defer ticker.Stop()
		var solvers uint64
		for percent, ticks := 0, 0; ctx.Err() == nil; <-ticker.C {
			ticks++
			if ticks%5 == 0 && limit > 0 {
				solvers = usage.DescendantMemory()
			}
			metrics.Read(samples)
			if held := samples[0].Value.Uint64() - samples[1].Value.Uint64(); limit > 0 && held+solvers > uint64(limit) {
				close(full)
				return
			}
			if wanted := growthPercent(samples[2].Value.Uint64()); wanted != percent {
				percent = wanted
				debug.SetGCPercent(percent)
			}
		}
	}()
	return full
}

func growthPercent(liveBytes uint64) int {
	switch {
	case liveBytes < 12<<20:
		return 800
	case liveBytes < 48<<20:
		return 250
	case liveBytes < 256<<20:
		return 100
	}
	return 40
}
