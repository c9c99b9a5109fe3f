package singular

import (
	"fmt"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/plugins/internal/infix"
)

var replies = map[string]string{
	"moiety-begin\nmoiety-end\n":                            "[]",
	"moiety-begin\n(x1+1)*x0^2+(-x1)\n1\nmoiety-end\n":      "[x0^2*x1 + x0^2 - x1 1]",
	"   ? OVERFLOW in power\nmoiety-begin\n1\nmoiety-end\n": "unreadable answer \"? OVERFLOW",
	"moiety-begin\n   ? `G` is undefined\nmoiety-end\n":     "unreadable answer",
	"moiety-begin\nx0\n":                                    "unreadable answer",
	"moiety-begin\nx7\nmoiety-end\n":                        "unreadable answer",
}

func TestRead(t *testing.T) {
	for output, want := range replies {
		basis, err := read(t.Context(), output, infix.Ring(2))
		got := fmt.Sprint(basis)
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
		if basis, err := read(t.Context(), output, infix.Ring(2)); err == nil && strings.Contains(output, "?") {
			t.Errorf("%q gives %v", output, basis)
		}
	})
}
