package f4

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/examples/testenv"
)

type randomCase struct {
	ring          Ring
	input, probes System
}

func randomCases(count int) []randomCase {
	random := rand.New(rand.NewPCG(1, 2))
	primes := []uint32{2, 3, 7, 251, 32003, 536870909, bigPrime}
	var cases []randomCase
	for i := range count {
		ring := Ring{Prime: primes[i%len(primes)], Vars: 2 + random.IntN(4)}
		polys, terms, degree := ring.Vars-random.IntN(2), 5, 3
		if ring.Vars > 3 {
			degree = 2
		}
		if i%11 == 0 {
			ring.Vars, polys, terms, degree = 70+random.IntN(200), 12, 3, 2
		}
		ring.Order = randomOrder(random, ring.Vars, i)
		cases = append(cases, randomCase{ring, randomSystem(random, ring, polys, terms, degree), randomSystem(random, ring, 4, 6, 3)})
	}
	for i, prime := range primes {
		for kind := range 5 {
			ring := Ring{prime, 5, randomOrder(random, 5, kind)}
			cases = append(cases, randomCase{ring, []System{cyclic(prime, 5), katsura(prime, 5)}[i%2], randomSystem(random, ring, 20, 6, 4)})
		}
		ring := Ring{Prime: prime, Vars: 6}
		cases = append(cases, randomCase{ring, cyclic(prime, 6), randomSystem(random, ring, 20, 6, 7)})
	}
	return cases
}

// singularScript prints the reduced basis and the probes' normal forms on a line each.
func (p randomCase) singularScript() string {
	blocks, weights := p.ring.Order.Blocks, p.ring.Order.Weights
	if blocks == nil {
		blocks = []int{p.ring.Vars}
	}
	if weights == nil {
		weights = slices.Repeat([]int{1}, p.ring.Vars)
	}
	var orders []string
	for _, size := range blocks {
		orders = append(orders, "wp("+strings.ReplaceAll(strings.Trim(fmt.Sprint(weights[:size]), "[]"), " ", ",")+")")
		weights = weights[size:]
	}
	if len(blocks) == p.ring.Vars {
		orders = []string{"lp"} // Singular cannot parse hundreds of blocks
	}
	return fmt.Sprintf("ring r=%d,(%s),(%s); short=0; ideal i=%s; ideal g=simplify(std(i),3); attrib(g,\"isSB\",1); ideal f=%s;\n"+
		"print(string(g)); print(string(reduce(f,g))); kill r;\n",
		p.ring.Prime, strings.Join(variables(p.ring.Vars), ","), strings.Join(orders, ","),
		singularIdeal(p.input), singularIdeal(p.probes))
}

// singularIdeal makes each term a polynomial, since Singular adds constants as 32-bit integers.
func singularIdeal(s System) string {
	return "x0^0*" + strings.ReplaceAll(strings.Join(format(s), ","), "+", "+x0^0*")
}

func TestAgreesWithSingular(t *testing.T) {
	cases := randomCases(350)
	script := "option(redSB); option(redTail);\n"
	for _, p := range cases {
		script += p.singularScript()
	}
	singular := exec.CommandContext(t.Context(), testenv.Program(t, "Singular"), "-q", "--no-rc")
	singular.Stdin = strings.NewReader(script + "quit;\n")
	output, err := singular.Output()
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	if err != nil || len(lines) != 2*len(cases) {
		t.Fatalf("Singular: %v, %d lines, %q", err, len(lines), regexp.MustCompile(`.*[?/].*`).FindAll(output, 5))
	}
	for i, p := range cases {
		read := func(line string) []string {
			return format(parse(p.ring.Prime, variables(p.ring.Vars), strings.Split(line, ",")...))
		}
		want := slices.DeleteFunc(read(lines[2*i]), func(f string) bool { return f == "0" })
		basis := mustBasis(t, p.ring, p.input, Options{})
		if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(format(basis.System)))); diff != "" {
			t.Fatalf("basis of %s(-Singular +ours):\n%s", p.singularScript(), diff)
		}
		forms, err := NormalForms(t.Context(), p.ring, basis.System, p.probes)
		if diff := cmp.Diff(read(lines[2*i+1]), format(forms)); err != nil || diff != "" {
			t.Fatalf("normal forms of %s(-Singular +ours): %v\n%s", p.singularScript(), err, diff)
		}
	}
}
