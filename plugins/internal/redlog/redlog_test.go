package redlog

import (
	"strings"
	"testing"
)

func framed(answer string) string { return "1: \nmoiety-begin " + answer + " moiety-end$\n" }

var replies = map[string]string{
	framed("true"): "true",
	framed("x0**2 - 4*x1 >= 0 and (x0 - 1\n0 <> 0 or x1 < 0)"): "x0^2 >= 4*x1 and (x0 != 10 or x1 < 0)",
	framed("x0 > 0 or x0 < 0 and x1 = 0"):                      "x0 > 0 or (x0 < 0 and x1 = 0)",
	framed("ex(x2,x2**3 + x0 = 0)"):                            "could not eliminate",
	framed("answer"):                                           "no comparison",
	framed("not(x0 > 0)"):                                      "no comparison",
	"***** Heap exhausted\n" + framed("false"):                 "Heap exhausted",
	"": "printed nothing",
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
