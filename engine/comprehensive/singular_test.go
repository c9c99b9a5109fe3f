package comprehensive

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/cases"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// bySingular returns the segments of cgsdr, which is Kapur, Sun and Wang's algorithm.
func bySingular(t *testing.T, generators string) (segments []Case) {
	command := exec.CommandContext(t.Context(), testenv.Program(t, "Singular"), "-q", "-t", "--no-rc", "--no-shell", "--no-warn", "--cpus=1")
	command.Stdin = strings.NewReader(fmt.Sprintf(`LIB "grobcov.lib"; ring r=(0,a,b,c),(x,y,z),dp; short=0;
		list l=cgsdr(ideal(%s)); int i;
		for (i=1; i<=size(l); i++) { string(l[i][1])+";"+string(l[i][2])+";"+string(l[i][3]); } quit;`, generators))
	for line := range strings.Lines(string(must(command.Output()))) {
		var parts [3][]poly.Poly
		for i, list := range strings.SplitN(strings.TrimSpace(line), ";", len(parts)) {
			for text := range strings.SplitSeq(list, ",") {
				parts[i] = append(parts[i], must(names.Fraction(t.Context(), must(expr.Parse(text)))).Num)
			}
		}
		segments = append(segments, Case{Conditions: cases.Conditions{Zero: parts[0], NotAllZero: parts[1:2]}, Basis: parts[2]})
	}
	return segments
}

func TestAgreesWithSingular(t *testing.T) {
	modular := groebner.Ring{Variables: 3, Characteristic: uint32(primeField.P)}
	for _, test := range testIdeals[2:7] {
		theirs, ours := bySingular(t, test.generators), casesOf(t, Ideal{Ring: grevlex, Generators: parse(test.generators)}, cases.Domain{})
		for _, point := range grid(cases.Domain{}) {
			// Their bases need not be reduced.
			want := must(groebner.Compute(t.Context(), modular, specialised(grevlex, homeOf(t, theirs, point).Basis, point), groebner.Options{})).Polys
			if got := specialised(grevlex, homeOf(t, ours, point).Basis, point); !slices.EqualFunc(got, want, poly.Poly.Equal) {
				t.Fatalf("%s at %v: got %s, Singular %s", test.generators, point[3:], format(got), format(want))
			}
		}
	}
}
