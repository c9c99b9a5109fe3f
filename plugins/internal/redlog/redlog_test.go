package redlog

import (
	"testing"

	"github.com/moiety-crn/moiety/plugins/internal/infix/infixtest"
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

func FuzzRead(f *testing.F) { infixtest.FuzzReader(f, read, replies) }
