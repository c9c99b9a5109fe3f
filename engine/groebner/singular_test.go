package groebner

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// recorded is a back end that has its answer already.
type recorded []poly.Poly

func (recorded) Name() string { return "a recording" }

func (r recorded) Basis(context.Context, Ring, []poly.Poly) ([]poly.Poly, error) { return r, nil }

func singularText(names string, p poly.Poly) string {
	return "poly(0)+(" + poly.NewRing(strings.Fields(names)...).Format(p) + ")"
}

func TestAgreesWithSingular(t *testing.T) {
	const names = "w x y z a b"
	command := exec.CommandContext(t.Context(), testenv.Program(t, "Singular"), "-q", "-t", "--no-rc", "--no-shell", "--cpus=1")
	source := rand.New(rand.NewPCG(5, 5))
	var rings []Ring
	var systems [][]poly.Poly
	script := "option(redSB);\n"
	for _, field := range []struct {
		name           string
		characteristic uint32
		parameters     int
	}{{"2", 2, 0}, {"32003", 32003, 0}, {"2147483647", 1<<31 - 1, 0}, {"0", 0, 0}, {"(0,a,b)", 0, 2}} {
		for i := range 12 * len(orders) {
			order, system := orders[i%len(orders)], randomSystem(source, 4, field.parameters)
			rings, systems = append(rings, Ring{4, order.blocks, field.characteristic}), append(systems, system)
			var texts []string
			for _, p := range system {
				texts = append(texts, singularText(names, p))
			}
			script += fmt.Sprintf("ring r=%s,(w,x,y,z),%s; short=0; ideal g=slimgb(ideal(%s)); string(g); kill r;\n",
				field.name, order.name, strings.Join(texts, ","))
		}
	}
	command.Stdin = strings.NewReader(script + "quit;\n")
	lines := strings.Split(strings.TrimSpace(string(must(command.Output()))), "\n")
	if len(lines) != len(systems) {
		t.Fatalf("Singular wrote %d lines for %d systems, from %.500s", len(lines), len(systems), lines[0])
	}
	for i, line := range lines {
		ctx, ring := t.Context(), rings[i]
		var theirs recorded
		polyRing := poly.NewRing(strings.Fields(names)...)
		for text := range strings.SplitSeq(line, ",") {
			theirs = append(theirs, must(polyRing.Fraction(ctx, must(expr.Parse(text)))).Num)
		}
		got, want := must(Compute(ctx, ring, systems[i], Options{Certify: i%2 == 0 && ring.Order == nil})), must(Compute(ctx, ring, systems[i], Options{Backend: theirs}))
		if !samePolys(got.Polys, want.Polys) {
			t.Fatalf("%v in %v: got %v, Singular %v", systems[i], ring, got.Polys, want.Polys)
		}
	}
}
