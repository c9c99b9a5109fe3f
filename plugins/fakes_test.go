package plugins

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/plugins/kit"
)

// TestMain lets the test binary play the plugin that it is linked as, and a
// host that is to be killed.
func TestMain(m *testing.M) {
	if name := pluginName(filepath.Base(os.Args[0])); name != "" {
		playPlugin(name)
		return
	}
	if os.Getenv("PLUGINS_TEST_HOST") != "" {
		host, _ := Open("z3")
		_, _ = host.Decide(context.Background(), aboveOne)
		return
	}
	os.Exit(m.Run())
}

// aboveOne says that x5 > 1.
var aboveOne = logic.Compare(poly.Var(5).Sub(poly.Int(1)), logic.Gt)

func playPlugin(name string) {
	backend := kit.Backend{Version: func(context.Context) (string, error) { return "1.0", nil }}
	backend.Decide = func(ctx context.Context, _ logic.Formula) (logic.Decision, error) { return playDecision(ctx, name) }
	eliminates := func(f logic.Formula) {
		backend.Eliminate = func(context.Context, logic.Formula) (logic.Formula, error) { return f, nil }
	}
	switch name {
	case "chatty":
		fmt.Println("hello")
	case "stillborn":
		fmt.Fprintln(os.Stderr, "libsolver.so is missing")
		return
	case "mute":
		time.Sleep(time.Minute)
	case "future":
		fmt.Println("1|2|unix|" + filepath.Join(os.Getenv("PLUGIN_UNIX_SOCKET_DIR"), "socket") + "|grpc")
		time.Sleep(time.Minute)
	case "unlicensed":
		backend.Version = func(context.Context) (string, error) { return "", errors.New("no licence") }
	case "drowsy":
		backend.Version = func(ctx context.Context) (string, error) { <-ctx.Done(); return "", errors.New("stopped") }
	case "slow":
		backend.Groebner = func(ctx context.Context, _ groebner.Ring, _ []poly.Poly) ([]poly.Poly, error) {
			<-ctx.Done()
			return nil, errors.New("stopped")
		}
	case "yes":
		eliminates(logic.Compare(poly.Var(0), logic.Gt))
		backend.Groebner = func(context.Context, groebner.Ring, []poly.Poly) ([]poly.Poly, error) {
			return []poly.Poly{poly.Var(9)}, nil
		}
	case "no":
		eliminates(logic.Bool(false))
	case "word":
		eliminates(logic.Bool(true))
	case "wrong":
		eliminates(logic.Compare(poly.Var(1), logic.Gt))
	}
	kit.Serve(backend)
}

func playDecision(ctx context.Context, name string) (logic.Decision, error) {
	switch name {
	case "yes":
		return logic.Decision{Verdict: logic.Sat, Model: []rat.Rat{rat.New(3, 2)}}, nil
	case "word":
		return logic.Decision{Verdict: logic.Sat}, nil
	case "no":
		return logic.Decision{Verdict: logic.Unsat}, nil
	case "wrong":
		return logic.Decision{Verdict: logic.Sat, Model: []rat.Rat{rat.Int(1)}}, nil
	case "slow":
		<-ctx.Done()
	case "deaf":
		time.Sleep(time.Minute)
	case "crash":
		os.Exit(9)
	case "panic":
		panic("oops")
	}
	return logic.Decision{Reason: fmt.Sprint("process ", os.Getpid())}, nil
}

// install makes the test binary the named plugins, in a folder that it returns.
func install(t *testing.T, names ...string) string {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	self, err := os.Executable()
	folder := t.TempDir()
	for _, name := range names {
		err = errors.Join(err, os.Symlink(self, filepath.Join(folder, "moiety-plugin-"+name)))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("MOIETY_PLUGIN_PATH", folder)
	return folder
}

// fakeZ3 makes a shell script the solver behind the z3 plugin.
func fakeZ3(t *testing.T, script string) {
	t.Helper()
	if _, err := exec.LookPath("/bin/sh"); err != nil {
		t.Skip("needs /bin/sh")
	}
	path := filepath.Join(t.TempDir(), "a solver")
	text := strings.Join([]string{"#!/bin/sh", `[ "$1" = --version ] && echo 9.9 && exit`, script, ""}, "\n")
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("MOIETY_Z3", path)
}

// withoutSolvers hides whatever is installed.
func withoutSolvers(t *testing.T) {
	for _, b := range bundles {
		t.Setenv(b.solver.Variable, "")
	}
	for _, variable := range []string{"PATH", "HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(variable, t.TempDir())
	}
}

func open(t testing.TB, names ...string) *Host {
	t.Helper()
	host, err := Open(names...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(host.Close)
	return host
}

func within(t testing.TB, budget time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), budget)
	t.Cleanup(cancel)
	return ctx
}
