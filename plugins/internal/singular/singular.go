// Package singular is the back end for Gröbner bases by Singular.
package singular

import (
	"context"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
	"github.com/moiety-crn/moiety/plugins/internal/infix"
	"github.com/moiety-crn/moiety/plugins/internal/program"
	"github.com/moiety-crn/moiety/plugins/kit"
)

// Program is the solver.
var Program = program.Program{Command: []string{"Singular"}, Variable: "MOIETY_SINGULAR", Install: "install Singular (Debian: apt install singular)"}

// Backend returns the plugin.
func Backend() kit.Backend {
	return kit.Backend{
		Version:  func(ctx context.Context) (string, error) { return Program.Version(ctx, "--dump-versiontuple") },
		Groebner: basis,
	}
}

const script = `ring R = (%s), (%s), (%s);
short = 0; option(redSB); option(redTail);
ideal I = %s;
ideal G = simplify(%s(I), 2);
"moiety-begin";
for (int i = 1; i <= size(G); i++) { string(cleardenom(G[i])); }
"moiety-end";
quit;
`

func basis(ctx context.Context, ring groebner.Ring, generators []poly.Poly) ([]poly.Poly, error) {
	ideal, size := []string{"0"}, ring.Variables
	for _, g := range generators {
		// Whole coefficients, written in full, are all that Singular reads safely.
		content, _ := g.Primitive()
		if p := big.NewInt(int64(ring.Characteristic)); p.Sign() > 0 && new(big.Int).Mod(content.Denom(), p).Sign() == 0 {
			return nil, fmt.Errorf("a denominator is 0 modulo %v", p)
		}
		ideal = append(ideal, g.Scale(rat.FromBigInt(content.Denom())).String())
		for _, v := range g.Vars() {
			size = max(size, v+1)
		}
	}
	names := infix.Ring(size)
	field, variables, method := []string{fmt.Sprint(ring.Characteristic)}, []string{}, "std"
	for v := range size {
		if name := names.Atom(v).Name(); v < ring.Variables {
			variables = append(variables, name)
		} else {
			field, method = append(field, name), "slimgb"
		}
	}
	if len(variables) == 0 {
		variables = []string{"unused"}
	}
	output, err := Program.Output(ctx, program.Run{
		Args: []string{"-q", "-t", "--no-rc", "--no-shell", "--no-stdlib", "--cpus=1"},
		Input: fmt.Sprintf(script, strings.Join(field, ","), strings.Join(variables, ","), order(ring.Order),
			strings.Join(ideal, ",\n"), method),
	})
	if err != nil {
		return nil, err
	}
	return read(ctx, output, names)
}

func order(blocks []groebner.Block) string {
	var orders []string
	for _, b := range blocks {
		name, numbers := "dp", []string{strconv.Itoa(b.Size)}
		switch {
		case b.Size == 0:
			continue
		case b.Lex:
			name = "lp"
		case len(b.Weights) > 0:
			name, numbers = "wp", nil
			for _, w := range b.Weights {
				numbers = append(numbers, strconv.Itoa(w))
			}
		}
		orders = append(orders, name+"("+strings.Join(numbers, ",")+")")
	}
	if len(orders) == 0 {
		return "dp"
	}
	return strings.Join(orders, ",")
}

// read accepts nothing but the basis: after an error or a warning, such as that
// of an overflow, Singular carries on and ends with status 0.
func read(ctx context.Context, output string, names *poly.Ring) ([]poly.Poly, error) {
	lines := strings.Fields(output)
	if len(lines) < 2 || lines[0] != "moiety-begin" || lines[len(lines)-1] != "moiety-end" {
		return nil, program.Unreadable(output)
	}
	var basis []poly.Poly
	for _, line := range lines[1 : len(lines)-1] {
		p, err := infix.Polynomial(ctx, names, line)
		if err != nil {
			return nil, fmt.Errorf("unreadable answer: %w", err)
		}
		basis = append(basis, p)
	}
	return basis, nil
}
