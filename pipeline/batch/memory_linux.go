package batch

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// descendantMemory returns the bytes that the processes below one hold, without the code that they share.
func descendantMemory(pid string) (bytes uint64) {
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			status, _ := os.ReadFile("/proc/" + child + "/status")
			_, rest, _ := strings.Cut(string(status), "RssAnon:")
			number, _, _ := strings.Cut(rest, "kB")
			kilobytes, _ := strconv.ParseUint(strings.TrimSpace(number), 10, 64)
			bytes += kilobytes<<10 + descendantMemory(child)
		}
	}
	return bytes
}
