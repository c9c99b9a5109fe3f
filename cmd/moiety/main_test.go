package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/moiety-crn/moiety/examples/testenv"
)

// TestMain puts this test binary on PATH as moiety.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"moiety": patientMain}) }

// patientMain raises the default of --timeout, so that a slow machine changes no result.
func patientMain() {
	for _, cmd := range root.Commands() {
		if flag := cmd.Flags().Lookup("timeout"); flag != nil {
			_ = flag.Value.Set(testenv.Patience.String())
		}
	}
	main()
}

// TestScripts runs testdata/script. A script finds the example models in
// $EXAMPLES, reaches only a stand-in for BioModels, and has these commands
// beside testscript's own:
//
//	status N PROGRAM ARG...   run the program, which must exit with status N
//	needs PROGRAM             skip without the program, or fail in CI
//	plant FILE OLD NEW        replace the first OLD in the file
func TestScripts(t *testing.T) {
	examples := filepath.Join(testenv.Root(t), "examples")
	service := serveExample(t, filepath.Join(examples, "mapk.xml"))
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("MOIETY_BIOMODELS_URL", service)
			env.Setenv("MOIETY_CACHE", filepath.Join(env.WorkDir, "cache"))
			env.Values["T"] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": scriptStatus, "needs": scriptNeeds, "plant": scriptPlant},
	})
}

func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func scriptNeeds(ts *testscript.TestScript, _ bool, args []string) {
	if _, err := exec.LookPath(args[0]); err == nil {
		return
	}
	if os.Getenv("CI") != "" {
		ts.Fatalf("the program %s is missing, and CI must have it", args[0])
	}
	ts.Value("T").(testscript.T).Skip(fmt.Sprint("needs the program ", args[0]))
}

func scriptPlant(ts *testscript.TestScript, _ bool, args []string) {
	before, after, found := strings.Cut(ts.ReadFile(args[0]), args[1])
	if !found {
		ts.Fatalf("%s does not have %s", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(before+args[2]+after), 0o666))
}
