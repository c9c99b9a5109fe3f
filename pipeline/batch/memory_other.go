//go:build !linux

package batch

// descendantMemory is known only on Linux.
func descendantMemory(string) uint64 { return 0 }
