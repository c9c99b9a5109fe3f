package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
)

// manualPages returns the text of the README and of each page of docs, by path.
func manualPages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(t), "docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(testenv.Root(t), "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = strings.ReplaceAll(string(text), "\r", "")
	}
	return pages
}

func TestTheManualShowsWhatTheCommandsPrint(t *testing.T) {
	consoleBlock, word := regexp.MustCompile("(?s)```console\n(.*?)```"), regexp.MustCompile(`'[^']*'|\S+`)
	for path, page := range manualPages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			dir, command, output := t.TempDir(), "", ""
			if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(testenv.Root(t), "examples"))); err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(page, -1) {
				for line := range strings.Lines(block[1]) {
					typed, isCommand := strings.CutPrefix(strings.Replace(line, "go run ./cmd/moiety", "moiety", 1), "$ moiety ")
					if !isCommand {
						if !strings.Contains(output, strings.TrimSpace(line)) {
							t.Errorf("moiety %sdoes not print\n%sbut\n%s", command, line, output)
						}
						continue
					}
					cmd := exec.Command("moiety")
					for _, arg := range word.FindAllString(typed, -1) {
						cmd.Args = append(cmd.Args, strings.Trim(arg, "'"))
					}
					cmd.Dir, cmd.Env = dir, append(os.Environ(), "COLUMNS=100")
					printed, err := cmd.CombinedOutput()
					if command, output = typed, string(printed); err != nil {
						t.Errorf("moiety %s%v\n%s", command, err, output)
					}
				}
			}
		})
	}
}
