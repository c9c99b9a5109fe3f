package qepcad

import (
	"testing"

	"github.com/moiety-crn/moiety/plugins/internal/infix/infixtest"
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

func FuzzRead(f *testing.F) { infixtest.FuzzReader(f, read, replies) }
