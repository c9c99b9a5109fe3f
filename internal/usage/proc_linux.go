package usage

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// family returns the folders in /proc of a process and, after it, of its descendants.
func family(pid int) []string {
	folders := []string{"/proc/" + strconv.Itoa(pid)}
	for i := 0; i < len(folders); i++ {
		lists, _ := filepath.Glob(folders[i] + "/task/*/children")
		for _, list := range lists {
			children, _ := os.ReadFile(list)
			for child := range strings.FieldsSeq(string(children)) {
				folders = append(folders, "/proc/"+child)
			}
		}
	}
	return folders
}

// DescendantMemory returns the bytes that the processes below this one hold,
// without the code that they share.
func DescendantMemory() (bytes uint64) {
	for _, folder := range family(os.Getpid())[1:] {
		status, _ := os.ReadFile(folder + "/status")
		_, rest, _ := strings.Cut(string(status), "RssAnon:")
		number, _, _ := strings.Cut(rest, "kB")
		kilobytes, _ := strconv.ParseUint(strings.TrimSpace(number), 10, 64)
		bytes += kilobytes << 10
	}
	return bytes
}

// The places of fields after the program's name in a file stat; see proc(5).
const (
	stateField     = 0
	firstTimeField = 11 // utime, then stime, cutime and cstime
	timeFields     = 4
	clockTick      = 10 * time.Millisecond // USER_HZ is 100 wherever Go runs
)

// statFields returns nil for a process that has gone.
func statFields(folder string) []string {
	stat, _ := os.ReadFile(folder + "/stat")
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	if len(fields) < firstTimeField+timeFields {
		return nil
	}
	return fields
}

// processorTime includes the descendants, also those that have ended.
func processorTime(pid int) (total time.Duration, known bool) {
	for _, folder := range family(pid) {
		fields := statFields(folder)
		if fields == nil {
			continue
		}
		known = true
		for _, field := range fields[firstTimeField:][:timeFields] {
			ticks, _ := strconv.ParseInt(field, 10, 64)
			total += time.Duration(ticks) * clockTick
		}
	}
	return total, known
}

// isRunnable reports whether a thread of the process or of a descendant wants a processor.
func isRunnable(pid int) bool {
	for _, folder := range family(pid) {
		threads, _ := filepath.Glob(folder + "/task/*")
		for _, thread := range threads {
			if fields := statFields(thread); fields != nil && fields[stateField] == "R" {
				return true
			}
		}
	}
	return false
}
