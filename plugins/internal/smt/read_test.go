package smt

import (
	"fmt"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/logic"
)

var replies = map[string]string{
	"unsat\n":                                "unsat []",
	"timeout":                                "unknown []",
	"unknown\n((define-fun x0 () Real 1.0))": "unknown []",
	"sat\n((define-fun x1 () Real\n(- (/ 1.0 3.0))))":                                    "sat [0 -1/3]",
	"sat (model (define-fun x0 () Real (/ (- 1) 3)) (define-fun k!0 () Bool true))":      "sat [-1/3 0]",
	"sat ((define-fun x0 () Real (root-obj (+ (^ x 2) (- 2)) 2)))":                       "sat []",
	"sat ((define-fun x0 () Real (_ real_algebraic_number <1*x^2 + (-2), (5/4, 3/2)>)))": "sat []",
	"(error \"line 3: \"\"x\"\" (unknown\")\nsat\n()":                                    "the solver says",
	"sat ((define-fun x0 () Real 1.4142?))":                                              "unreadable model",
	"sat ((define-fun x0 () Real 1.0)":                                                   "unreadable answer",
	"unsat)":                                                                             "unreadable answer",
}

func TestRead(t *testing.T) {
	for output, want := range replies {
		d, err := read(output, 2)
		got := fmt.Sprint(d.Verdict, " ", d.Model)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", output, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for output := range replies {
		f.Add(output)
	}
	f.Fuzz(func(t *testing.T, output string) {
		d, err := read(output, 2)
		if d.Verdict != logic.Unknown && (err != nil || !strings.HasPrefix(strings.TrimSpace(output), d.Verdict.String())) {
			t.Errorf("%q gives %v, %v", output, d.Verdict, err)
		}
	})
}
