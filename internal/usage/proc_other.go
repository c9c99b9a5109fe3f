//go:build !linux

package usage

import "time"

// DescendantMemory is known only on Linux.
func DescendantMemory() uint64 { return 0 }

func processorTime(int) (total time.Duration, known bool) { return 0, false }

func isRunnable(int) bool { return false }
