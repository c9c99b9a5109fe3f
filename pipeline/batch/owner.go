package batch

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
)

// reportHead matches the start of a report, which names its input.
var reportHead = regexp.MustCompile(`^(?:\x{feff})?\s*\{\s*"schema":\s*\d+,\s*"source":\s*("(?:[^"\\]|\\.)*")`)

// refuseForeign fails if a report would replace a file that is no report, or is that of another input.
func (s store) refuseForeign(inputs []input) error {
	for _, in := range inputs {
		path := s.path(in)
		source, isReport := sourceOf(path)
		switch {
		case !isReport:
			return fmt.Errorf("this would replace %s, which is no report of moiety; choose another -o, or add --force", path)
		case source != "" && !sameSource(source, in) && !s.upToDate(in):
			return fmt.Errorf("this would replace %s, the report on %s, with one on %s; choose another -o, or add --force", path, source, in.source())
		}
	}
	return nil
}

// sourceOf returns the input that a stored report names. A file that is missing,
// or was cut off before that, counts as a report on nothing.
func sourceOf(path string) (source string, isReport bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", true // whatever is in the way, writing will name it
	}
	file, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, 8<<10))
	if match := reportHead.FindSubmatch(head); match != nil {
		return source, json.Unmarshal(match[1], &source) == nil
	}
	start := []byte("{\n \"schema\": 1,\n \"source\": ")
	if head = bytes.TrimRight(head, "\x00"); bytes.HasPrefix(start, head) || bytes.HasPrefix(head, start) {
		return "", true
	}
	// Another program may have put the fields in another order.
	data, _ := pipeline.ReadFile(path)
	report, err := pipeline.ReadReport(path, data)
	if err != nil {
		return "", false
	}
	return report.Source, true
}

// sameSource reports whether a stored path may mean an input. It may have been typed in another working folder.
func sameSource(stored string, in input) bool {
	file, isMember := strings.CutSuffix(stored, "/"+in.Member)
	if in.Member == "" {
		file = stored
	} else if !isMember {
		return false
	}
	if old, err := os.Stat(file); err == nil {
		current, err := os.Stat(in.Path)
		return err == nil && os.SameFile(old, current)
	}
	tail := func(path string) string {
		path = filepath.ToSlash(filepath.Clean(strings.ToValidUTF8(path, "\ufffd")))
		for strings.HasPrefix(path, "../") {
			path = path[len("../"):]
		}
		return "/" + strings.TrimPrefix(path, "/")
	}
	full, _ := filepath.Abs(in.Path)
	return strings.HasSuffix(tail(full), tail(file)) || filepath.IsAbs(file) && strings.HasSuffix(tail(file), tail(in.Path))
}
