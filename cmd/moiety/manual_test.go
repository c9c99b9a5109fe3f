package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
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

// withExamples returns an empty folder, but for a copy of the examples.
func withExamples(t *testing.T) string {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(testenv.Root(t), "examples"))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// A shownCommand is a command of a console block, with what the manual says of it.
type shownCommand struct {
	typed  string   // what follows "$ moiety "
	prints []string // parts of its output
	status string   // as "$ echo $?" shows it, or else 0
}

func shownCommands(t *testing.T, page string) []shownCommand {
	var commands []shownCommand
	for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(page, -1) {
		runs := strings.Split("\n"+block[1], "\n$ moiety ")
		if runs[0] != "" {
			t.Fatalf("this block does not start with a command of moiety:\n%s", block[1])
		}
		for _, run := range runs[1:] {
			shown, status, _ := strings.Cut(strings.TrimSpace(run), "\n$ echo $?\n")
			lines := strings.Split(shown, "\n")
			commands = append(commands, shownCommand{typed: lines[0], prints: lines[1:], status: cmp.Or(status, "0")})
		}
	}
	return commands
}

func TestTheManualShowsWhatTheCommandsPrint(t *testing.T) {
	word := regexp.MustCompile(`'[^']*'|\S+`)
	for path, page := range manualPages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			dir := withExamples(t)
			for _, shown := range shownCommands(t, page) {
				cmd := exec.Command("moiety")
				for _, arg := range word.FindAllString(shown.typed, -1) {
					cmd.Args = append(cmd.Args, strings.Trim(arg, "'"))
				}
				cmd.Dir, cmd.Env = dir, append(os.Environ(), "COLUMNS=100")
				output, err := cmd.CombinedOutput()
				if strconv.Itoa(cmd.ProcessState.ExitCode()) != shown.status {
					t.Errorf("moiety %s does not exit with %s: %v\n%s", shown.typed, shown.status, err, output)
				}
				for _, line := range shown.prints {
					if !strings.Contains(string(output), strings.TrimSpace(line)) {
						t.Errorf("moiety %s does not print\n%s\nbut\n%s", shown.typed, line, output)
					}
				}
			}
		})
	}
}

// The blocks of one language make one script, and each is followed by what it prints.
func TestTheManualsPythonAndRPrintWhatItShows(t *testing.T) {
	page := manualPages(t)[filepath.Join(testenv.Root(t), "docs", "python-and-r.md")]
	interpreters := map[string]func(testing.TB) string{
		"python": func(t testing.TB) string { return testenv.Python(t, "json") },
		"r":      func(t testing.TB) string { return testenv.R(t, "jsonlite") },
	}
	for language, interpreter := range interpreters {
		t.Run(language, func(t *testing.T) {
			var script, shown string
			blocks := regexp.MustCompile("(?s)```"+language+"\n([^`]*)```\n\n```text\n([^`]*)```").FindAllStringSubmatch(page, -1)
			if len(blocks) == 0 || len(blocks) != strings.Count(page, "```"+language+"\n") {
				t.Fatal("the page has no script, or one without its output")
			}
			for _, block := range blocks {
				script, shown = script+block[1], shown+block[2]
			}
			w := workspace{t, withExamples(t)}
			w.write("script", script)
			var messages strings.Builder
			cmd := exec.Command(interpreter(t), "script")
			cmd.Dir, cmd.Stderr = w.dir, &messages
			output, err := cmd.Output()
			if err != nil || strings.ReplaceAll(string(output), "\r", "") != shown {
				t.Errorf("the script prints\n%s\nand not\n%s\n%v %s", output, shown, err, &messages)
			}
		})
	}
}
