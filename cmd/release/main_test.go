package main

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
)

func TestTheArchiveRunsFarFromTheClone(t *testing.T) {
	tar, out := testenv.Program(t, "tar"), t.TempDir()
	if err := release(testenv.Root(t), out, "v9.8.7", []string{runtime.GOOS + "/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	run := func(dir, program string, args ...string) string {
		cmd := exec.Command(program, args...)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s %v: %v\n%s", program, args, err, output)
		}
		return string(output)
	}
	folder := filepath.Join(out, "moiety-v9.8.7-"+runtime.GOOS+"-"+runtime.GOARCH)
	archives, _ := filepath.Glob(folder + ".*")
	run(out, tar, "xf", archives[0])
	program := filepath.Join(folder, "moiety")
	if got := run(folder, program, "--version"); got != "moiety v9.8.7\n" {
		t.Errorf("the version is %q", got)
	}
	if got := run(folder, program, "check", "examples/mapk.xml", "--format", "json"); !strings.Contains(got, `"verdict": "incomplete"`) {
		t.Errorf("the report has no verdict:\n%s", got)
	}
}
