package batch

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// watchMemory returns a channel that is closed once the process holds more than
// limit bytes, which a limit of 0 never is. Meanwhile it lets a small heap grow
// further between collections, which most models then never meet.
func watchMemory(ctx context.Context, limit int64) <-chan struct{} {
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
		for percent := 0; ctx.Err() == nil; <-ticker.C {
			metrics.Read(samples)
			if held := samples[0].Value.Uint64() - samples[1].Value.Uint64(); limit > 0 && held > uint64(limit) {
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
	}
	return 100
}
