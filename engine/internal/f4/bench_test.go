package f4

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
)

func corpusSystem(b *testing.B, name string) (Ring, System) {
	text, err := os.ReadFile(testenv.Corpus(b, "groebner", name+".ms"))
	if err != nil {
		b.Fatal(err)
	}
	parts := strings.SplitN(string(text), "\n", 3)
	names := strings.Split(parts[0], ",")
	prime, err := strconv.Atoi(parts[1])
	if err != nil {
		b.Fatal(err)
	}
	return Ring{Prime: uint32(prime), Vars: len(names)}, parse(uint32(prime), names, strings.Split(parts[2], ",")...)
}

func BenchmarkCorpus(b *testing.B) {
	for _, name := range []string{"cyclic8", "katsura11", "katsura12", "eco12", "noon8", "reimer7"} {
		for _, threads := range []int{1, 2} {
			b.Run(name+"/threads="+strconv.Itoa(threads), func(b *testing.B) {
				ring, input := corpusSystem(b, name)
				for b.Loop() {
					mustBasis(b, ring, input, Options{Threads: threads})
				}
			})
		}
	}
}
