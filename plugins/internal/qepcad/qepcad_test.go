package qepcad

import (
	"strings"
	"testing"
)

func framed(answer string) string {
	return "An equivalent quantifier-free formula:\n\n" + answer + "\n\n=====  The End  ====="
}

var replies = map[string]string{
	framed("FALSE"): "false",
	framed(`x0 /= 0 /\ [ 4 x0 x1 - x1^2 <= 0 \/ x1 + 1 = 0 ]`): "x0 != 0 and (4*x0*x1 <= x1^2 or x1 + 1 = 0)",
	framed("x0 > _root_1 x0^2 - 2"):                            "no polynomial",
	framed("x2 > 0"):                                           "variables",
	framed("[ x0 > 0"):                                         "not closed",
	framed(""):                                                 "cut short",
	"WARNING! A projection factor is everywhere zero\n" + framed("TRUE"): "the solver says: WARNING!",
	"Before Normalization >": "unreadable answer",
}

func TestRead(t *testing.T) {
	for output, want := range replies {
		answer, err := read(t.Context(), output, 2)
		if err == nil && answer.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %s", output, answer, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for output := range replies {
		f.Add(output)
	}
	f.Fuzz(func(t *testing.T, output string) {
		answer, err := read(t.Context(), output, 2)
		if vars := answer.Vars(); err == nil && len(vars) > 0 && vars[len(vars)-1] > 1 {
			t.Errorf("%q gives %v", output, answer)
		}
	})
}
