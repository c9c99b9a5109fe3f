package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/pipeline"
)

// released returns a copy of testdata/released. The released program wrote those
// files from the examples: they are never made again.
func released(t *testing.T) workspace {
	w := workspace{t, t.TempDir()}
	if err := os.CopyFS(w.dir, os.DirFS(filepath.Join("testdata", "released"))); err != nil {
		t.Fatal(err)
	}
	return w
}

func (w workspace) read(name string) string {
	w.Helper()
	data, err := os.ReadFile(w.path(name))
	if err != nil {
		w.Fatal(err)
	}
	return string(data)
}

func TestReleasedCommandsAndFlagsRemain(t *testing.T) {
	for line := range strings.Lines(released(t).read("flags.txt")) {
		words := strings.Fields(line)
		cmd, _, err := root.Find(words[:1])
		if err != nil {
			t.Errorf("the command %s is gone", words[0])
			continue
		}
		for _, flag := range words[1:] {
			name, long := strings.CutPrefix(flag, "--")
			if long && cmd.Flags().Lookup(name) == nil || !long && cmd.Flags().ShorthandLookup(flag[1:]) == nil {
				t.Errorf("%s %s is gone", words[0], flag)
			}
		}
	}
	for property := range strings.FieldsSeq(`complete independent deficiency-zero weakly-reversible binomial strictly-binomial toric
		has-invariant binomial-everywhere strictly-binomial-everywhere monostationary multistationary globally-identifiable identifiable`) {
		if !slices.Contains(pipeline.Properties(), property) {
			t.Errorf("--require %s is gone", property)
		}
	}
}

func TestReleasedReportsOpenWholeAndDraw(t *testing.T) {
	w := released(t)
	paths, _ := filepath.Glob(w.path("*/*.json"))
	if len(paths) < 10 {
		t.Fatalf("only %d reports", len(paths))
	}
	for _, path := range paths {
		name, _ := filepath.Rel(w.dir, path)
		for _, format := range []string{"text", "markdown", "html"} {
			if page := w.expect(0, "report", name, "--format", format); len(page) < 50 || strings.Contains(page, "internal fault") {
				t.Errorf("%s as %s: %s", name, format, page)
			}
		}
		var before, after any
		_ = json.Unmarshal([]byte(w.read(name)), &before)
		if err := json.Unmarshal([]byte(w.expect(0, "report", name, "--format", "json")), &after); err != nil {
			t.Fatal(err)
		}
		expectKept(t, name, before, after)
	}
}

// expectKept checks that decoded JSON has at most gained fields.
func expectKept(t *testing.T, place string, before, after any) {
	switch before := before.(type) {
	case map[string]any:
		fields, _ := after.(map[string]any)
		for key, value := range before {
			expectKept(t, place+" "+key, value, fields[key])
		}
	case []any:
		items, _ := after.([]any)
		if len(items) != len(before) {
			t.Errorf("%s had %d items, and has %d", place, len(before), len(items))
			return
		}
		for i, item := range before {
			expectKept(t, place, item, items[i])
		}
	default:
		if before != after {
			t.Errorf("%s was %v, and is %v", place, before, after)
		}
	}
}

func TestReleasedReportsVerify(t *testing.T) {
	w, findings := released(t), map[string]string{}
	for line := range strings.Lines(w.read("confirmed.txt")) {
		name, stage, _ := strings.Cut(strings.TrimSpace(line), " ")
		if findings[name] == "" {
			findings[name] = w.expect(0, "verify", name)
		}
		if !regexp.MustCompile(`(?m)^ +` + stage + ` +confirmed`).MatchString(findings[name]) {
			t.Errorf("%s: %s is no longer confirmed:\n%s", name, stage, findings[name])
		}
	}
}

func TestAReleasedBatchFolderDrawsAndResumes(t *testing.T) {
	w := released(t)
	w.expect(0, "report", "site", "--format", "html,markdown")
	if summary := w.read("site/summary.csv"); !strings.Contains(summary, "vacuous") || !strings.Contains(summary, "ends too early") {
		t.Error(summary)
	}
	w = released(t)
	w.write("models/new.crn", "A <-> B")
	w.expect(exitMisuse, "batch", "models", "-o", "site", "--format", "json,html,markdown", "--solver", "none") // one model is unreadable
	if index := w.read("site/index.html"); !strings.Contains(index, "new.html") || !strings.Contains(index, "epidemic.html") {
		t.Error("the index lacks a model")
	}
}
